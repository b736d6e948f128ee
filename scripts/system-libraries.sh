#!/bin/sh
# gmsh needs OpenGL and X libraries even with no screen. Installs them if they are missing and we
# may; otherwise prints the command. The argument is the Python that gmsh is installed in.
set -eu
"$1" -c 'import gmsh' 2>/dev/null && exit 0

if command -v apt-get >/dev/null; then
    install="apt-get update && apt-get install -y --no-install-recommends $("$1" -c '
from geometry.kernel import DEBIAN_PACKAGES
print(DEBIAN_PACKAGES)')"
elif command -v dnf >/dev/null; then
    install="dnf install -y mesa-libGLU libglvnd-glx libXrender libXcursor libXft libXinerama libgomp"
else
    echo "gmsh needs libGLU, libGL, libXrender, libXcursor, libXft, libXinerama and libgomp." >&2
    exec "$1" -c 'import gmsh'
fi

if [ "$(id -u)" = 0 ]; then
    DEBIAN_FRONTEND=noninteractive sh -c "$install"
elif sudo -n true 2>/dev/null; then
    sudo -n sh -c "$install"
else
    printf "gmsh needs system libraries. Run this, then try again:\n  sudo sh -c '%s'\n" "$install" >&2
    exit 1
fi
"$1" -c 'import gmsh'

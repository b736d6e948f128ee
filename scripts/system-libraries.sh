#!/bin/sh
# gmsh needs OpenGL and X libraries even with no screen. The argument is the Python that it is in.
set -eu
"$1" -c 'import gmsh' 2>/dev/null && exit 0

sh "$(dirname "$0")/install-packages.sh" \
    "$("$1" -c 'from geometry.kernel import DEBIAN_PACKAGES; print(DEBIAN_PACKAGES)')" \
    "mesa-libGLU libglvnd-glx libXrender libXcursor libXft libXinerama libgomp"
"$1" -c 'import gmsh'

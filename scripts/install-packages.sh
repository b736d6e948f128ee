#!/bin/sh
# Installs system packages if we may, and otherwise prints the command.
# The arguments are their names on Debian, and on Fedora.
set -eu
if command -v apt-get >/dev/null; then
    install="apt-get update && apt-get install -y --no-install-recommends $1"
elif command -v dnf >/dev/null; then
    install="dnf install -y $2"
else
    echo "Install what Debian calls: $1" >&2
    exit 1
fi

if [ "$(id -u)" = 0 ]; then
    DEBIAN_FRONTEND=noninteractive sh -c "$install"
elif sudo -n true 2>/dev/null; then
    sudo -n sh -c "$install"
else
    printf "System packages are missing. Run this, then try again:\n  sudo sh -c '%s'\n" "$install" >&2
    exit 1
fi

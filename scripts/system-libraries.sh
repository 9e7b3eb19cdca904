#!/bin/sh
# Usage: system-libraries.sh GROUP...
#
# Makes sure that Linux has the system libraries of each group. It installs missing ones as root or
# through a sudo that needs no password. Otherwise it prints the command to run and exits with 1.
#
# To add a group, write `has_GROUP` and `describe_GROUP`.
set -eu

# EGL with a driver behind it, or OSMesa. Either draws without a display.
has_opengl() {
    has_library libOSMesa.so && return
    has_library libEGL.so.1 || return
    has_library libEGL_nvidia.so.0 && return
    # Mesa's EGL can be installed without the drivers that do the drawing.
    mesa=$(library_path libEGL_mesa.so.0)
    [ -n "$mesa" ] || return
    for driver in "${mesa%/*}"/dri/swrast_dri.so "${mesa%/*}"/libgallium*.so; do
        [ -e "$driver" ] && return
    done
    return 1
}

describe_opengl() {
    purpose="OpenGL without a display (EGL and a Mesa driver)"
    case $manager in
        apt-get) packages="libegl1 libegl-mesa0 libgl1 libgl1-mesa-dri" ;;
        dnf) packages="mesa-libEGL mesa-libGL mesa-dri-drivers" ;;
        pacman) packages="libglvnd mesa" ;;
        *) packages="" ;;
    esac
}

# What Qt's X11 platform and its OpenGL need, beyond a bare system.
has_window() {
    for library in libxcb-cursor.so.0 libxcb-icccm.so.4 libxcb-keysyms.so.1 libxcb-shape.so.0 \
        libxkbcommon-x11.so.0 libGL.so.1 libEGL.so.1 libdbus-1.so.3 libfontconfig.so.1 libglib-2.0.so.0; do
        has_library $library || return
    done
}

describe_window() {
    purpose="the libraries of Qt's window"
    case $manager in
        apt-get)
            packages="libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 libxkbcommon-x11-0"
            packages="$packages libgl1 libglx-mesa0 libegl1 libdbus-1-3 libfontconfig1 libglib2.0-0" ;;
        dnf)
            packages="xcb-util-cursor xcb-util-wm xcb-util-keysyms libxkbcommon-x11"
            packages="$packages mesa-libGL mesa-libEGL dbus-libs fontconfig glib2" ;;
        pacman)
            packages="xcb-util-cursor xcb-util-wm xcb-util-keysyms libxkbcommon-x11"
            packages="$packages libglvnd dbus fontconfig glib2" ;;
        *) packages="" ;;
    esac
}

has_xvfb() { exists Xvfb; }

describe_xvfb() {
    purpose="a virtual screen for the window's tests (Xvfb)"
    case $manager in
        apt-get) packages="xvfb" ;;
        dnf) packages="xorg-x11-server-Xvfb" ;;
        pacman) packages="xorg-server-xvfb" ;;
        *) packages="" ;;
    esac
}

has_node() { exists node && exists npm; }

describe_node() {
    purpose="Node.js and npm, for the tests' glTF validator and the web page's linter"
    case $manager in
        apt-get | dnf | pacman) packages="nodejs npm" ;;
        *) packages="" ;;
    esac
}

has_browser() { exists chromium || exists chromium-browser; }

describe_browser() {
    purpose="a browser for the web page's tests (Chromium)"
    case $manager in
        apt-get | dnf | pacman) packages="chromium" ;;
        *) packages="" ;;
    esac
}

has_slicer() { exists prusa-slicer; }

describe_slicer() {
    purpose="PrusaSlicer, to slice the kits"
    case $manager in
        apt-get | dnf | pacman) packages="prusa-slicer" ;;
        *) packages="" ;;
    esac
}

say() { echo "$*" >&2; }

exists() { command -v "$1" > /dev/null; }

library_path() {
    "$ldconfig" -p | awk -v name="$1" 'index($1, name) == 1 { print $NF; exit }'
}

has_library() { [ -n "$(library_path "$1")" ]; }

first_command() {
    for candidate; do
        if exists "$candidate"; then
            echo "$candidate"
            return
        fi
    done
}

# The line that installs packages $2, with $1 before each command.
install_line() {
    case $manager in
        apt-get) echo "$1apt-get update && $1apt-get install -y --no-install-recommends $2" ;;
        dnf) echo "$1dnf install -y $2" ;;
        pacman) echo "$1pacman -S --needed --noconfirm $2" ;;
    esac
}

# Sets `missing` and `wanted` to the purposes and the packages of the groups that are not there.
find_missing() {
    missing="" wanted=""
    for group; do
        if ! exists "has_$group"; then
            say "There is no group of system libraries '$group'. See $0."
            exit 2
        fi
        if ! "has_$group"; then
            "describe_$group"
            missing="${missing:+$missing and }$purpose"
            wanted="${wanted:+$wanted }$packages"
        fi
    done
}

# macOS and Windows come with all that is needed.
[ "$(uname -s)" = Linux ] || exit 0

ldconfig=$(first_command ldconfig /sbin/ldconfig /usr/sbin/ldconfig)
if [ -z "$ldconfig" ]; then
    say "Cannot check the system libraries without ldconfig. Going on as if they were there."
    exit 0
fi
manager=$(first_command apt-get dnf pacman)

find_missing "$@"
[ -n "$missing" ] || exit 0

if [ -z "$manager" ]; then
    say "sim3d needs $missing. Install that with this system's package manager, then try again."
    exit 1
fi

if [ "$(id -u)" = 0 ]; then
    by_hand=$(install_line "" "$wanted")
    unattended=$by_hand
else
    by_hand=$(install_line "sudo " "$wanted")
    if ! { exists sudo && sudo -n true 2> /dev/null; }; then
        say "sim3d needs $missing. Run this, then try again:"
        say "    $by_hand"
        exit 1
    fi
    unattended=$(install_line "sudo -n " "$wanted")
fi

say "sim3d needs $missing. Installing it with:"
say "    $by_hand"
if ! DEBIAN_FRONTEND=noninteractive sh -c "$unattended" < /dev/null >&2; then
    say "The installation failed. Put right what is reported above, then run:"
    say "    $by_hand"
    exit 1
fi
installed=$wanted
find_missing "$@"
if [ -n "$missing" ]; then
    say "Installed $installed, but $missing is still not found. Run ldconfig as root and try again."
    exit 1
fi
say "Installed $installed."

#!/bin/sh
# Installs Halfdome for this user on Linux, or with --uninstall takes it away. Presets and
# settings, in ~/.config/halfdome, are never touched.
set -eu
cd "$(dirname "$0")"
programs=$HOME/.local/bin
data=${XDG_DATA_HOME:-$HOME/.local/share}
menu_entry=$data/applications/halfdome.desktop

# The old file is unlinked first: writing over a library that a DAW has loaded would crash it.
place() {
    rm -rf "${2:?}/$1"
    mkdir -p "$2"
    cp -R "$1" "$2/"
    chmod -R u+x "$2/$1"
    echo "Installed $2/$1"
}

case ${1:-} in
"")
    place Halfdome.clap "$HOME/.clap"
    place Halfdome.vst3 "$HOME/.vst3"
    place halfdome "$programs"
    place halfdome-standalone "$programs"
    mkdir -p "$data/applications"
    cat >"$menu_entry" <<END
[Desktop Entry]
Type=Application
Name=Halfdome
Comment=A chip synthesiser
Exec="$programs/halfdome-standalone"
Categories=AudioVideo;Audio;Music;
END
    case :$PATH: in
    *:"$programs":*) ;;
    *) echo "To run halfdome by its name, add $programs to your PATH." ;;
    esac
    ;;
--uninstall)
    rm -rf "$HOME/.clap/Halfdome.clap" "$HOME/.vst3/Halfdome.vst3"
    rm -f "$programs/halfdome" "$programs/halfdome-standalone" "$menu_entry"
    echo "Halfdome is uninstalled."
    ;;
*)
    echo "Usage: sh install.sh [--uninstall]" >&2
    exit 2
    ;;
esac

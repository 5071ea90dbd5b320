#!/bin/sh
# Adds the menu entry, the icon and the .vnsession file type for this user. --remove takes them away.
# The application stays in this folder, so run this again after moving it.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}

if [ "${1:-}" = --remove ]; then
    (cd "$here/share" && find . -type f) | while read -r file; do rm -f "$data/$file"; done
    echo "Vertex Nominator has left the menu. You can now delete $here."
else
    case $here in *[\"\`\$\\%]*)
        echo "A menu entry cannot name $here. Move the folder to a path without \" \` \$ \\ or %." >&2
        exit 1
    esac
    mkdir -p "$data"
    cp -R "$here/share/." "$data"
    entry=applications/vertex-nominator.desktop
    { grep -v '^Exec=' "$here/share/$entry"; printf 'Exec="%s/vngui" %%f\n' "$here"; } >"$data/$entry"
    echo "Vertex Nominator is now in the menu."
fi
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi

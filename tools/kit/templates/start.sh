#!/bin/sh
# Starts SAE Workbench from this kit; the first start installs it.
kit=$(dirname -- "$(readlink -f -- "$0")")
for python in python{python} python3; do
    if "$python" -c "" 2>/dev/null; then
        exec "$python" -I -S "$kit/launcher/start.py" {command} "$@"
    fi
done
echo "SAE Workbench needs Python {python}, and this computer has no Python 3." >&2
exit 1

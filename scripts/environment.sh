# Sourced by `run` and `test`: makes a virtual environment and installs the checkout into it when it has changed.
# The install is editable, because Python started in the checkout finds the source folder before any installed copy.

root=$(cd "$(dirname "$0")/.." && pwd)
venv=${BNBSTAB_VENV:-$root/.venv}

[ -x "$venv/bin/python" ] || "${PYTHON:-python3}" -m venv "$venv"
if [ ! -e "$venv/installed" ] || [ -n "$(find "$root/pyproject.toml" "$root/CMakeLists.txt" "$root/bounds" \
    "$root/common" "$root/exact" "$root/heuristics" "$root"/bnbstab/_native/*pp -newer "$venv/installed")" ]; then
    echo "building bnbstab in $venv; this takes a few minutes" >&2
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --editable "${root}[dev]" >&2 </dev/null
    "$venv/bin/python" -m compileall -q "$root/bnbstab" >&2 # pip leaves an editable install's bytecode unwritten
    touch "$venv/installed"
fi

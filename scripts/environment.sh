# Sourced by `run` and `test`: makes a virtual environment and installs the checkout into it when it has changed.
# The install is editable, because Python started in the checkout finds the source folder before any installed copy.

root=$(cd "$(dirname "$0")/.." && pwd)
venv=${BNBSTAB_VENV:-$root/.venv}

pip_install() {
    "$venv/bin/python" -m pip install --disable-pip-version-check --no-compile "$@" </dev/null
}

# Whether the stamp $1 is missing, or older than one of the other paths.
is_stale() {
    stamp=$venv/$1
    shift
    [ ! -e "$stamp" ] || [ -n "$(find "$@" -type f -newer "$stamp")" ]
}

# Install the packages of one extra of pyproject.toml, or with "solving" those that every install has.
need() {
    is_stale "installed-$1" "$root/pyproject.toml" || return 0
    echo "installing the Python packages for '$1' in $venv" >&2
    "$venv/bin/python" "$root/scripts/requirements.py" "$1" >"$venv/requirements-$1.txt"
    pip_install --quiet --requirement "$venv/requirements-$1.txt" >&2
    # pip would also compile the packages' own tests, which takes longer than all the rest.
    "$venv/bin/python" -m compileall -qq -x /tests/ "$venv/lib" >/dev/null 2>&1 || true
    touch "$venv/installed-$1"
}

# Keep the build's output in a log, and show its steps: on one line in a terminal, and elsewhere one line each.
show_progress() {
    while IFS= read -r line; do
        printf '%s\n' "$line" >>"$venv/build.log"
        case $line in *\[*\]\ Building\ * | *\[*\]\ Linking\ *) ;; *) continue ;; esac
        step=${line#*\[} file=${line##*[ /]}
        if [ -t 2 ]; then
            printf '\r\033[K[%s] %s' "${step%%\]*}" "${file%.o}" >&2
        else
            printf '[%s] %s\n' "${step%%\]*}" "${file%.o}" >&2
        fi
    done
    [ ! -t 2 ] || printf '\r\033[K' >&2
}

build() {
    echo "building bnbstab in $venv" >&2
    rm -f "$venv/installed" "$venv/build.log"
    { pip_install --verbose --no-deps --editable "$root" 2>&1 && touch "$venv/installed"; } | show_progress
    if [ ! -e "$venv/installed" ]; then
        tail -n 40 "$venv/build.log" >&2
        echo "the build failed; it needs a C++20 compiler and Python's headers. The whole log is $venv/build.log" >&2
        return 1
    fi
    "$venv/bin/python" -m compileall -q "$root/bnbstab" >&2 # pip leaves an editable install's bytecode unwritten
}

if [ ! -x "$venv/bin/python" ]; then
    "${PYTHON:-python3}" -c 'import sys; sys.exit(sys.version_info < (3, 11))' || {
        echo "bnbstab needs Python 3.11 or later; set PYTHON to the path of one" >&2
        exit 2
    }
    "${PYTHON:-python3}" -m venv "$venv" >&2 || { rm -f "$venv/bin/python"; exit 2; }
fi
if is_stale installed "$root/pyproject.toml" "$root/CMakeLists.txt" "$root/bounds" "$root/checker" "$root/common" \
    "$root/colouring" "$root/exact" "$root/heuristics" "$root"/bnbstab/_native/*pp; then
    need solving & # the downloads overlap with the compiler's work
    downloads=$!
    build || { wait "$downloads"; exit 2; }
    wait "$downloads"
fi
need solving

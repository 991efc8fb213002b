# shellcheck shell=bash
# What the scripts share. Source it from the top of the checkout.

# Prints the comment at the top of the running script, given its path.
print_help() {
    sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$1"
}

# find_python MODULE...: prints a Python that has those modules. The first python3 on PATH is often
# a private one, which does not see the system's packages.
find_python() {
    local python
    for python in ${PYTHON:+"$PYTHON"} /usr/bin/python3 python3; do
        if "$python" -c 'import importlib.util, sys
sys.exit(not all(map(importlib.util.find_spec, sys.argv[1:])))' "$@" 2>/dev/null; then
            echo "$python"
            return
        fi
    done
    echo "no Python here has the modules: $*. Install them, or name one that has in \$PYTHON." >&2
    return 1
}

# configure FOLDER [MESON_OPTION...]: sets up a build folder, and is silent unless that fails.
configure() {
    local folder=$1 log
    shift
    [[ ! -f $folder/build.ninja ]] || set -- --reconfigure "$@"
    log=$(meson setup "$folder" "$@" 2>&1) || {
        echo "$log" >&2
        return 1
    }
}

# compile FOLDER TARGET...: shows its progress only on a terminal.
compile() {
    local quiet=()
    [[ -t 1 ]] || quiet=(--quiet)
    ninja "${quiet[@]}" -C "$@"
}

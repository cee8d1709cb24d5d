# Sourced by ./run, ./check and tools/try-release: builds the checkout and installs it in .venv.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv
stamp=$venv/quadhedge-sources
export PIP_DISABLE_PIP_VERSION_CHECK=1
unset PYTHONPATH PYTHONHOME PYTHONDONTWRITEBYTECODE

die() {
    echo "$*" >&2
    exit 1
}

# Makes .venv with $PYTHON, or python3, unless a working one is there, and puts it on PATH.
enter_venv() {
    if ! [ -x "$venv/bin/pip" ] || ! "$venv/bin/python" -c '' 2>/dev/null; then
        local python=${PYTHON:-python3}
        "$python" -c 'import sys; sys.exit(sys.version_info < (3, 10))' ||
            die "quadhedge needs Python 3.10 or later: set PYTHON to one."
        "$python" -m venv --clear "$venv" ||
            die "Python could not make $venv. On Debian or Ubuntu, install python3-venv."
    fi
    export PATH=$venv/bin:$PATH
}

# Bytecode is left to the first import: most of these packages' modules are never loaded.
pip_install() {
    python -m pip install --quiet --no-compile "$@"
}

install_build_tools() {
    pip_install build cmake ninja 'scikit-build-core>=0.11' 'pybind11>=2.13'
}

# build_wheel NAME [OPTION...] leaves one wheel in build/NAME/dist. A later call compiles only
# what has changed.
build_wheel() {
    local folder=$root/build/$1
    shift
    rm -rf "$folder/dist"
    python -m build --wheel --no-isolation --outdir "$folder/dist" -Cbuild-dir="$folder" "$@" "$root"
}

# install_wheel NAME EXTRAS
install_wheel() {
    local wheel=("$root/build/$1"/dist/*.whl)
    pip_install --compile --force-reinstall --no-deps "${wheel[0]}"
    pip_install "${wheel[0]}[$2]"
}

# A checksum of all that the wheel is made from.
sources() {
    (
        cd "$root"
        find CMakeLists.txt pyproject.toml cmake cpp python third_party/README.md \
            -name __pycache__ -prune -o -type f -exec cksum {} + | LC_ALL=C sort | cksum
    )
}

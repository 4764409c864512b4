#!/usr/bin/env bash
# Installs the Python package in three ways, outside the checkout, and tests it. It needs micromamba.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source cmake/packages.sh
root=$PWD

install_packages "${build_packages[@]}" ccache git graphviz python3-dev python3-venv python3-numpy python3-pandas \
  python3-pytest flake8
# Debian 12 has neither the build tools nor a mypy that knows numpy 2. This also brings the newest numpy and pandas.
newest=$root/build-python-tools
if [[ ! -f $newest/complete ]]; then
  command -v micromamba >/dev/null || { echo "Please install micromamba, for nanobind and scikit-build-core." >&2; exit 1; }
  micromamba create --yes --quiet --prefix "$newest" --override-channels --channel conda-forge \
    "python=$(/usr/bin/python3 -c 'import sys; print(*sys.version_info[:2], sep=".")')" pip python-build nanobind \
    scikit-build-core numpy pandas pandas-stubs pytest mypy nbclient ipykernel
  touch "$newest/complete"
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# Each build has its own copy of the sources, with its build folder as deep as `build` and the same flags. So with paths
# relative to that copy, all of them take the library's objects from the stage `test`.
cat >"$scratch/cached" <<'SCRIPT'
#!/bin/sh
CCACHE_BASEDIR=$(dirname "$PWD") exec ccache "$@"
SCRIPT
chmod +x "$scratch/cached"
export CC=${CC:-cc} CXX=${CXX:-c++} SKBUILD_BUILD_DIR=build-wheel PIP_NO_INDEX=1 PIP_NO_CACHE_DIR=1
export CMAKE_ARGS="-DSTCSP_WERROR=ON -DCMAKE_CXX_COMPILER_LAUNCHER=$scratch/cached ${CMAKE_ARGS:-}"

# A repository of the files as they are now, committed or not.
mkdir "$scratch/source"
project_files . | xargs -0 cp --parents --target-directory="$scratch/source"
cd "$scratch"
git -C source init --quiet
git -C source add --all
git -C source -c user.name=test -c user.email=test@example.invalid commit --quiet --message=Sources
"$newest/bin/python" -m build --no-isolation --sdist --wheel --outdir dist source >build.log || { cat build.log; exit 1; }

# install NAME PYTHON WHAT: a fresh environment that sees the packages of that Python.
install() {
  "$2" -m venv --system-site-packages --without-pip "$1"
  "$1/bin/python" -m pip install --quiet --no-build-isolation "$3"
}
run_tests() { "$1/bin/python" -B -m pytest --quiet -p no:cacheprovider "${@:2}"; }

install wheel /usr/bin/python3 dist/*.whl
run_tests wheel "$root/tests/python" --ignore "$root/tests/python/test_notebooks.py"
install archive "$newest/bin/python" dist/*.tar.gz
run_tests archive "$root/tests/python"
install git "$newest/bin/python" "git+file://$scratch/source"
run_tests git "$root/tests/python/test_pages.py"

cd "$root"
folders=(libstcsp/python tests/python bench/python)
/usr/bin/python3 -m flake8 --max-line-length 120 "${folders[@]}"
"$newest/bin/python" -m mypy --strict libstcsp/python/stcsp "${folders[@]:1}"

# shellcheck shell=bash disable=SC2034
# The Debian packages that the project needs, and the helpers that ./dev and .ci/run share.

build_packages=(g++ cmake ninja-build libtbb-dev libxxhash-dev libboost-dev libcli11-dev nlohmann-json3-dev
  libzstd-dev zlib1g-dev libcadical-dev binutils)
test_packages=(libgtest-dev libgmock-dev graphviz minizinc libgecode-dev coinor-libclp-dev libopenmpi-dev openmpi-bin
  git make pkgconf dpkg-dev file lintian acl python3 berkeley-abc)
bench_packages=(libbenchmark-dev libgecode-dev spin python3 python3-matplotlib libbdd-dev berkeley-abc)
lint_packages=(git clang clang-format clang-tidy libclang-dev llvm-dev shellcheck flake8 mypy doxygen)
sanitizer_packages=(clang libclang-rt-dev llvm lld)

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Where it cannot install, it names what is missing and lets CMake look for itself.
install_packages() {
  local package missing=()
  if ! command -v dpkg-query >/dev/null; then return; fi
  for package in "$@"; do
    if [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  if ((${#missing[@]} == 0)); then return; fi
  if ((EUID != 0)) && ! command -v sudo >/dev/null; then
    echo "As root, please run: apt-get install ${missing[*]}" >&2
    return
  fi
  echo "Installing ${missing[*]}" >&2
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 -o Acquire::Retries=3)
  as_root "${apt[@]}" update </dev/null >&2 || echo "Going on with the package lists that there are." >&2
  as_root "${apt[@]}" install --no-install-recommends "${missing[@]}" </dev/null >&2
}

# project_files PATTERN [PATH...]: the files that match and that git does not ignore, each ended by a zero byte.
project_files() {
  local file
  git ls-files -z --cached --others --exclude-standard -- "${@:2}" | while IFS= read -r -d '' file; do
    # What users wrote against a release stays as they wrote it.
    if [[ -f $file && $file =~ $1 && $file != tests/released/files/* ]]; then printf '%s\0' "$file"; fi
  done
}
c_files='\.[ch](pp)?$'

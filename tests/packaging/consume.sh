#!/usr/bin/env bash
# Usage: consume.sh WAY CHECKOUT BUILD. Builds and runs the code of docs/library.md outside the checkout.
set -euo pipefail
way=$1 checkout=$2 build=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export CFLAGS='-Wall -Wextra -Wpedantic -Werror' CXXFLAGS='-Wall -Wextra -Wpedantic -Werror'

fail() {
  echo "$1" >&2
  exit 1
}

# The blocks of the page whose fence reads ```LANGUAGE NAME. A second argument frames each, as a printf format.
blocks() {
  awk -v name="$1" -v frame="${2:-%s}" '
    /^```/ { if (inside) printf frame, text; inside = !inside && $2 == name; found += inside; text = ""; next }
    inside { text = text $0 "\n" }
    END { exit !found }' "$checkout/docs/library.md"
}

# write_consumers CMAKE-BLOCK: a project in C++ and one in C alone.
write_consumers() {
  mkdir cpp c
  blocks main.cpp >cpp/main.cpp
  blocks main.c >c/main.c
  blocks "$1" >cpp/CMakeLists.txt
  sed 's/ CXX)/ C)/; s/main\.cpp/main.c/' cpp/CMakeLists.txt >c/CMakeLists.txt
}

check_consumers() {
  diff <(blocks main.cpp.out) <("$1" || echo "exit code $?")
  diff <(blocks main.c.out) <("$2" || echo "exit code $?")
}

install_and_move() {
  cmake --install "$build" --prefix "$work/first" >/dev/null
  mv first moved
}

way_moved() {
  install_and_move
  write_consumers find_package
  {
    blocks tour.includes
    echo 'int main() {'
    blocks tour.model
    blocks tour '{\n%s}\n'
    echo '}'
  } >cpp/tour.cpp
  printf '%s\n' 'add_executable(tour tour.cpp)' 'target_link_libraries(tour PRIVATE stcsp::stcsp)' >>cpp/CMakeLists.txt
  for project in cpp c; do
    cmake -S $project -B $project/build -DCMAKE_PREFIX_PATH="$work/moved"
    grep -q "^stcsp_DIR:PATH=$work/moved/" $project/build/CMakeCache.txt || fail "CMake found another stcsp"
    cmake --build $project/build
  done
  check_consumers cpp/build/host c/build/host
  cpp/build/tour
  moved/bin/stcsp-solve --version
}

# The programs that were written against each release, as they were.
way_released() {
  install_and_move
  mkdir host
  cp "$checkout"/tests/released/files/{tour.cpp,main.c,sharded.cpp,0.1.1/hosts.c,0.1.1/hosts.cpp} host
  cat >host/CMakeLists.txt <<'CMAKE'
cmake_minimum_required(VERSION 3.25)
project(host C CXX)
find_package(stcsp 0.0 QUIET)
if(stcsp_FOUND)
  message(FATAL_ERROR "The package stands in for another minor version")
endif()
foreach(released IN ITEMS 0.1 0.1.0 0.1.1)
  find_package(stcsp ${released} REQUIRED)
endforeach()
add_executable(hosts-c hosts.c)
add_executable(hosts-cpp hosts.cpp)
target_link_libraries(hosts-c PRIVATE stcsp::stcsp)
target_link_libraries(hosts-cpp PRIVATE stcsp::stcsp)
add_executable(tour tour.cpp)
add_executable(plan main.c)
add_library(sharded MODULE sharded.cpp)
target_link_libraries(tour PRIVATE stcsp::stcsp)
target_link_libraries(plan PRIVATE stcsp::stcsp)
target_link_libraries(sharded PRIVATE stcsp::headers)
CMAKE
  CXXFLAGS='-Wall -Werror' cmake -S host -B host/build -DCMAKE_PREFIX_PATH="$work/moved"
  cmake --build host/build
  host/build/tour
  host/build/hosts-c
  host/build/hosts-cpp
  [[ $(host/build/plan) == '0 1 2 3 4 goal' ]] || fail "main.c finds another plan"
  moved/bin/stcsp-solve "$checkout/tests/released/files/walk.csp" --minimize --threads 2 --stats stats.json \
    --store-plugin host/build/libsharded.so --store sharded | grep '^satisfiable: 316 states'
  grep '"store": "sharded"' stats.json
}

# The host stands for another version of CaDiCaL: it defines every function of ours, and each of them traps.
way_own_cadical() {
  install_and_move
  write_consumers find_package
  nm --portability "$(sed -n 's/^CaDiCaL_LIBRARY:FILEPATH=//p' "$build/CMakeCache.txt")" 2>/dev/null |
    awk '$2 == "T" || ($2 == "W" && $1 ~ /7CaDiCaL/) { print $1 }' | sort -u |
    sed 's/.*/void &(void) { __builtin_trap(); }/' >c/cadical.c
  grep -q 7CaDiCaL6Solver5solve c/cadical.c || fail "the host defines nothing of CaDiCaL"
  cat >c/main.cpp <<'CPP'
#include <stcsp/stcsp.hpp>
int main() {
  stcsp::Options options;
  options.engine = stcsp::Engine::Sat;
  const char* text = "var x : [0, 9]; first x == 0; next x <= x + 2; eventually x eq 9;";
  return stcsp::plan(stcsp::parse_model(text), options).goal_time == 5U ? 0 : 1;
}
CPP
  sed -i 's/ C)/ C CXX)/; s/main\.c)/main.cpp cadical.c)/' c/CMakeLists.txt
  cmake -S c -B c/build -DCMAKE_PREFIX_PATH="$work/moved" -DCMAKE_ENABLE_EXPORTS=ON
  cmake --build c/build
  c/build/host
}

way_pkg_config() {
  install_and_move
  PKG_CONFIG_PATH=$(dirname "$(find "$work/moved" -name stcsp.pc)")
  export PKG_CONFIG_PATH LD_LIBRARY_PATH=$PKG_CONFIG_PATH/..
  write_consumers find_package
  cp cpp/main.cpp c/main.c .
  blocks pkg-config | bash -e
  check_consumers ./host ./host-c
}

way_fetch_content() {
  mkdir origin
  cp -r "$checkout"/{CMakeLists.txt,LICENSE,bench,cmake,examples,libstcsp,stores,tests,tools} origin
  (
    unset "${!GIT_@}"
    export GIT_CONFIG_GLOBAL=/dev/null
    git -C origin init -q -b main
    git -C origin add .
    git -C origin -c user.name=test -c user.email=test@example.invalid commit -qm 'A copy of the sources'
  )
  write_consumers FetchContent
  cp c/main.c cpp
  cat >>cpp/CMakeLists.txt <<'CMAKE'
enable_language(C)
add_executable(host-c main.c)
target_link_libraries(host-c PRIVATE stcsp::stcsp)
enable_testing()
CMAKE
  CXXFLAGS='' cmake -S cpp -B build -DSTCSP_URL="file://$work/origin" -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
  if grep '"command": .*stcsp_objects' build/compile_commands.json | grep -v ' -O[23] '; then
    fail "the library is not optimised"
  fi
  if grep -E '"file": .*/(tests|tools|bench|examples)/' build/compile_commands.json | grep stcsp-; then
    fail "the host builds more than the library"
  fi
  if grep '"command": .*main\.cpp"' build/compile_commands.json | grep -E ' -(W|O|D|f)'; then
    fail "flags leak into the host"
  fi
  grep -qx 'CMAKE_BUILD_TYPE:STRING=' build/CMakeCache.txt || fail "the host's build type was changed"

  # A host's own build type counts for the library too, which keeps this test short.
  cmake -S cpp -B build -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG=
  if grep ' -O[23] ' build/compile_commands.json; then fail "the host's build type is not heeded"; fi
  cmake --build build --parallel 2
  check_consumers build/host build/host-c
  [[ $(ctest --test-dir build -N) == *'Total Tests: 0'* ]] || fail "the host has gained tests"
  cmake --install build --prefix "$work/host"
  [[ ! -e host ]] || fail "the host installs our files"
}

way_deb() {
  local tool solve=(root/usr/bin/stcsp-solve root/usr/share/doc/stcsp/examples/river.csp)
  cpack --config "$build/CPackConfig.cmake" -B "$work/package"
  dpkg-deb --extract package/stcsp_*.deb root
  dpkg-deb --field package/stcsp_*.deb Depends | tee depends
  grep -q libtbb12 depends || fail "the package does not depend on oneTBB"
  if grep -iE 'mpi|gecode|gtest' depends; then fail "the package depends on too much"; fi
  if command -v lintian >/dev/null; then lintian --allow-root --fail-on error package/stcsp_*.deb; fi
  # On Debian /lib is a link to /usr/lib, and CMake may find the package through it.
  ln -s usr/lib root/lib
  write_consumers find_package
  cmake -S c -B c/build -Dstcsp_DIR="$(dirname "$(find "$work/root/lib/" -name stcspConfig.cmake)")"
  cmake --build c/build
  for tool in stcsp-{solve,query,gen,profile}; do
    zgrep -q '^\.SH OPTIONS' root/usr/share/man/man1/"$tool".1*
    bash -ec "source root/usr/share/bash-completion/completions/$tool; complete -p $tool"
  done
  if readelf --dynamic root/usr/bin/* | grep -F -e "$checkout" -e "$build"; then fail "a tool looks in the checkout"; fi
  # Where the kernel allows it, empty folders cover the checkout and the build, for this one command.
  if unshare --map-root-user --mount mount -t tmpfs none "$build" 2>/dev/null; then
    # shellcheck disable=SC2016
    solve=(unshare --map-root-user --mount bash -ec
      'mount -t tmpfs none "$0"; mount -t tmpfs none "$1"; exec "${@:2}"' "$build" "$checkout" "${solve[@]}")
  fi
  "${solve[@]}" | grep '^satisfiable'
}

way_surface() {
  local library
  install_and_move
  if grep -rE '#include *[<"](oneapi|tbb|boost|xxhash|nlohmann|fmt|CLI)' moved/include; then
    fail "a public header includes a dependency"
  fi
  # Every folder of the library's sources is private.
  if grep -rE "#include \"($(find "$checkout/libstcsp/src" -mindepth 1 -maxdepth 1 -printf '%f|')parts)/" \
    "$checkout/tools" "$checkout/examples"; then
    fail "a tool includes a private header"
  fi
  library=$(find moved -name libstcsp.a)
  if [[ -n $library ]]; then
    nm --extern-only --defined-only --demangle "$library" 2>/dev/null | cut -s -d ' ' -f 3- >symbols
    grep -q '^stcsp::solve(' symbols || fail "the archive's symbols were not read"
    if grep -E 'CaDiCaL|^Reap::|^(ccadical|ipasir|XXH|ZSTD)\w*$|\bboost::' symbols; then fail "a dependency shows"; fi
    return
  fi
  library=$(find moved -name libstcsp.so)
  readelf --dynamic "$library" | grep -E 'SONAME.*libstcsp\.so\.[0-9]+'
  nm --dynamic --defined-only --demangle "$library" | cut -d ' ' -f 3- >symbols
  if grep -vE '^((typeinfo|typeinfo name|vtable) for )?stcsp(_[a-z_0-9]*$|::)' symbols || grep '^stcsp::detail' symbols; then
    fail "the library exports more than its API"
  fi
  grep -rhoE --include='*.h' '^STCSP_API [^(]*' moved/include/stcsp | grep -oE '\w+$' | sort >declared
  grep '^stcsp_' symbols | sort | diff declared -
  library=$(find moved -name libstcsp_mpi.so)
  if [[ -n $library ]] && nm --dynamic --defined-only --demangle "$library" | grep -v ' stcsp::mpi::'; then
    fail "the cluster driver exports more than its API"
  fi
}

"way_$way"

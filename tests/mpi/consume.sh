#!/usr/bin/env bash
# Builds the C++ example of docs/cluster.md against an install, as ./build/app in the current folder.
set -euo pipefail
page=$1/docs/cluster.md
cmake --install "$2" --prefix prefix

block() {
  sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/p" "$page" | sed '1d;$d'
}

block cpp >app.cpp
block cmake >CMakeLists.txt
cmake -S . -B build -DCMAKE_PREFIX_PATH="$PWD/prefix"
cmake --build build

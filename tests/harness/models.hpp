// Models whose size is known in closed form.
#pragma once

#include <string>

namespace stcsp::testing {

// Gives to each of `people`, in any order: 2^people + 1 nodes, with `people` edges each.
inline std::string flags_text(int people) {
  return "const N = " + std::to_string(people) + R"(;
var to : [0, N - 1];
var seen[N] : [0, 1];
forall i in 0..N-1 { first seen[i] == 0; next seen[i] == seen[i] or to eq i; }
eventually all (i in 0..N-1) (seen[i]);
)";
}

// One solution: 0, 1, ..., period - 1, 0, 1, ...
inline std::string counter_text(int period) {
  const std::string last = std::to_string(period - 1);
  return "var x : [0, " + last + "];\nfirst x == 0;\nnext x == if x eq " + last + " then 0 else (x + 1);\n";
}

}  // namespace stcsp::testing

// The reduction of a circuit, and the check of an invariant.
#include <gtest/gtest.h>

#include "stcsp/model.hpp"
#include "symbolic/pdr/reachability.hpp"
#include "symbolic/sat/reduction.hpp"

namespace stcsp::detail {
namespace {

std::size_t reduced_state_bits(const std::string& text) {
  Budget budget;
  TransitionSystem system = normalise(parse_model(text).data(), {}, budget);
  return reduce_circuit(build_circuit(system, {.proofs = true}, budget), budget).state_bits;
}

TEST(Reduction, DropsWhatNothingReadsAndMergesEqualAndConstantBits) {
  const std::string counter = "var go : bool; var x : [0, 15]; first x == 0; next x == (x + go) % 16;";
  const std::string other = "var y : [0, 15]; first y == 0;";
  const std::size_t alone = reduced_state_bits(counter + "eventually x eq 9;");
  EXPECT_EQ(alone, 5U);
  EXPECT_EQ(reduced_state_bits(counter + other + "next y == (y + x) % 16; eventually x eq 9;"), alone);
  EXPECT_EQ(reduced_state_bits(counter + other + "next y == (y + go) % 16; eventually x + y eq 18;"), alone);
  EXPECT_EQ(reduced_state_bits(counter + other + "next y == y * x % 16; eventually x + y eq 9;"), alone);
  EXPECT_EQ(reduced_state_bits(counter + other + "next y == (y + x) % 16; eventually x + y eq 9;"), alone + 4);
}

// Bit a stays false, b takes the value of a, and c turns true.
TEST(Invariants, OnlyOneThatHoldsAtTheStartIsInductiveAndExcludesTheTargetCounts) {
  Budget budget;
  Circuit circuit{.gates = Gates(budget), .state_bits = 3, .leaf_count = 3};
  const Wire a = circuit.gates.add_leaf();
  const Wire b = circuit.gates.add_leaf();
  const Wire c = circuit.gates.add_leaf();
  circuit.first.next = {Wire::False, Wire::False, Wire::False};
  circuit.later.next = {a, a, Wire::True};
  EXPECT_TRUE(is_safe_invariant(circuit, {{a}, {b}}, b, budget));
  EXPECT_FALSE(is_safe_invariant(circuit, {{b}}, b, budget));
  EXPECT_FALSE(is_safe_invariant(circuit, {{a}}, b, budget));
  EXPECT_FALSE(is_safe_invariant(circuit, {{a}, {b}, {~c}}, b, budget));
}

}  // namespace
}  // namespace stcsp::detail

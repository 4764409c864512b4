// Gates and diagrams against plain arithmetic and truth tables.
#include <gtest/gtest.h>

#include <bitset>
#include <limits>
#include <random>

#include "normalise/terms/wrapping.hpp"
#include "support/bit_field.hpp"
#include "symbolic/bdd/manager.hpp"
#include "symbolic/circuit/words.hpp"

namespace stcsp::detail {
namespace {

// With constant bits every gate folds, so a result can be read off at once.
TEST(Words, ComputeAsTheTermsDoUpToTheEndsOf64Bits) {
  constexpr Value kLeast = std::numeric_limits<Value>::min();
  constexpr Value kMost = std::numeric_limits<Value>::max();
  constexpr Range kAll{kLeast, kMost};
  Budget budget;
  Gates gates(budget);
  WordLogic logic(gates);
  const auto value_of = [](const BitVector& word) { return word.read([](Wire wire) { return wire == Wire::True; }); };
  const std::vector<Value> values{kLeast, kLeast + 1, -4'000'000'000, -7, -1, 0, 1, 3, kMost};
  for (const Value a : values) {
    for (const Value b : values) {
      const BitVector x = logic.fit(constant_word(a), kAll);
      const BitVector y = logic.fit(constant_word(b), {std::min<Value>(b, -2), std::max<Value>(b, 5)});
      EXPECT_EQ(value_of(logic.multiply(x, y, kAll)), wrapping_multiply(a, b)) << a << " * " << b;
      EXPECT_EQ(value_of(logic.divide(x, y, kAll)), total_divide(a, b)) << a << " / " << b;
      EXPECT_EQ(value_of(logic.modulo(x, y, kAll)), total_modulo(a, b)) << a << " % " << b;
      EXPECT_EQ(logic.less(x, y), constant_wire(a < b)) << a << " < " << b;
      EXPECT_EQ(logic.equal(x, y), constant_wire(a == b)) << a << " == " << b;
    }
  }
}

constexpr std::uint32_t kTableVariables = 8;
using TruthTable = std::bitset<1U << kTableVariables>;

TruthTable table_of(const Bdd& function) {
  TruthTable table;
  for (std::size_t row = 0; row < table.size(); ++row) {
    Bdd rest = function;
    while (!rest.is_constant()) rest = rest.branch((row >> rest.top() & 1U) != 0);
    table[row] = rest.is_true();
  }
  return table;
}

TEST(Bdds, OperationsAgreeWithTruthTablesAcrossSifting) {
  Budget budget;
  BddManager bdds(kTableVariables, budget);
  std::vector<Bdd> pool;
  for (std::uint32_t variable = 0; variable < kTableVariables; ++variable) pool.push_back(bdds.variable(variable));
  std::mt19937 random(1);
  for (int round = 0; round < 200; ++round) {
    const Bdd f = pool[random() % pool.size()];
    const Bdd g = ~pool[random() % pool.size()];
    const Bdd h = pool[random() % pool.size()];
    const TruthTable a = table_of(f);
    const TruthTable b = table_of(g);
    const TruthTable c = table_of(h);
    const Bdd chosen = bdds.choose(f, g, h);
    if (round % 16 == 0) bdds.sift();
    ASSERT_EQ(table_of(chosen), (a & b) | (~a & c));
    ASSERT_EQ(chosen, (f & g) ^ (~f & h));
    ASSERT_EQ(bdds.simplify(f, g) & g, f & g);
    const auto variable = static_cast<std::uint32_t>(random() % kTableVariables);
    const std::size_t bit = std::size_t{1} << variable;
    std::vector<Bdd> functions(pool.begin(), pool.begin() + kTableVariables);
    functions[variable] = h;
    const TruthTable some = table_of(bdds.and_exists(f, g, bdds.cube({variable})));
    const TruthTable composed = table_of(bdds.compose(f, functions));
    for (std::size_t row = 0; row < a.size(); ++row) {
      ASSERT_EQ(some[row], (a[row] && b[row]) || (a[row ^ bit] && b[row ^ bit]));
      ASSERT_EQ(composed[row], a[c[row] ? row | bit : row & ~bit]);
    }
    pool.push_back(chosen);
  }
}

TEST(Bdds, SiftingInterleavesTwoWordsThatAreCompared) {
  constexpr std::uint32_t kWidth = 24;
  Budget budget;
  BddManager bdds(2 * std::size_t{kWidth}, budget);
  bdds.enable_sifting();
  Bdd same = bdds.constant(true);
  for (std::uint32_t bit = 0; bit < kWidth; ++bit) same &= ~(bdds.variable(bit) ^ bdds.variable(kWidth + bit));
  bdds.sift();
  EXPECT_LE(bdds.size(same), 4 * kWidth);
}

}  // namespace
}  // namespace stcsp::detail

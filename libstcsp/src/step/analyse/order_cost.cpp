#include "step/analyse/order_cost.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "normalise/terms/walk.hpp"
#include "step/analyse/focus.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

// The estimate knows nothing of narrowing, so it is trusted only on inputs of few values, and where it is clear.
constexpr std::uint64_t kMostEstimatedValues = 4;
constexpr std::size_t kFewestEstimatedInputs = 20;
constexpr double kClearGainInBits = 6;
// By how many bits a decided constraint is taken to cut the partial children.
constexpr double kBitsOfAnEquation = 1;
constexpr double kBitsOfAnotherConstraint = 0.25;

// The logarithm of the partial children at the widest level.
double estimated_bits(const Terms& terms, const Phase& phase, std::span<const Term> order, Budget& budget) {
  Derived<std::uint32_t> levels = levels_of(terms, order);
  std::vector<double> cut(order.size() + 1);
  Ticker ticker(budget);
  for (const Term constraint : phase.constraints) {
    ticker.tick();
    cut[levels[constraint]] += terms.kind(constraint) == Kind::Eq ? kBitsOfAnEquation : kBitsOfAnotherConstraint;
  }
  double bits = 0;
  double widest = 0;
  for (std::size_t place = 0; place < order.size(); ++place) {
    bits += std::log2(static_cast<double>(spread(terms.range(order[place])) + 1));
    widest = std::max(widest, bits);
    bits = std::max(bits - cut[place + 1], 0.0);
  }
  return widest;
}

}  // namespace

std::vector<Term> cheaper_order(const Terms& terms, const Phase& phase, std::vector<Term> order, Budget& budget) {
  const auto has_few_values = [&](Term input) { return spread(terms.range(input)) < kMostEstimatedValues; };
  if (order.size() < kFewestEstimatedInputs || !std::ranges::all_of(order, has_few_values)) return order;
  std::vector<Term> declared = order;
  std::ranges::sort(declared, {}, [&](Term input) { return terms.index(input); });
  const double gain = estimated_bits(terms, phase, order, budget) - estimated_bits(terms, phase, declared, budget);
  return gain >= kClearGainInBits ? declared : order;
}

}  // namespace stcsp::detail

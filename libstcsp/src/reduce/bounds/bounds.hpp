// Tables that say of a node whether it is dead, and what its way to the goal takes at least.
//
// A projection keeps a few registers and lets the others be anything, so it has every run of the model and more. Its
// distances to the goal are therefore lower bounds. Several tables are added up where each was made with its own
// share of the costs, and the greatest of those sums counts.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "step/step.hpp"

namespace stcsp::detail {

// The cost of a path times 2^32, plus its steps. So a lesser weight is cheaper, or as cheap and shorter.
using Weight = std::int64_t;

inline constexpr unsigned kStepBits = 32;
// Greater weights are cut to this, which keeps them lower bounds.
inline constexpr Weight kHeaviest = Weight{1} << 60;
inline constexpr Weight kDeadEnd = Weight{1} << 62;

// `cost` is at least 0.
constexpr Weight weight_of_cost(Value cost) { return std::min(cost, kHeaviest >> kStepBits) << kStepBits; }
// What a path costs at least, if its weight is at least `bound`. Paths have fewer than 2^31 steps.
constexpr Value least_cost(Weight bound) { return (bound + (Weight{1} << (kStepBits - 1))) >> kStepBits; }
// The fewest steps of such a path, if it costs just that.
constexpr Value least_steps(Weight bound) { return std::max<Value>(bound - (least_cost(bound) << kStepBits), 0); }

// What the bounds measure beside steps.
struct Objective {
  std::optional<std::size_t> cost_input{};  // its value is the cost of an edge, and is never negative
  bool last_cost_counts = true;             // that of the edge on which the last goal is seen
};

// Some registers, in order. Their values number the states of a projection; the first register counts fastest.
using Pattern = std::vector<std::uint32_t>;

// A weight for each state of a projection.
struct DistanceTable {
  [[nodiscard]] Weight at(std::size_t state) const { return weights[codes[state]]; }

  Pattern pattern;
  std::vector<std::uint16_t> codes;
  std::vector<Weight> weights;  // by code; the first is kDeadEnd
};

using TableSum = std::vector<std::shared_ptr<const DistanceTable>>;

// Immutable, so threads share it.
class Bounds {
 public:
  // The tables hold for nodes whose clock is at least `first_time` and that owe a goal, if the step has any.
  // `last_step` is added to each sum.
  Bounds(const TransitionSystem& system, const Step& step, Value first_time, Weight last_step,
         std::vector<TableSum> sums);

  // For each key, kDeadEnd or the least weight of its way to the goal; 0 for one that owes none.
  void estimate(const std::uint64_t* keys, std::size_t count, Weight* weights) const;

  [[nodiscard]] const std::vector<TableSum>& sums() const { return sums_; }
  // Of one estimate, in about nanoseconds.
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  struct Digit {
    std::uint32_t column;
    std::uint32_t stride;
  };
  struct Use {
    const DistanceTable* table;
    std::size_t sum;
  };
  // The tables of one pattern.
  struct Lookup {
    std::vector<Digit> digits;
    std::vector<Use> uses;
  };

  [[nodiscard]] bool holds_for(const std::uint64_t* key) const;

  std::size_t key_words_;
  BitField clock_;
  std::vector<std::uint64_t> until_mask_;  // empty if there is no goal
  Value first_time_;
  Weight last_step_;
  std::vector<TableSum> sums_;
  std::vector<BitField> columns_;
  std::vector<Lookup> lookups_;
  std::uint64_t work_ = 0;
};

// The work of a search with `bounds` against one with `old`, which may be null, if it has this share of the nodes.
double work_left(const Bounds& bounds, const Bounds* old, double nodes_left);
// With less work left than this, a search gains by beginning again.
inline constexpr double kWorthARestart = 0.55;

// For Step::dead_ends.
DeadEndTest dead_end_test(std::shared_ptr<const Bounds> bounds);

}  // namespace stcsp::detail

// A query's history, restrictions and prices, as they bear on the label of one edge.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "stcsp/solver.hpp"
#include "support/label_layout.hpp"

namespace stcsp::detail::reuse {

[[noreturn]] void fail_on_cost_overflow();

inline Value add_costs(Value a, Value b) {
  if (__builtin_add_overflow(a, b, &a)) fail_on_cost_overflow();
  return a;
}

inline Value scale_cost(Value cost, Value factor) {
  if (__builtin_mul_overflow(cost, factor, &cost)) fail_on_cost_overflow();
  return cost;
}

class Conditions {
 public:
  // What holds at one time.
  struct Moment {
    std::size_t time = 0;
    std::span<const Restriction> restrictions;
    bool priced = false;
  };
  struct Choice {
    Value value = 0;
    Value price = 0;
  };

  // Each price is multiplied by `factor`. The other arguments must outlive it. Throws InputError for a bad query.
  Conditions(const PlanQuery& query, const std::vector<Variable>& variables, const LabelLayout& layout, Value factor);

  // From these times on, every letter is allowed, and every letter is free.
  [[nodiscard]] std::size_t restricted_times() const { return restricted_times_; }
  [[nodiscard]] std::size_t priced_times() const { return priced_times_; }
  // For each priced time, a bound below the sum of the prices from then up to any later time. It is at most 0.
  [[nodiscard]] std::vector<Value> least_sums() const;

  [[nodiscard]] bool has_history() const { return !history_.empty(); }
  [[nodiscard]] std::span<const std::size_t> touched() const { return touched_; }
  [[nodiscard]] Range range_of(std::size_t variable) const { return variables_[variable].range; }
  // Makes `cells` a row for each of the first times, with the price of each value of the variable, or `forbidden` for
  // one that a restriction rules out. Returns false if a price lies further from 0 than `largest`.
  bool spell_out(std::size_t variable, std::size_t times, Value largest, Value forbidden,
                 std::vector<Value>& cells) const;

  [[nodiscard]] Moment at(std::size_t time, bool priced) const;
  // The price of the label's cheapest letter; none if the moment allows none of its letters.
  [[nodiscard]] std::optional<Value> price(const Moment& moment, const std::uint64_t* label) const;
  // That letter. Of equally cheap values it has the least.
  [[nodiscard]] Letter letter(const Moment& moment, const std::uint64_t* label) const;
  // The cheapest value of one variable within `range` that is not among the ascending values `taken`.
  [[nodiscard]] std::optional<Choice> choose(const Moment& moment, std::size_t variable, Range range,
                                             std::span<const Value> taken = {}) const;

 private:
  struct Table {
    const Value* rows = nullptr;
    Range values;
    std::size_t width = 0;
    std::size_t times = 0;
  };

  void add_table(const Prices& prices, const Variable& variable);

  const std::vector<Letter>& history_;
  const std::vector<Variable>& variables_;
  const LabelLayout& layout_;
  Value factor_;
  std::vector<Restriction> restrictions_;  // by time
  std::vector<Table> tables_;              // for each variable
  std::vector<std::size_t> touched_;       // the variables that some condition is about
  std::size_t restricted_times_ = 0;
  std::size_t priced_times_ = 0;
};

}  // namespace stcsp::detail::reuse

// Small random models over `x` in 0..2 and `y` in 0..1, and random queries for them. Each goal and cost has a meaning
// in C++ beside its text, so that brute force needs no search.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "harness/random.hpp"
#include "stcsp/solver.hpp"

namespace stcsp::testing {

using Rows = std::vector<Letter>;

// None reads more than this far ahead, or a fixed time after it.
inline constexpr std::size_t kLookAhead = 2;

struct Formula {
  std::string text;
  std::function<Value(const Rows&, std::size_t)> value;
};

struct RandomModel {
  explicit RandomModel(property::Random& random);
  // With a deadline, each goal is met by then.
  [[nodiscard]] std::string constraints(std::optional<std::size_t> deadline = std::nullopt) const;
  [[nodiscard]] std::string objective() const;

  std::string rules;
  std::vector<Formula> goals;
  std::optional<Formula> cost;
  bool maximized = false;
};

// Its restrictions and prices end before `times`. It has no history.
PlanQuery random_query(property::Random& random, const RandomModel& model, std::size_t times);
// Some first rows of a solution, which are now and then spoilt.
Rows random_history(property::Random& random, const Automaton& solutions, std::size_t most);

Value price_of(const PlanQuery& query, const Letter& row, std::size_t time);
bool keeps_restrictions(const PlanQuery& query, const Rows& rows);
Rows first_rows(const Trace& trace, std::size_t count);

// Calls `check` for as many seeds as STCSP_PROPERTY_MODELS says, until one fails.
void for_each_query_seed(std::uint64_t usual, const std::function<void(property::Random&)>& check);

}  // namespace stcsp::testing

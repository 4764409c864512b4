// Holds one way to solve a text against another.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "stcsp/queries.hpp"
#include "stcsp/solve.hpp"

namespace stcsp {

inline bool fired(const Statistics& statistics, const std::string& pass) {
  return std::ranges::count(statistics.passes, pass) != 0;
}

// Returns the result with `tested`.
inline Result expect_same_solutions(const std::string& text, Options tested, Options trusted) {
  tested.threads = trusted.threads = 1;
  const Model model = parse_model(text);
  Result result = solve(model, tested);
  EXPECT_FALSE(find_difference(result.automaton, solve(model, trusted).automaton).has_value()) << text;
  return result;
}

}  // namespace stcsp

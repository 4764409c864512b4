// What the tests of automata and queries share.
#pragma once

#include <gmock/gmock.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <string>

#include "harness/table.hpp"
#include "stcsp/error.hpp"
#include "stcsp/queries.hpp"

namespace stcsp::testing {

using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::StartsWith;

// Stops at the first seed that fails. STCSP_QUERY_ROUNDS multiplies the number of seeds.
inline void for_seeds(std::uint64_t seeds, const std::function<void(Random&)>& body) {
  if (const char* rounds = std::getenv("STCSP_QUERY_ROUNDS")) seeds *= std::stoull(rounds);
  for (std::uint64_t seed = 0; seed < seeds && !::testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Random random(seed);
    body(random);
  }
}

// The message of the InputError that `work` throws.
inline std::string refusal_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "nothing was refused";
}

inline bool same_solutions(const Table& left, const Table& right) {
  return includes(left, left.start(), right, right.start()) && includes(right, right.start(), left, left.start());
}

inline void expect_promises(const Table& table) {
  EXPECT_TRUE(table.is_weak());
  EXPECT_EQ(table.trimmed().size(), table.size());
}

// `1 until x eq 9`, and y is 0 until then.
inline Automaton wait_for_nine() {
  return automaton_of({{"x", {0, 9}}, {"y", {0, 1}}},
                      {{false, {{0, {{0, 8}, {0, 0}}}, {1, {{9, 9}, {0, 0}}}}}, {true, {{1, {{0, 9}, {0, 1}}}}}});
}

// One accepting state that reads everything.
inline Automaton all_streams(const std::vector<Variable>& variables) {
  Edge edge;
  for (const Variable& variable : variables) edge.values.push_back(variable.range);
  return automaton_of(variables, {{true, {edge}}});
}

// x may be 1 only at the multiples of `period`, spelled with `states` states, a multiple of that.
inline Automaton ring_of(StateId states, StateId period) {
  std::vector<Row> rows;
  for (StateId state = 0; state < states; ++state) {
    rows.push_back({true, {{(state + 1) % states, {{0, state % period == 0 ? 1 : 0}}}}});
  }
  return automaton_of({{"x", {0, 1}}}, rows);
}

inline constexpr Range kAllValues{INT64_MIN, INT64_MAX};

}  // namespace stcsp::testing

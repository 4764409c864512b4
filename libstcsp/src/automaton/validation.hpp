// Checks an automaton that came from outside.
#pragma once

#include <optional>
#include <set>
#include <span>
#include <string>

#include "automaton/automaton_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// What is wrong with a variable, if anything. `taken` has the names of the earlier ones, and gains this one's.
std::optional<std::string> fault_of_variable(const Variable& variable, std::set<std::string>& taken);
// What is wrong with an edge's ranges, if anything; it goes on from "this edge ".
std::optional<std::string> fault_of_box(std::span<const Range> box, std::span<const Variable> variables);

struct BrokenPromise {
  StateId state = 0;
  std::string cause;  // goes on from "state 3 "
};

// None if every target is a state, and the automaton is deterministic, without a dead end, and weak unless it
// says that it has recurring goals.
std::optional<BrokenPromise> find_broken_promise(const AutomatonData& automaton, Budget& budget);

}  // namespace stcsp::detail

// Checks an automaton that came from outside.
#pragma once

#include <optional>
#include <string>

#include "automaton/automaton_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

struct BrokenPromise {
  StateId state = 0;
  std::string cause;  // goes on from "state 3 "
};

// None if every target is a state, and the automaton is deterministic, without a dead end, and weak unless it
// says that it has recurring goals.
std::optional<BrokenPromise> find_broken_promise(const AutomatonData& automaton, Budget& budget);

}  // namespace stcsp::detail

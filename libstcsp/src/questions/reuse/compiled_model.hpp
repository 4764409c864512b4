// What a solver computes once: the step, with its goals aligned and its cost on the edges.
#pragma once

#include <memory>

#include "questions/reuse/paths.hpp"
#include "stcsp/solver.hpp"

namespace stcsp::detail::reuse {

struct CompiledModel {
  CompiledModel(const Model& given, const Options& search);

  // The system of `step`, whose last variable is the cost if there is one.
  [[nodiscard]] TransitionSystem make_system(Budget& budget) const;
  // Its nodes are those of `step`.
  [[nodiscard]] Monitor make_monitor(const Limits& limits) const;

  Model model;
  Options options;
  Step step;
  PathRules rules;  // with a cost factor of 1 or 0
};

// Has the automaton's variables and solutions.
Model model_of(const Automaton& automaton, const Limits& limits);

}  // namespace stcsp::detail::reuse

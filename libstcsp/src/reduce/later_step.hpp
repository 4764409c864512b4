// The step that symmetries and orders are proved for: that of all times but the first few, whose rules may differ.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "normalise/specialise.hpp"

namespace stcsp::detail {

struct LaterStep : SpecialisedStep {
  TransitionSystem* system = nullptr;
  Value first_time = 0;       // it holds for the nodes whose clock shows this or more
  Term cost = Term::False;    // of an edge
  std::vector<bool> opposed;  // for each input, whether an opponent sets it
  bool same_inputs = false;   // whether the others are chosen before those are known
  std::vector<Term> used;     // the terms inside the constraints, the next values and the cost, in ascending order
  std::size_t size = 0;       // of those terms, with their operands

  [[nodiscard]] Terms& terms() const { return system->terms; }
  [[nodiscard]] std::size_t registers() const { return system->registers.size(); }
  // The leaf of a register, or a constant.
  [[nodiscard]] Term leaf(std::size_t index) const;
};

// Adds terms to the system, which must outlive the result. An opposed input is never replaced by a definition.
LaterStep later_step(TransitionSystem& system, std::optional<std::size_t> cost_input, std::vector<bool> opposed,
                     bool same_inputs, Budget& budget);

// For each register, its name as KeyField::name describes it. `streams` name the first inputs.
std::vector<std::string> register_names(const LaterStep& step, std::span<const Variable> streams);

}  // namespace stcsp::detail

// Whether a run can go on to a solution from where it stands.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>

#include "questions/monitor/acceptor.hpp"
#include "stcsp/solve.hpp"
#include "step/letter/letter_step.hpp"

namespace stcsp::detail {

// Decides whether a solution goes on from one node, however long that takes.
using NodeSolver = std::function<bool(const LetterStep&, std::span<const Value> node, Budget&)>;

// Asks the engines, as the options say. All three must outlive the result.
NodeSolver make_node_solver(const ModelData& model, const Options& options, Statistics& statistics);

// Most logs can simply stay as they are. So this first repeats `letter`, and changes it as little as it must, until the
// run closes a loop. Then it searches a bounded number of nodes, and then asks `solver`. With no solver, it may not
// know.
std::optional<bool> can_go_on(LetterStepper& stepper, std::span<const Value> nodes, std::span<const Value> letter,
                              const NodeSolver& solver, Budget& budget);

}  // namespace stcsp::detail

#include "questions/monitor/node_solver.hpp"

#include "engines/engines.hpp"

namespace stcsp::detail {

NodeSolver make_node_solver(const ModelData& model, const Options& options, Statistics& statistics) {
  return [&](const LetterStep& step, std::span<const Value> node, Budget& budget) {
    // Other passes would give other registers than the node has, so every engine gets the step's own system.
    const auto system_at_node = [&](const PassSelection&, Budget& engine_budget) {
      TransitionSystem system = step.make_system(engine_budget);
      for (std::size_t index = 0; index < node.size(); ++index) system.registers[index].initial = node[index];
      return system;
    };
    return find_run({.model = model, .make_system = system_at_node, .rule = RaceRule::Elapsed, .needs_loop = false},
                    options, budget, statistics)
        .trace.has_value();
  };
}

}  // namespace stcsp::detail

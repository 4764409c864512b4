// Models and strategies as logic, for other programs.
#include <utility>

#include "api/call.hpp"
#include "api/engines/engines.hpp"
#include "stcsp/inspect.hpp"
#include "symbolic/circuit/aiger.hpp"
#include "symbolic/circuit/strategy.hpp"

namespace stcsp {

LogicStrategy::LogicStrategy(std::shared_ptr<const detail::CircuitStrategy> data) : data_(std::move(data)) {}

std::size_t LogicStrategy::state_bits() const { return data_->logic.initial.size(); }

std::size_t LogicStrategy::gate_count() const { return data_->logic.gates.size() + data_->logic.tests.size() - 1; }

void write_controller(std::ostream& out, const LogicStrategy& strategy, const std::string& name, const Limits& limits) {
  detail::Budget budget(limits);
  budget.begin_phase("write");
  detail::write_circuit_controller(out, strategy.data(), name, budget);
}

void write_aiger(std::ostream& out, const Model& model, const Options& options) {
  detail::run_call(options, [&](detail::Budget& budget, Statistics& /*statistics*/) {
    budget.begin_phase("normalise");
    detail::TransitionSystem system =
        detail::normalise(model.data(), {.passes = detail::passes_for_gates(options)}, budget);
    budget.begin_phase("write");
    detail::write_circuit_as_aiger(out, detail::build_circuit(system, {}, budget), model.data().variables, budget);
  });
}

}  // namespace stcsp

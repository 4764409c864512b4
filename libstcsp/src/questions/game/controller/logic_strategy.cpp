// The public face of a strategy as logic.
#include <utility>

#include "questions/game/controller/logic.hpp"
#include "stcsp/control.hpp"

namespace stcsp {

LogicStrategy::LogicStrategy(std::shared_ptr<const detail::CircuitStrategy> data) : data_(std::move(data)) {}

std::size_t LogicStrategy::state_bits() const { return data_->logic.initial.size(); }

std::size_t LogicStrategy::gate_count() const { return data_->logic.gates.size() + data_->logic.tests.size() - 1; }

std::size_t LogicStrategy::antichain_size() const { return data_->logic.antichain.rows(); }

void write_controller(std::ostream& out, const LogicStrategy& strategy, const std::string& name, const Limits& limits) {
  detail::Budget budget(limits);
  budget.begin_phase("write");
  detail::write_circuit_controller(out, strategy.data(), name, budget);
}

}  // namespace stcsp

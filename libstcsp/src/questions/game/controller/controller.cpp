#include "stcsp/controller.hpp"

#include <optional>
#include <string>
#include <utility>

#include "automaton/names.hpp"
#include "questions/game/controller/logic.hpp"
#include "questions/game/explicit/graph_game.hpp"
#include "stcsp/error.hpp"

namespace stcsp {
namespace detail {

struct ControllerData {
  ControllerData(const std::vector<Variable>& variables, Roles places, bool moves_first)
      : roles(std::move(places)), simultaneous(moves_first) {
    for (const std::size_t input : roles.inputs) inputs.push_back(variables[input]);
    for (const std::size_t output : roles.outputs) outputs.push_back(variables[output]);
  }

  [[nodiscard]] bool holds(std::size_t edge, std::span<const std::size_t> places, std::span<const Value> values) const {
    for (std::size_t at = 0; at < values.size(); ++at) {
      if (!moves.range(edge, places[at]).contains(values[at])) return false;
    }
    return true;
  }
  // The first edge of `state` with these values. An empty span stands for any.
  [[nodiscard]] std::optional<std::size_t> find(StateId state, std::span<const Value> input_values,
                                                std::span<const Value> output_values) const {
    for (std::size_t edge = moves.first_edge[state]; edge < moves.first_edge[state + 1]; ++edge) {
      if (holds(edge, roles.inputs, input_values) && holds(edge, roles.outputs, output_values)) return edge;
    }
    return std::nullopt;
  }
  void fill(std::size_t edge, std::span<Value> values) const {
    for (std::size_t at = 0; at < values.size(); ++at) values[at] = moves.range(edge, roles.outputs[at]).min;
  }

  Roles roles;
  bool simultaneous;
  bool permissive = false;
  std::vector<Variable> inputs;
  std::vector<Variable> outputs;
  std::optional<LogicStrategy> logic;
  std::vector<std::uint8_t> first_memory;  // of the logic
  AutomatonData moves;                     // if there is no logic
};

namespace {

void require_values(std::size_t given, std::size_t wanted, const char* side) {
  if (given == wanted) return;
  throw InputError("the controller has " + std::to_string(wanted) + " " + side + ", not " + std::to_string(given));
}

Controller controller_of_result(const ControlResult& result, const Limits& limits) {
  if (result.strategy) return Controller(*result.strategy, limits);
  if (result.logic) return Controller(*result.logic);
  throw InputError(result.controllable ? "this result has only a verdict, and no strategy"
                                       : "the game is uncontrollable, so it has no controller");
}

}  // namespace
}  // namespace detail

LogicStrategy::LogicStrategy(std::shared_ptr<const detail::CircuitStrategy> data) : data_(std::move(data)) {}

std::size_t LogicStrategy::state_bits() const { return data_->logic.initial.size(); }

std::size_t LogicStrategy::gate_count() const { return data_->logic.gates.size() + data_->logic.tests.size() - 1; }

std::size_t LogicStrategy::antichain_size() const { return data_->logic.antichain.rows(); }

Controller::Controller(const Automaton& strategy, const Limits& limits) {
  detail::Budget budget(limits);
  auto [game, moves] = detail::settle_strategy(strategy.data(), budget);
  auto data = std::make_shared<detail::ControllerData>(moves.variables, detail::assign_roles(moves.variables, game),
                                                       game.simultaneous);
  data->moves = std::move(moves);
  data->permissive = game.permissive;
  chosen_.resize(data->outputs.size());
  data_ = std::move(data);
  reset();
}

Controller::Controller(const LogicStrategy& strategy) {
  const detail::CircuitStrategy& circuit = strategy.data();
  auto data = std::make_shared<detail::ControllerData>(circuit.variables, circuit.roles, circuit.simultaneous);
  data->logic = strategy;
  data->permissive = circuit.logic.allowed.has_value();
  data->first_memory = circuit.start();
  data_ = std::move(data);
  reset();
}

Controller::Controller(const ControlResult& result, const Limits& limits)
    : Controller(detail::controller_of_result(result, limits)) {}

const std::vector<Variable>& Controller::inputs() const { return data_->inputs; }

const std::vector<Variable>& Controller::outputs() const { return data_->outputs; }

bool Controller::step(std::span<const Value> input_values, std::span<Value> output_values) {
  const detail::ControllerData& data = *data_;
  detail::require_values(input_values.size(), data.inputs.size(), "inputs");
  detail::require_values(output_values.size(), data.outputs.size(), "outputs");
  if (data.logic) return data.logic->data().step(memory_, input_values, output_values);
  if (data.simultaneous) choose(chosen_);
  const std::optional<std::size_t> edge =
      data.find(state_, input_values, data.simultaneous ? chosen_ : std::span<Value>());
  if (!edge) return false;
  data.simultaneous ? choose(output_values) : data.fill(*edge, output_values);
  state_ = data.moves.targets[*edge];
  return true;
}

bool Controller::is_shield() const { return data_->permissive; }

bool Controller::allows(std::span<const Value> input_values, std::span<const Value> output_values) {
  const detail::ControllerData& data = *data_;
  if (!data.permissive) throw InputError("this controller is no shield; ask for a permissive strategy");
  if (!data.simultaneous) detail::require_values(input_values.size(), data.inputs.size(), "inputs");
  detail::require_values(output_values.size(), data.outputs.size(), "outputs");
  if (data.logic) return data.logic->data().allows(memory_, input_values, output_values);
  return data.find(state_, data.simultaneous ? std::span<const Value>() : input_values, output_values).has_value();
}

Shielded Controller::shield(std::span<const Value> input_values, std::span<Value> output_values) {
  const detail::ControllerData& data = *data_;
  detail::require_values(input_values.size(), data.inputs.size(), "inputs");
  if (!allows(input_values, output_values))
    return step(input_values, output_values) ? Shielded::Replaced : Shielded::Refused;
  if (data.logic)
    return data.logic->data().follow(memory_, input_values, output_values) ? Shielded::Kept : Shielded::Refused;
  const std::optional<std::size_t> edge = data.find(state_, input_values, output_values);
  if (!edge) return Shielded::Refused;
  state_ = data.moves.targets[*edge];
  return Shielded::Kept;
}

void Controller::choose(std::span<Value> output_values) {
  const detail::ControllerData& data = *data_;
  if (!data.simultaneous) throw InputError("this controller must see the inputs of a step before it chooses");
  detail::require_values(output_values.size(), data.outputs.size(), "outputs");
  if (data.logic) return data.logic->data().choose(memory_, output_values);
  data.fill(data.moves.first_edge[state_], output_values);
}

bool Controller::accepting() const {
  return data_->logic ? detail::CircuitStrategy::accepting(memory_) : data_->moves.accepting[state_] != 0;
}

void Controller::reset() {
  state_ = data_->moves.initial;
  memory_ = data_->first_memory;
}

}  // namespace stcsp

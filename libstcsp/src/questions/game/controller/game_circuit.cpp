#include "questions/game/controller/game_circuit.hpp"

#include <algorithm>
#include <memory>
#include <utility>

namespace stcsp::detail {
namespace {

class StepLogicBuilder {
 public:
  StepLogicBuilder(const Circuit& circuit, std::size_t modes, Budget& budget)
      : circuit_(circuit), modes_(modes), gates_(budget) {
    for (std::size_t leaf = 0; leaf < 1 + modes + circuit_.leaf_count; ++leaf) gates_.add_leaf();
    logic_.first_gate = gates_.size();
  }

  StrategyLogic run(bool with_legal) && {
    GateCopy copy(circuit_.gates, gates_);
    for (std::size_t leaf = 0; leaf < circuit_.leaf_count; ++leaf) copy.set_leaf(leaf, circuit_leaf(leaf));
    for (const Wires& roots : {circuit_.first.roots(), circuit_.later.roots(), circuit_.recurring_guarantees}) {
      copy.copy(circuit_.gates.cone(roots));
    }
    Wires pursued;
    for (std::size_t mode = 0; mode < modes_; ++mode) pursued.push_back(wire_of(node_for_mode(mode)));
    const Wire started = gates_.any(pursued);
    const auto now = [&](const Wires& first, const Wires& later) {
      Wires wires(first.size());
      for (std::size_t at = 0; at < wires.size(); ++at)
        wires[at] = gates_.choose(started, copy(later[at]), copy(first[at]));
      return wires;
    };
    logic_.assumed = now({circuit_.first.assumed}, {circuit_.later.assumed})[0];
    for (std::size_t input = 0; input < circuit_.declared; ++input) {
      const BitVector& later = circuit_.later.values[input];
      logic_.leaves.push_back({later.range, copy(circuit_.inputs[input].bits)});
      logic_.values.push_back({later.range, now(circuit_.first.values[input].bits, later.bits)});
    }
    if (with_legal) {
      logic_.legal = gates_.choose(started, gates_.all(copy(circuit_.later.conditions())),
                                   gates_.all(copy(circuit_.first.conditions())));
    }
    const Wires state = now(circuit_.first.next, circuit_.later.next);
    logic_.next.assign(1 + modes_, Wire::False);
    logic_.next[1] = ~started;
    for (std::size_t mode = 0; mode < modes_; ++mode) {
      const Wire met = circuit_.recurring_guarantees.empty() ? Wire::True : copy(circuit_.recurring_guarantees[mode]);
      Wire& stays = logic_.next[1 + mode];
      Wire& moves_on = logic_.next[1 + (mode + 1) % modes_];
      stays = gates_.either(stays, gates_.both(pursued[mode], ~met));
      moves_on = gates_.either(moves_on, gates_.both(pursued[mode], met));
    }
    logic_.next.insert(logic_.next.end(), state.begin(), state.end());

    const auto accepts = [&](const Wires& bits) {
      for (std::size_t bit = 0; bit < bits.size(); ++bit) copy.set_leaf(bit, bits[bit]);
      return copy.copied(circuit_.accepting);
    };
    logic_.next[0] = accepts(state);
    Wires initial;
    logic_.initial.assign(1 + modes_, 0);
    for (const bool bit : circuit_.initial) {
      initial.push_back(constant_wire(bit));
      logic_.initial.push_back(bit ? 1 : 0);
    }
    logic_.initial[0] = accepts(initial) == Wire::True ? 1 : 0;
    keep_used_gates();
    return std::move(logic_);
  }

 private:
  [[nodiscard]] Wire circuit_leaf(std::size_t leaf) const { return wire_of(node_for_leaf(leaf, modes_)); }

  void keep_used_gates() {
    std::vector<Wire*> uses{&logic_.assumed, &logic_.legal};
    for (Wire& wire : logic_.next) uses.push_back(&wire);
    for (BitVector& word : logic_.values) {
      for (Wire& wire : word.bits) uses.push_back(&wire);
    }
    Wires roots(uses.size());
    std::ranges::transform(uses, roots.begin(), [](const Wire* use) { return *use; });
    std::vector<std::size_t> numbers(gates_.size());
    const auto renumbered = [&](Wire wire) { return negated_if(is_negated(wire), wire_of(numbers[node_of(wire)])); };
    for (const std::uint32_t node : gates_.cone(roots)) {
      const Gate& gate = gates_[node];
      numbers[node] = gates_.is_gate(node) ? logic_.first_gate + logic_.gates.size() : node;
      if (!gates_.is_gate(node)) continue;
      logic_.gates.push_back({renumbered(gate.condition), renumbered(gate.then), renumbered(gate.otherwise)});
    }
    for (Wire* use : uses) *use = renumbered(*use);
  }

  const Circuit& circuit_;
  std::size_t modes_;
  Gates gates_;
  StrategyLogic logic_;
};

// The cost becomes the next value of one more register, which nothing reads.
Circuit circuit_with_cost(GameSystem& played, const GameTerms& terms, Budget& budget) {
  if (played.cost) {
    const Range range = played.system.terms.range(*played.cost);
    played.system.registers.push_back({.range = range, .initial = range.min, .next = *played.cost});
  }
  return build_circuit(played.system, {terms}, budget);
}

}  // namespace

GameTerms terms_of(const GameSystem& played, const GameQuestion& question) {
  GameTerms terms{std::vector<bool>(question.model.variables.size()), question.game.simultaneous, played.assumptions,
                  played.recurring_assumptions, played.recurring_guarantees};
  for (const std::size_t input : question.roles.inputs) terms.opposed[input] = true;
  return terms;
}

GameCircuit::GameCircuit(GameSystem& played, const GameQuestion& question, Budget& budget)
    : terms(terms_of(played, question)), circuit(circuit_with_cost(played, terms, budget)) {
  if (!played.cost) return;
  for (const Wire bit : circuit.registers.back().bits) {
    first_cost.push_back(circuit.first.next[leaf_of(bit)]);
    later_cost.push_back(circuit.later.next[leaf_of(bit)]);
  }
}

StrategyLogic logic_of_step(const Circuit& circuit, std::size_t modes, bool with_legal, Budget& budget) {
  return StepLogicBuilder(circuit, modes, budget).run(with_legal);
}

LogicStrategy as_strategy(StrategyLogic logic, const GameQuestion& question) {
  return LogicStrategy(std::make_shared<const CircuitStrategy>(
      CircuitStrategy{question.model.variables, question.roles, question.game.simultaneous, std::move(logic)}));
}

}  // namespace stcsp::detail

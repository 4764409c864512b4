#include "questions/game/bdd/strategy_builder.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

namespace stcsp::detail {
namespace {

// The state of a strategy is: whether it accepts, a bit for each guarantee of which the pursued one is set, and the
// state of the circuit. Before the first step no guarantee is pursued.
class StrategyBuilder {
 public:
  StrategyBuilder(GameBoard& board, std::size_t modes, Budget& budget)
      : board_(board), circuit_(board.circuit), bdds_(board.bdds), modes_(modes), gates_(budget) {
    for (std::size_t leaf = 0; leaf < 1 + modes + circuit_.leaf_count; ++leaf) gates_.add_leaf();
    logic_.first_gate = gates_.size();
  }

  StrategyLogic run(const Bdd& first, const std::vector<Bdd>& later) {
    std::vector<std::vector<Bdd>> functions{choice_functions(first)};
    for (const Bdd& choices : later) functions.push_back(choice_functions(choices));
    bdds_.sift();
    for (std::size_t place = 0; place < board_.chosen.size(); ++place) {
      StrategyLogic::Branch root = branch_for(functions[0][place]);
      for (std::size_t mode = 0; mode < modes_; ++mode) {
        root = add_test(node_of(mode_wire(mode)), root, branch_for(functions[1 + mode][place]));
      }
      if (root != 0) logic_.choices.push_back({node_for(board_.chosen[place]), root});
    }
    add_step_logic();
    return std::move(logic_);
  }

 private:
  static Wire mode_wire(std::size_t mode) { return leaf_wire(1 + mode); }
  [[nodiscard]] Wire circuit_leaf(std::size_t leaf) const { return leaf_wire(1 + modes_ + leaf); }
  [[nodiscard]] std::uint32_t node_for(std::uint32_t variable) const {
    return node_of(circuit_leaf(board_.leaves[variable]));
  }

  // Each bit takes a value that the later ones can complete. Where both values do, it takes whichever is simpler.
  std::vector<Bdd> choice_functions(Bdd choices) {
    std::vector<Bdd> functions;
    for (auto bit = board_.chosen.begin(); bit != board_.chosen.end(); ++bit) {
      const Bdd set = bdds_.variable(*bit);
      const Bdd from_here = bdds_.cube({bit, board_.chosen.end()});
      const Bdd may_set = bdds_.and_exists(choices, set, from_here);
      const Bdd forced = may_set ^ bdds_.and_exists(choices, ~set, from_here);
      functions.push_back(bdds_.simplify(may_set & forced, forced));
      choices &= ~(set ^ functions.back());
    }
    return functions;
  }

  StrategyLogic::Branch add_test(std::uint32_t node, StrategyLogic::Branch low, StrategyLogic::Branch high) {
    if (low == high) return low;
    logic_.tests.push_back({node, low, high});
    return static_cast<StrategyLogic::Branch>(2 * (logic_.tests.size() - 1));
  }

  StrategyLogic::Branch branch_for(const Bdd& function) {
    if (function.is_constant()) return function.id();
    if ((function.id() & 1U) != 0) return branch_for(~function) ^ 1U;
    if (const auto known = branches_.find(function.id()); known != branches_.end()) return known->second;
    const StrategyLogic::Branch low = branch_for(function.branch(false));
    const StrategyLogic::Branch high = branch_for(function.branch(true));
    return branches_[function.id()] = add_test(node_for(function.top()), low, high);
  }

  void add_step_logic() {
    GateCopy copy(circuit_.gates, gates_);
    for (std::size_t leaf = 0; leaf < circuit_.leaf_count; ++leaf) copy.set_leaf(leaf, circuit_leaf(leaf));
    for (const Wires& roots : {circuit_.first.roots(), circuit_.later.roots(), circuit_.recurring_guarantees}) {
      copy.copy(circuit_.gates.cone(roots));
    }
    Wires pursued;
    for (std::size_t mode = 0; mode < modes_; ++mode) pursued.push_back(mode_wire(mode));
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
      logic_.values.push_back({later.range, now(circuit_.first.values[input].bits, later.bits)});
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
      copy.copy(circuit_.gates.cone({&circuit_.accepting, 1}));
      return copy(circuit_.accepting);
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
  }

  void keep_used_gates() {
    std::vector<Wire*> uses{&logic_.assumed};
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

  GameBoard& board_;
  const Circuit& circuit_;
  BddManager& bdds_;
  std::size_t modes_;
  Gates gates_;
  StrategyLogic logic_;
  std::unordered_map<std::uint32_t, StrategyLogic::Branch> branches_;  // by id
};

}  // namespace

StrategyLogic build_strategy(GameBoard& board, const Bdd& first, const std::vector<Bdd>& later, Budget& budget) {
  return StrategyBuilder(board, later.size(), budget).run(first, later);
}

}  // namespace stcsp::detail

#include "symbolic/circuit/circuit.hpp"

#include <map>

#include "normalise/terms/linear.hpp"
#include "normalise/terms/walk.hpp"
#include "support/bit_field.hpp"
#include "symbolic/circuit/compared_words.hpp"
#include "symbolic/circuit/term_encoder.hpp"

namespace stcsp::detail {
namespace {

class CircuitBuilder {
 public:
  CircuitBuilder(Circuit& circuit, const Terms& terms)
      : circuit_(circuit), encoder_(terms, circuit.gates, circuit.registers, circuit.inputs) {}

  Wires truths(std::span<const Term> terms) {
    Wires wires;
    wires.reserve(terms.size());
    for (const Term term : terms) wires.push_back(encoder_.truth(term));
    return wires;
  }

  StepLogic step(const StepTerms& from, StepTimes times) {
    StepLogic logic;
    logic.constraints = circuit_.gates.conjuncts(truths(from.constraints));
    logic.assumed = circuit_.gates.all(truths(from.others));
    for (std::size_t index = 0; index < from.inputs.size(); ++index) {
      const BitVector& leaves = circuit_.inputs[index];
      logic.values.push_back(encoder_.word(from.inputs[index], leaves.range));
      const bool open = logic.values.back().bits == leaves.bits;
      logic.domains.push_back(open ? WordLogic(circuit_.gates).well_formed(leaves) : Wire::True);
    }
    for (std::size_t index = 0; index < from.next.size(); ++index) {
      const BitVector& held = circuit_.registers[index];
      const bool kept = times != StepTimes::First && from.next[index] == from.registers[index];
      const Wires bits = kept ? held.bits : encoder_.word(from.next[index], held.range).bits;
      logic.next.insert(logic.next.end(), bits.begin(), bits.end());
    }
    return logic;
  }

  MoveLogic move(const MoveTerms& from) {
    MoveLogic logic{truths(from.constraints), {}};
    Wires roots = logic.conditions;
    for (const auto& [index, next] : from.changes) {
      const BitVector& held = circuit_.registers[index];
      const Wires bits = encoder_.word(next, held.range).bits;
      for (std::size_t place = 0; place < bits.size(); ++place) {
        if (bits[place] != held.bits[place]) logic.changes.emplace_back(leaf_of(held.bits[place]), bits[place]);
      }
      roots.insert(roots.end(), bits.begin(), bits.end());
    }
    for (const std::uint32_t leaf : circuit_.gates.leaves(roots)) {
      if (leaf >= circuit_.state_bits) logic.conditions.push_back(circuit_.later.domains[input_with(leaf)]);
    }
    logic.conditions = circuit_.gates.conjuncts(logic.conditions);
    return logic;
  }

  // Each comparison in the constraints is read as an equation, and solved for its wide inputs.
  void add_hints(Terms& terms, const StepTerms& step) {
    constexpr std::size_t kNarrowestHintedInput = 5;
    const auto wide = [&](Term leaf) {
      return terms.kind(leaf) == Kind::Input && circuit_.inputs[terms.index(leaf)].bits.size() >= kNarrowestHintedInput;
    };
    visit_once(step.constraints, [&](Term term) {
      if (!terms.has(term, Kind::Input)) return kNoTerms;
      const Kind kind = terms.kind(term);
      if (!is_comparison(kind)) return terms.operands(term);
      Term left = terms.operand(term, 0);
      if (kind == Kind::Lt) left = terms.add(left, Value{1});
      for (const Solved& solved : solutions_of(terms, terms.eq(left, terms.operand(term, 1)), wide)) {
        if (terms.is_constant(solved.value)) continue;
        const BitVector& input = circuit_.inputs[terms.index(solved.leaf)];
        circuit_.hints.push_back(
            {leaf_of(input.bits[0]) - circuit_.state_bits, encoder_.word(solved.value, input.range).bits});
      }
      return terms.operands(term);
    });
  }

 private:
  std::size_t input_with(std::uint32_t leaf) {
    for (std::size_t index = 0; owners_.size() < circuit_.leaf_count - circuit_.state_bits; ++index) {
      owners_.insert(owners_.end(), circuit_.inputs[index].bits.size(), index);
    }
    return owners_[leaf - circuit_.state_bits];
  }

  Circuit& circuit_;
  TermEncoder encoder_;
  std::vector<std::size_t> owners_;
};

// Bits that start alike and stay alike, or stay constant, need one variable or none. The classes start as coarse as the
// first step allows, and are split until the later step keeps them. A backward fixpoint would otherwise describe many
// states that cannot occur.
void merge_equal_state_bits(Circuit& circuit) {
  StepLogic& later = circuit.later;
  const std::vector<std::uint32_t> cone = circuit.gates.cone(later.roots());
  GateCopy copy(circuit.gates, circuit.gates);
  for (std::size_t leaf = 0; leaf < circuit.leaf_count; ++leaf) copy.set_leaf(leaf, leaf_wire(leaf));
  Wires leaders(circuit.state_bits);
  Wires values = circuit.first.next;
  for (bool first = true, split = true; split; first = false) {
    std::map<std::pair<Wire, Wire>, Wire> classes;
    split = first;
    for (std::size_t bit = 0; bit < leaders.size(); ++bit) {
      const bool stays = node_of(values[bit]) == 0 && (first || leaders[bit] == values[bit]);
      const Wire leader =
          classes.try_emplace({leaders[bit], values[bit]}, stays ? values[bit] : leaf_wire(bit)).first->second;
      split = split || leader != leaders[bit];
      copy.set_leaf(bit, leaders[bit] = leader);
    }
    copy.copy(cone);
    values = copy(later.next);
  }
  later.next = values;
  later.constraints = circuit.gates.conjuncts(copy(later.constraints));
  later.assumed = copy(later.assumed);
  for (BitVector& value : later.values) value.bits = copy(value.bits);
}

}  // namespace

Wires StepLogic::conditions() const {
  Wires wires = constraints;
  wires.insert(wires.end(), domains.begin(), domains.end());
  return wires;
}

Wires StepLogic::roots() const {
  Wires wires = conditions();
  wires.push_back(assumed);
  wires.insert(wires.end(), next.begin(), next.end());
  for (const BitVector& value : values) wires.insert(wires.end(), value.bits.begin(), value.bits.end());
  return wires;
}

Circuit build_circuit(TransitionSystem& system, const CircuitOptions& options, Budget& budget) {
  Circuit circuit{.gates = Gates(budget), .declared = system.declared, .goal_lag = system.goal_lag};
  Wires owed;
  for (const Register& held : system.registers) {
    circuit.registers.push_back(word_of_leaves(held.range, circuit.gates));
    const Wires& bits = circuit.registers.back().bits;
    for (std::size_t place = 0; place < bits.size(); ++place) {
      circuit.initial.push_back((spread({held.range.min, held.initial}) >> place & 1U) != 0);
    }
    if (held.owes_until) owed.push_back(bits[0]);
  }
  circuit.state_bits = circuit.initial.size();
  for (const Range range : system.inputs) circuit.inputs.push_back(word_of_leaves(range, circuit.gates));
  circuit.leaf_count = circuit.gates.size() - 1;

  CircuitBuilder builder(circuit, system.terms);
  circuit.untils_met = ~circuit.gates.any(owed);
  circuit.accepting = builder.truths({{accepting_term(system)}})[0];
  circuit.recurring_assumptions = builder.truths(options.game.recurring_assumptions);
  circuit.recurring_guarantees = builder.truths(options.game.recurring_guarantees);
  circuit.first = builder.step(specialise_step(system, options.game, StepTimes::First, budget), StepTimes::First);
  const StepTerms later = specialise_step(system, options.game, StepTimes::Later, budget);
  circuit.later = builder.step(later, StepTimes::Later);
  circuit.compared_words = find_compared_words(system.terms, later, budget);
  if (!options.game.opposed.empty()) merge_equal_state_bits(circuit);
  if (options.moves) {
    for (const MoveTerms& move : split_into_moves(system.terms, later, budget)) {
      circuit.moves.push_back(builder.move(move));
    }
  }
  if (options.proofs) {
    for (const BitVector& held : circuit.registers) {
      circuit.invariants.push_back(WordLogic(circuit.gates).well_formed(held));
    }
    builder.add_hints(system.terms, later);
  }
  return circuit;
}

}  // namespace stcsp::detail

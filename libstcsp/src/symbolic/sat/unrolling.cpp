#include "symbolic/sat/unrolling.hpp"

#include <stdexcept>
#include <utility>

namespace stcsp::detail {
namespace {

Letter read_letter(std::span<const BitVector> words, const ClauseSolver& solver) {
  Letter letter;
  letter.reserve(words.size());
  for (const BitVector& word : words) letter.push_back(word.read([&](Wire wire) { return solver.value(wire); }));
  return letter;
}

}  // namespace

Unrolling::Unrolling(const Circuit& circuit, const StateBits* start, Budget& budget, std::size_t period)
    : circuit_(circuit),
      from_initial_(start == nullptr),
      period_(period),
      gates_(budget),
      copy_(circuit.gates, gates_),
      solver_(gates_, budget),
      later_cone_(circuit.gates.cone(circuit.later.roots())),
      states_(1) {
  for (const bool bit : from_initial_ ? circuit.initial : *start) {
    states_[0].push_back(constant_wire(bit));
    loop_state_.push_back(gates_.add_leaf());
  }
}

Unrolling::Unrolling(const Circuit& circuit, Budget& budget) : Unrolling(circuit, &circuit.initial, budget) {
  for (Wire& bit : states_[0]) bit = gates_.add_leaf();
}

void Unrolling::unroll(std::size_t steps) {
  while (letters_.size() < steps) {
    const bool first = from_initial_ && letters_.empty();
    const StepLogic& step = first ? circuit_.first : circuit_.later;
    for (std::size_t bit = 0; bit < circuit_.state_bits; ++bit) copy_.set_leaf(bit, states_.back()[bit]);
    const std::size_t width = circuit_.input_bits();
    const bool repeats = period_ != 0 && letters_.size() >= period_;
    for (std::size_t bit = 0; bit < width; ++bit) {
      choices_.push_back(repeats ? choices_[choices_.size() - period_ * width] : gates_.add_leaf());
      copy_.set_leaf(circuit_.state_bits + bit, choices_.back());
    }
    first ? copy_.copy(circuit_.gates.cone(step.roots())) : copy_.copy(later_cone_);
    solver_.require(copy_(step.conditions()));
    states_.push_back(copy_(step.next));
    std::vector<BitVector>& letter = letters_.emplace_back();
    for (const BitVector& value : std::span(step.values).first(circuit_.declared)) {
      letter.push_back({value.range, copy_(value.bits)});
    }
  }
}

Wire Unrolling::at_state(std::size_t state, Wire wire) {
  unroll(state);
  for (std::size_t bit = 0; bit < circuit_.state_bits; ++bit) copy_.set_leaf(bit, states_[state][bit]);
  return copy_.copied(wire);
}

Wire Unrolling::untils_met(std::size_t state) { return at_state(state, circuit_.untils_met); }

Wire Unrolling::is_state(std::size_t state, const StateBits& bits) {
  unroll(state);
  Wires wanted;
  for (const bool bit : bits) wanted.push_back(constant_wire(bit));
  return gates_.equal(states_[state], wanted);
}

Wire Unrolling::closes_loop(std::size_t state) {
  unroll(state);
  const auto require_loop_state_if = [&](Wire condition, std::size_t at) {
    for (std::size_t bit = 0; bit < circuit_.state_bits; ++bit) {
      solver_.require(gates_.any({~condition, ~states_[at][bit], loop_state_[bit]}));
      solver_.require(gates_.any({~condition, states_[at][bit], ~loop_state_[bit]}));
    }
  };
  for (std::size_t at = in_loop_.size(); at < state; ++at) {
    const Wire starts = gates_.both(gates_.add_leaf(), untils_met(at));
    if (starts != Wire::False) require_loop_state_if(starts, at);
    in_loop_.push_back(gates_.either(at == 0 ? Wire::False : in_loop_.back(), starts));
    const Wire accepts = gates_.both(in_loop_.back(), at_state(at, circuit_.accepting));
    accepted_.push_back(gates_.either(at == 0 ? Wire::False : accepted_.back(), accepts));
  }
  const Wire ends = gates_.add_leaf();
  require_loop_state_if(ends, state);
  return gates_.both(ends, accepted_[state - 1]);
}

Wire Unrolling::repeats(std::size_t state) {
  unroll(state);
  Wires accepts(period_);
  for (std::size_t back = 0; back < period_; ++back) accepts[back] = at_state(state - back, circuit_.accepting);
  const Wire accepted = gates_.any(std::move(accepts));
  return gates_.both(accepted, gates_.equal(states_[state], states_[state - period_]));
}

StateBits Unrolling::state_at(std::size_t state) const {
  StateBits bits;
  for (const Wire wire : states_[state]) bits.push_back(solver_.value(wire));
  return bits;
}

std::vector<Letter> Unrolling::letters(std::size_t first, std::size_t end) const {
  std::vector<Letter> rows;
  rows.reserve(end - first);
  for (std::size_t time = first; time < end; ++time) rows.push_back(read_letter(letters_[time], solver_));
  return rows;
}

Trace Unrolling::lasso(std::size_t state) const {
  std::size_t start = 0;
  while (!solver_.value(in_loop_[start])) ++start;
  return {letters(0, start), letters(start, state)};
}

std::vector<Letter> letters_along(const Circuit& circuit, const std::vector<StateBits>& states, Budget& budget) {
  ClauseSolver first(circuit.gates, budget);
  ClauseSolver later(circuit.gates, budget);
  first.require(circuit.first.conditions());
  later.require(circuit.later.conditions());
  std::vector<Letter> rows;
  for (std::size_t time = 0; time < states.size(); ++time) {
    const StepLogic& step = time == 0 ? circuit.first : circuit.later;
    ClauseSolver& solver = time == 0 ? first : later;
    Wires ends;
    for (std::size_t bit = 0; bit < circuit.state_bits; ++bit) {
      if (time != 0) ends.push_back(negated_if(!states[time - 1][bit], leaf_wire(bit)));
      ends.push_back(negated_if(!states[time][bit], step.next[bit]));
    }
    if (solver.solve(ends) != SatAnswer::Yes) throw std::logic_error("two states of a path have no step between them");
    rows.push_back(read_letter(std::span(step.values).first(circuit.declared), solver));
  }
  return rows;
}

}  // namespace stcsp::detail

// A 32-bit counter returns to its value only after 2^32 steps, so no search finds its loop. Two proofs need none.
//
// If no constraint or goal reads the counter, it is outside the cone, and a short loop of the cone is enough.
//
// Otherwise we look for a set of states in which each has a step to an accepting state of the set. The set starts as
// all states, with an empty list of choices for the inputs. A solver looks for a state of the set in which no choice
// works. If some inputs work there, they become a new choice. If none do, the state leaves the set, with all states
// that fail for the same reason. Once a fresh solver finds no such state, a run from the set can stay in it for ever.
#include "symbolic/sat/endless_run.hpp"

#include <algorithm>
#include <utility>

#include "symbolic/sat/reduction.hpp"
#include "symbolic/sat/unrolling.hpp"
#include "symbolic/sat/work_meter.hpp"

namespace stcsp::detail {
namespace {

class LiveSet {
 public:
  // The first step of the circuit leads to a constant state.
  LiveSet(Circuit circuit, Budget& budget) : circuit_(std::move(circuit)), gates_(circuit_.gates), budget_(budget) {}

  bool holds_the_start() {
    for (bool changed = true; changed;) {
      changed = false;
      const Wire stays = substituted(gates_.both(live_, circuit_.accepting), 0, circuit_.later.next);
      const Wire works = gates_.both(gates_.all(circuit_.later.constraints), stays);
      ClauseSolver steps(gates_, budget_);
      steps.require(works);
      ClauseSolver stuck(gates_, budget_);
      stuck.require(circuit_.invariants);
      stuck.require(live_);
      for (const Wires& choice : choices_) stuck.require(~substituted(works, circuit_.state_bits, choice));
      for (; stuck.solve({}) == SatAnswer::Yes; changed = true) {
        Wires state(circuit_.state_bits);
        for (std::size_t bit = 0; bit < state.size(); ++bit) {
          state[bit] = negated_if(!stuck.value(leaf_wire(bit)), leaf_wire(bit));
        }
        if (steps.solve(state) == SatAnswer::Yes) {
          choices_.push_back(choice_in(std::move(state), steps));
          stuck.require(~substituted(works, circuit_.state_bits, choices_.back()));
          continue;
        }
        std::erase_if(state, [&](Wire bit) { return !steps.failed(bit); });
        const Wire dead = gates_.all(std::move(state));
        if (substituted(dead, 0, circuit_.first.next) != Wire::False) return false;
        live_ = gates_.both(live_, ~dead);
        stuck.require(~dead);
      }
    }
    return true;
  }

 private:
  // With `values` in place of the leaves from `first` on.
  Wires substituted(const Wires& wires, std::size_t first, const Wires& values) {
    GateCopy copy(gates_, gates_);
    for (std::size_t leaf = 0; leaf < circuit_.leaf_count; ++leaf) copy.set_leaf(leaf, leaf_wire(leaf));
    for (std::size_t at = 0; at < values.size(); ++at) copy.set_leaf(first + at, values[at]);
    return copy.copied(wires);
  }
  Wire substituted(Wire wire, std::size_t first, const Wires& values) {
    return substituted(Wires{wire}, first, values)[0];
  }

  // Inputs that work in `state`, as functions of the state. A hint such as `n + 1` works in far more states than its
  // value does, so each input takes the first hint that it can.
  Wires choice_in(Wires assumed, ClauseSolver& steps) {
    std::vector<const InputHint*> taken;
    for (const InputHint& hint : circuit_.hints) {
      if (std::ranges::count(taken, hint.first_bit, &InputHint::first_bit) != 0) continue;
      Wires same(hint.bits.size());
      for (std::size_t place = 0; place < same.size(); ++place) {
        same[place] = ~gates_.differ(hint.bits[place], leaf_wire(circuit_.state_bits + hint.first_bit + place));
      }
      assumed.push_back(gates_.all(std::move(same)));
      if (steps.solve(assumed) == SatAnswer::Yes) {
        taken.push_back(&hint);
      } else {
        assumed.pop_back();
      }
    }
    Wires values(circuit_.input_bits());
    for (std::size_t bit = 0; bit < values.size(); ++bit) {
      values[bit] = constant_wire(steps.value(leaf_wire(circuit_.state_bits + bit)));
    }
    Wires choice = values;
    for (const InputHint* hint : taken) {
      std::ranges::copy(substituted(hint->bits, circuit_.state_bits, values),
                        choice.begin() + static_cast<std::ptrdiff_t>(hint->first_bit));
    }
    return choice;
  }

  Circuit circuit_;
  Gates& gates_;
  Budget& budget_;
  Wire live_ = Wire::True;
  std::vector<Wires> choices_;
};

bool has_short_loop(const Circuit& circuit, Budget& budget) {
  StateBits start;
  for (const Wire bit : circuit.first.next) start.push_back(bit == Wire::True);
  Unrolling runs(circuit, &start, budget);
  for (std::size_t steps = 1; runs.solver().solve({}) == SatAnswer::Yes; steps *= 2) {
    const Wire closed = runs.closes_loop(steps);
    if (runs.solver().solve({&closed, 1}) == SatAnswer::Yes) return true;
  }
  return false;
}

}  // namespace

bool goes_on_for_ever(const Circuit& circuit, const StateBits& state, std::uint64_t work, Budget& budget) {
  WorkMeter meter(budget);
  Circuit from_state = circuit;
  from_state.first = {};
  for (const bool bit : state) from_state.first.next.push_back(constant_wire(bit));
  bool proved = false;
  if (!meter.run_within(work, [&] { from_state = reduce_circuit(from_state, meter.budget()); })) return false;
  meter.run_within(work, [&] { proved = LiveSet(from_state, meter.budget()).holds_the_start(); });
  if (!proved) meter.run_within(work / 4, [&] { proved = has_short_loop(from_state, meter.budget()); });
  return proved;
}

}  // namespace stcsp::detail

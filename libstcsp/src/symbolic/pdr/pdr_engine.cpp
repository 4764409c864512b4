// A solution meets its untils, and then passes accepting states again and again. So there is none if the untils cannot
// be met, or if no run passes k accepting states, for some k (k-liveness, after Claessen and Sorensson). Both are
// questions of reachability. Where the answer is a run, we try to continue its first half to a solution, and otherwise
// double k. This ends: once k is large enough, the second half repeats an accepting state, so the first can go on.
#include "symbolic/pdr/pdr_engine.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "symbolic/pdr/reachability.hpp"
#include "symbolic/sat/reduction.hpp"

namespace stcsp::detail {
namespace {

// Continuing a run gets as much work as the engine has had, and at least this.
constexpr Threshold<std::uint64_t> kLeastWorkToContinue{"symbolic.continue-run", 100'000'000, 10'000'000};

// The circuit with `count` more bits at the end of its state. Bit j turns true once j + 1 steps have ended in `wanted`.
Circuit with_visit_counter(const Circuit& circuit, Wire wanted, std::size_t count, Budget& budget) {
  Circuit counting{
      .gates = Gates(budget), .state_bits = circuit.state_bits + count, .leaf_count = circuit.leaf_count + count};
  counting.initial.resize(counting.state_bits);
  for (std::size_t leaf = 0; leaf < counting.leaf_count; ++leaf) counting.gates.add_leaf();
  GateCopy copy(circuit.gates, counting.gates);
  for (std::size_t leaf = 0; leaf < circuit.leaf_count; ++leaf) {
    copy.set_leaf(leaf, leaf_wire(leaf < circuit.state_bits ? leaf : leaf + count));
  }
  for (const Wires& roots : {circuit.later.roots(), circuit.invariants, circuit.first.roots()}) {
    copy.copy(circuit.gates.cone(roots));
  }
  counting.invariants = copy(circuit.invariants);
  counting.first = {.constraints = copy(circuit.first.constraints), .next = copy(circuit.first.next)};
  counting.later = {.constraints = copy(circuit.later.constraints), .next = copy(circuit.later.next)};
  for (StepLogic* step : {&counting.first, &counting.later}) {
    for (std::size_t bit = 0; bit < circuit.state_bits; ++bit) copy.set_leaf(bit, step->next[bit]);
    copy.copy(circuit.gates.cone({&wanted, 1}));
    Wire fewer = Wire::True;
    for (std::size_t bit = circuit.state_bits; bit < counting.state_bits; ++bit) {
      const Wire had = step == &counting.first ? Wire::False : leaf_wire(bit);
      step->next.push_back(counting.gates.either(had, counting.gates.both(fewer, copy(wanted))));
      fewer = had;
    }
  }
  return counting;
}

// A run whose steps end in `wanted` that many times.
std::optional<std::vector<InputBits>> visit(const Circuit& circuit, Wire wanted, std::size_t times, WorkMeter& meter) {
  if (wanted == Wire::False) return std::nullopt;
  const bool is_bit = wanted != Wire::True && !circuit.gates.is_gate(node_of(wanted));
  if (times == 1 && is_bit) return reach(circuit, wanted, meter);
  const Circuit counting = with_visit_counter(circuit, wanted, times, meter.budget());
  return reach(counting, leaf_wire(counting.state_bits - 1), meter);
}

// Runs the whole circuit on the inputs, until that many steps have ended in `wanted`. Returns the state then.
StateBits replay(const Circuit& circuit, const std::vector<InputBits>& path, Wire wanted, std::size_t times,
                 std::vector<Letter>& letters, Budget& budget) {
  Simulation simulation(circuit.gates);
  const auto is_set = [&](Wire wire) { return simulation.first_case(wire); };
  StateBits state = circuit.initial;
  for (const InputBits& inputs : path) {
    budget.poll();
    const StepLogic& step = letters.empty() ? circuit.first : circuit.later;
    for (std::size_t leaf = 0; leaf < circuit.leaf_count; ++leaf) {
      const bool value = leaf < circuit.state_bits ? state[leaf] : inputs[leaf - circuit.state_bits];
      simulation.set_leaf(leaf, Simulation::in_all_cases(value));
    }
    simulation.run();
    if (simulation.all(step.conditions()) == 0) throw std::logic_error("a path of PDR breaks a constraint");
    std::transform(step.next.begin(), step.next.end(), state.begin(), is_set);
    Letter& letter = letters.emplace_back();
    for (const BitVector& value : std::span(step.values).first(circuit.declared)) letter.push_back(value.read(is_set));
    for (std::size_t bit = 0; bit < state.size(); ++bit) simulation.set_leaf(bit, Simulation::in_all_cases(state[bit]));
    simulation.run();
    if (is_set(wanted) && --times == 0) break;
  }
  return state;
}

}  // namespace

FoundRun find_any_run_by_pdr(const Circuit& circuit, const HorizonOptions& options, WorkMeter& meter) {
  Budget& budget = meter.budget();
  const Circuit reduced = reduce_circuit(circuit, budget);
  for (std::size_t times = 1;; times *= 2) {
    const auto wanted = times == 1 ? &Circuit::untils_met : &Circuit::accepting;
    const auto path = visit(reduced, reduced.*wanted, times, meter);
    if (!path) return {};
    std::vector<Letter> stem;
    const StateBits state = replay(circuit, *path, circuit.*wanted, (times + 1) / 2, stem, budget);
    FoundRun rest;
    meter.run_within(std::max(meter.work(), budget.threshold(kLeastWorkToContinue)),
                     [&] { rest = continue_run(circuit, state, options, budget); });
    if (!rest.trace) continue;
    rest.trace->stem.insert(rest.trace->stem.begin(), stem.begin(), stem.end());
    return {std::move(rest.trace), std::nullopt};
  }
}

}  // namespace stcsp::detail

// Signal correspondence, after van Eijk. Random runs put the nodes into classes that have so far been equal. The
// classes are then split until they are inductive: they hold after the first step, and a step from a state in which all
// hold keeps them. Each round has a fresh solver, and only a round that splits nothing counts as the proof.
//
// Equal here means equal in a reachable state for all inputs, also for those that break a constraint. So the
// constraints themselves may be rewritten with the classes.
#include "symbolic/sat/reduction.hpp"

#include <algorithm>
#include <map>
#include <random>
#include <utility>

#include "symbolic/circuit/cone.hpp"
#include "symbolic/sat/unrolling.hpp"
#include "symbolic/sat/work_meter.hpp"

namespace stcsp::detail {
namespace {

// After this much work only the bits of the state are compared, and after the second amount nothing is merged.
constexpr Threshold<std::uint64_t> kWorkForEqualGates{"symbolic.equal-gates", 300'000'000, 300'000};
constexpr Threshold<std::uint64_t> kWorkForEqualBits{"symbolic.equal-bits", 1'500'000'000, 1'000'000};
constexpr int kConflictsPerComparison = 500;
constexpr int kFirstRandomSteps = 64;
constexpr int kRandomStepsPerCounterexample = 4;
constexpr std::uint64_t kWorkToSimulateNode = 6;

// Drops invariants until those that are left are inductive.
void keep_proved_invariants(Circuit& circuit, Budget& budget) {
  for (bool base = true; !circuit.invariants.empty();) {
    Unrolling runs = base ? Unrolling(circuit, nullptr, budget) : Unrolling(circuit, budget);
    if (!base) {
      for (const Wire invariant : circuit.invariants) runs.solver().require(runs.at_state(0, invariant));
    }
    const auto may_break = [&](Wire invariant) {
      const Wire broken = ~runs.at_state(1, invariant);
      return runs.solver().solve({&broken, 1}, kConflictsPerComparison) != SatAnswer::No;
    };
    if (std::erase_if(circuit.invariants, may_break) == 0 && !base) return;
    base = false;
  }
}

// The bits of the state and the nodes of the later step, in ascending order.
std::vector<std::uint32_t> compared_nodes(const Circuit& circuit) {
  Wires roots = circuit.later.roots();
  for (std::size_t bit = 0; bit < circuit.state_bits; ++bit) roots.push_back(leaf_wire(bit));
  return circuit.gates.cone(roots);
}

class Correspondence {
 public:
  Correspondence(const Circuit& circuit, WorkMeter& meter)
      : circuit_(circuit),
        meter_(meter),
        budget_(meter.budget()),
        simulation_(circuit.gates),
        nodes_(compared_nodes(circuit)) {}

  // For each node, the earliest wire that is equal to it.
  Wires prove() {
    for (std::size_t node = 0; node < circuit_.gates.size(); ++node) leaders_.push_back(wire_of(node));
    if (!guess_classes()) return leaders_;
    while (split_in_round(true)) {
    }
    while (split_in_round(false)) {
    }
    return leaders_;
  }

 private:
  [[nodiscard]] bool has_leader(std::uint32_t node) const { return node_of(leaders_[node]) != node; }

  // Starts with one class, in which each node is the constant that it is in one reachable state.
  bool guess_classes() {
    Unrolling runs(circuit_, nullptr, budget_);
    runs.unroll(1);
    if (runs.solver().solve({}) != SatAnswer::Yes) return false;
    const StateBits start = runs.state_at(1);
    set_state(start);
    simulation_.run();
    for (const std::uint32_t node : nodes_) leaders_[node] = constant_wire(simulation_.first_case(wire_of(node)));

    randomise_inputs();
    simulation_.run();
    take_step(circuit_.first);
    run_at_random(kFirstRandomSteps);
    return true;
  }

  void set_state(const StateBits& state) {
    for (std::size_t bit = 0; bit < state.size(); ++bit)
      simulation_.set_leaf(bit, Simulation::in_all_cases(state[bit]));
  }

  void randomise_inputs() {
    for (std::size_t leaf = circuit_.state_bits; leaf < circuit_.leaf_count; ++leaf) {
      simulation_.set_leaf(leaf, random_());
    }
  }

  // A case that breaks a constraint stays in its state.
  void take_step(const StepLogic& step) {
    const std::uint64_t allowed = simulation_.all(step.constraints);
    std::vector<std::uint64_t> next(circuit_.state_bits);
    for (std::size_t bit = 0; bit < next.size(); ++bit) {
      next[bit] = (simulation_(step.next[bit]) & allowed) | (simulation_(leaf_wire(bit)) & ~allowed);
    }
    for (std::size_t bit = 0; bit < next.size(); ++bit) simulation_.set_leaf(bit, next[bit]);
  }

  void run_at_random(int steps) {
    for (int step = 0; step < steps; ++step) {
      randomise_inputs();
      simulate_and_split();
    }
  }

  void simulate_and_split() {
    budget_.spend(circuit_.gates.size() * kWorkToSimulateNode);
    budget_.poll();
    simulation_.run();
    // By the old leader and the values: the first node to leave with them, in the polarity of that leader.
    std::map<std::pair<std::uint32_t, std::uint64_t>, Wire> classes;
    for (const std::uint32_t node : nodes_) {
      const Wire leader = leaders_[node];
      if (simulation_(wire_of(node)) == simulation_(leader)) continue;
      const Wire aligned = negated_if(is_negated(leader), wire_of(node));
      const Wire first = classes.try_emplace({node_of(leader), simulation_(aligned)}, aligned).first->second;
      leaders_[node] = negated_if(is_negated(leader), first);
    }
    take_step(circuit_.later);
  }

  // Checks the classes after the first step, or after a step from a state in which they hold. Returns whether it split.
  bool split_in_round(bool base) {
    Gates gates(budget_);
    ClauseSolver solver(gates, budget_, SatQueries::ManyAndEasy);
    GateCopy copy(circuit_.gates, gates);
    Wires leaves(circuit_.leaf_count);
    for (std::size_t leaf = 0; leaf < leaves.size(); ++leaf) copy.set_leaf(leaf, gates.add_leaf());
    const StepLogic& step = base ? circuit_.first : circuit_.later;
    if (base) {
      copy.copy(circuit_.gates.cone(step.roots()));
    } else {
      solver.require(copy.copied(circuit_.invariants));
      for (const std::uint32_t node : nodes_) {
        copy.copy({&node, 1});
        solver.require(~gates.differ(copy(wire_of(node)), copy(leaders_[node])));
        copy.set(node, copy(leaders_[node]));
      }
    }
    solver.require(copy(step.constraints));
    for (std::size_t leaf = 0; leaf < leaves.size(); ++leaf) {
      leaves[leaf] = leaf < circuit_.state_bits ? copy(step.next[leaf]) : gates.add_leaf();
    }
    for (std::size_t leaf = 0; leaf < leaves.size(); ++leaf) copy.set_leaf(leaf, leaves[leaf]);

    bool split = false;
    for (const std::uint32_t node : nodes_) {
      copy.copy({&node, 1});
      while (has_leader(node)) {
        const Wire differs = gates.differ(copy(wire_of(node)), copy(leaders_[node]));
        const SatAnswer answer = differs == Wire::False ? SatAnswer::No
                                 : gives_up_on(node)    ? SatAnswer::Unknown
                                                        : solver.solve({&differs, 1}, kConflictsPerComparison);
        if (answer == SatAnswer::No) break;
        split = true;
        if (answer == SatAnswer::Yes) {
          split_by_counterexample(leaves, solver);
        } else {
          leaders_[node] = wire_of(node);
        }
      }
      copy.set(node, copy(leaders_[node]));
    }
    return split;
  }

  [[nodiscard]] bool gives_up_on(std::uint32_t node) const {
    return circuit_.gates.is_gate(node) && meter_.work() > budget_.threshold(kWorkForEqualGates);
  }

  // Classes that are inductive also hold in the states after a counterexample, so those may split classes too.
  void split_by_counterexample(const Wires& leaves, const ClauseSolver& solver) {
    for (std::size_t leaf = 0; leaf < leaves.size(); ++leaf) {
      const std::uint64_t value = Simulation::in_all_cases(solver.value(leaves[leaf]));
      const std::uint64_t varied = leaf < circuit_.state_bits ? 0 : random_() << 1U;
      simulation_.set_leaf(leaf, value ^ varied);
    }
    simulate_and_split();
    run_at_random(kRandomStepsPerCounterexample);
  }

  const Circuit& circuit_;
  WorkMeter& meter_;
  Budget& budget_;
  Simulation simulation_;
  std::vector<std::uint32_t> nodes_;
  Wires leaders_;
  std::mt19937_64 random_{1};  // NOLINT(cert-msc32-c,cert-msc51-cpp): every run must merge the same nodes
};

// The first step reads no state, so the classes say nothing of it.
void merge_with_leaders(Circuit& circuit, const Wires& leaders) {
  const std::vector<std::uint32_t> nodes = compared_nodes(circuit);
  GateCopy copy(circuit.gates, circuit.gates);
  for (std::size_t leaf = 0; leaf < circuit.leaf_count; ++leaf) copy.set_leaf(leaf, leaders[leaf + 1]);
  // The leader of a gate may read inputs, and the goals must not.
  const Wires goals = copy.copied(Wires{circuit.untils_met, circuit.accepting});
  circuit.untils_met = goals[0];
  circuit.accepting = goals[1];
  circuit.invariants = copy.copied(circuit.invariants);
  for (InputHint& hint : circuit.hints) hint.bits = copy.copied(hint.bits);
  for (const std::uint32_t node : nodes) {
    copy.copy({&node, 1});
    copy.set(node, copy(leaders[node]));
  }
  circuit.later.next = copy(circuit.later.next);
  circuit.later.constraints = copy(circuit.later.constraints);
}

}  // namespace

Circuit reduce_circuit(const Circuit& circuit, Budget& budget) {
  Circuit cone = cut_to_cone(circuit, budget);
  keep_proved_invariants(cone, budget);
  WorkMeter meter(budget);
  Wires leaders;
  if (!meter.run_within(budget.threshold(kWorkForEqualBits), [&] { leaders = Correspondence(cone, meter).prove(); })) {
    return cone;
  }
  merge_with_leaders(cone, leaders);
  return cut_to_cone(cone, budget);
}

}  // namespace stcsp::detail

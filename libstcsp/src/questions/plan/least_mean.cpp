// Howard's policy iteration (Cochet-Terrasson and others, 1998), in exact arithmetic.
//
// A policy picks one edge of each state, so from every state it leads into one cycle. Each round first sends every
// state to the best of those cycles that it can reach. It then gives each state a bias: the sum of cost less mean along
// its path, up to a fixed state of the cycle. A state switches to an edge that lowers its bias. Every switch either
// closes a cheaper cycle or lowers the biases for good, so the rounds end, and then no cycle is cheaper than the
// policy's best.
#include "questions/plan/least_mean.hpp"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <numeric>
#include <vector>

#include "automaton/builder.hpp"
#include "automaton/graph.hpp"
#include "support/assert.hpp"
#include "support/reversed_edges.hpp"

namespace stcsp::detail {
namespace {

// Holds a cost times the square of the number of states.
using WideCost = __int128_t;

// A cycle of the policy. Its mean is `total / length` in lowest terms, so equal means scale their biases alike.
struct PolicyCycle {
  WideCost total = 0;
  WideCost length = 1;
  StateId root = 0;  // its least state

  [[nodiscard]] bool cheaper_than(const PolicyCycle& other) const {
    return total * other.length < other.total * length;
  }
  [[nodiscard]] bool same_mean(const PolicyCycle& other) const {
    return total == other.total && length == other.length;
  }
};

class PolicyIteration {
 public:
  PolicyIteration(const AutomatonData& automaton, std::size_t variable, Budget& budget)
      : automaton_(automaton), states_(automaton.state_count()), ticker_(budget) {
    budget.admit(automaton.edge_count() * sizeof(Value) + states_ * 4 * sizeof(WideCost));
    costs_.resize(automaton.edge_count());
    for (std::size_t edge = 0; edge < costs_.size(); ++edge, ticker_.tick()) {
      costs_[edge] = automaton.range(edge, variable).min;
    }
    predecessors_ = {states_, states_, budget, StateGraph::of(automaton).edges()};
    policy_.resize(states_);
    biases_.resize(states_);
    for (StateId state = 0; state < states_; ++state) policy_[state] = cheapest_edge(state, kNoState);
  }

  Trace run() {
    do {
      find_cycles();
      send_to_best_cycles();
    } while (lower_biases());
    return run_into(cycles_.front());
  }

 private:
  static constexpr std::uint32_t kNoCycle = std::numeric_limits<std::uint32_t>::max();

  [[nodiscard]] StateId successor(StateId state) const { return automaton_.targets[policy_[state]]; }
  [[nodiscard]] WideCost bias_through(std::uint64_t edge, const PolicyCycle& cycle) const {
    return costs_[edge] * cycle.length - cycle.total + biases_[automaton_.targets[edge]];
  }

  // To `target`, or with kNoState to anywhere.
  std::uint64_t cheapest_edge(StateId state, StateId target) {
    const std::uint64_t end = automaton_.first_edge[state + 1];
    std::uint64_t best = end;
    for (std::uint64_t edge = automaton_.first_edge[state]; edge < end; ++edge, ticker_.tick()) {
      if (target != kNoState && automaton_.targets[edge] != target) continue;
      if (best == end || costs_[edge] < costs_[best]) best = edge;
    }
    STCSP_ASSERT(best != end);
    return best;
  }

  // Lists them with the cheapest first.
  void find_cycles() {
    cycles_.clear();
    std::vector<StateId> walk_of(states_, kNoState);
    for (StateId start = 0; start < states_; ++start) {
      StateId state = start;
      for (; walk_of[state] == kNoState; state = successor(state), ticker_.tick()) walk_of[state] = start;
      if (walk_of[state] != start) continue;
      PolicyCycle cycle{0, 0, state};
      StateId member = state;
      do {
        cycle = {cycle.total + costs_[policy_[member]], cycle.length + 1, std::min(cycle.root, member)};
        member = successor(member);
      } while (member != state);
      const auto common = std::gcd(static_cast<Value>(cycle.total % cycle.length), static_cast<Value>(cycle.length));
      cycles_.push_back({cycle.total / common, cycle.length / common, cycle.root});
    }
    std::ranges::stable_sort(cycles_, [](const PolicyCycle& a, const PolicyCycle& b) { return a.cheaper_than(b); });
  }

  // Goes backwards from the cycles of each mean in turn. States that lead there already must keep their edges, or the
  // biases could rise, so those go first.
  void send_to_best_cycles() {
    cycle_of_.assign(states_, kNoCycle);
    std::vector<StateId> reached;
    for (std::uint32_t first = 0, end = 0; first < cycles_.size(); first = end) {
      reached.clear();
      for (; end < cycles_.size() && cycles_[end].same_mean(cycles_[first]); ++end) {
        const StateId root = cycles_[end].root;
        if (cycle_of_[root] != kNoCycle) continue;
        cycle_of_[root] = first;
        biases_[root] = 0;
        reached.push_back(root);
      }
      reach_backwards(reached, first, false);
      reach_backwards(reached, first, true);
    }
  }

  void reach_backwards(std::vector<StateId>& reached, std::uint32_t cycle, bool may_switch) {
    for (std::size_t done = 0; done < reached.size(); ++done) {
      const StateId target = reached[done];
      for (const StateId state : predecessors_.into(target)) {
        ticker_.tick();
        if (cycle_of_[state] != kNoCycle || (!may_switch && successor(state) != target)) continue;
        if (may_switch) policy_[state] = cheapest_edge(state, target);
        cycle_of_[state] = cycle;
        biases_[state] = bias_through(policy_[state], cycles_[cycle]);
        reached.push_back(state);
      }
    }
  }

  // States are numbered breadth first, so a sweep from the last one carries a gain far back.
  bool lower_biases() {
    bool lowered = false;
    for (auto state = static_cast<StateId>(states_); state-- > 0;) {
      const PolicyCycle& cycle = cycles_[cycle_of_[state]];
      for (std::uint64_t edge = automaton_.first_edge[state]; edge < automaton_.first_edge[state + 1]; ++edge) {
        ticker_.tick();
        if (cycle_of_[automaton_.targets[edge]] != cycle_of_[state]) continue;
        const WideCost bias = bias_through(edge, cycle);
        if (bias >= biases_[state]) continue;
        biases_[state] = bias;
        policy_[state] = edge;
        lowered = true;
      }
    }
    return lowered;
  }

  [[nodiscard]] Letter letter_on(std::uint64_t edge) const {
    Letter letter(automaton_.variables.size());
    for (std::size_t place = 0; place < letter.size(); ++place) letter[place] = automaton_.range(edge, place).min;
    return letter;
  }

  // By a shortest stem.
  Trace run_into(const PolicyCycle& cycle) {
    std::vector<bool> seen(states_);
    std::vector<StateId> reached;
    for (StateId state = cycle.root; !seen[state]; state = successor(state)) {
      seen[state] = true;
      reached.push_back(state);
    }
    const std::vector<bool> on_cycle = seen;
    for (std::size_t done = 0; !seen[automaton_.initial]; ++done) {
      const StateId target = reached[done];
      for (const StateId state : predecessors_.into(target)) {
        if (seen[state]) continue;
        seen[state] = true;
        policy_[state] = cheapest_edge(state, target);
        reached.push_back(state);
      }
    }
    Trace trace;
    StateId state = automaton_.initial;
    for (; !on_cycle[state]; state = successor(state), ticker_.tick()) trace.stem.push_back(letter_on(policy_[state]));
    for (const StateId entry = state; trace.loop.empty() || state != entry; state = successor(state), ticker_.tick()) {
      trace.loop.push_back(letter_on(policy_[state]));
    }
    return trace;
  }

  const AutomatonData& automaton_;
  std::size_t states_;
  Ticker ticker_;
  std::vector<Value> costs_;  // of each edge
  ReversedEdges predecessors_;
  std::vector<std::uint64_t> policy_;
  std::vector<PolicyCycle> cycles_;
  std::vector<std::uint32_t> cycle_of_;  // the first in `cycles_` with the mean that the state leads to
  std::vector<WideCost> biases_;         // times the length of that cycle
};

}  // namespace

Trace least_mean_run(const AutomatonData& automaton, std::size_t variable, Budget& budget) {
  return PolicyIteration(automaton, variable, budget).run();
}

}  // namespace stcsp::detail

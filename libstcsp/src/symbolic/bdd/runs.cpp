// Single solutions from sets of states.
#include <algorithm>
#include <utility>

#include "symbolic/bdd/questions.hpp"
#include "symbolic/bdd/state_sets.hpp"
#include "symbolic/sat/unrolling.hpp"

namespace stcsp::detail {
namespace {

class RunFinder {
 public:
  RunFinder(const Circuit& circuit, Budget& budget) : circuit_(circuit), budget_(budget), sets_(circuit, {}, budget) {}

  FoundRun any_run() {
    const Bdd start = sets_.after_first_step();
    const Bdd reached = sets_.reachable_from(start);
    // Steps backwards are dear, and the states that still owe an `until` need none.
    const Bdd live = sets_.live_part(reached & sets_.diagrams().one(circuit_.untils_met));
    if (live.is_false()) return {};
    walk(start, live, reached);
    return {close_loop(live), std::nullopt};
  }

  FoundRun earliest_run(std::uint64_t goal_lag) {
    const Bdd met = sets_.diagrams().one(circuit_.untils_met);
    std::vector<Bdd> layers;
    Bdd seen = sets_.bdds().constant(false);
    for (Bdd layer = sets_.after_first_step(); !layer.is_false(); layer = sets_.successors(layers.back()) & ~seen) {
      const Bdd after_goal = sets_.reachable_from(layer & met);
      const Bdd live = sets_.live_part(after_goal);
      if (!live.is_false()) {
        const std::uint64_t goal_time = layers.size() - goal_lag;
        layers.push_back(layer & live);
        append_path(layers);
        return {close_loop(live), goal_time};
      }
      seen |= layer | after_goal;
      layers.push_back(layer & ~met);
    }
    return {};
  }

 private:
  // Adds a state of each layer, each a successor of the one before.
  void append_path(const std::vector<Bdd>& layers) {
    std::vector<StateBits> backwards{sets_.pick(layers.back())};
    for (std::size_t layer = layers.size() - 1; layer-- > 0;) {
      backwards.push_back(sets_.pick(sets_.some_predecessors(sets_.only(backwards.back()), layers[layer])));
    }
    path_.insert(path_.end(), backwards.rbegin(), backwards.rend());
  }

  // Adds a shortest path from `start` to `target`. If there is none, adds one to a farthest state and returns false.
  bool walk(const Bdd& start, const Bdd& target, const Bdd& within) {
    std::vector<Bdd> layers{start};
    for (Bdd unseen = within & ~start; (layers.back() & target).is_false();) {
      Bdd next = sets_.successors(layers.back()) & unseen;
      if (next.is_false()) {
        append_path(layers);
        return false;
      }
      unseen &= ~next;
      layers.push_back(std::move(next));
    }
    layers.back() &= target;
    append_path(layers);
    return true;
  }

  // An accepting state that cannot return to itself is left for good, so the search ends.
  Trace close_loop(const Bdd& live) {
    const Bdd accepting = live & sets_.diagrams().one(circuit_.accepting);
    for (;;) {
      const Bdd last = sets_.only(path_.back());
      path_.pop_back();
      walk(last, accepting, live);
      const auto stem = static_cast<std::ptrdiff_t>(path_.size());
      const Bdd anchor = sets_.only(path_.back());
      if (!walk(sets_.successors(anchor) & live, anchor, live)) continue;
      const std::vector<Letter> rows = letters_along(circuit_, path_, budget_);
      return {{rows.begin(), rows.begin() + stem}, {rows.begin() + stem, rows.end()}};
    }
  }

  const Circuit& circuit_;
  Budget& budget_;
  StateSets sets_;
  std::vector<StateBits> path_;  // the states after each step
};

}  // namespace

FoundRun find_run_by_bdd(const Circuit& circuit, Budget& budget) {
  RunFinder finder(circuit, budget);
  return circuit.goal_lag ? finder.earliest_run(*circuit.goal_lag) : finder.any_run();
}

}  // namespace stcsp::detail

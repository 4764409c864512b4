// For any solution, each horizon gets only a few conflicts: proving that no short loop exists is often far harder than
// finding a longer one. Where no loop is found, the explicit search tries to finish a run that the solver has begun.
// For a plan, each horizon before the goal time is refuted in full, and the run is then continued
// from its goal state.
#include "symbolic/sat/horizon_search.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "symbolic/sat/endless_run.hpp"
#include "symbolic/sat/unrolling.hpp"

namespace stcsp::detail {
namespace {

// The limits of one attempt to find a loop.
struct LoopEffort {
  std::size_t horizon = 64;
  int conflicts = 2000;  // for each horizon
  std::size_t undecided_horizons = 24;
  std::uint64_t edges = 20'000;  // for the explicit search

  void raise() {
    constexpr int kMostConflicts = 1 << 28;
    horizon *= 2;
    conflicts = std::min(conflicts * 3, kMostConflicts);
    undecided_horizons += 2;
    edges *= 4;
  }
};

class HorizonSearch {
 public:
  HorizonSearch(const Circuit& circuit, const HorizonOptions& options, Budget& budget)
      : circuit_(circuit), options_(options), budget_(budget), may_be_unsatisfiable_(options.alone) {}

  FoundRun any_run() {
    for (LoopEffort effort;; effort.raise()) {
      if (std::optional<Trace> trace = find_periodic_run(effort)) return {std::move(trace), std::nullopt};
      if (std::optional<FoundRun> run = find_loop(nullptr, effort)) return std::move(*run);
      if (std::optional<Trace> trace = begin_and_continue(effort)) return {std::move(trace), std::nullopt};
      if (proved_unsatisfiable(effort.edges)) return {};
    }
  }

  FoundRun earliest_run(std::uint64_t goal_lag) {
    constexpr std::uint64_t kEdgesPerSquaredStep = 200;
    Unrolling runs(circuit_, nullptr, budget_);
    for (std::size_t steps = 1;; ++steps) {
      if (std::optional<Trace> trace = run_with_goal_after(steps, runs))
        return {std::move(trace), steps - 1 - goal_lag};
      runs.solver().require(~runs.untils_met(steps));
      if (!std::has_single_bit(steps)) continue;
      if (runs.solver().solve({}, LoopEffort{}.conflicts) == SatAnswer::No) return {};
      if (proved_unsatisfiable(kEdgesPerSquaredStep * steps * steps)) return {};
    }
  }

  FoundRun run_from(const StateBits& state) {
    for (LoopEffort effort;; effort.raise()) {
      if (std::optional<FoundRun> rest = go_on(state, effort)) return std::move(*rest);
      if (std::optional<FoundRun> rest = find_loop(&state, effort)) return std::move(*rest);
    }
  }

 private:
  // By induction if no loop is needed, or else explicitly. None if the effort did not suffice.
  [[nodiscard]] std::optional<FoundRun> go_on(const StateBits& state, const LoopEffort& effort) const {
    if (std::optional<FoundRun> rest = go_on_by_induction(state, effort)) return rest;
    return continue_explicitly(state, effort.edges);
  }

  [[nodiscard]] std::optional<FoundRun> go_on_by_induction(const StateBits& state, const LoopEffort& effort) const {
    constexpr std::uint64_t kInductionWorkPerEdge = 1000;
    if (options_.needs_loop || !goes_on_for_ever(circuit_, state, effort.edges * kInductionWorkPerEdge, budget_)) {
      return std::nullopt;
    }
    return FoundRun{Trace(), std::nullopt};
  }

  [[nodiscard]] std::optional<FoundRun> continue_explicitly(const StateBits& state, std::uint64_t edges) const {
    std::vector<Value> registers;
    registers.reserve(circuit_.registers.size());
    for (const BitVector& held : circuit_.registers) {
      registers.push_back(held.read([&](Wire bit) { return state[leaf_of(bit)]; }));
    }
    return options_.continuation(registers, edges);
  }

  bool proved_unsatisfiable(std::uint64_t edges) {
    if (!may_be_unsatisfiable_) return false;
    const std::optional<FoundRun> run = continue_explicitly(circuit_.initial, edges);
    may_be_unsatisfiable_ = !run;
    return run && !run->trace;
  }

  static Trace after(std::vector<Letter> stem, Trace rest) {
    rest.stem.insert(rest.stem.begin(), stem.begin(), stem.end());
    return rest;
  }

  // Short runs that lead the explicit search nowhere are followed by longer ones.
  std::optional<Trace> begin_and_continue(const LoopEffort& effort) {
    Unrolling runs(circuit_, nullptr, budget_);
    const std::size_t steps = effort.horizon / 16;
    runs.unroll(steps);
    if (runs.solver().solve({}, effort.conflicts) != SatAnswer::Yes) return std::nullopt;
    std::optional<FoundRun> rest = go_on(runs.state_at(steps), effort);
    if (!rest || !rest->trace) return std::nullopt;
    return after(runs.letters(0, steps), std::move(*rest->trace));
  }

  // A roster can mostly repeat from its first day. Then only one period is open, and the copies of a sliding window
  // fall together, though the state takes some laps to recur.
  std::optional<Trace> find_periodic_run(const LoopEffort& effort) {
    if (circuit_.untils_met != Wire::True) return std::nullopt;
    const std::size_t longest = effort.horizon / 4;
    for (std::size_t period = 1; period <= longest; ++period) {
      Unrolling runs(circuit_, nullptr, budget_, period);
      const std::size_t steps = longest / 2 + period;
      runs.solver().require(runs.repeats(steps));
      if (runs.solver().solve({}, effort.conflicts) == SatAnswer::Yes) {
        return Trace{runs.letters(0, steps - period), runs.letters(steps - period, steps)};
      }
    }
    return std::nullopt;
  }

  // None if the effort did not suffice. A lasso also fits every longer horizon, so some can be skipped.
  std::optional<FoundRun> find_loop(const StateBits* start, const LoopEffort& effort) {
    Unrolling runs(circuit_, start, budget_);
    std::size_t undecided = 0;
    for (std::size_t steps = 1; steps <= effort.horizon && undecided < effort.undecided_horizons;
         steps += 1 + steps / 8) {
      const Wire closed = runs.closes_loop(steps);
      const SatAnswer answer = runs.solver().solve({&closed, 1}, effort.conflicts);
      if (answer == SatAnswer::Yes) return FoundRun{runs.lasso(steps), std::nullopt};
      if (answer == SatAnswer::Unknown) ++undecided;
      runs.solver().require(~closed);
    }
    if (runs.solver().solve({}, effort.conflicts) == SatAnswer::No) return FoundRun{};
    return std::nullopt;
  }

  std::optional<Trace> run_with_goal_after(std::size_t steps, Unrolling& runs) {
    const Wire met = runs.untils_met(steps);
    LoopEffort effort;
    for (std::size_t ahead = 1; runs.solver().solve({&met, 1}) == SatAnswer::Yes; ++ahead) {
      const StateBits goal = runs.state_at(steps);
      std::vector<Letter> stem = runs.letters(0, steps);
      // Induction comes first, because ruling out the short loops of a wide counter takes seconds.
      std::optional<FoundRun> rest = go_on_by_induction(goal, effort);
      if (!rest) rest = find_loop(&goal, effort);
      if (!rest) rest = continue_explicitly(goal, effort.edges);
      if (rest && rest->trace) return after(std::move(stem), std::move(*rest->trace));
      if (rest) {
        runs.solver().require(~runs.is_state(steps, goal));
      } else {
        effort.raise();
      }
      // Another goal state may be easier to go on from. Looking further ahead also rules out many dead ends at once.
      const std::size_t end = steps + std::min(2 * ahead, effort.horizon);
      const Wires closed{met, runs.closes_loop(end)};
      if (runs.solver().solve(closed, effort.conflicts) == SatAnswer::Yes) return runs.lasso(end);
      runs.solver().require(~closed[1]);
      if (std::has_single_bit(ahead) && proved_unsatisfiable(effort.edges * ahead)) runs.solver().require(Wire::False);
    }
    return std::nullopt;
  }

  const Circuit& circuit_;
  const HorizonOptions& options_;
  Budget& budget_;
  bool may_be_unsatisfiable_;
};

}  // namespace

FoundRun find_run_by_sat(const Circuit& circuit, const HorizonOptions& options, Budget& budget) {
  HorizonSearch search(circuit, options, budget);
  return circuit.goal_lag ? search.earliest_run(*circuit.goal_lag) : search.any_run();
}

FoundRun continue_run(const Circuit& circuit, const StateBits& state, const HorizonOptions& options, Budget& budget) {
  return HorizonSearch(circuit, options, budget).run_from(state);
}

}  // namespace stcsp::detail

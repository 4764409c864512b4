// The search begins plain, so a small question pays nothing. Each time that its work has grown by half, it pauses for a
// *review*, which gives a small share of that work to each of three things: to finding dominance, to finding bounds,
// and to a beam search for a good plan. Bounds that would have spared it much get as much work as the search, and it
// then begins again with them. All work is counted and never timed, so the run is the same for every thread count.
#include "engines/explicit/guided_search.hpp"

#include <algorithm>
#include <utility>

#include "engines/explicit/goal_bits_search.hpp"
#include "normalise/pass_list.hpp"
#include "reduce/bounds/bound_finder.hpp"
#include "reduce/bounds/samples.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

constexpr Threshold<std::uint64_t> kFirstReview{"guidance.first-review", 4'000'000, 2};
// The least effort of a review, and whether any bound is taken. Tests raise these, so that small models get bounds.
constexpr Threshold<std::uint64_t> kLeastReviewEffort{"guidance.effort", 0, 1'500'000};
constexpr Threshold<std::uint64_t> kBoundsTakenOnTrust{"guidance.trust", 0, 2};
// With less than this share of its work so far left to do, a search ends before its next review, so it skips this one.
constexpr Threshold<double> kNearTheEnd{"guidance.near-the-end", 0.5, 0};

// Most of what is ever found is found early, so the first review gives twice as much.
constexpr double kDominanceShare = 0.025;
constexpr double kLeastBoundShare = 0.035;
// With less work left than this, a search that has bounds goes on with the better ones.
constexpr double kWorthAChange = 0.92;
constexpr double kBeamShare = 0.02;
constexpr double kBeamShareAfterSuccess = 0.12;
// Normalising and compiling take some times this long for a term, which the first review may count as work done.
constexpr std::uint64_t kEffortPerTerm = 400;
// Past so many nodes, a new one takes fresh memory and misses the caches, which an edge to a known node often does not.
constexpr std::uint64_t kCachedNodes = 1 << 20;
constexpr std::uint64_t kWorkPerNewNode = 100;

class GuidedSearch {
 public:
  GuidedSearch(TransitionSystem& system, const Step& step, std::span<const Variable> variables, const RunHooks& hooks,
               const Options& options, Budget& budget, Statistics& statistics)
      : system_(system),
        step_(step),
        hooks_(hooks),
        options_(options),
        budget_(budget),
        statistics_(statistics),
        cost_input_(hooks.pricing ? std::optional(system.declared - 1) : std::nullopt),
        guidance_{.pricing = hooks.pricing, .host_bound = step.goal_lag == 0 ? hooks.bound : nullptr},
        dominance_({system, step, cost_input_, variables}, options),
        bounds_(system, step, objective()),
        trust_(budget.threshold(kBoundsTakenOnTrust)) {}

  FoundRun run() {
    try {
      FoundRun found = search();
      nodes_->describe(statistics_);
      return found;
    } catch (...) {
      if (nodes_) nodes_->describe(statistics_);
      throw;
    }
  }

 private:
  // The searches of one order for a good plan, each longer than the last.
  struct PlanTries {
    SearchOrder order;
    std::uint64_t credit = 0;
    std::uint64_t needs = 1;
    bool found = false;
  };

  [[nodiscard]] std::optional<Objective> objective() const {
    if (guidance_.negative_costs()) return std::nullopt;
    return Objective{cost_input_, hooks_.pricing.value_or(Pricing()).last_cost_counts};
  }

  FoundRun search() {
    if (options_.dominance) find_dominance(0);
    restart();
    const auto with_goal_bits = GoalBitsSearch::make(system_, hooks_.pricing, options_, statistics_, budget_);
    std::uint64_t reviewed = 0;
    for (std::uint64_t next_review = budget_.threshold(kFirstReview);;) {
      if (with_goal_bits) {
        if (std::optional<FoundRun> found = with_goal_bits->keep_up_with(work_)) return std::move(*found);
      }
      const std::uint64_t round = std::min(round_after(own_work_), next_review - work_);
      const std::uint64_t nodes = budget_.nodes();
      if (std::optional<FoundRun> found = search_->advance(own_work_ += round))
        return std::move(found->trace ? *found : best_);
      budget_.spend(nanoseconds_of(round, own_work_) +
                    (nodes > kCachedNodes ? (budget_.nodes() - nodes) * kWorkPerNewNode : 0));
      report_bound();
      if ((work_ += round) < next_review) continue;
      if (!is_near_its_end() && review((work_ - std::exchange(reviewed, work_)) * kNanosecondsPerWork)) restart();
      next_review = work_ + work_ / 2 + 1;
    }
  }

  void restart() {
    search_.reset();
    nodes_.reset();
    nodes_ = std::make_unique<NodeSet>(step_, options_.store, worker_count(), budget_);
    search_ = step_.goal_lag ? search_earliest_run(step_, *nodes_, statistics_, budget_, guidance_)
                             : search_any_run(step_, step_.initial_key, *nodes_, statistics_, budget_, guidance_);
    own_work_ = 0;
  }

  void report_bound() {
    if (!hooks_.proved || !step_.goal_lag) return;
    std::optional<PathLength> least = search_->best_first()->lower_bound();
    if (!least) return;
    least = std::min(*least, guidance_.below.value_or(*least));
    const Value bound =
        hooks_.pricing ? least->cost : std::max<Value>(least->steps - 1 - static_cast<Value>(*step_.goal_lag), 0);
    if (bound > proved_) hooks_.proved(proved_ = bound);
  }

  // Whether most keys that owe an `until` are expanded. The clock does not count, until the search has outgrown that
  // guess.
  [[nodiscard]] bool is_near_its_end() const {
    const BestFirstSearch* const search = search_->best_first();
    if (search == nullptr || guidance_.pricing) return false;
    const double keys = step_.key_count() / (static_cast<double>(spread(system_.registers[0].range)) + 1) / 2;
    const auto expanded = static_cast<double>(search->expanded());
    return expanded <= keys && keys - expanded < budget_.threshold(kNearTheEnd) * expanded;
  }

  // Returns whether the search should begin again.
  bool review(std::uint64_t effort) {
    const BestFirstSearch* const search = search_->best_first();
    const NodeSamples samples =
        search != nullptr ? search->samples() : NodeSamples{sample_nodes(with_bounds(), effort / 200, budget_), {}};
    bool changed = find_dominance(part_of(effort, reviews_ == 0 ? 2 * kDominanceShare : kDominanceShare));
    if (system_.passes.enabled(kProjectionsPass)) {
      changed = (reviews_ == 0 && find_ignored_registers(samples)) || changed;
      changed = find_bounds(effort, samples, changed && !guidance_.pricing) || changed;
    }
    ++reviews_;
    if (step_.goal_lag && (hooks_.pricing || latest_bounds_)) look_for_a_plan(part_of(effort, beam_share_));
    return changed;
  }

  [[nodiscard]] std::uint64_t part_of(std::uint64_t effort, double share) const {
    return std::max(static_cast<std::uint64_t>(static_cast<double>(effort) * share),
                    budget_.threshold(kLeastReviewEffort));
  }

  [[nodiscard]] Step with_bounds() const {
    Step step = step_;
    if (guidance_.bounds) step.dead_ends = dead_end_test(guidance_.bounds);
    return step;
  }

  bool find_dominance(std::uint64_t effort) {
    if (dominance_.exhausted() || !dominance_.advance(effort, budget_)) return false;
    guidance_.dominance = dominance_.found();
    statistics_.unproved_dominance = guidance_.dominance->unproved();
    return true;
  }

  bool find_ignored_registers(const NodeSamples& samples) {
    if (search_->best_first() == nullptr) return false;
    std::shared_ptr<const Relevance> relevance = find_relevance(system_, step_, cost_input_, budget_);
    if (!relevance) return false;
    std::vector<std::uint64_t> cleared = samples.keys;
    relevance->clear_others(cleared.data(), cleared.size() / step_.key_words);
    if (cleared == samples.keys && trust_ == 0) return false;
    guidance_.relevance = std::move(relevance);
    budget_.note_pass(kProjectionsPass.name);
    return true;
  }

  // A search with no cost `may_end_soon` after another reduction. Promising bounds then wait for their full effort.
  bool find_bounds(std::uint64_t effort, const NodeSamples& samples, bool may_end_soon) {
    const std::uint64_t before = bounds_.work();
    double left = 1;
    const auto improve = [&](std::uint64_t share) {
      std::shared_ptr<const Bounds> better = bounds_.improve(samples.keys, share, budget_);
      if (!better) return;
      left = work_left(*better, guidance_.bounds.get(), 1 - spared_by(*better, samples));
      latest_bounds_ = std::move(better);
    };
    improve(part_of(effort, bound_share_) + (reviews_ == 0 ? system_.terms.size() * kEffortPerTerm : 0));
    if (left < kWorthARestart && bound_share_ < 1 && !may_end_soon) improve(part_of(effort, 1 - bound_share_));
    budget_.spend(bounds_.work() - before);
    const bool trusted = trust_ != 0 && latest_bounds_ != guidance_.bounds;
    if (left >= kWorthARestart && !trusted) {
      bound_share_ = std::max(bound_share_ / 3, kLeastBoundShare);
      BestFirstSearch* const search = search_->best_first();
      if (left < kWorthAChange && guidance_.bounds && search != nullptr) search->use(guidance_.bounds = latest_bounds_);
      return false;
    }
    trust_ -= trusted ? 1 : 0;
    bound_share_ = 1;
    guidance_.bounds = latest_bounds_;
    budget_.note_pass(kProjectionsPass.name);
    return true;
  }

  // The share of the expanded nodes that the search would not have come to yet, with these bounds.
  [[nodiscard]] double spared_by(const Bounds& bounds, const NodeSamples& samples) const {
    const BestFirstSearch* const search = search_->best_first();
    const std::size_t count = search != nullptr ? samples.paths.size() : samples.keys.size() / step_.key_words;
    std::vector<Weight> rests(count);
    std::vector<Weight> old(count);
    bounds.estimate(samples.keys.data(), count, rests.data());
    if (guidance_.bounds) guidance_.bounds->estimate(samples.keys.data(), count, old.data());
    const std::optional<PathLength> reached = search != nullptr ? search->lower_bound() : std::nullopt;
    double spared = 0;
    for (std::size_t place = 0; place < count; ++place) {
      // A greedy search has reached no length, but it is misled where its bound is much too low.
      const bool later =
          rests[place] == kDeadEnd ||
          (reached ? whole_length(samples.paths[place], rests[place]) > *reached
                   : guidance_.bounds && !step_.goal_lag && rests[place] > old[place] + old[place] / 4 + 1);
      spared += later ? 1 : 0;
    }
    return count == 0 ? 0 : spared / static_cast<double>(count);
  }

  [[nodiscard]] PathLength length_of(const Trace& trace, std::uint64_t goal_time) const {
    const std::uint64_t steps = goal_time + step_.goal_lag.value_or(0) + 1;
    return {hooks_.pricing ? sum_of_costs(trace, 0, steps - (hooks_.pricing->last_cost_counts ? 0 : 1)) : 0,
            static_cast<Value>(steps)};
  }

  // A beam of the cheapest nodes finds the best plans, if it finds any. It may circle through cheap moves, which a
  // greedy search does not, or use up some resource such as the time. So until there is a plan, other orders get a turn
  // too.
  void look_for_a_plan(std::uint64_t effort) {
    beam_share_ = kBeamShare;
    try_for_a_plan(cheapest_, effort);
    if (guidance_.negative_costs() || cheapest_.found) return;
    if (latest_bounds_ && !best_.trace) try_for_a_plan(greedy_, effort);
    if (guidance_.dominance && guidance_.dominance->ordered() && (!best_.trace || best_placed_.found)) {
      try_for_a_plan(best_placed_, effort);
    }
  }

  // A beam widens whenever it comes to an end, and the effort that a try leaves is kept for the next.
  void try_for_a_plan(PlanTries& tries, std::uint64_t effort) {
    constexpr std::size_t kWidestBeam = std::size_t{1} << 30;
    tries.credit += effort / kNanosecondsPerWork;
    Guidance guidance = guidance_;
    guidance.bounds = latest_bounds_;
    while (tries.credit >= tries.needs && tries.order.width < kWidestBeam) {
      NodeSet nodes(step_, options_.store, worker_count(), budget_);
      BeamResult beam = search_by_beam(step_, nodes, statistics_, budget_, guidance, tries.order, tries.credit);
      budget_.spend(beam.work * kNanosecondsPerWork);
      tries.credit -= std::min(tries.credit, beam.work);
      tries.needs = 2 * beam.work;
      tries.order.width *= beam.ended ? 4 : 1;
      if (!beam.run.trace) continue;
      tries.found = true;
      best_ = std::move(beam.run);
      guidance.below = guidance_.below = length_of(*best_.trace, best_.goal_time.value_or(0));
      search_->best_first()->want_below(*guidance.below);
      beam_share_ = kBeamShareAfterSuccess;
      if (hooks_.better_run) hooks_.better_run(best_);
      if (tries.order.kind == SearchOrder::Kind::Greedy) return;
    }
  }

  TransitionSystem& system_;
  const Step& step_;
  const RunHooks& hooks_;
  const Options& options_;
  Budget& budget_;
  Statistics& statistics_;
  std::optional<std::size_t> cost_input_;
  Guidance guidance_;
  std::unique_ptr<NodeSet> nodes_;
  std::unique_ptr<WitnessSearch> search_;
  std::uint64_t work_ = 0;      // of all searches
  std::uint64_t own_work_ = 0;  // since the last restart
  std::uint64_t reviews_ = 0;
  Value proved_ = -1;

  DominanceFinder dominance_;
  BoundFinder bounds_;
  std::shared_ptr<const Bounds> latest_bounds_;  // the search may have older ones
  double bound_share_ = kLeastBoundShare;
  std::uint64_t trust_;

  FoundRun best_;
  double beam_share_ = kBeamShare;
  PlanTries cheapest_{{SearchOrder::Kind::Beam, 1}};
  PlanTries greedy_{{SearchOrder::Kind::Greedy, 1}};
  PlanTries best_placed_{{SearchOrder::Kind::Beam, 1, true}};
};

}  // namespace

FoundRun search_guided(TransitionSystem& system, const Step& step, std::span<const Variable> variables,
                       const RunHooks& hooks, const Options& options, Budget& budget, Statistics& statistics) {
  return GuidedSearch(system, step, variables, hooks, options, budget, statistics).run();
}

}  // namespace stcsp::detail

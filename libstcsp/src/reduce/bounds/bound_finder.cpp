// Each call grows some more projections, and partitions the costs among those and the old ones in a few orders. Of the
// sums it keeps the few that raise the samples' bounds the most, and of the projections those that a sum or a dead
// sample needs.
#include "reduce/bounds/bound_finder.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "reduce/bounds/cost_partition.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kTasksAtOnce = 8;
constexpr std::uint64_t kWorkToSplitTerm = 150;
constexpr std::uint64_t kLeastProjectionWork = 300'000;
constexpr std::uint64_t kMostProjectionWork = 200'000'000;
constexpr std::uint64_t kRoomForOneGoal = 12'000'000;
constexpr std::uint64_t kWorkPerTask = 10'000;
constexpr std::size_t kMostIdleRounds = 3;
constexpr std::size_t kMostSums = 6;
constexpr std::size_t kMostDeadEndTables = 256;
// A sum is worth its look-ups if it raises the bounds by this share.
constexpr double kLeastRise = 0.004;

}  // namespace

class BoundFinder::State {
 public:
  State(TransitionSystem& system, const Step& step, std::optional<Objective> objective)
      : system_(system), step_(step), objective_(objective) {}

  std::shared_ptr<const Bounds> improve(std::span<const std::uint64_t> keys, std::uint64_t effort, Budget& budget) {
    granted_ += effort;
    if (!model_) {
      if (granted_ < system_.terms.size() * kWorkToSplitTerm) return nullptr;
      ActionSystem actions = split_into_actions(system_, objective_.value_or(Objective()), budget);
      std::vector<Weight> weights;
      for (const Action& action : actions.actions) weights.push_back(action.weight);
      work += actions.work;
      granted_ = std::max(granted_, work + effort / 2);
      model_ = std::make_unique<ProjectedModel>(ProjectedModel{system_, step_, std::move(actions), std::move(weights)});
    }
    take_samples(keys);
    if (granted_ <= work || samples_.empty()) return nullptr;
    const bool measures = objective_ && model_->actions.has_goal();
    grow((granted_ - work) * (measures ? 6 : 10) / 10, budget);
    keep_dead_ends();
    // That work rests on dead ends that were seen, so later calls need not make up for it.
    const std::uint64_t before = work;
    if (try_partners(effort, budget)) keep_dead_ends();
    granted_ += work - before;
    if (measures) partition_costs(budget);
    drop_unused();
    std::vector<TableSum> sums = sums_;
    for (const auto& table : dead_ends_) {
      if (sums.empty()) sums.emplace_back();
      const auto same = [&](const auto& other) { return other->pattern == table->pattern; };
      if (std::ranges::none_of(sums_, [&](const TableSum& sum) { return std::ranges::any_of(sum, same); }))
        sums[0].push_back(table);
    }
    if (sums.empty()) return nullptr;
    const ActionSystem& actions = model_->actions;
    const Weight last_step = actions.has_goal() && actions.step_after_goal ? 1 : 0;
    return std::make_shared<const Bounds>(system_, step_, actions.first_time, last_step, std::move(sums));
  }

  std::uint64_t work = 0;

 private:
  struct Partners {
    std::set<std::size_t> helped;  // subgoals
    std::size_t next = 0;          // the first that they have not been tried with
    std::uint64_t most_work = 0;
  };

  [[nodiscard]] std::size_t sample_count() const { return samples_.size() / step_.key_words; }

  void take_samples(std::span<const std::uint64_t> keys) {
    samples_.clear();
    for (std::size_t at = 0; at < keys.size(); at += step_.key_words) {
      const std::uint64_t* key = &keys[at];
      if (step_.field(0).read(key) < model_->actions.first_time ||
          (model_->actions.has_goal() && step_.untils_met(key)))
        continue;
      samples_.insert(samples_.end(), key, key + step_.key_words);
    }
  }

  std::vector<Weight> weights_in(const DistanceTable& table) {
    work += sample_count() * (4 + 3 * table.pattern.size());
    return look_up(table, samples_, *model_);
  }

  // Each subgoal is first projected alone, since small projections add up well. Then the subgoals take turns to grow
  // with one goal, which finds the dead ends, and what effort is left goes to projections with several goals.
  void grow(std::uint64_t effort, Budget& budget) {
    using Growth = RefinementTask::Growth;
    const std::size_t subgoals = std::max<std::size_t>(model_->actions.subgoals.size(), 1);
    const std::uint64_t first_work = work;
    const std::uint64_t most_work = std::clamp(effort / kTasksAtOnce, kLeastProjectionWork, kMostProjectionWork);
    // Few tasks at a time, so that a small effort is not overdrawn much.
    const std::size_t at_once = effort < kTasksAtOnce * kRoomForOneGoal ? 2 : kTasksAtOnce;
    std::vector<RefinementTask> tasks;
    for (; objective_ && seeded_ < subgoals && tasks.size() * kLeastProjectionWork < 4 * effort; ++seeded_) {
      tasks.push_back({seeded_, Growth::None, most_work, ++tasks_});
    }
    run(tasks, budget);
    // Most tasks with one goal end early, and the few that find dead ends need room.
    const std::uint64_t room = std::max(most_work, std::min(4 * effort, kRoomForOneGoal));
    for (std::size_t turns = 0; turns < subgoals && (turns == 0 || work < first_work + effort * 2 / 3);
         turns += at_once) {
      while (tasks.size() < at_once)
        tasks.push_back({next_subgoal_++ % subgoals, Growth::OneGoal, room, ++tasks_, most_work / 2});
      run(tasks, budget);
    }
    for (std::size_t idle = 0; work < first_work + effort && idle < kMostIdleRounds;
         idle = run(tasks, budget) ? 0 : idle + 1) {
      for (; tasks.size() < at_once; ++tasks_)
        tasks.push_back({tasks_ * 7919 % subgoals, Growth::ManyGoals, most_work, tasks_ + 1});
    }
  }

  // Empties the list, and returns whether it gave a new projection.
  bool run(std::vector<RefinementTask>& tasks, Budget& budget) {
    std::vector<std::optional<SolvedProjection>> found(tasks.size());
    std::vector<std::uint64_t> spent(tasks.size());
    programs_.resize(worker_count());
    parallel_for(tasks.size(), 1, budget, [&](std::size_t index, std::size_t /*end*/) {
      std::unique_ptr<RangeProgram>& program = programs_[worker_index()];
      if (!program) program = std::make_unique<RangeProgram>(system_.terms, system_.registers.size());
      found[index] = refine(tasks[index], samples_, *model_, *program, budget);
      spent[index] = kWorkPerTask + std::exchange(program->work, 0);
    });
    tasks.clear();
    work += std::reduce(spent.begin(), spent.end());
    const std::size_t before = pool_.size();
    for (std::optional<SolvedProjection>& solved : found) {
      if (!solved) continue;
      const auto same = [&, &pattern = solved->graph.pattern](const auto& old) { return old.graph.pattern == pattern; };
      if (std::ranges::none_of(pool_, same)) pool_.push_back(std::move(*solved));
    }
    return pool_.size() != before;
  }

  // Registers that show dead ends for several subgoals, as the time does for deadlines, are tried with all the others.
  // Their dead ends may lie deeper than any sample. Returns whether there is a new projection.
  bool try_partners(std::uint64_t effort, Budget& budget) {
    constexpr std::size_t kConvincingSubgoals = 2;
    constexpr std::uint64_t kMostOverdraft = 12;
    const std::uint64_t last_work = work + kMostOverdraft * effort;
    bool found = false;
    std::vector<RefinementTask> tasks;
    for (auto& [registers, record] : partners_) {
      while (record.helped.size() >= kConvincingSubgoals && record.next < model_->actions.subgoals.size() &&
             work < last_work) {
        for (; tasks.size() < kTasksAtOnce && record.next < model_->actions.subgoals.size(); ++record.next) {
          if (record.helped.contains(record.next)) continue;
          tasks.push_back({record.next, RefinementTask::Growth::None, record.most_work, ++tasks_, 0, registers});
        }
        found = run(tasks, budget) || found;
      }
    }
    return found;
  }

  void note_partners(const SolvedProjection& solved) {
    if (!model_->actions.has_goal() || solved.task.growth != RefinementTask::Growth::OneGoal) return;
    Pattern others = solved.graph.pattern;
    for (const Slot own : model_->actions.subgoals[solved.task.subgoal].registers) std::erase(others, own);
    if (others.empty()) return;
    Partners& record = partners_[others];
    record.helped.insert(solved.task.subgoal);
    record.most_work = std::max(record.most_work, 2 * solved.task.most_work);
  }

  // Tables are kept if they show a sample dead that no other does, or many that others do too.
  void keep_dead_ends() {
    constexpr std::size_t kManySamples = 16;
    std::vector<bool> shown(sample_count());
    const auto show = [&](const DistanceTable& table) {
      const std::vector<Weight> weights = weights_in(table);
      std::size_t dead = 0;
      bool alone = false;
      for (std::size_t sample = 0; sample < weights.size(); ++sample) {
        if (weights[sample] != kDeadEnd) continue;
        ++dead;
        alone = alone || !shown[sample];
        shown[sample] = true;
      }
      return alone || dead * kManySamples >= weights.size();
    };
    for (const auto& table : dead_ends_) show(*table);
    for (const SolvedProjection& solved : pool_) {
      const Pattern& pattern = solved.graph.pattern;
      const auto covers = [&](const auto& table) { return std::ranges::includes(table->pattern, pattern); };
      if (dead_ends_.size() == kMostDeadEndTables || std::ranges::any_of(dead_ends_, covers) ||
          (!show(*solved.table) && (solved.task.partners.empty() || std::ranges::count(solved.table->codes, 0) == 0)))
        continue;
      note_partners(solved);
      std::erase_if(dead_ends_, [&](const auto& table) { return std::ranges::includes(pattern, table->pattern); });
      DistanceTable table = *solved.table;
      std::fill(table.weights.begin() + 1, table.weights.end(), 0);
      dead_ends_.push_back(std::make_shared<const DistanceTable>(std::move(table)));
    }
  }

  void partition_costs(Budget& budget) {
    std::uint64_t one_order = 1;
    for (const SolvedProjection& solved : pool_)
      one_order += 2 * solved.graph.work() + sample_count() * 3 * solved.graph.pattern.size();
    const std::size_t orders =
        std::clamp<std::uint64_t>((granted_ - std::min(granted_, work)) / one_order, 2, 2 * kMostSums);
    work += orders * one_order;
    const CostPartitioner partitioner(pool_, *model_);
    std::vector<TableSum> candidates(orders);
    parallel_for(orders, 1, budget, [&](std::size_t order, std::size_t /*end*/) {
      candidates[order] =
          partitioner.partition(&samples_[order * sample_count() / orders * step_.key_words], samples_, budget);
    });
    candidates.insert(candidates.end(), sums_.begin(), sums_.end());
    choose_sums(std::move(candidates));
  }

  void choose_sums(std::vector<TableSum> candidates) {
    std::vector<std::vector<double>> values;
    for (const TableSum& sum : candidates) {
      std::vector<double>& own = values.emplace_back(sample_count());
      for (const auto& table : sum) {
        const std::vector<Weight> weights = weights_in(*table);
        for (std::size_t sample = 0; sample < own.size(); ++sample) {
          own[sample] += weights[sample] == kDeadEnd ? 0 : static_cast<double>(weights[sample]);
        }
      }
    }
    sums_.clear();
    std::vector<double> best(sample_count());
    const auto total_with = [&](const std::vector<double>& own) {
      return std::inner_product(own.begin(), own.end(), best.begin(), 0.0, std::plus(),
                                [](double a, double b) { return std::max(a, b); });
    };
    while (sums_.size() < kMostSums) {
      const auto chosen = std::ranges::max_element(values, {}, total_with);
      if (total_with(*chosen) <= total_with(best) * (1 + kLeastRise)) break;
      sums_.push_back(std::move(candidates[static_cast<std::size_t>(chosen - values.begin())]));
      std::ranges::transform(*chosen, best, best.begin(), [](double a, double b) { return std::max(a, b); });
    }
  }

  // A small projection may be of use in a later order, and costs little to keep.
  void drop_unused() {
    std::set<Pattern> used;
    for (const TableSum& sum : sums_) {
      for (const auto& table : sum) used.insert(table->pattern);
    }
    std::erase_if(pool_, [&](const SolvedProjection& solved) {
      return !used.contains(solved.graph.pattern) && (solved.graph.pattern.size() > 1 || !objective_);
    });
  }

  TransitionSystem& system_;
  const Step& step_;
  std::optional<Objective> objective_;
  std::unique_ptr<ProjectedModel> model_;
  std::uint64_t granted_ = 0;
  std::uint64_t tasks_ = 0;
  std::size_t seeded_ = 0;
  std::size_t next_subgoal_ = 0;
  std::vector<std::uint64_t> samples_;
  std::vector<std::unique_ptr<RangeProgram>> programs_;  // by worker
  std::vector<SolvedProjection> pool_;
  std::map<Pattern, Partners> partners_;
  std::vector<TableSum> sums_;
  TableSum dead_ends_;  // their other weights are 0, so they can join any sum
};

BoundFinder::BoundFinder(TransitionSystem& system, const Step& step, std::optional<Objective> objective)
    : state_(std::make_unique<State>(system, step, objective)) {}

BoundFinder::~BoundFinder() = default;

std::shared_ptr<const Bounds> BoundFinder::improve(std::span<const std::uint64_t> samples, std::uint64_t effort,
                                                   Budget& budget) {
  return state_->improve(samples, effort, budget);
}

std::uint64_t BoundFinder::work() const { return state_->work; }

}  // namespace stcsp::detail

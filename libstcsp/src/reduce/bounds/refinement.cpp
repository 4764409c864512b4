// The lightest path of the projection is tried on a real node. A flaw is a set of registers outside the pattern that
// explains why it fails there, and the pattern grows by one flaw at a time. All this only chooses patterns: the table
// of any pattern is sound.
#include "reduce/bounds/refinement.hpp"

#include <algorithm>
#include <random>
#include <utility>

#include "normalise/terms/literal.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kMostRefinements = 32;
constexpr std::size_t kMostRefusals = 2;
constexpr std::size_t kLongestTriedPlan = 128;
constexpr std::size_t kLengthOfEndlessPlan = 12;
constexpr std::size_t kMostTriedActions = 48;
constexpr std::size_t kMostTriedSamples = 12;
constexpr std::uint64_t kWorkPerPass = 2;
constexpr std::size_t kWidestShrunkFlaw = 24;

class Refinement {
 public:
  Refinement(const RefinementTask& task, std::span<const std::uint64_t> samples, const ProjectedModel& model,
             RangeProgram& program, Budget& budget)
      : task_(task),
        samples_(samples),
        model_(model),
        system_(model.actions),
        program_(program),
        budget_(budget),
        random_(task.seed),
        every_slot_(system_.ranges.size(), true),
        refused_(system_.registers) {}

  std::optional<SolvedProjection> run() && {
    const std::uint64_t first_work = program_.work;
    if (!begin()) return std::nullopt;
    start_ = any_sample();
    for (std::size_t round = 0, refusals = 0; round < kMostRefinements && task_.growth != RefinementTask::Growth::None;
         ++round) {
      const Flaw flaw = next_flaw();
      if (flaw.empty()) break;
      if (adopt(with(flaw))) {
        if (program_.work - first_work > task_.usual_work) break;
        continue;
      }
      for (const Slot held : flaw) refused_[held] = true;
      if (++refusals == kMostRefusals) break;
    }
    program_.work += graph_.work() / 2;
    std::vector<Weight> needed = needed_weights(graph_, distances_.by_state, true);
    return SolvedProjection{std::move(graph_), std::move(distances_.table), std::move(needed), task_};
  }

 private:
  using Flaw = std::vector<Slot>;

  struct Flaws {
    std::vector<Flaw> certain;   // a guard is false, or an effect gives another value
    std::vector<Flaw> possible;  // a guard is open, or the real cost is higher
    std::vector<Flaw> goals;     // a subgoal is not met at the end
  };

  std::size_t below(std::size_t count) { return random_() % count; }
  template <class Item>
  void shuffle(std::vector<Item>& items) {
    for (std::size_t size = items.size(); size > 1; --size) std::swap(items[size - 1], items[below(size)]);
  }
  const std::uint64_t* any_sample() {
    const std::size_t words = model_.step.key_words;
    return &samples_[below(samples_.size() / words) * words];
  }
  [[nodiscard]] bool in_pattern(Slot slot) const { return std::ranges::binary_search(graph_.pattern, slot); }

  [[nodiscard]] Pattern with(const Flaw& flaw) const {
    Pattern pattern = graph_.pattern;
    pattern.insert(pattern.end(), flaw.begin(), flaw.end());
    std::ranges::sort(pattern);
    pattern.erase(std::unique(pattern.begin(), pattern.end()), pattern.end());
    return pattern;
  }

  // A subgoal that reads too much begins with some of it.
  bool begin() {
    Flaw seed = system_.has_goal() ? system_.subgoals[task_.subgoal].registers : Flaw();
    shuffle(seed);
    if (!task_.partners.empty()) {
      seed.insert(seed.end(), task_.partners.begin(), task_.partners.end());
      return adopt(with(seed));
    }
    while (!adopt(with(seed))) {
      if (seed.size() <= 1) return false;
      seed.resize(seed.size() * 2 / 3);
    }
    return true;
  }

  bool adopt(const Pattern& pattern) {
    std::optional<Projection> graph = project(pattern, model_.system, system_, task_.most_work, program_, budget_);
    if (!graph) return false;
    graph_ = std::move(*graph);
    distances_ = find_distances(graph_, model_.weights, true, budget_);
    program_.work += graph_.work();
    if (system_.has_goal()) return true;
    // Any path that stays among the live states will do.
    for (std::uint32_t state = 0; state < graph_.size(); ++state) {
      for (const auto [source, label] :
           graph_.goals[state] ? graph_.edges_into(state) : std::span<const Projection::Edge>()) {
        if (distances_.ways[source].label == Projection::kSlack || below(2) == 0)
          distances_.ways[source] = {state, label};
      }
    }
    program_.work += 2 * graph_.work();
    return true;
  }

  // Whether the projection with these registers is likely to be within the task's work.
  [[nodiscard]] bool fits(const Flaw& flaw) const {
    const double size = count_states(flaw, model_.system) * static_cast<double>(graph_.work() - 3 * graph_.actions);
    return !flaw.empty() && std::ranges::none_of(flaw, [&](Slot held) { return refused_[held]; }) &&
           size * static_cast<double>(kWorkPerPass) <= static_cast<double>(task_.usual_work);
  }

  void add_flaw(std::vector<Flaw>& list, Flaw flaw) const {
    std::erase_if(flaw, [&](Slot slot) { return !system_.is_register(slot) || in_pattern(slot); });
    std::ranges::sort(flaw);
    flaw.erase(std::unique(flaw.begin(), flaw.end()), flaw.end());
    if (fits(flaw)) list.push_back(std::move(flaw));
  }

  Flaw next_flaw() {
    const auto is_dead = [&] { return distances_.by_state[state_of(start_)] == kDeadEnd; };
    if (is_dead()) return {};
    Flaws flaws = try_plan(start_);
    // Most nodes may have a working plan for one subgoal, so others are tried too.
    const bool many_goals = task_.growth == RefinementTask::Growth::ManyGoals && system_.has_goal();
    for (std::size_t tried = 1; !many_goals && flaws.certain.empty() && tried < kMostTriedSamples; ++tried) {
      const std::uint64_t* other = any_sample();
      flaws.certain = try_plan(other).certain;
      if (!flaws.certain.empty()) start_ = other;
    }
    if (!flaws.certain.empty()) return flaws.certain[below(flaws.certain.size())];
    shuffle(flaws.possible);
    if (!flaws.possible.empty()) return *std::ranges::min_element(flaws.possible, {}, &Flaw::size);
    return many_goals && !flaws.goals.empty() ? flaws.goals[below(flaws.goals.size())] : Flaw();
  }

  [[nodiscard]] std::size_t state_of(const std::uint64_t* key) const {
    return StateNumbers(graph_.pattern, model_.system).of_key(key, model_.step);
  }

  Range evaluate(Term term) {
    if (system_.terms.is_constant(term)) return system_.terms.range(term);
    program_.compile({&term, 1}, every_slot_);
    program_.run(node_);
    return program_.result(0);
  }

  // Flaws that are too large are passed over, and the plan goes on as if it had worked.
  Flaws try_plan(const std::uint64_t* key) {
    Flaws flaws;
    std::size_t state = state_of(key);
    if (distances_.by_state[state] == kDeadEnd) return flaws;
    const StateNumbers numbers(graph_.pattern, model_.system);
    node_ = system_.ranges;
    for (Slot held = 0; held < system_.registers; ++held)
      node_[held].min = node_[held].max = model_.step.field(held).read(key);
    program_.work += 4 * node_.size();
    const std::size_t longest = system_.has_goal() ? kLongestTriedPlan : kLengthOfEndlessPlan;
    for (std::size_t time = 0; time < longest && !(system_.has_goal() && graph_.goals[state]); ++time) {
      const auto [next, label] = distances_.ways[state];
      state = next;
      if (label == Projection::kSlack) continue;
      const Action& action = likeliest_action(graph_.groups[graph_.labels[label].group].actions);
      find_flaws(action, graph_.labels[label].extra, flaws);
      if (flaws.certain.empty()) apply(action, numbers, state, flaws);
      if (!flaws.certain.empty()) return flaws;
    }
    // The step on which the goal is seen may have constraints on its inputs too.
    if (system_.step_after_goal && !system_.goal_actions.empty()) {
      for (const Term guard : system_.goal_actions[below(system_.goal_actions.size())].guards) {
        if (system_.terms.has(guard, Kind::Input)) add_linked(flaws.possible, guard);
      }
    }
    // The input that a register has just taken is the one that the goal reads.
    for (Slot slot = 0; slot < node_.size(); ++slot) {
      if (const std::optional<Slot> holder = system_.holders[slot]) node_[slot] = node_[*holder];
    }
    for (const ActionSystem::Subgoal& subgoal : system_.subgoals) {
      if (task_.growth == RefinementTask::Growth::ManyGoals && evaluate(subgoal.term).min == 0)
        add_flaw(flaws.goals, subgoal.registers);
    }
    return flaws;
  }

  // Of the lightest in a group, one that breaks the fewest conditions.
  const Action& likeliest_action(const std::vector<std::uint32_t>& group) {
    std::pair<Weight, std::size_t> least{kDeadEnd, 0};
    std::uint32_t best = 0;
    const std::size_t first = below(group.size());
    for (std::size_t tried = 0, evaluated = 0; tried < group.size() && evaluated < kMostTriedActions; ++tried) {
      const std::uint32_t index = group[(first + tried) % group.size()];
      const Action& action = system_.actions[index];
      program_.work += 4 + 2 * action.conditions.size();
      std::pair<Weight, std::size_t> own{action.weight, 0};
      for (const auto& [held, range] : action.conditions) own.second += is_empty(overlap(node_[held], range)) ? 1 : 0;
      if (own >= least) continue;
      ++evaluated;
      for (const Term guard : action.guards) own.second += evaluate(guard).max == 0 ? 1 : 0;
      if (own >= least) continue;
      least = own;
      best = index;
    }
    return system_.actions[best];
  }

  void find_flaws(const Action& action, Weight extra, Flaws& flaws) {
    for (const auto& [held, range] : action.conditions) {
      if (is_empty(overlap(node_[held], range))) add_flaw(flaws.certain, {held});
    }
    for (const Term guard : action.guards) {
      const Range holds = evaluate(guard);
      if (holds.max == 0) add_reasons(flaws.certain, guard, {1, 1});
      if (!is_single(holds)) add_linked(flaws.possible, guard);
    }
    Weight real = 0;
    for (const Action::CostPart& part : action.cost_parts) real += evaluate(part.term).min > part.least ? 1 : 0;
    if (real == 0 || extra != 0 || task_.growth != RefinementTask::Growth::ManyGoals) return;
    for (const Action::CostPart& part : action.cost_parts) add_flaw(flaws.possible, system_.scopes.at(part.term));
  }

  // The registers behind a guard that shares one with the pattern.
  void add_linked(std::vector<Flaw>& list, Term guard) const {
    Flaw flaw = system_.scopes.at(guard);
    for (Slot& slot : flaw) slot = system_.holders[slot].value_or(slot);
    const bool linked = std::ranges::any_of(flaw, [&](Slot slot) { return in_pattern(slot); });
    if (linked || graph_.pattern.empty()) add_flaw(list, std::move(flaw));
  }

  // The term has no value in `wanted`. Adds a minimal set of registers that show this.
  // If that set is too large, each of them is a flaw.
  void add_reasons(std::vector<Flaw>& list, Term term, Range wanted) {
    Flaw suspects = system_.scopes.at(term);
    std::erase_if(suspects, [&](Slot slot) { return !system_.is_register(slot) || in_pattern(slot); });
    shuffle(suspects);
    program_.compile({&term, 1}, every_slot_);
    std::vector<Range> vague = node_;
    const auto shown = [&] {
      program_.run(vague);
      return is_empty(overlap(program_.result(0), wanted));
    };
    Flaw reasons;
    for (const Slot held : suspects) {
      vague[held] = system_.ranges[held];
      if (shown()) continue;
      vague[held] = node_[held];
      reasons.push_back(held);
      if (reasons.size() > kWidestShrunkFlaw) break;
    }
    const std::size_t before = list.size();
    add_flaw(list, reasons);
    if (list.size() != before || task_.growth != RefinementTask::Growth::ManyGoals) return;
    for (const Slot held : reasons) add_flaw(list, {held});
  }

  void apply(const Action& action, const StateNumbers& numbers, std::size_t state, Flaws& flaws) {
    std::vector<Range> values;
    for (const auto& [held, term] : action.effects) {
      values.push_back(overlap(evaluate(term), system_.ranges[held]));
      const auto place = std::ranges::lower_bound(graph_.pattern, held);
      if (place == graph_.pattern.end() || *place != held) continue;
      const Value planned = numbers.value(state, static_cast<std::size_t>(place - graph_.pattern.begin()));
      if (!values.back().contains(planned)) add_reasons(flaws.certain, term, {planned, planned});
      values.back() = {planned, planned};
    }
    for (std::size_t place = 0; place < values.size(); ++place) {
      if (!is_empty(values[place])) node_[action.effects[place].held] = values[place];
    }
  }

  const RefinementTask& task_;
  std::span<const std::uint64_t> samples_;
  const ProjectedModel& model_;
  const ActionSystem& system_;
  RangeProgram& program_;
  Budget& budget_;
  std::mt19937_64 random_;
  std::vector<bool> every_slot_;
  std::vector<bool> refused_;  // by register
  Projection graph_;
  Distances distances_;
  const std::uint64_t* start_ = nullptr;
  std::vector<Range> node_;  // by slot, as the plan has left it
};

}  // namespace

std::optional<SolvedProjection> refine(const RefinementTask& task, std::span<const std::uint64_t> samples,
                                       const ProjectedModel& model, RangeProgram& program, Budget& budget) {
  return Refinement(task, samples, model, program, budget).run();
}

}  // namespace stcsp::detail

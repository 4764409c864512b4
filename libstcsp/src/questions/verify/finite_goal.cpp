// Whether a finite run meets every `until`: a variable for each says that it was met, and the claim is that not all
// are.
#include <algorithm>
#include <utility>

#include "engines/call.hpp"
#include "engines/explicit/witness.hpp"
#include "model/times_read.hpp"
#include "questions/verify/finite_runs.hpp"
#include "questions/verify/model_writer.hpp"
#include "questions/verify/negation.hpp"
#include "questions/verify/paths.hpp"
#include "stcsp/verify.hpp"
#include "support/parallel.hpp"

namespace stcsp {
namespace detail {
namespace {

constexpr std::uint64_t kEdgesToCompileATerm = 200;
constexpr std::uint64_t kEdgesToLowerATerm = 20;

bool recurs_for_ever(const Constraint& constraint) {
  return constraint.kind == Constraint::Kind::Recurring || constraint.kind == Constraint::Kind::Response;
}

class FiniteGoalSearch {
 public:
  FiniteGoalSearch(const ModelData& model, const Options& options, std::uint64_t most_edges)
      : model_(model), searches_(options), most_edges_(most_edges) {
    searches_.options.engine = Engine::Auto;
  }

  // As in a circuit, whose constraints only define the next state.
  bool plainly_never_ends() {
    if (model_.nodes.size() > most_edges_ / kEdgesToLowerATerm) return false;
    const FiniteRuns runs(model_, {}, searches_.budget);
    return searches_.never_gets_stuck(runs.model_of(runs.rules, {}, searches_.budget));
  }

  FiniteGoal run() {
    if (!model_.has_until()) return {};
    if (model_.nodes.size() > most_edges_ / kEdgesToCompileATerm || !find_leads()) return {.decided = false};
    // The shortest run has the earliest goal time unless the goals are seen with different leads.
    const Value longest = std::ranges::max(goals_, {}, &Goal::lead).lead;
    FiniteGoal best;
    for (std::optional<Value> deadline;;) {
      const Searches::Attempt attempt = search(deadline, longest);
      if (!attempt.decided) return {.decided = false};
      if (!attempt.path) return best;
      const Value time = goal_time(*attempt.path);
      best.time = time;
      if (time == 0 || time + longest < std::ssize(*attempt.path)) return best;
      deadline = time - 1;
    }
  }

  // If not, the recurring goals may be all that rules the solutions out. None if it gave up.
  std::optional<bool> runs_end_without_recurring_goals() {
    ModelData unfair = constraints_alone(model_);
    std::erase_if(unfair.constraints, recurs_for_ever);
    if (most_edges_ == UINT64_MAX) return !searches_.has_solution(unfair);
    std::optional<FoundRun> run;
    const Options& options = searches_.options;
    run_call(options, [&](Budget& budget, Statistics& statistics) {
      const Step step = prepare_step(unfair, {.passes = {options.disabled_passes}}, {}, budget);
      NodeSet nodes(step, options.store, worker_count(), budget);
      run = search_any_run(step, step.initial_key, nodes, statistics, budget)->advance(most_edges_);
    });
    return run ? std::optional(!run->trace) : std::nullopt;
  }

 private:
  struct Goal {
    ExprId goal{};
    Value lead = 0;  // it is seen this many steps after it is met
  };

  // Returns false if an `until` reads a fixed later time.
  bool find_leads() {
    const std::vector<TimesRead> times = find_times_read(model_, searches_.budget);
    for (const Constraint& until : model_.constraints) {
      if (until.kind != Constraint::Kind::Until) continue;
      const TimesRead& holds = times[static_cast<std::size_t>(until.holds)];
      const TimesRead& goal = times[static_cast<std::size_t>(until.goal)];
      if (std::max(holds.fixed, goal.fixed) > 0) return false;
      goals_.push_back({until.goal, std::max(holds.delay(), goal.delay())});
    }
    return true;
  }

  // The variable of each goal follows the declared ones.
  Searches::Attempt search(std::optional<Value> deadline, Value longest) {
    Budget& budget = searches_.budget;
    ModelData model = constraints_alone(model_);
    ModelWriter writer(model, budget);
    std::vector<Folded> met;
    for (std::size_t index = 0; index < goals_.size(); ++index) met.push_back(writer.add_helper({0, 1}));
    Folded in_time{1};
    if (deadline) {
      const Folded last{*deadline + longest + 1};
      const Folded now = writer.add_helper({0, last.value});
      writer.builder.define(now, writer.before(writer.apply(Op::Min, {writer.apply(Op::Add, {now, {1}}), last})));
      in_time = writer.apply(Op::Le, {now, {*deadline}});
    }
    for (std::size_t index = 0; index < goals_.size(); ++index) {
      const Folded event = writer.apply(Op::And, {in_time, writer.apply(Op::Truth, {{0, goals_[index].goal}})});
      writer.builder.define(
          met[index], writer.apply(Op::Or, {writer.before(met[index]), writer.before(event, goals_[index].lead)}));
    }
    const Rule claim{{.holds = writer.builder.node_of(writer.fails(writer.builder.apply(Op::And, met)))}};
    const FiniteRuns runs(model, {}, budget);
    return searches_.try_shortest_failure(runs.model_of(runs.rules, {&claim, 1}, budget), most_edges_);
  }

  [[nodiscard]] Value goal_time(const Path& path) const {
    Value latest = 0;
    for (std::size_t index = 0; index < goals_.size(); ++index) {
      const std::size_t column = model_.variables.size() + index;
      const auto seen = std::ranges::find_if(path, [&](const Letter& letter) { return letter[column] != 0; });
      latest = std::max<Value>(latest, seen - path.begin() - goals_[index].lead);
    }
    return latest;
  }

  const ModelData& model_;
  Searches searches_;
  std::uint64_t most_edges_;
  std::vector<Goal> goals_;
};

}  // namespace
}  // namespace detail

FiniteGoal find_finite_goal(const Model& model, const Options& options, std::uint64_t most_edges) {
  detail::FiniteGoalSearch search(model.data(), options, most_edges);
  if (!model.data().has_until() || search.plainly_never_ends()) return {};
  const FiniteGoal goal = search.run();
  if (!goal.time || std::ranges::none_of(model.data().constraints, detail::recurs_for_ever)) return goal;
  const std::optional<bool> runs_end = search.runs_end_without_recurring_goals();
  return runs_end.value_or(false) ? goal : FiniteGoal{.decided = runs_end.has_value()};
}

std::optional<std::uint64_t> finite_goal_time(const Model& model, const Options& options, std::uint64_t most_edges) {
  if (std::ranges::any_of(model.data().constraints, detail::recurs_for_ever)) return std::nullopt;
  return detail::FiniteGoalSearch(model.data(), options, most_edges).run().time;
}

}  // namespace stcsp

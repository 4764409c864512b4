// STCSP_PROPERTY_MODELS sets how many models there are, and STCSP_PROPERTY_SEED the seed of the first.
#include <gtest/gtest.h>
#include <oneapi/tbb/global_control.h>

#include <cstdlib>
#include <map>
#include <sstream>

#include "harness/tuning.hpp"
#include "questions/plan/priced_model.hpp"
#include "random_task.hpp"
#include "reduce/bounds/bound_finder.hpp"
#include "stcsp/stcsp.hpp"

namespace stcsp::testing {
namespace {

using Length = std::pair<Value, Value>;  // a cost, and then steps

// `property` returns whether the model gave it something to check.
void for_each_task(std::uint64_t usual_count, std::uint64_t telling_percent,
                   const std::function<bool(const RandomTask&, std::uint64_t)>& property) {
  const auto setting = [](const char* name, std::uint64_t usual) {
    return std::getenv(name) ? std::stoull(std::getenv(name)) : usual;
  };
  const std::uint64_t first = setting("STCSP_PROPERTY_SEED", 0);
  const std::uint64_t count = setting("STCSP_PROPERTY_MODELS", STCSP_SANITIZED ? usual_count / 4 : usual_count);
  std::uint64_t telling = 0;
  for (std::uint64_t seed = first; seed < first + count && !::testing::Test::HasFailure(); ++seed) {
    const RandomTask task = random_task(seed);
    SCOPED_TRACE("STCSP_PROPERTY_SEED=" + std::to_string(seed) + "\n" + task.text());
    telling += property(task, seed) ? 1 : 0;
  }
  EXPECT_GE(telling, count * telling_percent / 100);
}

// Reviews come at once and their bounds are taken. The other thresholds are lowered at random.
class ForcedBounds final : public detail::Tuning {
 public:
  explicit ForcedBounds(std::uint64_t seed) : others_(seed) {}
  [[nodiscard]] bool lowers(std::string_view name) const override {
    return name.starts_with("guidance.") || name == "search.wave" || others_.lowers(name);
  }

 private:
  LoweredAtRandom others_;
};

// Every node of a step, and the true length of its way to the goal.
class WholeGraph {
 public:
  WholeGraph(const detail::Step& step, const std::optional<detail::Pricing>& pricing, detail::Budget& budget)
      : step_(step) {
    const auto stepper = detail::make_stepper(step, budget);
    for (id_of(step.initial_key.data()); edges_.size() < ids_.size();) {
      const std::vector<std::uint64_t> parent(key(edges_.size()), key(edges_.size() + 1));
      edges_.emplace_back();
      stepper->expand(parent, [&](const detail::Children& children) {
        for (std::size_t child = 0; child < children.count; ++child) {
          const std::uint64_t* own = children.keys + child * step.key_words;
          const bool counts = pricing && (pricing->last_cost_counts || !step.untils_met(own));
          edges_.back().emplace_back(
              id_of(own),
              counts ? step.layout.variables.back().min.read(children.labels + child * step.layout.words) : 0);
        }
        return true;
      });
    }
  }

  // None for a node that has no solution.
  [[nodiscard]] std::vector<std::optional<Length>> lengths() const {
    std::vector<std::optional<Length>> found(edges_.size());
    for (std::size_t node = 0; node < found.size(); ++node)
      found[node] = step_.untils_met(key(node)) ? std::optional(Length()) : std::nullopt;
    const auto until_stable = [&](const auto& update) {
      for (bool changed = true; std::exchange(changed, false);) {
        for (std::size_t node = found.size(); node-- > 0;) changed = update(node) || changed;
      }
    };
    until_stable([&](std::size_t node) {
      const bool ends =
          found[node] && std::ranges::none_of(edges_[node], [&](auto edge) { return found[edge.first].has_value(); });
      if (ends) found[node].reset();
      return ends;
    });
    until_stable([&](std::size_t node) {
      const std::optional<Length> before = found[node];
      for (const auto& [target, cost] : edges_[node]) {
        const std::optional<Length> rest = found[target];
        if (!rest || step_.untils_met(key(node))) continue;
        const Length through{rest->first + cost, rest->second + 1};
        found[node] = std::min(through, found[node].value_or(through));
      }
      return found[node] != before;
    });
    return found;
  }

  std::vector<std::uint64_t> keys;

 private:
  [[nodiscard]] const std::uint64_t* key(std::size_t node) const { return keys.data() + node * step_.key_words; }
  std::size_t id_of(const std::uint64_t* own) {
    const auto [entry, added] = ids_.try_emplace({own, own + step_.key_words}, ids_.size());
    if (added) keys.insert(keys.end(), own, own + step_.key_words);
    return entry->second;
  }

  const detail::Step& step_;
  std::map<std::vector<std::uint64_t>, std::size_t> ids_;
  std::vector<std::vector<std::pair<std::size_t, Value>>> edges_;
};

bool bounds_are_sound(const RandomTask& task, std::uint64_t seed) {
  const LoweredAtRandom tuning(seed);
  detail::Budget budget({.tuning = &tuning});
  const Model model = parse_model(task.text());
  detail::PricedSystem priced =
      task.cost.empty() ? detail::PricedSystem{{}, detail::normalise(model.data(), {.align_untils = true}, budget), {}}
                        : detail::priced_system(model.data(), {}, budget);
  const detail::Step step = detail::compile(priced.system, {}, budget);
  const bool has_costs = !task.cost.empty() && !priced.pricing.may_be_negative;
  const WholeGraph graph(step, has_costs ? std::optional(priced.pricing) : std::nullopt, budget);
  const detail::Objective objective{has_costs ? std::optional(priced.system.declared - 1) : std::nullopt,
                                    priced.pricing.last_cost_counts};
  const auto bounds = detail::BoundFinder(priced.system, step, objective).improve(graph.keys, 500'000, budget);
  if (!bounds) return false;
  const std::vector<std::optional<Length>> lengths = graph.lengths();
  std::vector<detail::Weight> weights(lengths.size());
  bounds->estimate(graph.keys.data(), weights.size(), weights.data());
  for (std::size_t node = 0; node < weights.size(); ++node) {
    const std::optional<Length> length = lengths[node];
    if (!length || Length(detail::least_cost(weights[node]), detail::least_steps(weights[node])) <= *length) continue;
    ADD_FAILURE() << "node " << node << " has the bound " << weights[node] << " and the length " << length->first
                  << ", " << length->second;
    break;
  }
  return true;
}

TEST(RandomTasks, NoBoundExceedsTheTrueLengthOrCallsALiveNodeDead) { for_each_task(600, 60, bounds_are_sound); }

// The best cost and goal time among the runs of each length, in the automaton of all solutions.
struct BruteForce {
  explicit BruteForce(const RandomTask& task) {
    const Automaton all =
        solve(parse_model(task.observed_text()), {.threads = 1, .disabled_passes = {"projections"}}).automaton;
    std::map<StateId, Value> least;
    std::map<StateId, Value> layer;
    if (const std::optional<StateId> initial = all.initial()) least = layer = {{*initial, 0}};
    for (Value time = 0; !layer.empty() && !(unbounded = time > static_cast<Value>(all.state_count())); ++time) {
      std::map<StateId, Value> next;
      for (const auto& [state, cost] : layer) {
        for (const Edge& edge : all.edges(state)) {
          if (edge.values.back().max == 1) best = std::min(Length(cost, time), best.value_or(Length(cost, time)));
          const Value sum = cost + edge.values.end()[-2].min;
          if (edge.values.back().min == 0 && (!least.contains(edge.to) || sum < least[edge.to]))
            next[edge.to] = least[edge.to] = sum;
        }
      }
      layer = std::move(next);
    }
  }

  std::optional<Length> best;
  bool unbounded = false;
};

bool plan_is_the_best(const RandomTask& task, std::uint64_t seed) {
  const ForcedBounds tuning(seed);
  // A search that misses a negative loop would fill the machine's memory.
  const Options options{
      .threads = 1, .limits = {.memory_bytes = std::uint64_t{4} << 30, .tuning = &tuning}, .engine = Engine::Explicit};
  const Model model = parse_model(task.text());
  const BruteForce expected(task);
  if (expected.unbounded) {
    EXPECT_THROW(plan(model, options), InputError);
    return true;
  }
  const Witness found = plan(model, options);
  EXPECT_EQ(found.trace.has_value(), expected.best.has_value());
  if (!found.trace || !expected.best) return false;
  EXPECT_TRUE(check(model, *found.trace).accepted());
  EXPECT_EQ(found.goal_time.value_or(0), expected.best->second);
  EXPECT_EQ(found.cost.value_or(PlanCost()).total, task.maximizes ? -expected.best->first : expected.best->first);
  return std::ranges::count(found.statistics.passes, "projections") != 0;
}

TEST(RandomTasks, CostsAndGoalTimesAreThoseOfBruteForce) { for_each_task(400, 15, plan_is_the_best); }

TEST(RandomTasks, ANegativeLoopIsFoundWhileItsNodeIsHalfExpanded) {
  constexpr std::uint64_t kSeed = 2773;
  ASSERT_TRUE(BruteForce(random_task(kSeed)).unbounded);
  plan_is_the_best(random_task(kSeed), kSeed);
}

TEST(RandomTasks, DroppingDeadNodesChangesNoByteAndNoVerdict) {
  for_each_task(200, 15, [](const RandomTask& task, std::uint64_t seed) {
    const ForcedBounds tuning(seed);
    const Model model = parse_model(task.text());
    std::ostringstream bounded;
    std::ostringstream plain;
    const Result result = write_solutions(bounded, model, Format::Stcsp, {.threads = 1, .limits = {.tuning = &tuning}});
    write_solutions(plain, model, Format::Stcsp,
                    {.threads = 1, .limits = {.tuning = &tuning}, .disabled_passes = {"projections"}});
    EXPECT_TRUE(bounded.str() == plain.str());
    const std::optional<Trace> any =
        exists(model, {.threads = 1, .limits = {.tuning = &tuning}, .engine = Engine::Explicit}).trace;
    EXPECT_EQ(any && check(model, *any).accepted(), result.satisfiable);
    return result.statistics.bounded != 0;
  });
}

TEST(ConcurrentRandomTasks, ThreadsChangeNoPlan) {
  const tbb::global_control cap(tbb::global_control::max_allowed_parallelism, 4);
  for_each_task(80, 25, [](const RandomTask& task, std::uint64_t /*seed*/) {
    const Lowered tuning;
    const Model model =
        parse_model(RandomTask{task.rules, task.goals, task.cost.empty() ? "" : "abs (" + task.cost + ")"}.text());
    const Witness alone = plan(model, {.threads = 1, .limits = {.tuning = &tuning}, .engine = Engine::Explicit});
    EXPECT_EQ(plan(model, {.threads = 4, .limits = {.tuning = &tuning}, .engine = Engine::Explicit}).trace,
              alone.trace);
    return alone.trace.has_value();
  });
}

}  // namespace
}  // namespace stcsp::testing

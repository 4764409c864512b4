// Holds what the finder proves against the step itself, and the answers against those with both reductions off.
// STCSP_PROPERTY_MODELS and STCSP_PROPERTY_SEED set how many models there are, and which.
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <functional>

#include "engines/explicit/lasso.hpp"
#include "examined.hpp"
#include "harness/dominance_models.hpp"
#include "stcsp/check.hpp"
#include "support/parallel.hpp"

namespace stcsp::testing {
namespace {

using property::Random;

std::uint64_t from_environment(const char* name, std::uint64_t usual) {
  const char* const text = std::getenv(name);
  return text != nullptr ? std::stoull(text) : usual;
}

// In turn symmetric, monotone, and each of those but for one constraint. Returns how many there were.
std::uint64_t for_each_model(const std::function<void(const std::string&, Random&)>& body) {
  const std::uint64_t first = from_environment("STCSP_PROPERTY_SEED", 0);
  const std::uint64_t count = from_environment("STCSP_PROPERTY_MODELS", 120);
  for (std::uint64_t seed = first; seed < first + count && !::testing::Test::HasFailure(); ++seed) {
    Random random(seed);
    DominanceModels models(random);
    const std::string text = seed % 2 == 0 ? models.symmetric(seed % 4 == 2) : models.monotone(seed % 4 == 3);
    SCOPED_TRACE("STCSP_PROPERTY_SEED=" + std::to_string(seed) + " STCSP_PROPERTY_MODELS=1\n" + text);
    body(text, random);
  }
  return count;
}

// Walks from representative to representative, and follows the unfolded walk in the step.
void expect_walk_unfolds(Examined& examined, const detail::Dominance& dominance, Random& random,
                         std::vector<Key>& met) {
  const detail::Step& step = examined.step;
  Key chain = step.initial_key;
  std::vector<Value> costs;
  for (Key at = chain; costs.size() < 16;) {
    const std::vector<Examined::Edge> edges = examined.edges(at);
    if (edges.empty()) break;
    const Examined::Edge& edge = random.pick(edges);
    costs.push_back(edge.cost);
    chain.insert(chain.end(), edge.to.begin(), edge.to.end());
    at = edge.to;
    dominance.represent(at.data(), 1);
    met.push_back(at);
  }
  const Key path = dominance.unfold(chain, examined.budget);
  ASSERT_EQ(path.size(), chain.size());
  Key from = step.initial_key;
  for (std::size_t time = 0; time < costs.size(); ++time) {
    const std::uint64_t* const first = &path[(time + 1) * step.key_words];
    const Key to(first, first + step.key_words);
    const auto matches = [&](const Examined::Edge& edge) { return edge.to == to && edge.cost == costs[time]; };
    ASSERT_TRUE(std::ranges::any_of(examined.edges(from), matches)) << "at time " << time;
    ASSERT_EQ(step.accepting(first), step.accepting(&chain[(time + 1) * step.key_words]));
    from = to;
  }
}

// Changes a few fields of a node at random. Where the result subsumes it, that must answer each of its edges.
void expect_simulation(Examined& examined, const detail::Dominance& dominance, const Key& worse, Random& random) {
  Key better(worse.size());
  for (std::size_t index = 0; index < examined.system.registers.size(); ++index) {
    const Range range = examined.system.registers[index].range;
    Value value = examined.step.field(index).read(worse.data());
    const Better direction = dominance.directions()[index];
    if (direction != Better::Equal && random.percent(60)) {
      value =
          random.between(direction == Better::More ? value : range.min, direction == Better::Less ? value : range.max);
    }
    examined.step.field(index).write(better.data(), value);
  }
  if (!dominance.subsumes(better.data(), worse.data())) return;
  ASSERT_EQ(dominance.group(better.data()), dominance.group(worse.data()));
  ASSERT_TRUE(examined.step.accepting(better.data()) || !examined.step.accepting(worse.data()));
  const std::vector<Examined::Edge> answers = examined.edges(better);
  for (const Examined::Edge& edge : examined.edges(worse)) {
    ASSERT_TRUE(std::ranges::any_of(answers, [&](const Examined::Edge& answer) {
      return answer.cost <= edge.cost && dominance.subsumes(answer.to.data(), edge.to.data());
    }));
  }
}

std::optional<Trace> lasso_of(Examined& examined, const detail::Dominance* dominance) {
  detail::NodeSet nodes(examined.step, std::nullopt, detail::worker_count(), examined.budget);
  Statistics statistics;
  std::optional<Trace> trace = detail::LassoSearch(examined.step, nodes, statistics, examined.budget, dominance)
                                   .from(examined.step.initial_key.data());
  for (std::size_t part = 0; trace && part < 2; ++part) {
    for (Letter& letter : part == 0 ? trace->stem : trace->loop) letter.resize(examined.model.variables().size());
  }
  return trace;
}

TEST(RandomDominance, WhatIsProvedHoldsInTheStep) {
  std::uint64_t symmetric = 0;
  std::uint64_t ordered = 0;
  const std::uint64_t count = for_each_model([&](const std::string& text, Random& random) {
    Examined examined(text);
    const std::shared_ptr<const detail::Dominance> dominance = examined.find();
    if (!dominance) return;
    symmetric += dominance->symmetric() ? 1 : 0;
    ordered += dominance->ordered() ? 1 : 0;
    std::vector<Key> met;
    for (int walk = 0; walk < 4; ++walk) expect_walk_unfolds(examined, *dominance, random, met);
    for (const Key& key : met) expect_simulation(examined, *dominance, key, random);
    const std::optional<Trace> trace = lasso_of(examined, dominance.get());
    ASSERT_EQ(trace.has_value(), lasso_of(examined, nullptr).has_value());
    if (trace) {
      EXPECT_EQ(check(examined.model, *trace).verdict, Verdict::Solution);
    }
  });
  if (count < 100) return;
  EXPECT_GE(symmetric, count / 6);
  EXPECT_GE(ordered, count / 4);
}

// None if the cost is unbounded.
std::optional<Witness> best_plan(const Model& model, const Options& options) {
  try {
    return plan(model, options);
  } catch (const InputError& error) {
    EXPECT_NE(std::string(error.what()).find("unbounded"), std::string::npos) << error.what();
    return std::nullopt;
  }
}

TEST(RandomDominance, AnswersEqualThoseWithBothOff) {
  std::uint64_t reduced = 0;
  const std::uint64_t count = for_each_model([&](const std::string& text, Random& random) {
    const Model model = parse_model(text);
    const std::optional<Witness> plain =
        best_plan(model, {.threads = 1, .disabled_passes = {"symmetry", "subsumption"}, .engine = Engine::Explicit});
    const Lowered all;
    const LoweredAtRandom some(random.bits());
    Options options{.threads = 1, .engine = Engine::Explicit};
    options.limits.tuning = random.percent(70) ? static_cast<const detail::Tuning*>(&all) : &some;
    if (random.percent(50)) options.disabled_passes = {"projections"};
    if (random.percent(50)) options.dominance = std::make_shared<DominanceType>(random.pick(builtin_dominance()));
    const std::optional<Witness> guided = best_plan(model, options);
    ASSERT_EQ(guided.has_value(), plain.has_value());
    if (!guided || !plain) return;
    const Witness& found = *guided;
    const Witness& expected = *plain;
    reduced += found.statistics.subsumed + found.statistics.symmetric != 0 ? 1 : 0;
    ASSERT_EQ(found.trace.has_value(), expected.trace.has_value());
    const Witness any = exists(model, options);
    ASSERT_EQ(any.trace.has_value(), expected.trace.has_value());
    if (!found.trace) return;
    EXPECT_EQ(found.goal_time, expected.goal_time);
    EXPECT_EQ(found.cost.value_or(PlanCost()).total, expected.cost.value_or(PlanCost()).total);
    EXPECT_EQ(check(model, *found.trace).verdict, Verdict::Solution);
    EXPECT_EQ(check(model, *any.trace).verdict, Verdict::Solution);
    options.threads = 3;
    EXPECT_EQ(plan(model, options).trace, found.trace);
  });
  if (count < 100) return;
  EXPECT_GE(reduced, count / 6);
}

}  // namespace
}  // namespace stcsp::testing

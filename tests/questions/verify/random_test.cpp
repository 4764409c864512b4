// verify() and includes() on random models. STCSP_PROPERTY_MODELS and STCSP_PROPERTY_SEED say how many and which.
#include <gtest/gtest.h>

#include <cstdlib>
#include <functional>
#include <string>

#include "harness/tuning.hpp"
#include "naive_runs.hpp"
#include "property/draft.hpp"
#include "stcsp/verify.hpp"

namespace property {
namespace {

struct Subject {
  explicit Subject(std::uint64_t seed) : random(seed), draft(random), tuning(seed) {
    draft.repeat(2, 3, [&] { draft.declare_used({0, random.one_of({1, 1, 2, 3})}); });
    draft.extras = {Op::Next, Op::Next, Op::Next, Op::Fby, Op::Fby, Op::First, Op::At, Op::Divide};
    draft.extra_percent = random.one_of<std::size_t>({0, 10, 25});
    // The first variable is mostly free, so that it can pick the moves.
    for (std::size_t index = 1; index < draft.variables.size(); ++index) {
      const Expr own = variable(index);
      if (random.percent(20)) {
        draft.post(Form::Equal, own, draft.term_for(own, 1));
      } else if (random.percent(85)) {
        draft.post_start(own);
        draft.post(Form::Equal, next(own), draft.term_for(own, 2));
      }
    }
    draft.repeat(0, 2, [&] { draft.model.constraints.push_back(any_constraint()); });
    draft.repeat(1, 3, [&] { claims.push_back(any_constraint()); });

    options.threads = 1;
    options.limits.tuning = &tuning;
    options.engine =
        random.one_of({stcsp::Engine::Auto, stcsp::Engine::Explicit, stcsp::Engine::Bdd, stcsp::Engine::Pdr});
  }

  Constraint any_constraint() {
    if (random.percent(15)) return {Form::Until, {random.percent(30) ? number(1) : draft.test(1), draft.test(1)}};
    if (random.percent(20)) return {Form::Bare, {binary(Op::And, draft.test(1), draft.test(1))}};
    return {Form::Implies, {binary(Op::And, draft.test(0), draft.test(0)), draft.test(1)}};
  }
  [[nodiscard]] Model only(std::vector<Constraint> constraints) const {
    Model model = draft.model;
    model.constraints = std::move(constraints);
    return model;
  }

  Random random;
  Draft draft;
  std::vector<Constraint> claims;
  stcsp::testing::LoweredAtRandom tuning;
  stcsp::Options options;
};

// `check` returns whether something failed, which must happen on some models and not on all.
void for_random_subjects(std::uint64_t usual_count, const std::function<bool(Subject&)>& check) {
  const auto setting = [](const char* name, std::uint64_t usual) {
    const char* text = std::getenv(name);
    return text != nullptr ? std::stoull(text) : usual;
  };
  const std::uint64_t first = setting("STCSP_PROPERTY_SEED", 1);
  const std::uint64_t count = setting("STCSP_PROPERTY_MODELS", usual_count);
  std::uint64_t failing = 0;
  for (std::uint64_t seed = first; seed < first + count && !::testing::Test::HasFailure(); ++seed) {
    Subject subject(seed);
    SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + to_text(subject.draft.model) +
                 "claims: " + to_text(subject.only(subject.claims)));
    failing += check(subject) ? 1 : 0;
  }
  if (count < usual_count || ::testing::Test::HasFailure()) return;
  EXPECT_GT(failing, count / 10);
  EXPECT_LT(failing, count - count / 20);
}

bool solves(const Model& model, const stcsp::Trace& trace) {
  Lasso lasso{trace.stem, trace.stem.size()};
  lasso.rows.insert(lasso.rows.end(), trace.loop.begin(), trace.loop.end());
  return !trace.loop.empty() && Evaluator(model, lasso).is_solution();
}

stcsp::Automaton automaton_for(const Model& model) {
  return stcsp::solve(stcsp::parse_model(to_text(model))).automaton;
}

// A reported run must show its failure, and the naive search, which goes as deep as it can afford, no earlier one.
bool check_verify(Subject& subject, bool with_choices) {
  constexpr std::size_t kMostRuns = 60;
  constexpr std::size_t kLongestRun = 7;
  const Model& model = subject.draft.model;
  std::string text = to_text(model);
  for (const Constraint& claim : subject.claims) {
    const std::string alone = to_text(subject.only({claim}));
    text += "assert " + alone.substr(alone.find('\n') + 1);
  }
  const stcsp::Model parsed = stcsp::parse_model(text);
  std::vector<bool> chosen(model.domains.size());
  chosen[0] = with_choices;
  const NaiveRuns naive(model, chosen);
  stcsp::VerifyOptions checks;
  if (with_choices) checks.choices = {parsed.variables()[0].name};
  if (subject.tuning.lowers("verify.elimination")) subject.options.engine = stcsp::Engine::Auto;
  const stcsp::Verification result = stcsp::verify(parsed, checks, subject.options);

  std::vector<bool> open(chosen.size());
  for (const std::size_t place : result.open) open[place] = true;
  EXPECT_EQ(open, naive.open);
  const auto expect_failed_by = [](const stcsp::Counterexample* failure, const Rows& rows) {
    EXPECT_TRUE(failure != nullptr && failure->trace.stem.size() <= rows.size()) << to_text(Lasso{rows, rows.size()});
  };
  const auto expect_run = [&](const stcsp::Counterexample& failure) {
    EXPECT_EQ(failure.time, std::max<std::size_t>(failure.trace.stem.size(), 1) - 1);
    EXPECT_TRUE(failure.trace.stem.empty() || naive.is_run(failure.trace.stem));
  };
  if (result.deadlock) {
    expect_run(result.deadlock->run);
    EXPECT_TRUE(naive.extensions(result.deadlock->run.trace.stem).empty());
    EXPECT_FALSE(result.deadlock->constraints.empty());
  }
  for (std::size_t index = 0; index < subject.claims.size(); ++index) {
    const Model claimed = subject.only({subject.claims[index]});
    const std::optional<stcsp::Counterexample>& failure = result.assertions.at(index).failure;
    if (is_until(subject.claims[index])) {
      EXPECT_EQ(failure.has_value(), stcsp::find_missing(automaton_for(claimed), automaton_for(model)).has_value());
      EXPECT_TRUE(!failure || (solves(model, failure->trace) && !solves(claimed, failure->trace)));
    } else if (failure) {
      expect_run(*failure);
      EXPECT_TRUE(naive.breaks(subject.claims[index], failure->trace.stem));
    }
  }

  std::vector<Rows> level{{}};
  while (!level.empty() && level.size() <= kMostRuns && level[0].size() < kLongestRun &&
         !::testing::Test::HasFailure()) {
    std::vector<Rows> deeper;
    for (const Rows& rows : level) {
      const std::vector<Rows> longer = naive.extensions(rows);
      if (longer.empty()) expect_failed_by(result.deadlock ? &result.deadlock->run : nullptr, rows);
      deeper.insert(deeper.end(), longer.begin(), longer.end());
    }
    level = std::move(deeper);
    for (std::size_t index = 0; index < subject.claims.size(); ++index) {
      const Constraint& claim = subject.claims[index];
      const auto broken = std::ranges::find_if(level, [&](const Rows& rows) { return naive.breaks(claim, rows); });
      const std::optional<stcsp::Counterexample>& failure = result.assertions[index].failure;
      if (!is_until(claim) && broken != level.end()) expect_failed_by(failure ? &*failure : nullptr, *broken);
    }
  }
  return !result.holds();
}

TEST(RandomVerify, AgreesWithTheNaiveEvaluator) {
  for_random_subjects(60, [](Subject& subject) { return check_verify(subject, false); });
}

TEST(RandomVerify, AgreesWithTheNaiveEvaluatorGivenChoices) {
  for_random_subjects(60, [](Subject& subject) { return check_verify(subject, true); });
}

TEST(RandomIncludes, AgreesWithTheAutomata) {
  for_random_subjects(150, [](Subject& subject) {
    const Model claimed = subject.only(subject.claims);
    const Model& model = subject.draft.model;
    const stcsp::Inclusion inclusion =
        stcsp::includes(stcsp::parse_model(to_text(claimed)), stcsp::parse_model(to_text(model)), {}, subject.options);
    EXPECT_EQ(inclusion.missing.has_value(),
              stcsp::find_missing(automaton_for(claimed), automaton_for(model)).has_value());
    EXPECT_TRUE(!inclusion.missing || (solves(model, *inclusion.missing) && !solves(claimed, *inclusion.missing)));
    return inclusion.missing.has_value();
  });
}

}  // namespace
}  // namespace property

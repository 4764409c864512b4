#include <gtest/gtest.h>

#include <algorithm>
#include <set>
#include <sstream>

#include "evaluator.hpp"
#include "harness/temporary_folder.hpp"
#include "harness/tuning.hpp"
#include "stcsp/stcsp.hpp"
#include "trial.hpp"

namespace property {
namespace {

// Following compiles the model each time, so it gets a few of the lassos only.
std::vector<Lasso> some_lassos(Trial& trial, const stcsp::Automaton& automaton, std::size_t count) {
  std::vector<Lasso> all;
  trial.for_each_lasso(Trial::checked(automaton), 1, [&](const Lasso& lasso) { all.push_back(lasso); });
  std::vector<Lasso> some(count);
  for (Lasso& lasso : some) lasso = all[trial.random.below(all.size())];
  return some;
}

stcsp::Trace trace_of(const Lasso& lasso, bool loops) {
  const auto start = loops ? lasso.rows.begin() + static_cast<std::ptrdiff_t>(lasso.loop_start) : lasso.rows.end();
  return {{lasso.rows.begin(), start}, {start, lasso.rows.end()}};
}

void require_same(const stcsp::Check& expected, const stcsp::CheckReport& found, const std::string& evidence) {
  require(found.verdict == expected.verdict && found.time == expected.time && found.earliest,
          "following gives the automaton's verdict and time",
          evidence + found.message + "expected verdict " + std::to_string(static_cast<int>(expected.verdict)) +
              " and time " + std::to_string(expected.time));
}

bool stays_in_range(const Lasso& lasso, const std::vector<stcsp::Variable>& variables) {
  const auto contains = [](const stcsp::Variable& variable, Int value) { return variable.range.contains(value); };
  return std::ranges::all_of(lasso.rows, [&](const auto& row) { return std::ranges::equal(variables, row, contains); });
}

TEST(Property, FollowingATraceGivesTheVerdictAndTimeOfTheAutomaton) {
  check_property({.one_in = 5, .telling_percent = 30}, [](Trial& trial) {
    const stcsp::Automaton automaton = stcsp::solve(trial.parsed, trial.options()).automaton;
    bool blamed = false;
    for (const Lasso& lasso : some_lassos(trial, automaton, 4)) {
      const stcsp::Trace trace = trace_of(lasso, trial.random.below(3) != 0);
      const stcsp::testing::LoweredAtRandom tuning(trial.random.bits());
      stcsp::CheckOptions options{.search = trial.options()};
      options.search.limits.tuning = &tuning;
      const stcsp::CheckReport report = stcsp::check(trial.parsed, trace, options);
      require_same(stcsp::check(automaton, trace), report, to_text(lasso));
      if (!report.broken || !stays_in_range(lasso, automaton.variables())) continue;
      // The first line holds the declarations.
      Model alone = trial.model;
      alone.constraints = {trial.model.constraints.at(report.broken->constraint.line - 2)};
      Evaluator evaluator(alone, lasso);
      require(!evaluator.is_solution(), "the named constraint is broken", to_text(lasso) + report.message);
      blamed = true;
    }
    return blamed;
  });
}

// The log is the lasso unrolled so far that no constraint reads past its end from the times that are compared.
TEST(Property, TheListedViolationsAreThoseOfTheEvaluator) {
  static constexpr std::size_t kCompared = 8;
  constexpr std::size_t kRows = 400;
  check_property({.one_in = 5, .telling_percent = 30}, [](Trial& trial) {
    const stcsp::Automaton automaton = stcsp::solve(trial.parsed, trial.options()).automaton;
    bool listed_any = false;
    for (const Lasso& lasso : some_lassos(trial, automaton, 3)) {
      if (!stays_in_range(lasso, automaton.variables())) continue;
      stcsp::Trace trace{lasso.rows};
      while (trace.stem.size() < kRows)
        trace.stem.push_back(trace.stem[trace.stem.size() - lasso.rows.size() + lasso.loop_start]);
      std::vector<std::set<std::size_t>> listed(trial.model.constraints.size());
      bool has_unknown_values = false;
      const auto note = [&](const stcsp::CheckReport& report) {
        if (report.broken) listed.at(report.broken->constraint.line - 2).insert(report.broken->time);
        has_unknown_values = has_unknown_values || (!report.broken && !report.accepted());
      };
      stcsp::check(trial.parsed, trace, note, {.search = trial.options(), .end = stcsp::LogEnd::Cut, .all = true});
      Evaluator evaluator(trial.model, lasso);
      for (std::size_t index = 0; index < listed.size() && !has_unknown_values; ++index) {
        const Constraint& constraint = trial.model.constraints[index];
        const std::string evidence = to_text(lasso) + "line " + std::to_string(index + 2);
        if (constraint.form == Form::Until)
          require(listed[index].empty() || !evaluator.met_at(constraint), "a listed until fails", evidence);
        if (constraint.form > Form::Implies && constraint.form != Form::Bare && constraint.form != Form::AllDifferent &&
            constraint.form != Form::Table)
          continue;
        std::set<std::size_t> expected;
        for (std::size_t time = 0; time < kCompared; ++time) {
          if (!evaluator.holds_at(constraint, time)) expected.insert(time);
        }
        // One that does not depend on the time is listed once.
        const bool once = expected.size() == kCompared && listed[index].size() == 1;
        require(once || std::set(listed[index].begin(), listed[index].lower_bound(kCompared)) == expected,
                "each broken constraint is listed at each time", evidence);
        listed_any = listed_any || !expected.empty();
      }
    }
    return listed_any;
  });
}

TEST(Property, AnUnobservedVariableIsFollowedAsInTheAutomaton) {
  const stcsp::testing::TemporaryFolder folder;
  check_property({.one_in = 10}, [&](Trial& trial) {
    const std::vector<stcsp::Variable>& variables = trial.parsed.variables();
    if (trial.wide || variables.empty()) return false;
    const stcsp::Automaton automaton = stcsp::solve(trial.parsed, trial.options()).automaton;
    const stcsp::CheckOptions options{{variables[trial.random.below(variables.size())].name}, trial.options()};
    for (const Lasso& lasso : some_lassos(trial, automaton, 2)) {
      const stcsp::Trace trace = trace_of(lasso, trial.random.below(3) != 0);
      std::ostringstream text;
      stcsp::write_trace(text, variables, trace);
      stcsp::Check expected;
      const auto keep = [&](const stcsp::CheckReport& report) { expected = {report.verdict, report.time}; };
      stcsp::check_log(automaton, folder.write("log.csv", text.str()), keep, options);
      require_same(expected, stcsp::check(trial.parsed, trace, options), text.str() + options.unobserved[0]);
      require(expected.accepted() || !stcsp::check(automaton, trace).accepted(), "hiding values rejects no solution");
    }
    return true;
  });
}

TEST(Property, AMonitorCanContinueJustWhileTheAutomatonCan) {
  check_property({.one_in = 10}, [](Trial& trial) {
    const stcsp::Automaton automaton = stcsp::solve(trial.parsed, trial.options()).automaton;
    const stcsp::Monitor start(trial.parsed, {.search = trial.options()});
    const stcsp::Limits limits = trial.options().limits;
    for (const Lasso& lasso : some_lassos(trial, automaton, 2)) {
      stcsp::Monitor monitor = start;
      std::optional<stcsp::StateId> state = automaton.initial();
      for (const stcsp::Letter& letter : std::span(lasso.rows).first(std::min<std::size_t>(6, lasso.rows.size()))) {
        const auto lists = [](const std::vector<stcsp::Range>& ranges, Int value) {
          return std::ranges::any_of(ranges, [&](stcsp::Range range) { return range.contains(value); });
        };
        const bool listed = trial.wide || std::ranges::equal(monitor.next_values(limits), letter, lists);
        require(!monitor.feed(letter, limits) || listed, "a letter that is taken has values that may come next",
                to_text(lasso));
        state = state ? automaton.after(*state, letter) : std::nullopt;
        require(monitor.can_continue(limits) == state.has_value(), "a monitor can continue just if the automaton can",
                to_text(lasso));
      }
    }
    return true;
  });
}

}  // namespace
}  // namespace property

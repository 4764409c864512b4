#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>

#include "evaluator.hpp"
#include "harness/temporary_folder.hpp"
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
      const stcsp::CheckReport report = stcsp::check(trial.parsed, trace, {.search = trial.options()});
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

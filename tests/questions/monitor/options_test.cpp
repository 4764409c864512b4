// What the end of a log means, lists of violations, open goals and long windows.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "harness/program.hpp"
#include "harness/random.hpp"
#include "harness/tuning.hpp"
#include "stcsp/stcsp.h"
#include "stcsp/stcsp.hpp"

namespace stcsp::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

std::vector<CheckReport> reports_on(const std::string& model, const std::string& log,
                                    const CheckOptions& options = {}) {
  const TemporaryFolder folder;
  std::vector<CheckReport> reports;
  const auto keep = [&](const CheckReport& report) { reports.push_back(report); };
  const bool accepted =
      check_log(parse_model(model, {.file_name = "m.csp"}), folder.write("log.csv", log), keep, options);
  EXPECT_EQ(accepted, std::ranges::all_of(reports, &CheckReport::accepted));
  return reports;
}

CheckReport report_on(const std::string& model, const std::string& log, LogEnd end = LogEnd::Open) {
  const std::vector<CheckReport> reports = reports_on(model, log, {.end = end});
  EXPECT_EQ(reports.size(), 1U);
  return reports.at(0);
}

std::vector<std::size_t> lines_of(const std::vector<SourceConstraint>& goals) {
  std::vector<std::size_t> lines(goals.size());
  std::ranges::transform(goals, lines.begin(), &SourceConstraint::line);
  return lines;
}

// Each as the line of the constraint, or 0 for a range, and its time.
std::vector<std::pair<std::size_t, std::uint64_t>> all_broken(const std::string& model, const std::string& log) {
  std::vector<std::pair<std::size_t, std::uint64_t>> found;
  for (const CheckReport& report : reports_on(model, log, {.end = LogEnd::Cut, .all = true})) {
    if (!report.accepted())
      found.emplace_back(report.broken ? report.broken->constraint.line : 0,
                         report.broken ? report.broken->time : report.time);
  }
  return found;
}

TEST(LogEnds, ACutLogNeedNotGoOnAndIsNotReadPastItsEnd) {
  const std::string counting = "var n : [0, 20];\nnext n == n + 1;";
  EXPECT_THAT(report_on(counting, "n\n1\n2\n").message, HasSubstr("--end cut"));
  EXPECT_TRUE(report_on(counting, "n\n19\n20\n", LogEnd::Cut).accepted());
  EXPECT_THAT(report_on(counting, "n\n1\n2\n4\n", LogEnd::Cut).message,
              ::testing::EndsWith("log.csv:4: this is the row\nm.csp:2: broken at time 1: next n == n + 1;\n"
                                  "  at time 1: n = 2\n  at time 2: n = 4\n"));
  const std::string bounded = "var n : [0, 20];\nn <= n @ 3;";
  EXPECT_TRUE(report_on(bounded, "n\n9\n1\n1\n", LogEnd::Cut).accepted());
  EXPECT_EQ(report_on(bounded, "n\n9\n1\n1\n5\n", LogEnd::Cut).time, 3U);
}

TEST(LogEnds, AFinalLogMustOweNothing) {
  const std::string model =
      "var ask : bool; var reply : bool;\nask -> eventually reply;\neventually ask;\nalways eventually ask and reply;";
  for (const LogEnd end : {LogEnd::Open, LogEnd::Cut}) {
    const CheckReport report = report_on(model, "ask,reply\n1,0\n0,1\n1,0\n0,0\n", end);
    EXPECT_THAT(lines_of(report.owed), ElementsAre(2));
    EXPECT_THAT(report.message, HasSubstr("m.csp:2: still owed since time 2"));
    EXPECT_THAT(lines_of(report_on(model, "ask,reply\n0,0\n", end).owed), ElementsAre(3));
  }
  const CheckReport over = report_on(model, "ask,reply\n1,0\n", LogEnd::Final);
  EXPECT_EQ(over.verdict, Verdict::NeverMet);
  EXPECT_THAT(lines_of(over.unmet), ElementsAre(2));
  EXPECT_TRUE(report_on(model, "ask,reply\n1,0\n0,1\n", LogEnd::Final).accepted());
}

TEST(LogEnds, AGoalAtTheLastRowCountsThoughItsTriggerLooksAhead) {
  const std::string declared = "var a : bool; var b : bool;\n";
  EXPECT_TRUE(report_on(declared + "next a -> eventually b;", "a,b\n0,0\n1,1\n", LogEnd::Final).accepted());
  EXPECT_TRUE(report_on(declared + "next a until b;", "a,b\n0,0\n1,1\n", LogEnd::Final).accepted());
  EXPECT_TRUE(report_on(declared + "a -> eventually next b;", "a,b\n0,0\n1,0\n", LogEnd::Final).accepted());
  EXPECT_FALSE(report_on(declared + "a -> eventually next b;", "a,b\n1,0\n0,0\n", LogEnd::Final).accepted());
}

TEST(AllViolations, EachConstraintIsListedAtEachTime) {
  using Found = std::pair<std::size_t, std::uint64_t>;
  const std::string model =
      "var a : [0, 9]; var b : [0, 9];\na <= 5;\nnext b >= b;\nfirst a == 0;\na lt 7 until b eq 9;";
  EXPECT_THAT(all_broken(model, "a,b\n1,1\n7,0\n8,50\n1,0\n9,0\n"),
              ElementsAre(Found{4, 0}, Found{2, 1}, Found{3, 0}, Found{5, 1}, Found{0, 2}, Found{2, 2}, Found{2, 4}));
}

TEST(AllViolations, LocalsAndDefinedVariablesAreComputed) {
  using Found = std::pair<std::size_t, std::uint64_t>;
  const std::string model =
      "var on : bool; var twice : [0, 20]; local run : [0, 3];\ntwice <= 2;\ntwice == 2 * run;\n"
      "first run == first on; next run == (if next on then run + 1 else 0);";
  EXPECT_THAT(all_broken(model, "on\n1\n1\n0\n1\n1\n1\n1\n"),
              ElementsAre(Found{2, 1}, Found{2, 4}, Found{2, 5}, Found{0, 6}));
}

TEST(AllViolations, ADeadEndIsStillFoundWhereNothingIsBroken) {
  const std::vector<CheckReport> reports =
      reports_on("var x : [0, 9]; next x >= x; eventually x eq 6;", "x\n1\n7\n8\n", {.all = true});
  ASSERT_EQ(reports.size(), 1U);
  EXPECT_EQ(reports[0].verdict, Verdict::Violation);
  EXPECT_EQ(reports[0].time, 1U);
}

TEST(AllViolations, NeedAModelAndEveryValue) {
  const Model model = parse_model("var x : [0, 9]; var y : [0, 9]; x <= y;");
  EXPECT_THROW(check(model, {{{1, 1}}}, {.unobserved = {"y"}, .all = true}), InputError);
  const TemporaryFolder folder;
  EXPECT_THROW(check_log(solve(model).automaton, folder.write("log.csv", "x,y\n"), nullptr, {.end = LogEnd::Cut}),
               InputError);
}

TEST(UnmetGoals, RecurringOnesAreNamed) {
  const std::string model =
      "var x : [0, 9];\nalways eventually x eq 1;\nalways eventually next x eq 2;\nx eq 3 -> eventually x eq 4;";
  EXPECT_THAT(lines_of(report_on(model, "x,_loop\n1,0\n2,1\n0,1\n").unmet), ElementsAre(2));
  EXPECT_THAT(lines_of(report_on(model, "x,_loop\n3,0\n2,0\n1,1\n").unmet), ElementsAre(3, 4));
  EXPECT_THAT(lines_of(report_on("var x : [0, 9];\nalways eventually x eq 0;\nnext x >= x;", "x\n1\n").unmet),
              ElementsAre(2));
}

TEST(LogMessages, ShowDecimalsAndLabels) {
  const std::string model = "var t : [-4.00, 85.00];\nt <= 30;";
  for (const LogEnd end : {LogEnd::Open, LogEnd::Cut}) {
    EXPECT_THAT(report_on(model, "t\n30.01\n", end).message, HasSubstr("t = 30.01\n"));
    EXPECT_THAT(report_on(model, "t\n-4.5\n", end).message, HasSubstr("t = -4.50 is outside -4.00..85.00"));
    Model built;
    built.post(built.var("x", 0, 9) < 3, {"low", "host.cpp", 12});
    EXPECT_THAT(check(built, {{{5}}}, {.end = end}).message, HasSubstr("host.cpp:12: broken at time 0: low"));
  }
}

// No node could hold this window, so the step is never compiled.
TEST(LongWindows, AreCheckedWithoutTheStep) {
  const std::string model =
      "var x : [0, 1000000];\nsum (k in 0..4999) (prev (x, k, 0)) <= 6000;\nabs (next x - x) <= 1;";
  std::string log = "x\n0\n";
  for (int row = 1; row < 7000; ++row) log += "1\n";
  for (int row = 0; row < 500; ++row) log += "2\n";
  EXPECT_EQ(report_on(model, log).verdict, Verdict::Prefix);
  for (int row = 0; row < 600; ++row) log += "2\n";
  const CheckReport report = report_on(model, log);
  EXPECT_EQ(report.time, 8000U);
  EXPECT_TRUE(report.earliest);
}

TEST(LongWindows, GoOnByRepeatingWhereNoRowCanStay) {
  const std::string model =
      "var x : [0, 1000000]; let total = sum (k in 0..4999) (prev (x, k, 0));\n"
      "total ge 1 and total le 9;\nx eq 0 -> eventually x eq 4;";
  std::string log = "x\n";
  for (int row = 0; row < 7000; ++row) log += row % 3000 == 0 ? "4\n" : "0\n";
  EXPECT_THAT(report_on(model, log).message, HasSubstr("still owed since time 6001"));
}

TEST(LongWindows, AgreeWithTheAutomatonOnRandomLogs) {
  const Lowered lowered("monitor.");
  property::Random random(1);
  const auto item = [&] {
    return random.one_of<std::string>({"prev (x, k, 0)", "prev (x gt 0, k, 1)", "next (x, k) eq 1",
                                       "not prev (x, k + 1, 2)", "prev (x, k, 1) ne prev (x, k + 1, 1)",
                                       "2 / prev (x, k, 1)", "next (prev (x, k, 0), 2)", "prev (x, k, 0) gt first x",
                                       "prev (x, k, k % 2)"});
  };
  for (int round = 0; round < 60; ++round) {
    const std::string window = " (k in 0.." + std::to_string(random.between(1, 3)) + ") (" + item() + ")";
    const std::string text =
        "var x : [0, 2];" +
        random.one_of<std::string>({"sum" + window + " <= 3;", "any" + window + ";", "not all" + window + ";"});
    const Model model = parse_model(text);
    const Automaton automaton = solve(model).automaton;
    for (int log = 0; log < 6; ++log) {
      Trace trace{std::vector<Letter>(random.below(12))};
      for (Letter& letter : trace.stem) letter = {random.between(0, 2)};
      const Check expected = check(automaton, trace);
      const CheckReport found = check(model, trace, {.search = {.limits = {.tuning = &lowered}}});
      EXPECT_EQ(std::pair(found.verdict, found.time), std::pair(expected.verdict, expected.time))
          << text << found.message;
    }
  }
}

TEST(BrokenRows, AreReportedThoughAnEarlierDeadEndCannotBeRuledOut) {
  const CheckReport report =
      report_on("var n : [0, 4294967295];\nnext n == (n + 1) % 4294967296;", "n\n1000\n1001\n1003\n");
  EXPECT_EQ(report.time, 2U);
  EXPECT_THAT(report.message, HasSubstr("m.csp:2: broken at time 1"));
}

TEST(CheckOptionsInC, ReachTheReaderAndTheJudge) {
  stcsp_context* const context = stcsp_context_new();
  stcsp_model* model = nullptr;
  ASSERT_EQ(stcsp_model_parse(context, "var x : [0, 99];\nx <= 16;\neventually x eq 0;", &model), STCSP_OK);
  const TemporaryFolder folder;
  const stcsp_check_options options{nullptr, STCSP_END_FINAL, true, STCSP_COMMENTS_READ, true, "-,x", "x", false};
  std::string seen;
  const auto note = [](const stcsp_check_report* report, void* user) {
    const stcsp_named_constraint& named = report->broken != nullptr ? *report->broken : report->goals[0];
    *static_cast<std::string*>(user) += std::to_string(report->line) + " " + named.text + "\n";
  };
  EXPECT_EQ(stcsp_check_log_with(context, model, folder.write("log.csv", "a,10\n#b,11\nc,NA\n").c_str(), &options, note,
                                 &seen),
            STCSP_OK);
  const int64_t value = 17;
  EXPECT_EQ(stcsp_check_with(context, model, &value, 1, 0, nullptr, note, &seen), STCSP_OK);
  EXPECT_EQ(seen, "2 x <= 16;\n3 x <= 16;\n0 eventually x eq 0;\n0 x <= 16;\n");
  stcsp_model_free(model);
  stcsp_context_free(context);
}

TEST(CheckOptionsInTheTool, ReachTheReaderAndTheJudge) {
  const TemporaryFolder folder;
  folder.write("m.csp", "var x : [0.0, 9.0]; var id : [0, 255];\nnext x > x;\nid <= 16;");
  folder.write("log.csv", "a,1.26,10\n#b,NA,10\nc,2,11\n");
  const Outcome outcome = run_shell(
      "stcsp-query check m.csp log.csv --end cut --all --columns=-,x,id --hex id --round "
      "--missing hold --comments read",
      {.folder = folder.path()});
  EXPECT_EQ(outcome.exit_code, 1) << outcome;
  EXPECT_THAT(outcome.out, HasSubstr("at time 1: x = 1.3\n"));
  EXPECT_THAT(outcome.out, HasSubstr("at time 2: id = 17\n"));
  EXPECT_THAT(outcome.err, IsEmpty());
}

}  // namespace
}  // namespace stcsp::testing

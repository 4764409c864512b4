// Logs that could be misread in silence, and the options that settle them.
#include <sstream>

#include "harness/automaton_checks.hpp"
#include "harness/program.hpp"

namespace stcsp::testing {
namespace {

using Values = std::vector<Value>;

const Variable kWholeX{"x", {-1'000'000'000, 1'000'000'000}};
const Variable kDecimalX{"x", {-4000, 8500}, {}, 2};

Values column_of(const std::string& log, const Variable& variable = kWholeX, const LogOptions& options = {}) {
  Values values;
  for (const NumberedTrace& read : parse_traces(log, {variable}, "t.csv", {}, options)) {
    for (const Letter& letter : read.trace.stem) values.push_back(letter[0]);
  }
  return values;
}

std::string fault_in(const std::string& log, const Variable& variable = kWholeX, const LogOptions& options = {}) {
  return refusal_of([&] { column_of(log, variable, options); });
}

TEST(AwkwardLogs, WideCommasAndTypographicQuotesAreText) {
  for (const char* log : {
           "\"x\",\"note\"\n1,\"pipe 2\u201D\"\n99,\"ok\"\n",
           "note,x,operator\nok,1,li\n\u62A5\uFF0C5,99,\n",
           "note,x\n\u201Ca,1\nb\u201D,99\n",
           "note;x\na\uFF1B5;1\nb\u20287;99\n",
           "note x z\na\u30005 1 0\nb 99 0\n",
           "\u201Cx\u201D,y\n\u201C1\u201D,0\n\u201C99\u201D,0\n",
           "note\uFF0Cx\n\u201Ca\uFF0C5\u201D\uFF0C1\nb\u201D\uFF0C\uFF19\uFF19\n",
           "x\u00A0y\n1\u00A02\n99\u00A03\n",
       }) {
    EXPECT_EQ(column_of(log), (Values{1, 99})) << log;
  }
}

TEST(AwkwardLogs, AQuoteNeverSwallowsRows) {
  EXPECT_THAT(fault_in("x,note\n1,\"cut off\n99,\"ok\"\n3,\"ok\"\n"),
              HasSubstr("t.csv:2:3: error: this quote is never"));
  EXPECT_THAT(fault_in("x note\n1 \"cut off\n99 \" ok\"\n"), HasSubstr("never closed"));
  EXPECT_THAT(fault_in("x,note\n1,\"2\\\"\"\n99,\",\n"), HasSubstr("stands for a quote"));
  for (const char* log : {"x,note\n1,\"pipe 2\\\"\"\n99,\"ok\"\n", "note,x,z\n\"a\\\", 5, b\",1,0\n\"ok\",99,0\n",
                          "a,b,x\n\"C:\\\",\"D:\\\",1\n\"\\\"hi\\\"\",\"\",99\n"}) {
    EXPECT_EQ(column_of(log), (Values{1, 99})) << log;
  }
}

TEST(AwkwardLogs, ALineThatMayBeACommentOrARowNeedsAnOption) {
  for (const char* log : {"tag,x\na,1\n#2,99\n# a remark\n", "tag x\na 1\n%IW0 99\n", "tag;x\na;1\n//host;99\n",
                          "tag,note,x\na,,1\n#2,\"two\nlines\",99\n"}) {
    EXPECT_THAT(fault_in(log), HasSubstr("t.csv:3:1: error: this line starts like a comment")) << log;
    EXPECT_EQ(column_of(log, kWholeX, {.comments = Comments::Read}), (Values{1, 99})) << log;
  }
  EXPECT_THAT(fault_in("tag,x\n#1,1\n"), HasSubstr("--comments"));
  EXPECT_THAT(fault_in("x,y\n1,2\n#,3\n"), HasSubstr("--comments"));
  EXPECT_EQ(column_of("tag,x\na,1\n#2,99\n", kWholeX, {.comments = Comments::Skip}), Values{1});
  EXPECT_EQ(column_of("x,y\n1,2\n#5,3\n# padded by a spreadsheet,\n#\n"), Values{1});
}

TEST(AwkwardLogs, ARowOfEmptyCellsCountsUnlessItIsLast) {
  const std::string log = "x,y\n1,2\n,\n3,4\n";
  EXPECT_THAT(fault_in(log), HasSubstr("t.csv:3:1: error: this row has only empty cells"));
  EXPECT_EQ(column_of(log, kWholeX, {.comments = Comments::Skip}), (Values{1, 3}));
  EXPECT_EQ(column_of(log, kWholeX, {.missing = Missing::Hold}), (Values{1, 1, 3}));
  EXPECT_EQ(column_of("x,y\n1,2\n\n3,4\n,\n,\n"), (Values{1, 3}));
}

TEST(AwkwardLogs, MissingValuesAreHeldForEachSample) {
  const LogOptions hold{.missing = Missing::Hold};
  EXPECT_EQ(column_of("_sample,x\n0,1\n1,7\n0,NA\n1,\n0,#\n0,NaN\n", kWholeX, hold), (Values{1, 1, 1, 1, 7, 7}));
  EXPECT_THAT(fault_in("t,x\n0,1\n1,NA\n"), HasSubstr("--missing hold"));
  EXPECT_THAT(fault_in("t,x\n0,NA\n", kWholeX, hold), HasSubstr("no earlier value"));
  EXPECT_THAT(fault_in("t,x\n0,1\n1,inf\n", kWholeX, hold), HasSubstr("'inf' is not a number"));
}

TEST(AwkwardLogs, AnExponentIsReadOnlyWhereItIsExact) {
  EXPECT_EQ(column_of("x\n1.5e+07\n1e+05\n1.250E+02\n0e0\n"), (Values{15'000'000, 100'000, 125, 0}));
  EXPECT_THAT(fault_in("x\n000003E8\n"), HasSubstr("'--hex x'"));
  EXPECT_THAT(fault_in("x\n3E8\n"), HasSubstr("'--hex x'"));
  EXPECT_THAT(fault_in("x\n1.23457E+08\n"), HasSubstr("may have been rounded"));
  EXPECT_EQ(column_of("x\nC\n000003E8\n10\n0x1f\n", kWholeX, {.hex = {"x"}}), (Values{12, 1000, 16, 31}));
  EXPECT_THAT(fault_in("x\n1\n", kWholeX, {.hex = {"y"}}), HasSubstr("'y' is no variable"));
}

TEST(AwkwardLogs, DecimalsAreScaledToThePlacesOfTheirVariable) {
  EXPECT_EQ(column_of("x\n21.5\n-.05\n3\n21.2500\n2.125e1\non\n", kDecimalX), (Values{2150, -5, 300, 2125, 2125, 100}));
  EXPECT_EQ(column_of("t;x\n0;21,25\n1;21,250\n2;21.250\n", kDecimalX), (Values{2125, 2125, 2125}));
  EXPECT_THAT(fault_in("t;x\n0;1.250\n", {"x", {0, 900'000}, {}, 2}), HasSubstr("ambiguous"));
  EXPECT_THAT(fault_in("x\n21.123\n", kDecimalX), HasSubstr("--round"));
  EXPECT_EQ(column_of("x\n21.125\n-21.125\n0.0049\n9.999\n5e-9\n", kDecimalX, {.round = true}),
            (Values{2113, -2113, 0, 1000, 0}));
  EXPECT_THAT(fault_in("x\n922337203685477580\n", kDecimalX), HasSubstr("does not fit"));
}

TEST(AwkwardLogs, TracesAndPlansShowDecimals) {
  const Trace trace{{{2150}}, {{-5}}};
  std::ostringstream text;
  write_trace(text, {kDecimalX}, trace);
  EXPECT_EQ(text.str(), "_time,x,_loop\n0,21.50,0\n1,-0.05,1\n");
  std::ostringstream plan;
  write_plan_json(plan, {kDecimalX},
                  {.trace = trace, .statistics = {.bound = 7}, .cost = PlanCost{25, 2, 1}, .optimal = false});
  EXPECT_EQ(plan.str(), R"({"goal_time": null, "stem": [[21.50]], "loop": [[-0.05]], "variables": ["x"], )"
                        R"("cost": 1.25, "optimal": false, "lower_bound": 0.7})"
                        "\n");
}

TEST(AwkwardLogs, DatesInAVariablesColumnAreSecondsSinceTheFirstRow) {
  const Variable time{"time", {0, 1'000'000'000'000}, {}, 6};
  const auto last_of = [&](const std::string& first, const std::string& second) {
    const Values values = column_of("Time [s];y\n" + first + ";0\n" + second + ";0\n", time);
    EXPECT_EQ(values.at(0), 0);
    return values.at(1);
  };
  EXPECT_EQ(last_of("2025-03-01T09:00:00.999990000+00:00", "2025-03-01T10:00:01.000010000+01:00"), 20);
  EXPECT_EQ(last_of("10:00:00.5", "09:59:59.75"), -750'000);
  EXPECT_EQ(last_of("2026-10-25 02:59:00 CEST", "2026-10-25 02:00:00 CET"), 60'000'000);
  EXPECT_EQ(last_of("2026-11-01 01:59:00 -0400 EDT", "2026-11-01 01:00:00 EST"), 60'000'000);
  EXPECT_EQ(last_of("31/Dec/2026:23:59:59 +0000", "01/Jan/2027:00:00:00 +0000"), 1'000'000);
  EXPECT_EQ(last_of("20260301T1000", "2026-03-01t10:01:00z"), 60'000'000);
  EXPECT_EQ(last_of("2026-02", "2026-03"), Value{28} * 86'400'000'000);
  EXPECT_EQ(last_of("01/02/2026 23:59", "01/03/2026 00:00"), 60'000'000);
  EXPECT_EQ(last_of("01.02.2026", "02.02.2026"), 86'400'000'000);
  EXPECT_THAT(fault_in("time\n01/02/2026\n02/02/2026\n", time), HasSubstr("the day or the month"));
  EXPECT_THAT(fault_in("time\n23:59:59\n00:00:00\n", time), HasSubstr("next day"));
  EXPECT_THAT(fault_in("time\n10:00\n5\n", time), HasSubstr("the rows above have dates"));
  EXPECT_THAT(fault_in("x\n10:00:00\n10:00:00.5\n"), HasSubstr("--round"));
  EXPECT_EQ(column_of("_sample,x\n0,10:00\n1,11:00\n0,10:01\n1,11:02\n"), (Values{0, 60, 0, 120}));
  EXPECT_EQ(column_of("_time,x\n2026-10-25 02:59:00 CEST,1\n2026-10-25 02:00:00 CET,2\n"), (Values{1, 2}));
}

TEST(AwkwardLogs, GivenColumnsStandForAHeader) {
  const LogOptions second{.columns = {"-", "x"}};
  for (const char* log : {"7,1\n8,99\n", "7,5;1\n8,5;99\n", "# a remark\na 1\nb 99\n", "when,Sensor 1\n7,1\n8,99\n"})
    EXPECT_EQ(column_of(log, kWholeX, second), (Values{1, 99})) << log;
  EXPECT_THAT(fault_in("1,7\n2,8\n", kWholeX, {.columns = {"x"}}), HasSubstr("has 2 cells"));
  EXPECT_THAT(fault_in("1,7\n", kWholeX, {.columns = {"x", "y"}}), HasSubstr("'y' is no variable"));
  EXPECT_THAT(fault_in("1,7\n"), HasSubstr("--columns"));
}

TEST(AwkwardLogs, ARowIndexIsFoundThoughTheFirstRowEndsEmpty) {
  EXPECT_EQ(column_of("x,note\n1,5,\n2,6,late\n"), (Values{5, 6}));
  EXPECT_EQ(column_of("x,note\n1,5,\n2,6,\n"), (Values{1, 2}));
}

TEST(AwkwardLogs, APathNamesAColumn) { EXPECT_EQ(column_of("n,top/adc_0\n0,4\n", {"top_adc_0", {0, 9}}), Values{4}); }

TEST(AwkwardLogs, OtherFormatsAreCalledByName) {
  EXPECT_THAT(fault_in("$timescale 1ns $end\n$var wire 8 ! x $end\n#0\nb1 !\n"), HasSubstr("value change dump"));
  EXPECT_THAT(fault_in("{\"x\": 1}\n{\"x\": 2}\n"), HasSubstr("JSON Lines"));
  EXPECT_EQ(column_of("{\"run\": 7}\nx\n1\n"), Values{1});
}

TEST(AwkwardLogs, ZstdMayAskForAWideWindowOrBeginWithASkippableFrame) {
  using namespace std::string_literals;
  // A frame with a window of 2^28 bytes and one raw block.
  const std::string frame = "\x28\xB5\x2F\xFD\x00\x90\x21\x00\x00x\n1\n"s;
  EXPECT_EQ(column_of(frame), Values{1});
  EXPECT_EQ(column_of("\x5E\x2A\x4D\x18\x01\x00\x00\x00?"s + frame), Values{1});
}

TEST(AwkwardLogs, ATableWarnsOfWhatItSkipsAndNamesItsTextColumn) {
  const TemporaryFolder folder;
  const std::string model = folder.write("m.csp", "var a : [0, 9]; var b : [0, 9]; table (a, b) in \"t.csv\";");
  const auto warnings_for = [&](const std::string& table) {
    folder.write("t.csv", table);
    return load_model(model).warnings();
  };
  EXPECT_THAT(warnings_for("tag,a,b\n#1,1,2\nx,3,4\n"), ::testing::ElementsAre(HasSubstr("t.csv:2:1: warning")));
  EXPECT_THAT(warnings_for("1,2\n,\n3,4\n,\n# done\n"), ::testing::ElementsAre(HasSubstr("only empty cells")));
  EXPECT_THAT(refusal_of([&] { warnings_for("town,from,to\nOslo,1,2\nRome,3,4\n"); }),
              HasSubstr("t.csv:2:1: error: the column 'town' holds text"));
}

TEST(AwkwardLogs, AFileOfConstantsHasTheFewestPlacesThatHoldIt) {
  const TemporaryFolder folder;
  const std::string model = folder.write("m.csp", "arr d : \"d.csv\"; var x : [d[0], d[2]];");
  const auto variable_from = [&](const std::string& table) {
    folder.write("d.csv", table);
    return load_model(model).variables().at(0);
  };
  EXPECT_EQ(variable_from("-1\n0.5\n2.250\n"), (Variable{"x", {-100, 225}, {}, 2}));
  EXPECT_EQ(variable_from("1;1,125;2,0\n"), (Variable{"x", {1000, 2000}, {}, 3}));
  EXPECT_EQ(variable_from("1.0\n2.0\n3.00\n"), (Variable{"x", {1, 3}}));
  EXPECT_THAT(refusal_of([&] { variable_from("9000000000000000000\n0.5\n"); }), HasSubstr("does not fit"));
}

// The cells of one long row once took 40 times its size, and its timestamps quadratic time.
TEST(AwkwardLogs, OneHugeRowOrStringKeepsToTheLimits) {
  if (kSanitized) GTEST_SKIP() << "a sanitizer has its own need of memory";
  const TemporaryFolder folder;
  folder.write("m.csp", "var x : [0, 9]; var y : [0, 9];");
  std::string stamps;
  while (stamps.size() < 4'000'000) stamps += "2026-03-01 10:00:00 ";
  folder.write("stamps.csv", "x y\n" + stamps + "\n");
  std::string cells = "x,y\n";
  folder.write("cells.csv", cells.append(10'000'000, ',').append("1\n"));
  const RunOptions there{.folder = folder.path()};
  for (const char* log : {"stamps.csv", "cells.csv"}) {
    const Outcome outcome = run_program({tool("stcsp-query"), "check", "m.csp", log, "--memory-limit", "100M"}, there);
    EXPECT_THAT(outcome.err, HasSubstr("very many cells")) << log;
    EXPECT_LT(outcome.peak_bytes, 100U << 20) << log;
  }
  const Outcome endless = run_shell(
      "{ echo -n '{\"'; tr '\\0' a < /dev/zero; } | stcsp-query info - --memory-limit 50M; exit ${PIPESTATUS[1]}",
      there);
  EXPECT_EQ(endless.exit_code, 3) << endless;
  EXPECT_LT(endless.peak_bytes, 55U << 20);
}

}  // namespace
}  // namespace stcsp::testing

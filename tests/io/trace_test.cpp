#include <sstream>

#include "harness/automaton_checks.hpp"

namespace stcsp::testing {
namespace {

std::vector<NumberedTrace> traces_in(const std::string& text) {
  return parse_traces(text, {{"x", {-9, 9}}, {"peg[0]", {0, 9}}}, "t.csv");
}

TEST(TraceFile, IsWrittenWithTimesAndItsLoop) {
  const auto written = [](const std::vector<Variable>& variables, const Trace& trace) {
    std::ostringstream out;
    write_trace(out, variables, trace);
    return out.str();
  };
  EXPECT_EQ(written(wait_for_nine().variables(), {{{9, 0}}, {{-1, 1}}}), "_time,x,y,_loop\n0,9,0,0\n1,-1,1,1\n");
  EXPECT_EQ(written(wait_for_nine().variables(), {{{9, 0}}}), "_time,x,y\n0,9,0\n");
  std::ostringstream plan;
  write_plan_json(plan, {{{9, 0}, {1, 1}}, {{-1, 1}}}, 0);
  EXPECT_EQ(plan.str(), "{\"goal_time\": 0, \"stem\": [[9, 0], [1, 1]], \"loop\": [[-1, 1]]}\n");
}

TEST(TraceFile, ReadsBackWhatWasWritten) {
  for_seeds(200, [](Random& random) {
    std::vector<Variable> variables;
    for (const char* name : {"x", "X", "cell[1][2]", "loop", "time", "_time", "a,b", "a b"}) {
      if (random.percent(30)) variables.push_back({name, kAllValues});
    }
    std::vector<Trace> traces(1 + random.below(3));
    for (Trace& trace : traces) {
      trace = {std::vector<Letter>(1 + random.below(3)), std::vector<Letter>(random.below(3))};
      for (std::vector<Letter>* part : {&trace.stem, &trace.loop}) {
        for (Letter& letter : *part) {
          while (letter.size() < variables.size())
            letter.push_back(random.one_of<Value>({0, 1, -7, INT64_MIN, INT64_MAX}));
        }
      }
    }
    std::ostringstream out;
    traces.size() == 1 ? write_trace(out, variables, traces[0]) : write_traces(out, variables, traces);
    const std::vector<NumberedTrace> read = parse_traces(out.str(), variables);
    ASSERT_EQ(read.size(), traces.size());
    for (std::size_t at = 0; at < read.size(); ++at) EXPECT_EQ(read[at].trace, traces[at]) << out.str();
  });
}

TEST(TraceFile, ReadsFilesAsPeopleSaveThem) {
  const std::string clean = "x,peg[0],_loop\n-3,4,0\n5,6,1\n";
  std::string utf16 = "\xff\xfe";
  for (const char byte : clean) utf16 += {byte, '\0'};
  for (const std::string& text : std::vector<std::string>{
           clean,
           utf16,
           "\ufeff" + clean,
           "Run 7, second try\n\n" + clean,
           "Dur\xe9"
           "e; mesur\xe9"
           "e\n" +
               clean,
           "x,peg[0],_loop\r\n-3,4,0\r\n5,6,1\r\n",
           "x,peg[0],_loop\r-3,4,0\r5,6,1",
           "x;peg[0];_loop\n-3,0;4;0\n5;6,0;1\n",
           "x\tpeg[0]\t_loop\n-3\t4\t\n5\t6\t1\n",
           "sep=;\nx;peg[0];_loop\n-3;4;0\n5;6;1\n",
           "\"x\",\"peg[0]\",\"_loop\"\n\"-3\",\"4\",\"0\"\n\"5\",\"6\",\"1\"\n",
           "x, peg[0], _loop\n\u22123,\u00a04.0, 0\n\n+5 , 6.00, 1.0\n\n,,\n",
           "_LOOP,Peg[0],X,_Time\n0,4,-3,1\n1,6,5,2\n",
           ",x,note,peg[0],_loop,,\n0,-3,\"a, b\",4,0,,\n1,5,,6,1,,\n",
       }) {
    const std::vector<NumberedTrace> read = traces_in(text);
    ASSERT_EQ(read.size(), 1) << text;
    EXPECT_EQ(read[0].trace, (Trace{{{-3, 4}}, {{5, 6}}})) << text;
  }
}

TEST(TraceFile, ReadsLogsAsProgramsWriteThem) {
  const std::vector<Variable> variables{{"oil_temp", {-99, 99}}, {"peg[0]", {0, 9}}};
  for (const char* text : {
           "# oil_temp peg[0] z\n20 1 7\n-3 0 7\n",
           "# oil_temp peg_0\n2.000000000000000000e+01,1.000000000000000000e+00\n-3.0e+00,0.0e+00\n",
           "% oil_temp,peg_0\n20 1\n-3 0\n",
           "#\toil_temp\tpeg_0\tz\n20\t1\t7\n-3\t0\t7\n",
           "#,oil_temp,peg_0\n7,20,1\n9,-3,0\n",
           "#Fields: t oil_temp peg_0\n5 20 1\n9 -3 0\n",
           "# a log of oil_temp and peg_0\n# t,peg_0,oil_temp\n0,1,20\n// \"odd\n0,0,-3\n",
           "t,oil_temp,peg_0\n0,20,1\n# oil_temp beats peg_0\n0,-3,0\n",
           "oil_temp,peg_0\n20,1\npeg_0,oil_temp\n0,-3\n",
           "# oil_temp peg_0\n20 1\n# peg_0 oil_temp\n0 -3\n",
           "Plot of oil_temp against peg_0\nRun: first\noil_temp,peg_0\n20,1\n-3,0\n",
           "Oil Temp (\u00B0C),Peg 0\n\u00B0C,-\n0x14,ON\n-3,False\n",
           "t (s) Oil Temp [deg C] peg_0\n0 20 yes\n0.5 -3 no\n",
           "_time,oil_temp,peg_0\n,-,-\n0,20,1\n1,-3,0\n",
           "oil_temp:int;peg[0]:bool\n20;true\n-3;off\n",
           "oil_temp_C,peg.0.\n20,1\n-3,0\n",
           "\"Oil.Temp...C.\",\"peg.0.\"\n20,1\n-3,0\n",
           "t (s, utc),oil_temp,peg_0,z\n0,20,1,7\n1,-3,0,7\n",
           "oil_temp (set),oil_temp,peg_0\n1,20,1\n1,-3,0\n",
           "\"oil_temp\" \"peg_0\"\n\"1\" 20 TRUE\n\"2\" -3 FALSE\n",
           "   oil_temp  peg_0\n0        20      1\n1        -3      0\n",
           "_time oil_temp peg_0\n2026-03-01 10:00:00 20 1\n2026-03-01 10:00:00 -3 0\n",
           "when oil_temp peg_0\nMar 1 10:00:00 20 1\nMar 1 10:00:05 -3 0\n",
           "date time oil_temp peg_0\n2026-03-01 10:00:00 20 1\n2026-03-01 10:00:05 -3 0\n",
           "oil_temp peg_0 note\n20 1 door left open\n-3 0\n",
           "oil_temp,peg_0,note\n20,1,\"two\nlines\"\n-3,0\n",
           "colour,oil_temp,peg_0\n\"#ff0000\",20,1\n\"# quoted, as a spreadsheet would\",,\n\"//a\",-3,0\n",
           "oil_temp,peg_0\n# oil_temp: sump, peg_0: left\n20,1\n-3,0\n",
           "| oil_temp | peg_0 |\n|---|---|\n| 20 | 1 |\n| -3 | 0 |\n",
       }) {
    try {
      EXPECT_EQ(parse_traces(text, variables).at(0).trace, (Trace{{{20, 1}, {-3, 0}}})) << text;
    } catch (const InputError& error) {
      ADD_FAILURE() << text << error.what();
    }
  }
}

TEST(TraceFile, TimestampsMayRepeatAndMustNotFall) {
  const auto log_at = [](const std::vector<std::string>& times) {
    std::string text = "_time;x;peg[0]\n";
    for (const std::string& time : times) text.append(time).append(";1;1\n");
    return text;
  };
  for (std::vector<std::string> times : std::vector<std::vector<std::string>>{
           {"0", "0.5", "0.5", "7"},
           {"0", "2", "2,5"},
           {"9:59:59.999", "10:00"},
           {"2026-02-28", "2026-02-28 12:00:00,250", "2026/3/1"},
           {"2026-10-25T02:30:00+02:00", "2026-10-25T02:10:00+01:00", "20261025T020000Z"},
           {"31.01.2026 10:00", "01.02.2026 09:00"},
           {"1/31/26 11:59 AM", "1/31/26 12:01 PM", "2/1/26 12:30 AM"},
           {"Jan 31 10:00:00", "Feb  1 09:00:00"},
           {"Wed Dec 31 23:00:00 2025", "01-Jan-2026 00:00:00"},
           {"0 days 23:59:59", "1 days 00:00:00"},
       }) {
    EXPECT_EQ(traces_in(log_at(times)).at(0).trace.stem.size(), times.size()) << times[0];
    std::ranges::reverse(times);
    EXPECT_THAT(refusal_of([&] { traces_in(log_at(times)); }), HasSubstr("follows")) << times[0];
  }
  EXPECT_THAT(refusal_of([&] { traces_in(log_at({"soon"})); }), HasSubstr("no number, date or clock time"));
  EXPECT_THAT(refusal_of([&] { traces_in(log_at({"10:00", "2026-01-01"})); }), HasSubstr("cannot be compared"));
}

TEST(TraceFile, ANameOfAValueWinsOverATruthWord) {
  const std::vector<Variable> variables{{"s", {0, 2}, {"on", "off", "V"}}};
  EXPECT_EQ(parse_traces("s\nV\nON\noff\n2\ntrue\n", variables).at(0).trace.stem,
            (std::vector<Letter>{{2}, {0}, {1}, {2}, {1}}));
  EXPECT_THAT(refusal_of([&] { parse_traces("s\nof\non\n", variables); }),
              HasSubstr("'of' is neither a number nor a name"));
  EXPECT_THAT(refusal_of([&] { parse_traces("s\nL\non\n", variables); }), HasSubstr("'L' is neither"));
}

TEST(TraceFile, CharactersAndLineEndsMayStraddleTheBlocksOfALongLog) {
  std::string text = "x,peg[0]\r\n";
  std::string utf16 = "\xff\xfe";
  for (const char byte : text) utf16 += {byte, '\0'};
  constexpr std::size_t kRows = 20'000;
  for (std::size_t row = 0; row < kRows; ++row) {
    text += row % 5 == 0 ? "\u22123,\u00a04\r\n" : "\u22123,4\r\n";
    utf16.append("\x12\x22\x33\0,\0\x34\0\r\0\n\0", 12);
  }
  for (const std::string& bytes : {text, utf16})
    EXPECT_EQ(traces_in(bytes).at(0).trace.stem, std::vector<Letter>(kRows, {-3, 4}));
  EXPECT_THAT(refusal_of([&] { traces_in(text + "1,no number\r\n"); }), HasSubstr("t.csv:20002:3:"));
}

TEST(TraceFile, PartsSamplesAndKeepsTheirFirstTimes) {
  const std::vector<NumberedTrace> read = traces_in("_sample,_time,x,peg[0]\n7,1,1,1\n2,0,2,2\n7,2,3,3\n");
  ASSERT_EQ(read.size(), 2);
  EXPECT_EQ(read[0].sample, 7);
  EXPECT_EQ(read[0].first_time, 1);
  EXPECT_EQ(read[0].trace, (Trace{{{1, 1}, {3, 3}}}));
  EXPECT_EQ(read[1].trace, (Trace{{{2, 2}}}));
  EXPECT_EQ(traces_in("x,peg[0]\n").at(0).trace, Trace());
}

TEST(TraceFile, NamesThePlaceAndCauseOfAFault) {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"", "the file is empty"},
      {"1,2\n", "no row names the variables"},
      {"x\n1\n", "no column for the variable 'peg[0]'"},
      {"x,pge[0]\n1,2\n", "t.csv:1:3: error: the column 'pge[0]' is no variable; did you mean 'peg[0]'?"},
      {"x,peg[0],X\n1,2,3\n", "column 1 is already named like 'X'"},
      {"x,peg[0],loop\n1,2,1\n", "did you mean '_loop'?"},
      {"x,peg[0],_lop\n1,2,1\n", "did you mean '_loop'?"},
      {"x,peg[0]\n1,2\n3\n4,5\n", "t.csv:3:2: error: this row has no value for 'peg[0]'"},
      {"x peg[0]\n1 2 3\n5 2 3\n", "a row index only if it counts up by 1"},
      {"x peg[0]\n1 2 3\n2 2 3\n2 3\n", "the rows above have a row index"},
      {"t x peg[0] z\n1 2 3\n", "this row has 3 cells, but the header has 4"},
      {"t,x,peg[0],z\n1,2,3\n", "this row has 3 cells, but the header has 4"},
      {"x,peg[0]\n#N/A,2\n", "'#N/A' is not a number"},
      {"x,peg[0]\nn/a,n/a\n1,2\n", "'n/a' is not a number"},
      {"x,peg[0]\n1,2\nm,kg\n", "'m' is not a number"},
      {"# x peg[0]\nNaN NaN\n1 2\n", "'NaN' is not a number"},
      {"1,2\nx,peg[0]\n3,4\n", "line 1 looks like this row, but stands above the header"},
      {"# t x peg[0]\n# x beats peg[0]\n1 2 3\n", "could both be the header"},
      {"x,peg[0]\n# peg[0]: left, x: offset\n1,2\n", "lines 1 and 2 could both be the header"},
      {"x,peg[0]\n1,2\n# peg[0] in V, x in mV\n1,2\n", "could both be the header"},
      {"x;peg[0]\n#\u041D/\u0414;2\n", "is not a number"},
      {"peg[0] ,Max x\n1,2\n", "no column for the variable 'x'"},
      {"x (raw),x (smooth),peg[0]\n1,2,3\n", "already named like"},
      {"x_c,x_b,peg[0]\n1,2,3\n", "already named like"},
      {"x,peg[0]\n,2\n", "no value for 'x'"},
      {"x,peg[0]\n1,2,3\n", "this row has 3 cells, but the header has 2"},
      {"x,peg[0]\n1,2.5\n", "t.csv:2:3: error: '2.5' is not a whole number"},
      {"x,peg[0]\n1,two\n", "'two' is not a number"},
      {"x;peg[0]\n1;1.000\n", "ambiguous"},
      {"x,peg[0],_loop\n1,2,1\n1,2,0\n", "the loop has begun"},
      {"x,peg[0],_loop\n1,2,2\n", "must be 0 or 1"},
      {"x,peg[0],_time\n1,2,0\n1,2,2\n", "time 2 follows time 0"},
      {"x,peg[0],_time\n1,2,9223372036854775807\n1,2,-9223372036854775808\n", "follows time"},
  };
  for (const auto& fault : faults) EXPECT_THAT(refusal_of([&] { traces_in(fault.first); }), HasSubstr(fault.second));
  EXPECT_THAT(refusal_of([] { parse_traces("ab,Ab\n1,2\n", {{"ab"}, {"AB"}}); }), HasSubstr("only in letter case"));
}

}  // namespace
}  // namespace stcsp::testing

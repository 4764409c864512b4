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
           "x, peg[0], _loop\n\u22123,\u00a04.0, 0\n\n,,\n+5 , 6.00, 1.0\n\n",
           "_LOOP,Peg[0],X,_Time\n0,4,-3,1\n1,6,5,2\n",
           ",x,note,peg[0],_loop,,\n0,-3,\"a, b\",4,0,,\n1,5,,6,1,,\n",
       }) {
    const std::vector<NumberedTrace> read = traces_in(text);
    ASSERT_EQ(read.size(), 1) << text;
    EXPECT_EQ(read[0].trace, (Trace{{{-3, 4}}, {{5, 6}}})) << text;
  }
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
      {"x,peg[0]\n1,2\n3\n4,5\n", "t.csv:3:1: error: this row has no value for 'peg[0]'"},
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

// Hands the exports to the programs that they are for: Graphviz, MiniZinc and a C compiler.
#include <sstream>

#include "harness/automaton_checks.hpp"
#include "harness/program.hpp"
#include "stcsp/pictures.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::testing {
namespace {

TEST(Picture, LeavesOutFreeVariablesAndGivesFixedOnesToTheState) {
  const std::string dot = text_of(wait_for_nine(), Format::Dot);
  EXPECT_THAT(dot, HasSubstr("0 -> 0 [label=\"x=0..8 y=0\"]"));
  EXPECT_THAT(dot, HasSubstr("1 [shape=doublecircle];\n  1 -> 1 [label=\"any\"]"));
  EXPECT_THAT(text_of(wait_for_nine(), Format::Svg),
              ::testing::AllOf(HasSubstr(">y=0</text>"), HasSubstr(" x=9 </text>")));
  EXPECT_THAT(text_of(Automaton(), Format::Svg), HasSubstr(">no solution</text>"));
}

TEST(Picture, ShowsOddNamesAsTheyAre) {
  const Automaton odd = automaton_of({{R"(a"<b>&lt;\n)", {0, 1}}}, {{true, {{0, {{1, 1}}}}}});
  EXPECT_THAT(text_of(odd, Format::Svg), HasSubstr(R"(>a&quot;&lt;b&gt;&amp;lt;\n=1</text>)"));
}

TEST(Picture, OfATangleHasItsFirstStatesAndStaysNarrow) {
  const Model tangle =
      parse_model("var x : [0, 148]; var d : [0, 3]; first x == 0; next x == (x * 37 + d * d * 11 + d * x) % 149;");
  const std::string picture = text_of(solve(tangle).automaton, Format::Svg);
  EXPECT_THAT(picture, HasSubstr(" of 150 states"));
  EXPECT_LE(std::stoi(picture.substr(picture.find("width=") + 7)), 1440);
}

TEST(Picture, ShowsOnlyTheNamedVariablesAndAnArrayAsOne) {
  std::ostringstream out;
  write_picture(out, solve(parse_model("var a[2] : [0.0, 2.0]; var b : bool; a[0] == 0.5; a[1] == 2; b;")).automaton,
                {"a"});
  EXPECT_THAT(out.str(), HasSubstr(">a=[0.5 2.0]</text>"));
}

TEST(Picture, OfALongTraceEndsSoonAfterItsViolation) {
  std::ostringstream out;
  write_picture(out, {{"a<b", {0, 9}}}, {std::vector<Letter>(5000, {7}), {}}, {.violation = 4000});
  EXPECT_THAT(out.str(), ::testing::AllOf(HasSubstr(">violation<"), HasSubstr(">4000<"), HasSubstr(" of 5000"),
                                          HasSubstr("a&#60;b")));
  EXPECT_EQ(out.str().find(">0<"), std::string::npos);
}

TEST(Picture, CutsALongNameBetweenCharacters) {
  const std::string start(31, 'a');
  std::ostringstream out;
  write_picture(out, {{start + "\u00e9", {0, 1}}}, {{{0}}, {}}, {});
  EXPECT_THAT(out.str(), HasSubstr(start + "</text>"));
}

// Counts a solution as often as the solver finds it.
std::string minizinc_solutions(const Automaton& automaton, const Prefixes& prefixes) {
  std::ostringstream model;
  write_minizinc(model, automaton, prefixes);
  const TemporaryFolder folder;
  const Outcome outcome = run_program({"minizinc", "--solver", "gecode", "--all-solutions", "--non-unique",
                                       "--output-mode", "json", folder.write("m.mzn", model.str())});
  EXPECT_EQ(outcome.exit_code, 0) << outcome;
  EXPECT_THAT(outcome.out, HasSubstr("====="));
  std::size_t found = 0;
  for (std::size_t begin = 0, end = 0; (end = outcome.out.find("----------", begin)) != std::string::npos; ++found) {
    std::string numbers = outcome.out.substr(begin, end - begin);
    begin = end + 10;
    for (char& byte : numbers) byte = byte == '-' || (byte >= '0' && byte <= '9') ? byte : ' ';
    std::istringstream values(numbers);
    Trace trace{std::vector<Letter>(prefixes.length, Letter(automaton.variables().size()))};
    for (std::size_t variable = 0; variable < automaton.variables().size(); ++variable) {
      for (Letter& letter : trace.stem) values >> letter[variable];
    }
    EXPECT_TRUE(values && check(automaton, trace).accepted()) << numbers;
  }
  return std::to_string(found);
}

TEST(MiniZinc, FindsAsManySolutionsAsCountDoes) {
  for_seeds(6, [](Random& random) {
    const Table table = random_table(random, random_variables(random));
    const Automaton automaton = to_automaton(random, table);
    const Prefixes prefixes{table.letters.size() > 6 ? 2U : 3U, random.percent(50)};
    EXPECT_EQ(minizinc_solutions(automaton, prefixes), count(automaton, prefixes));
  });
}

TEST(MiniZinc, CopesWithTheEdgeCases) {
  EXPECT_EQ(minizinc_solutions(wait_for_nine(), {2, true}), "29");
  EXPECT_EQ(minizinc_solutions(wait_for_nine(), {0}), "1");
  EXPECT_EQ(minizinc_solutions(wait_for_nine(), {0, true}), "0");
  EXPECT_EQ(minizinc_solutions(Automaton(wait_for_nine().variables()), {2}), "0");
  EXPECT_EQ(minizinc_solutions(all_streams({{"var", {0, 1}}, {"a[b]", {0, 1}}, {"a_b", {0, 0}}, {"_", {1, 1}}}), {2}),
            "16");
}

constexpr const char* kStrictC = "cc -std=c99 -Wall -Wextra -Wconversion -pedantic -Werror";

std::string header_of(const Automaton& strategy, const std::string& name) {
  std::ostringstream header;
  write_controller(header, strategy, name);
  return header.str();
}

// C statements that feed a solution's inputs to a controller, and return `code` unless it answers with the rest.
std::string replay_in_c(const Automaton& strategy, const Game& game, const std::string& name, int code) {
  std::ostringstream c;
  c << "{ " << name << "_state s = " << name << "_start(); " << name << "_inputs in = {0}; " << name
    << "_outputs out;\n";
  StateId state = 0;
  const std::vector<Trace> traces = sample(strategy, {12}, 1, code);
  for (const Letter& letter : traces.at(0).stem) {
    std::ostringstream wrong;
    for (std::size_t at = 0; at < letter.size(); ++at) {
      const std::string& field = strategy.variables()[at].name;
      const std::string value = letter[at] == INT64_MIN ? "-9223372036854775807 - 1" : std::to_string(letter[at]);
      if (std::count(game.inputs.begin(), game.inputs.end(), field) != 0) {
        c << "in." << field << " = " << value << "; ";
      } else {
        wrong << " || out." << field << " != " << value;
      }
    }
    if (game.simultaneous) c << name << "_choose(&s, &out); if (0" << wrong.str() << ") return " << code << ";\n";
    state = strategy.after(state, letter).value_or(0);
    c << "if (!" << name << "_step(&s, &in, &out) || " << name << "_goal_met(&s) != " << strategy.accepting(state)
      << wrong.str() << ") return " << code << ";\n";
  }
  return c.str() + "}\n";
}

TEST(ControllerHeader, PlaysAsItsStrategyDoes) {
  std::string headers;
  std::string body;
  Random random(1);
  for (int made = 1; made <= 30;) {
    const Table table = random_table(random, random_variables(random));
    Game game{{}, random.percent(50)};
    for (const Variable& variable : table.variables) {
      if (random.percent(50)) game.inputs.push_back(variable.name);
    }
    const std::optional<Automaton> strategy = control(to_automaton(random, table, random.percent(30)), game);
    if (!strategy) continue;
    const std::string name = "c" + std::to_string(made);
    headers += header_of(from_json(text_of(*strategy)), name);
    body += replay_in_c(*strategy, game, name, made++);
  }
  const Automaton keywords = all_streams({{"int", {0, 1}}, {"p[0]", {0, 1}}, {"p_0", {0, 1}}, {"class", {0, 1}}});
  headers += header_of(control(keywords, {{"int", "p_0"}}).value_or(Automaton()), "9 lives");
  body +=
      "{ v9_lives_state s = v9_lives_start(); v9_lives_inputs in = {2, 0}; v9_lives_outputs out;\n"
      "if (v9_lives_step(&s, &in, &out)) return 99; }\n";
  EXPECT_THAT(headers, Not(HasSubstr("#include")));
  const TemporaryFolder folder;
  folder.write("main.c", headers + "int main(void) {\n" + body + "return 0;\n}\n");
  const Outcome outcome =
      run_shell(std::string(kStrictC) + " main.c && ./a.out && c++ -x c++ -fsyntax-only -Wall -Werror main.c",
                {.folder = folder.path()});
  EXPECT_EQ(outcome.exit_code, 0) << outcome;
}

TEST(ControllerHeader, IsRefusedForWhatIsNoStrategy) {
  EXPECT_THAT(refusal_of([] { header_of(wait_for_nine(), "c"); }), HasSubstr("names no inputs"));
  const std::string edited =
      R"({"strategy": {"inputs": ["x"], "simultaneous": false}, )" + text_of(wait_for_nine()).substr(1);
  EXPECT_THAT(refusal_of([&] { header_of(from_json(edited), "c"); }), HasSubstr("defeats it"));
}

}  // namespace
}  // namespace stcsp::testing

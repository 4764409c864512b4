#include "model/definitions.hpp"
#include "reading.hpp"
#include "stcsp/columns.hpp"
#include "stcsp/queries.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::testing {
namespace {

const std::string kLocals = "local u : [0, 3]; local v : [0, 3]; ";

bool have_the_same_solutions(const std::string& one, const std::string& other) {
  const Automaton a = solve(parse_model(one)).automaton;
  const Automaton b = solve(parse_model(other)).automaton;
  return a.variables() == b.variables() && !find_missing(a, b) && !find_missing(b, a);
}

TEST(Locals, MayBeDefinedInAnyOrderAndEitherWayRound) {
  for (const char* text : {
           "u == v; a == v;",
           "u == 0 fby v; v == u;",
           "first u == first a; next u == next a; v == v; v == u;",
           "first u == 0; (u + 1) % 4 == next u; v == prev (v, 2, 1);",
           "first u == first v; next u == u; first v == 0; next v == next u;",
           "first u == first a; next u == first u; v == next (0 fby u);",
       }) {
    EXPECT_EQ(whole_error(kDeclared + kLocals + text), "no error") << text;
  }
}

TEST(Locals, ThatAreNotDefinedAreNamed) {
  const auto error = [](const std::string& text) { return error_in(kLocals + text); };
  EXPECT_TRUE(contains(error("u == v + 1; v >= a;"), "2:25: error: the local 'v' is not defined; write"));
  EXPECT_TRUE(contains(error("u == a; first v == 0;"), "'v' is not defined after time 0"));
  EXPECT_TRUE(contains(error("u == a; next v == a;"), "'v' is not defined at time 0"));
  EXPECT_TRUE(contains(error("u == a; v == next a;"), "'v' is not defined: its equation reads a later time"));
  EXPECT_TRUE(contains(error("u == a; v == a @ 1;"), "reads a later time"));
  EXPECT_TRUE(contains(error("u == a; first v == 0; next v == next next a;"), "reads a later time"));
  EXPECT_TRUE(contains(error("u == a; v == first v;"), "depends on itself"));
  EXPECT_TRUE(contains(error("u == v; v == 3 - u;"), "depends on itself"));
  EXPECT_TRUE(contains(error("u == a; first v == 0; next v == next v;"), "depends on itself"));
  EXPECT_TRUE(contains(error("u == a; assume v == a;"), "'v' is not defined"));
  EXPECT_TRUE(contains(error_in("local w[2] : bool; w[0] == 1;"), "'w[1]' is not defined"));
}

TEST(Locals, AreLeftOutOfTheSolutionsAndTheirRangeIsAConstraint) {
  EXPECT_TRUE(have_the_same_solutions("local run : [0, 2]; var x : bool; run == if x then prev (run, 1, 0) + 1 else 0;",
                                      "var x : bool; x + next x + next (x, 2) <= 2;"));
  EXPECT_TRUE(have_the_same_solutions("var x : [0, 9]; local twice : [3, 8]; twice == 2 * x;",
                                      "var x : [0, 9]; x >= 2; x <= 4;"));
  EXPECT_TRUE(have_the_same_solutions("var x : [0, 3]; local q : [0, 9]; q == 6 / x; next q != q;",
                                      "var x : [0, 3]; x != 0; next x != x;"));
  EXPECT_TRUE(have_the_same_solutions(
      "var x : bool; local h[2] : bool; h[1] == 0 fby h[0]; first h[0] == 1; next h[0] == x; x != h[1];",
      "var x : bool; x != 0 fby 1 fby x;"));
}

TEST(Definitions, AlsoTellWhichVariablesALogMayLack) {
  const Model model = parse_model(kDeclared + "b == 0 fby a; c == 0 fby p[0]; p[1] == 0 fby c;");
  detail::Budget budget;
  const auto definitions = detail::find_definitions(model.data(), {false, true, true, true, true, false}, budget);
  std::vector<bool> defined;
  defined.reserve(definitions.size());
  for (const auto& definition : definitions) defined.push_back(definition.has_value());
  EXPECT_EQ(defined, (std::vector<bool>{false, true, false, false, false, false}));
}

TEST(Columns, ShowLocalsAndLetsWithTheirNamesAndPlaces) {
  const Model model = parse_model(
      "enum Side {LEFT, RIGHT}; var x : bool; local turn[1] : bool; turn[0] == 0 fby (1 - turn[0]);"
      "let side = if turn[0] then RIGHT else LEFT; let half = 0.5 * next x; let far = turn[0] @ 1000000000001;");
  const Columns columns = select_columns(model, {{{0}}, {{1}}}, {"side", "half", "far", "turn"});
  EXPECT_EQ(columns.variables[0].names, (std::vector<std::string>{"LEFT", "RIGHT"}));
  EXPECT_EQ(columns.variables[1].places, 1U);
  EXPECT_EQ(columns.trace, (Trace{{{0, 5, 1, 0}}, {{1, 5, 1, 1}, {0, 5, 1, 0}}}));
  EXPECT_TRUE(columns.reads_ahead);
  EXPECT_EQ(select_columns(model, {{{0}, {1}}, {}}, {"side"}).trace, (Trace{{{0}, {1}}, {}}));
  EXPECT_THROW(select_columns(model, {{{0}}, {}}, {"half"}), InputError);
  EXPECT_THROW(select_columns(model, {{{2}}, {}}, {"x"}), InputError);
  EXPECT_THROW(select_columns(model, {}, {"sides"}), InputError);
}

}  // namespace
}  // namespace stcsp::testing

#include "harness/automaton_checks.hpp"

namespace stcsp::testing {
namespace {

// The same solutions, with the variables declared in the opposite order.
Automaton with_variables_reversed(const Automaton& automaton) {
  std::vector<Row> rows;
  for (StateId state = 0; state < automaton.state_count(); ++state) {
    rows.push_back({automaton.accepting(state), automaton.edges(state)});
    for (Edge& edge : rows.back().edges) std::reverse(edge.values.begin(), edge.values.end());
  }
  return automaton_of({automaton.variables().rbegin(), automaton.variables().rend()}, rows);
}

TEST(Compare, AgreesWithTheProductOfTables) {
  int equal = 0;
  int included = 0;
  int neither = 0;
  for_seeds(600, [&](Random& random) {
    const Table base = random_table(random, random_variables(random));
    Table left = unfolded(random, base);
    Table right = random.percent(15) ? random_table(random, base.variables) : mutated(random, unfolded(random, base));
    if (random.percent(50)) std::swap(left, right);
    const bool stretched = random.percent(25);
    const Automaton first = to_automaton(random, left, stretched);
    const Automaton second = with_variables_reversed(to_automaton(random, right, stretched));
    const auto accepts = [&](const Table& table, const Trace& trace) {
      return table.accepts(stretched ? shrunk(table, trace) : trace);
    };

    const std::optional<Difference> difference = find_difference(first, second);
    EXPECT_EQ(!difference, same_solutions(left, right));
    if (difference) {
      EXPECT_EQ(accepts(left, difference->trace), difference->in_first);
      EXPECT_NE(accepts(right, difference->trace), difference->in_first);
    }
    const std::optional<Trace> missing = find_missing(first, second);
    EXPECT_EQ(!missing, includes(left, left.start(), right, right.start()));
    EXPECT_TRUE(!missing || (accepts(right, *missing) && !accepts(left, *missing)));
    ++(!difference ? equal : !missing ? included : neither);
  });
  EXPECT_GT(std::min({equal, included, neither}), 50);
}

TEST(Compare, AllowsOtherDeclaredRanges) {
  const Automaton digits = all_streams({{"x", {0, 9}}});
  EXPECT_FALSE(find_difference(digits, automaton_of({{"x", kAllValues}}, {{true, {{0, {{0, 9}}}}}})));
  EXPECT_EQ(find_missing(digits, all_streams({{"x", {0, 10}}})).value_or(Trace()).stem, std::vector<Letter>{{10}});
}

TEST(Compare, PairsVariablesByNameOrPosition) {
  const Automaton xy = all_streams({{"x", {0, 1}}, {"y", {0, 2}}});
  const Automaton ab = all_streams({{"a", {0, 1}}, {"b", {0, 2}}});
  EXPECT_THAT(refusal_of([&] { find_difference(xy, ab); }), HasSubstr("only the first has 'x'"));
  EXPECT_FALSE(find_difference(xy, ab, Matching::ByPosition));
  EXPECT_FALSE(find_difference(xy, with_variables_reversed(xy)));
  EXPECT_TRUE(find_difference(xy, with_variables_reversed(xy), Matching::ByPosition));
  const Automaton x = all_streams({{"x", {0, 1}}});
  EXPECT_THAT(refusal_of([&] { find_difference(x, xy); }), HasSubstr("only the second has 'y'"));
  EXPECT_THAT(refusal_of([&] { find_difference(x, xy, Matching::ByPosition); }), HasSubstr("has 1 and the second 2"));
  EXPECT_THAT(refusal_of([&] { find_missing(xy, x); }), HasSubstr("only the first has 'y'"));
  EXPECT_THAT(refusal_of([&] { find_missing(x, ab); }), HasSubstr("only the first has 'x'"));
  EXPECT_FALSE(find_missing(x, ab, Matching::ByPosition));
}

TEST(Compare, APropertyOverFewerVariablesLeavesTheOthersFree) {
  const auto solved = [](const std::string& text) { return solve(parse_model(text)).automaton; };
  const std::string declared = "var a : [0, 3]; var x : [0, 3]; var b : [0, 1];";
  const Automaton system = solved(declared + "first a == 0; next a == (a + b) % 4; x >= a; x <= a + b;");
  for (const std::string property : {"x <= 3;", "x <= 2;", "first x <= 1;", "first x == 0;", "eventually x eq 2;",
                                     "x eq 1 -> next x ne 0;", "always eventually x ne 1;"}) {
    const Automaton narrow = solved("var x : [0, 3];" + property);
    const std::optional<Trace> missing = find_missing(narrow, system);
    const Automaton widened = solved("var x : [0, 3]; var a : [0, 3]; var b : [0, 1];" + property);
    ASSERT_EQ(missing.has_value(), find_missing(widened, system).has_value()) << property;
    if (!missing) continue;
    EXPECT_FALSE(check(widened, *missing).accepted()) << property;
    Trace reordered = *missing;
    for (std::vector<Letter>* part : {&reordered.stem, &reordered.loop}) {
      for (Letter& letter : *part) std::swap(letter.at(0), letter.at(1));
    }
    EXPECT_EQ(check(system, reordered).verdict, Verdict::Solution) << property;
  }
}

TEST(Compare, StopsAtTheNodeLimit) {
  const Automaton all = ring_of(1009, 1);
  EXPECT_THROW(find_difference(all, ring_of(1013, 1), Matching::ByName, {.max_nodes = 5000}), Stopped);
  EXPECT_FALSE(find_difference(all, all, Matching::ByName, {.max_nodes = 1009}));
}

}  // namespace
}  // namespace stcsp::testing

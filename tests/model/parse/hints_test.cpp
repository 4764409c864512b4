// A hint must never suggest text with another meaning.
#include "reading.hpp"

namespace stcsp::testing {
namespace {

struct Advice {
  const char* text;
  const char* says;
  const char* never = nullptr;
};

void expect_advice(std::initializer_list<Advice> cases) {
  for (const auto& [text, says, never] : cases) {
    const std::string error = error_in(text);
    EXPECT_TRUE(contains(error, says)) << text;
    if (never != nullptr) {
      EXPECT_FALSE(contains(error, never)) << text << '\n' << error;
    }
  }
}

std::string warnings_in(const std::string& text) {
  const Model model = parse_model(kDeclared + text);
  std::string all;
  for (const std::string& warning : model.warnings()) all += headline(warning) + '\n';
  return all;
}

TEST(Hints, OperatorsOnBitsAreNotTakenForLogicOrComparisons) {
  expect_advice({
      {"a == b & 15;", "'x % pow (2, k)'", "'and'"},
      {"a == b | 2;", "no operators on bits", "'or'"},
      {"a == b ^ 2;", "'pow (a, k)'", " ne "},
      {"a & b;", "between conditions write 'and'"},
      {"a == ~b;", "'(-1 - x)'"},
      {"a == 1 << b;", "'x * pow (2, k)'", "'lt'"},
      {"1 << b == a;", "'x * pow (2, k)'", "'lt'"},
      {"a == (1 << b);", "'x * pow (2, k)'", "'lt'"},
      {"a and b == c >> 1;", "'x / pow (2, k)'", "'gt'"},
  });
}

TEST(Hints, AnAssignmentIsNotTakenForAnEquationAtOneTime) {
  expect_advice({
      {"a := a + 1;", "'next x == e'", "'==' in a constraint"},
      {"a = a + 1;", "'next x == e'"},
      {"a -= 1;", "'next x == x - 1'"},
      {"a++;", "'next x == x + 1'"},
      {"a /= 2;", "'next x == x / 2'"},
  });
}

TEST(Hints, AnotherWordIsNotTakenForAMistypedOne) {
  expect_advice({
      {"a nor b;", "'not (a or b)'", "did you mean"},
      {"a nand b;", "'not (a and b)'", "did you mean"},
      {"a lte b;", "'le'", "'lt'"},
      {"a geq b;", "'ge'", "'eq'"},
      {"a xnor b;", "expected ';'", "did you mean"},
      {"a == sin (b);", "unknown variable", "did you mean"},
      {"a == sub (b, c);", "unknown variable", "did you mean"},
      {"minimise a;", "did you mean 'minimize'?"},
      {"a AND b;", "did you mean 'and'?"},
      {"a == True;", "did you mean 'true'?"},
  });
}

TEST(Hints, ASpellingWithSeveralMeaningsGetsEachNamed) {
  expect_advice({
      {"a ~= b;", "'!='", "'(not a)'"},
      {"<> a;", "'eventually p;'"},
      {"a == b <-> c;", "0 or 1", "'lt'"},
      {"a == b == c;", "'a == b; b == c;'"},
      {"a mod 2 == 0;", "the sign of its left side"},
      {"a xor b;", "0 or 1"},
      {"a in 1..2;", "'x ge 1 and x le 5'"},
      {"a == 1e3;", "like '1000'"},
      {"a == .5;", "a digit on each side", ".."},
      {"a.b == 1;", "unexpected character", ".."},
      {"a == b // 2;\n", "'/' divides"},
      {"#include \"x.csp\"", "'include \"rules.csp\";'", "comment"},
      {"always (eventually a);", "'always eventually p;'", "leave"},
      {"a -> always b;", "'always eventually p;'", "leave"},
  });
}

TEST(Hints, ShowOurSpellingOfCommonForms) {
  expect_advice({
      {"count (p, 1) == 2;", "'sum (i in 0..9) (x[i] eq 1)'"},
      {"const N = 2 ^ 3;", "'pow (a, k)'"},
      {"a == pow (2, b);", "list the powers in an 'arr'"},
      {"a == next^3 b;", "'next (x, k)'", "pow"},
      {"if a { b == 1; }", "'c -> x eq 1;'"},
      {"if a then { b == 1; }", "'c -> x eq 1;'"},
      {"var x : {0, 1};", "'[0, 1]'"},
      {"a == max ([b, c]);", "'max (x, y)'"},
      {"a == prev b;", "'prev (x, 1, d)'"},
      {"a == prev (b);", "'prev (e, k, d)'"},
      {"eventually always a;", "no deterministic automaton"},
      {"a -> eventually always b;", "settled <= next settled"},
  });
}

TEST(Hints, TheSuggestedArithmeticHasTheMeaningThatItClaims) {
  const auto value_of = [](const std::string& text) {
    return parse_model("const V = " + text + "; var v : [V, V];").variables()[0].range.min;
  };
  EXPECT_EQ(value_of("181 % pow (2, 4)"), 181 & 15);
  EXPECT_EQ(value_of("181 / pow (2, 4) % 2"), (181 >> 4) & 1);
  EXPECT_EQ(value_of("5 * pow (2, 3)"), 5 << 3);
  EXPECT_EQ(value_of("(-1 - 181)"), ~181);
  EXPECT_EQ(value_of("(-7 % 3 + 3) % 3"), 2);
  EXPECT_EQ(value_of("(7 % -3 + -3) % -3"), -2);
}

TEST(Warnings, FirstBeforeAnAndFixesTheRestForEver) {
  EXPECT_TRUE(contains(warnings_in("first a eq 0 and b eq 0;"), "2:1: warning: 'first' takes only the operand"));
  EXPECT_EQ(parse_model(kDeclared + "forall i in 0..2 { first p[i] eq 0 and b eq i; }").warnings().size(), 1U);
  for (const char* clear : {"first (a eq 0 and b eq 0);", "first a eq 0 and first b eq 0;", "first a eq 0 and b @ 2;",
                            "first a eq b and c;", "first a eq 0 or b eq 0;", "first a eq 0 and b -> c;"}) {
    EXPECT_EQ(warnings_in(clear), "") << clear;
  }
}

TEST(Warnings, AFoldOverFixedTimesIsNoWindow) {
  EXPECT_TRUE(
      contains(warnings_in("sum (k in 0..6) (a @ k) <= 5;"), "2:20: warning: 'e @ k' is e at the fixed time k"));
  EXPECT_TRUE(contains(warnings_in("any (k in 0..2) (a @ (k + 1) eq 0);"), "'next (e, k)'"));
  for (const char* clear : {"forall k in 0..2 { a @ k == k; }", "sum (k in 0..2) (p[k] @ 3) <= 5;",
                            "a @ (sum (k in 0..2) (k)) == 0;", "sum (k in 0..6) (first next (a, k)) <= 5;"}) {
    EXPECT_EQ(warnings_in(clear), "") << clear;
  }
}

TEST(Warnings, AChainOfComparisonsKeepsItsOwnOperators) {
  EXPECT_TRUE(contains(warnings_in("a lt b le c;"), "'a lt x and x le b'"));
}

}  // namespace
}  // namespace stcsp::testing

// Windows, functions, enums, files and the statements that came with them.
#include <filesystem>

#include "harness/temporary_folder.hpp"
#include "reading.hpp"

namespace stcsp::testing {
namespace {

TEST(Windows, ExpandToNextAndFby) {
  EXPECT_EQ(expanded("a == next (b + 1, 2);"), "a == next next (b + 1);");
  EXPECT_EQ(expanded("a == next (b, 0) + next (c);"), "a == b + next c;");
  EXPECT_EQ(expanded("a == prev (b, 2, -1);"), "a == -1 fby -1 fby b;");
  EXPECT_EQ(expanded("a == prev (b, 0, 7);"), "a == b;");
  EXPECT_EQ(expanded("sum (k in 0..2) (next (a, k)) <= 5;"), "a + next a + next next a <= 5;");
  EXPECT_EQ(expanded("a == min (next (b), c);"), "a == min (next b, c);");
  EXPECT_EQ(expanded("a == next next (b, 2) @ 1;"), "a == next next next b @ 1;");
}

TEST(Windows, NeedConstantsInRange) {
  EXPECT_TRUE(contains(error_in("a == next (b, c);"), "the number of steps must be a constant"));
  EXPECT_TRUE(contains(error_in("a == next (b, -1);"), "negative: -1"));
  EXPECT_TRUE(contains(error_in("a == prev (b, 1, c);"), "the last argument of 'prev' must be a constant"));
  EXPECT_TRUE(contains(error_in("a == prev (b, 1000001, 0);"), "the limit of 1,000,000 steps"));
  EXPECT_TRUE(contains(error_in("a == next (b, 1, 2);"), "as in 'next (e, k)'"));
}

TEST(Constants, HaveHexadecimalPowersLengthsAndTruthValues) {
  EXPECT_EQ(expanded("a < 0xFf + 0X10;"), "a < 271;");
  EXPECT_EQ(expanded("a > -0x8000000000000000;"), "a > -9223372036854775808;");
  EXPECT_EQ(expanded("a < pow (3, 5) + pow (0, 0) + true + false;"), "a < 245;");
  EXPECT_EQ(expanded("a == pow (b, 3);"), "a == b * b * b;");
  EXPECT_EQ(expanded("arr m : {{1, 2, 3}, {4, 5, 6}}; a < 10 * length (m) + length (m[1]);"), "a < 23;");
  EXPECT_TRUE(contains(error_in("a < 0x8000000000000000;"), "does not fit"));
  EXPECT_TRUE(contains(error_in("a < 0x10000000000000000;"), "does not fit"));
  EXPECT_TRUE(contains(error_in("a < 0x;"), "neither a number nor a name"));
  EXPECT_TRUE(contains(error_in("a < 0xFG;"), "neither a number nor a name"));
  EXPECT_TRUE(contains(error_in("a < pow (2, 63);"), "overflow"));
  EXPECT_TRUE(contains(error_in("a < pow (2, -1);"), "the exponent is negative"));
  EXPECT_TRUE(contains(error_in("a < length (b);"), "needs an array"));
}

TEST(Functions, AreExpandedWhereTheyAreCalled) {
  EXPECT_EQ(expanded("let f(x, y) = x * next y; a == f(b + 1, f(c, c));"), "a == (b + 1) * next (c * next c);");
  EXPECT_EQ(expanded("let twice(a) = 2 * a; twice(b) == a;"), "2 * b == a;");
  EXPECT_EQ(expanded("let f() = b; let g(n) = sum (i in 0..n) (p[i] * f()); a == g(1);"), "a == p[0] * b + p[1] * b;");
  EXPECT_EQ(expanded("forall i in 1..2 { let f(x) = x + i; a < f(b); }"), "a < b + 1; a < b + 2;");
  EXPECT_EQ(expanded("let sq(n) = n * n; const N = sq(3); a < N;"), "a < 9;");
  EXPECT_EQ(expanded("let max(x, y) = max (x, y) + 1; a == max(b, c);"), "a == max (b, c) + 1;");
}

TEST(Functions, TakeArraysAndTheirRows) {
  const std::string dot = "let dot(u, v) = sum (i in 0..length (u) - 1) (u[i] * v[i]); arr w : {{1, 2, 3}, {4, 5, 6}};";
  EXPECT_EQ(expanded(dot + "a == dot(p, w[1]);"), "a == p[0] * 4 + p[1] * 5 + p[2] * 6;");
  EXPECT_EQ(expanded("let total(v) = sum (v); let pass(v) = total(v); pass(p) == pass(a);"),
            "p[0] + p[1] + p[2] == a;");
  EXPECT_EQ(expanded("var q[2][2] : bool; let row(m, i) = sum (m[i]); row(q, 1) == q[0][1];"),
            "q[1][0] + q[1][1] == q[0][1];");
  EXPECT_EQ(expanded("let pick(v) = v[a]; pick(p) == 1;"), "p[a] == 1;");
  EXPECT_EQ(expanded("let ok(v) = table (v) in {(0, 1, 2)}; ok(p);"), expanded("table (p) in {(0, 1, 2)};"));
}

TEST(Functions, MisuseIsNamedWithItsCall) {
  EXPECT_TRUE(contains(error_in("let f(x) = f(x - 1);"), "cannot call itself"));
  EXPECT_TRUE(contains(error_in("let f(x) = y;"), "unknown variable 'y'"));
  EXPECT_TRUE(contains(error_in("let f(x, x) = x;"), "already declared"));
  EXPECT_TRUE(contains(error_in("let f(x) = x; f(a, b);"), "'f' takes 1 argument, but gets 2"));
  EXPECT_TRUE(contains(error_in("let f(x) = x; f == 1;"), "is a function"));
  EXPECT_TRUE(contains(error_in("let f(x) = x; x == 1;"), "only inside its loop or function"));
  EXPECT_EQ(error_in("let f(x) = x + 1;\nf(p);"),
            "2:14: error: 'p' is an array that takes 1 index (in the call of 'f' on line 3)");
  EXPECT_TRUE(contains(error_in("let f(x) = x[0]; f(a);"), "needs an array"));
  EXPECT_TRUE(contains(error_in("let f(x) = x[0][0]; f(p);"), "takes 1 index"));
  EXPECT_TRUE(contains(error_in("let f(x) = x[3]; f(p);"), "index 3 is outside 'p'"));
  EXPECT_TRUE(contains(error_in("var q[2][2] : bool; all (q[a]);"), "needs a constant index"));
  EXPECT_TRUE(contains(error_in("let ok(v) = table (v) in {(0, 1)}; ok(p);"), "the table has 3 columns"));
}

TEST(Functions, ThatDoubleAtEachLevelAreRefusedBeforeTheyRun) {
  std::string text = "let f0(x) = x + 1;";
  for (int level = 1; level <= 80; ++level) {
    text += replaced(replaced("let fN(x) = fM(x) + fM(x + 1);", "N", std::to_string(level)), "M",
                     std::to_string(level - 1));
  }
  EXPECT_TRUE(contains(error_in(text + "f80(a) > 0;"), "more than the limit of 10,000,000 times"));
}

TEST(Enums, AreConstantsAndARange) {
  const Model model = parse_model("enum Shift {OFF, DAY, NIGHT,}; var s[2] : Shift; var on : bool; s[0] == NIGHT;");
  EXPECT_EQ(model.variables()[1].range, (Range{0, 2}));
  EXPECT_EQ(model.variables()[1].names, (std::vector<std::string>{"OFF", "DAY", "NIGHT"}));
  EXPECT_EQ(model.variables()[2].range, (Range{0, 1}));
  EXPECT_TRUE(model.variables()[2].names.empty());
  EXPECT_EQ(parse_model(normal_form(model)).variables()[1].names, model.variables()[1].names);
  EXPECT_EQ(expanded("enum E {X, Y}; forall e in E { a != e + length (E); }"), "a != 2; a != 3;");
  EXPECT_TRUE(contains(error_in("enum E {X, a};"), "'a' is already declared"));
  EXPECT_TRUE(contains(error_in("enum E {};"), "expected a name"));
  EXPECT_TRUE(contains(error_in("enum E {X}; a == E;"), "is an enum"));
}

TEST(ArrayFiles, HaveOneDimensionForOneRowOrColumn) {
  const TemporaryFolder folder;
  folder.write("row.csv", "3,1,4\n");
  folder.write("column.csv", "cost\n3\n1\n4\n");
  folder.write("square.csv", "from,to\n1,2\n3,4\n5,6\n");
  folder.write("ragged.csv", "1,2\n3\n");
  const ParseOptions options{.file_name = folder.path("m.csp")};
  const auto read = [&](const std::string& text) { return constraints_of(parse_model(kDeclared + text, options)); };
  EXPECT_EQ(read("arr d : \"row.csv\"; a < d[2] * length (d);"), "a < 12;");
  EXPECT_EQ(read("arr d : \"column.csv\"; a == d[b];"), "arr _a1 : {3, 1, 4}; a == _a1[b];");
  EXPECT_EQ(read("arr d : \"square.csv\"; a < d[2][0] * length (d);"), "a < 15;");
  EXPECT_TRUE(contains(whole_error("arr d : \"ragged.csv\";", options), "ragged.csv:2:"));
  EXPECT_TRUE(contains(whole_error("arr d : \"none.csv\";", options), "m.csp:1:9: error: cannot read"));
}

TEST(Include, ReadsEachFileOnceRelativeToTheFileThatNamesIt) {
  const TemporaryFolder folder;
  folder.write("lib/rules.csp", "include \"base.csp\";\nlet up(e) = next e gt e;\nx != 1;\ntable (x) in \"ok.csv\";");
  folder.write("lib/base.csp", "const N = 3;\nvar x : [0, N];");
  folder.write("lib/ok.csv", "0\n2\n");
  const Model model =
      load_model(folder.write("m.csp", "include \"lib/rules.csp\"; include \"lib/../lib/base.csp\";\n\nup(x);"),
                 {.defines = {{"N", 5}}});
  EXPECT_EQ(model.variables(), (std::vector<Variable>{{"x", {0, 5}}}));
  const detail::ModelData& data = model.data();
  ASSERT_EQ(data.constraints.size(), 3U);
  EXPECT_EQ(detail::constraint_text(data, 0), "x != 1;");
  EXPECT_EQ(data.sources.name(data.constraints[0].place), folder.path("lib/rules.csp"));
  EXPECT_EQ(data.sources.name(data.constraints[2].place), folder.path("m.csp"));
  EXPECT_EQ(data.constraints[2].line, 3U);
  EXPECT_EQ(data.origin(0).line, 2U);
  EXPECT_EQ(model.table_files()[0], folder.path("lib/rules.csp"));
}

TEST(Include, FaultsAreShownInTheirOwnFile) {
  const TemporaryFolder folder;
  folder.write("a.csp", "include \"b.csp\";");
  folder.write("b.csp", "\ninclude \"a.csp\";");
  folder.write("open.csp", "var x : bool; forall i in 0..1 {");
  folder.write("f.csp", "let f(v) = v[0];");
  std::filesystem::resize_file(folder.write("huge.csp", ""), std::uintmax_t{2} << 30);
  const auto error = [&](const std::string& text) { return whole_error(text, {.file_name = folder.path("m.csp")}); };
  EXPECT_TRUE(contains(error("include \"a.csp\";"), "b.csp:2:9: error: this makes a cycle of includes"));
  EXPECT_TRUE(contains(error("include \"none.csp\";"), "m.csp:1:9: error: cannot read the file"));
  EXPECT_TRUE(contains(error("include \"huge.csp\";"), "the limit of 1 GiB"));
  EXPECT_TRUE(contains(error("include \".\";"), "not a regular file"));
  EXPECT_TRUE(contains(error("include \"open.csp\"; }"), "open.csp:1:32: error: this '{' is never closed"));
  EXPECT_TRUE(contains(error("include \"f.csp\"; f(1);"), "f.csp:1:12: error"));
  EXPECT_TRUE(contains(error("include \"f.csp\"; f(1);"), "on line 1 of " + folder.path("m.csp")));
  EXPECT_THROW(load_model(folder.write("self.csp", "include \"self.csp\";")), InputError);
}

TEST(NewWords, StayFreeForVariables) {
  for (const char* word : {"always", "assume", "local", "minimize", "enum", "include", "bool", "false", "true", "prev",
                           "pow", "length", "eventually"}) {
    EXPECT_EQ(expanded(replaced("var W : [0, 3]; W - 1 == a; a -> W; W -> a; W;", "W", word)),
              replaced("W - 1 == a; a -> W; W -> a; W != 0;", "W", word));
  }
  EXPECT_EQ(expanded("var prev : bool; var assume : bool; assume first prev == prev (assume, 1, 0);"),
            "assume first prev == 0 fby assume;");
}

TEST(RecurringGoalsAndAssumptions, ArePrintedAsTheyAreRead) {
  const std::string text =
      "always eventually a eq 1; a -> eventually b or c; assume a < b; assume 1 until c; assume always eventually b; "
      "assume a eq 0 -> eventually c; minimize a + b;";
  EXPECT_EQ(expanded(text), text);
}

TEST(Costs, MustBeDefined) {
  for (const char* good : {"pow (a - 2, 2)", "(a - 2) * (a - 2) + b", "max (0, a - b)", "a / (b + 1)",
                           "abs (next a - a)", "p[min (a, 2)]", "w[min (a, 2)]", "0", "a - b"}) {
    EXPECT_EQ(whole_error(kDeclared + "arr w : {1, 2, -1}; minimize " + good + ";"), "no error") << good;
  }
  EXPECT_TRUE(contains(error_in("minimize max (0, a / b);"), "a divisor of 0"));
  EXPECT_TRUE(contains(error_in("minimize p[a];"), "an index outside its array"));
  EXPECT_TRUE(contains(error_in("minimize a; minimize b;"), "2:13: error: a model has one 'minimize'"));
  EXPECT_TRUE(contains(error_in("forall i in 0..2 { minimize p[i]; }"), "inside a loop"));
}

}  // namespace
}  // namespace stcsp::testing

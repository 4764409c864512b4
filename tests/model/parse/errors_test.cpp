#include "reading.hpp"

namespace stcsp::testing {
namespace {

struct Mistake {
  const char* text;
  const char* place;
  const char* cause;  // a part of it
};

void expect_errors(std::initializer_list<Mistake> mistakes) {
  for (const auto& [text, place, cause] : mistakes) {
    const std::string error = error_in(text);
    EXPECT_EQ(error.substr(0, error.find(": error: ")), place) << text << '\n' << error;
    EXPECT_TRUE(contains(error, cause)) << text;
  }
}

TEST(Errors, ShowThePlaceTheLineAndTheCure) {
  try {
    parse_model("var boat : [0, 1];\nnext baot == 1 - boat;\n", {.file_name = "river.csp"});
    FAIL();
  } catch (const InputError& error) {
    EXPECT_STREQ(error.what(),
                 "river.csp:2:6: error: unknown variable 'baot'; did you mean 'boat'?\n"
                 "    2 | next baot == 1 - boat;\n"
                 "      |      ^~~~");
    EXPECT_EQ(error.line(), 2U);
    EXPECT_EQ(error.column(), 6U);
  }
}

TEST(Errors, ColumnsCountCharactersAndNotBytes) { expect_errors({{"/* \u00E9\u00E9 */ q > 0;", "2:10", "'q'"}}); }

TEST(Errors, OnlyTheSurroundingsOfAHugeLineAreShown) {
  const std::string error = whole_error(kDeclared + repeated("a + ", 5000) + "oops" + repeated(" + a", 5000) + " > 0;");
  EXPECT_TRUE(contains(error, ":2:20001: error: unknown variable 'oops'"));
  EXPECT_LT(error.size(), 600U);
}

TEST(Errors, CommonSyntaxMistakesGetAHint) {
  expect_errors({
      {"a = b;", "2:3", "'=' does not compare; write '=='"},
      {"c == (a == b);", "2:9", "inside an expression write 'eq'"},
      {"a == 1 -> b eq 1;", "2:3", "inside an expression write 'eq'"},
      {"a -> b < 2;", "2:8", "inside an expression write 'lt'"},
      {"a == 1 and b == 2;", "2:3", "change both: inside an expression write 'eq' and 'eq'"},
      {"a < 1 or a > 2;", "2:3", "change both: inside an expression write 'lt' and 'gt'"},
      {"c == a < b;", "2:8", "inside an expression write 'lt'"},
      {"a < b == c;", "2:3", "inside an expression write 'lt'"},
      {"a' == a + 1;", "2:2", "write 'next x'"},
      {"b == p[0]';\nc > 0;", "2:10", "write 'next x'"},
      {"a in {1, 2};", "2:3", "'table (x) in {1, 2}'"},
      {"a(0) == 0;", "2:2", "'x @ 3' for a fixed time"},
      {"a < b c;", "2:7", "expected ';', but found 'c'"},
      {"c == if a != b then 1 else 0;", "2:11", "inside an expression write 'ne'"},
      {"forall i in 0..2 where i > 0 { a > i; }", "2:26", "inside an expression write 'gt'"},
      {"0 < a < 3;", "2:7", "a constraint has one comparison; write two constraints"},
      {"a && b;", "2:3", "write 'and'"},
      {"a || b;", "2:3", "write 'or'"},
      {"!a;", "2:1", "write 'not'"},
      {"a => b;", "2:3", "write '->'"},
      {"a <> b;", "2:3", "write '!='"},
      {"a mod 2 == 0;", "2:3", "write '%'"},
      {"a untill b;", "2:3", "did you mean 'until'?"},
      {"a == 1.5e3;", "2:6", "neither a number nor a name"},
      {"a == 2b;", "2:6", "a product is written with '*'"},
      {"# note", "2:1", "a comment starts with '//'"},
      {"a < b\nb < c;", "2:6", "missing ';'"},
      {"a < b", "2:6", "missing ';'"},
      {"var x : [0, 1]\nx > 0;", "2:15", "missing ';'"},
      {"a == if b then 1;", "2:17", "'else', which every 'if' needs"},
      {"var x : 0..9;", "2:9", "a range like '[0, 9]'"},
      {"var x : [0..9];", "2:11", "',' between the bounds"},
      {"a !== b;", "2:3", "write '!='"},
      {"frist a == 0;", "2:1", "did you mean 'first'?"},
      {"A == 0;", "2:1", "did you mean 'a'?"},
  });
}

TEST(Errors, BadDeclarationsAreNamed) {
  expect_errors({
      {"var a : [0, 1];", "2:5", "'a' is already declared, on line 1"},
      {"var next : [0, 1];", "2:5", "reserved word"},
      {"var x : [2, 1];", "2:1", "the range [2, 1] of 'x' is empty"},
      {"var x : [0, a];", "2:13", "must be a constant"},
      {"var x[-1] : [0, 1];", "2:1", "is negative"},
      {"arr k : {{1, 2}, {3}};", "2:18", "this row has 1 item, but the first has 2"},
      {"const N = 1 / 0;", "2:11", "divides by zero"},
      {"const N = a;", "2:11", "name a stream with 'let'"},
      {"later > 0; var later : [0, 1];", "2:1", "declare it before its use"},
      {"obj a;", "2:1", "the paper's solver parses it and ignores it"},
  });
}

TEST(Errors, WhatIsLeftOpenIsPointedAt) {
  expect_errors({
      {"a == (b + c;", "2:6", "never closed"},
      {"a == b);", "2:7", "closes nothing"},
      {"/* a", "2:1", "never closed"},
      {"forall i in 0..1 { a > i;", "2:18", "never closed"},
      {"}", "2:1", "closes nothing"},
      {"table (a) in \"x;", "2:14", "never closed"},
      {"a ==", "2:5", "found the end of the file"},
  });
}

TEST(Errors, MisusedArraysAndTimesAreNamed) {
  expect_errors({
      {"p + 1 == 0;", "2:1", "write 'p[i]'"},
      {"a[0] == 0;", "2:1", "'a' is not an array"},
      {"p[0][1] == 0;", "2:1", "takes 1 index"},
      {"var q[2][2] : [0, 1]; q[0, 1] == 0;", "2:26", "each in its own brackets"},
      {"a @ b == 0;", "2:3", "the time after '@' must be a constant"},
      {"a @ (0 - 1) == 0;", "2:3", "the time after '@' is negative"},
      {"table (a, b) in {(1, 2), (3)};", "2:26", "this row has 1 cell, but the table has 2 columns"},
  });
}

TEST(Errors, InALoopTheyGiveTheIndicesInForce) {
  expect_errors({
      {"forall i in 0..2 { p[i + 1] > p[i]; }", "2:20", "index 3 is outside 'p', whose indices are 0..2 (with i = 2)"},
      {"forall i in 0..1 { a == min (j in 1..i) (j); }", "2:25", "'min' of nothing has no value (with i = 0)"},
      {"forall i in 1..2, j in 5..6 where a { b > 0; }", "2:35", "guard with '->' or 'if' instead (with i = 1, j = 5)"},
      {"forall i in 0..1 { a > i; } b > i;", "2:33", "known only inside its loop"},
      {"forall i in 0..1 { var x : [0, 1]; }", "2:20", "declare an array before the loop"},
  });
}

TEST(Errors, ADefineThatMatchesNoConstIsRefused) {
  EXPECT_EQ(whole_error("const SEATS = 2;", {.file_name = "m.csp", .defines = {{"SEAT", 3}}}),
            "m.csp: error: cannot set 'SEAT': the model has no 'const' of that name; did you mean 'SEATS'?");
}

}  // namespace
}  // namespace stcsp::testing

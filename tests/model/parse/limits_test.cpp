// Each limit of docs/limits.md on a model, at its edge and just past it.
#include <atomic>
#include <filesystem>

#include "harness/program.hpp"
#include "reading.hpp"
#include "stcsp/queries.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::testing {
namespace {

constexpr std::uint64_t kGiB = std::uint64_t{1} << 30;

::testing::AssertionResult file_is_refused(const std::string& path, const std::string& cause, std::uint64_t cap) {
  const Outcome outcome =
      run_program({tool("stcsp-solve"), "--threads", "1", path}, {.seconds = 60, .address_space_bytes = cap});
  if (outcome.exit_code != 2) return ::testing::AssertionFailure() << outcome;
  return contains(outcome.err, cause);
}

::testing::AssertionResult is_refused(const std::string& text, const std::string& cause, std::uint64_t cap = kGiB) {
  const TemporaryFolder folder;
  return file_is_refused(folder.write("m.csp", text), cause, cap);
}

std::string nested(const std::string& open, const std::string& core, const std::string& close, std::size_t depth) {
  return repeated(open, depth) + core + repeated(close, depth);
}

TEST(InputLimits, FileSize) {
  const TemporaryFolder folder;
  const std::string path = folder.write("m.csp", "");
  std::filesystem::resize_file(path, kGiB + 1);
  EXPECT_TRUE(file_is_refused(path, "larger than the limit of 1 GiB", kGiB / 2));
}

TEST(InputLimits, Variables) {
  EXPECT_EQ(parse_model("var x[256][256] : [0, 1];").variables().size(), 65'536U);
  EXPECT_TRUE(is_refused("var x[256][256] : [0, 1]; var y : [0, 1];", "limit of 65,536 variables"));
  EXPECT_TRUE(is_refused("var x[4294967296][4294967296] : [0, 1];", "limit of 65,536 variables"));
}

TEST(InputLimits, NameLength) {
  EXPECT_EQ(error_in("var " + std::string(1000, 'x') + " : [0, 1];"), "no error");
  EXPECT_TRUE(is_refused("var " + std::string(1001, 'x') + " : [0, 1];", "limit of 1,000 characters"));
}

TEST(InputLimits, ArrayDimensions) {
  EXPECT_EQ(error_in("var x" + repeated("[1]", 16) + " : [0, 1]; arr k : " + nested("{", "1", "}", 16) + ";"),
            "no error");
  EXPECT_TRUE(is_refused("var x" + repeated("[1]", 17) + " : [0, 1];", "limit of 16 dimensions"));
  EXPECT_TRUE(is_refused("arr k : " + nested("{", "1", "}", 17) + ";", "limit of 16 dimensions"));
}

TEST(InputLimits, NestingOfBrackets) {
  EXPECT_EQ(expanded(nested("(", "a", ")", 100'000) + " > 0;"), "a > 0;");
  EXPECT_TRUE(is_refused(kDeclared + nested("(", "a", ")", 100'001) + " > 0;", "deeper than the limit of 100,000"));
}

TEST(InputLimits, NestingOfLoops) {
  const auto loops = [](std::size_t depth) {
    std::string text;
    for (std::size_t i = 0; i < depth; ++i) text += "forall i" + std::to_string(i) + " in 0..0 {";
    return text + "a > 0;" + std::string(depth, '}');
  };
  EXPECT_EQ(expanded(loops(100'000)), "a > 0;");
  EXPECT_TRUE(is_refused(kDeclared + loops(100'001), "deeper than the limit of 100,000"));
}

TEST(InputLimits, NestingOfLoopRanges) {
  EXPECT_EQ(expanded("a > " + nested("sum (i in 1..", "1", ") (1)", 16) + ";"), "a > 1;");
  EXPECT_TRUE(is_refused(nested("sum (i in 1..", "1", ") (1)", 17) + ";", "deeper than the limit of 16"));
}

TEST(InputLimits, LoopRounds) {
  EXPECT_EQ(expanded("forall i in 1..10000000 {}"), "");
  EXPECT_TRUE(is_refused("forall i in 0..10000000 {}", "limit of 10,000,000 rounds"));
  EXPECT_TRUE(is_refused("forall i in -9223372036854775808..9223372036854775807 {}", "limit of 10,000,000 rounds"));
  EXPECT_TRUE(is_refused(kDeclared + "forall i in 1..100000, j in 1..100000 { a != i * j; }",
                         "limit of 10,000,000 rounds in all (with i = 1)"));
}

TEST(InputLimits, OperandsOfOneOperator) {
  const std::string ten_million = "var x[50000] : [0, 1]; sum (x" + repeated(", x", 199);
  if (!kSanitized) {
    EXPECT_EQ(whole_error(ten_million + ") > 0;"), "no error");
  }
  EXPECT_TRUE(is_refused(ten_million + ", 1) > 0;", "limit of 10,000,000 operands"));
}

// Each round adds 50,000 terms: the constant, the sum with its 49,997 operands, and the constraint.
TEST(InputLimits, TermsOfTheExpandedModel) {
  if (kSanitized) GTEST_SKIP() << "it fills a gigabyte";
  EXPECT_TRUE(is_refused("var x[49996] : [0, 1]; forall i in 1..4000 { sum (x, i); }",
                         "limit of 200,000,000 terms (with i = 4000)", 3 * kGiB));
}

// Each round takes 10,000 steps, and leaves nothing in the model.
TEST(InputLimits, StepsOfExpansion) {
  if (kSanitized) GTEST_SKIP() << "it takes a billion steps";
  EXPECT_TRUE(is_refused("var x[9993] : [0, 1]; forall i in 1..100001 { any (1, x); }",
                         "limit of 1,000,000,000 steps (with i = 100000)"));
}

TEST(InputLimits, ChainsOfAHundredThousandAreRead) {
  constexpr std::size_t kLinks = 100'000;
  for (const std::string link : {"a or ", "a + ", "a - ", "if a then b else ", "1 fby ", "next ", "- ", "not "}) {
    const Model model = parse_model(kDeclared + "c == " + repeated(link, kLinks) + "a;");
    EXPECT_GT(model.data().operand_pool.size(), kLinks) << link;
    EXPECT_TRUE(model.warnings().empty()) << link;
  }
}

// The first value of the last variable in the one solution.
Value last_value(const std::string& text) {
  const Automaton automaton = solve(parse_model(text)).automaton;
  const std::vector<Edge> edges = automaton.edges(automaton.initial().value_or(0));
  EXPECT_EQ(edges.size(), 1U);
  EXPECT_EQ(edges.at(0).values.back().min, edges.at(0).values.back().max);
  return edges.at(0).values.back().min;
}

TEST(InputLimits, LongChainsAndDeepNestingAreSolved) {
  const Value links = kSanitized ? 10'000 : 100'000;
  std::string choices;
  std::string cases;
  for (Value i = 0; i < links; ++i) {
    choices += "y eq " + std::to_string(2 * i) + " or ";
    cases += "if x eq " + std::to_string(i) + " then " + std::to_string(3 * i) + " else ";
  }
  const std::string declared = "var x : [0, 100000]; var y : [0, 1000000]; x == 7001; ";
  EXPECT_EQ(last_value(declared + "y >= x; y <= x + 1; " + choices + "0;"), 7002);
  EXPECT_EQ(last_value(declared + "y == " + cases + "0;"), 21'003);
  EXPECT_EQ(last_value(declared + "y == " + repeated("x % 2 + ", links) + "0;"), links);
  EXPECT_EQ(last_value(declared + "y == " + nested("abs (x - ", "5", ")", 2'000) + ";"), 5);
}

TEST(InputLimits, ATuneOfAHundredThousandNotesIsSolved) {
  const std::size_t notes = kSanitized ? 10'000 : 100'000;
  std::string text = "var x : [0, 12]; x == ";
  std::vector<Letter> tune;
  for (std::size_t i = 0; i < notes; ++i) {
    tune.push_back({static_cast<Value>(i * i % 13)});
    text += std::to_string(tune.back()[0]) + " fby ";
  }
  const Automaton automaton = solve(parse_model(text + "x;")).automaton;
  EXPECT_EQ(check(automaton, {.loop = tune}).verdict, Verdict::Solution);
  tune.back()[0] = (tune.back()[0] + 1) % 13;
  EXPECT_EQ(check(automaton, {.loop = tune}).time, notes - 1);
}

TEST(InputLimits, TimeAfterAt) {
  EXPECT_TRUE(is_refused("var a : [0, 1]; a @ 576460752303423489 == 1;", "limit of 2^59"));
}

TEST(InputLimits, KeyWidth) {
  const std::string widest =
      "var x[1024] : [-9223372036854775808, 9223372036854775807];"
      "forall i in 0..1023 { first x[i] == 0; next x[i] == x[i]; }";
  EXPECT_TRUE(solve(parse_model(widest)).satisfiable);
  EXPECT_TRUE(is_refused(widest + "var y : [0, 1]; next y == y;", "limit of 65536 bits"));
}

TEST(InputLimits, ReadingStopsWhenCancelledOrOutOfMemory) {
  const std::string text = kDeclared + "forall i in 1..9000000 { a != i; }";
  const std::atomic<bool> cancel{true};
  EXPECT_THROW(parse_model(text, {.limits = {.cancel = &cancel}}), Stopped);
  EXPECT_THROW(parse_model(text, {.limits = {.memory_bytes = 1}}), Stopped);
}

}  // namespace
}  // namespace stcsp::testing

// A large text is expanded on another thread than it is parsed on.
#include <oneapi/tbb/global_control.h>

#include <string>

#include "reading.hpp"
#include "support/parallel.hpp"

namespace stcsp::testing {
namespace {

std::string many_clauses(int first) {
  std::string text;
  for (int value = first; value < first + 1500; ++value) {
    text +=
        "a + b * c eq " + std::to_string(value % 13) + " -> p[1] ne " + std::to_string(value) + " or next a gt b;\n";
  }
  return text;
}

std::string reading_on(unsigned threads, const std::string& text) {
  const tbb::global_control cap(tbb::global_control::max_allowed_parallelism, 4);
  std::string reading;
  detail::in_arena(threads, [&] {
    try {
      const Model model = parse_model(kDeclared + text);
      reading = constraints_of(model);
      for (const std::string& warning : model.warnings()) reading += headline(warning);
    } catch (const InputError& error) {
      reading = headline(error.what());
    }
  });
  return reading;
}

TEST(ConcurrentLargeText, GivesTheSameModelAndWarnings) {
  const std::string text = many_clauses(0) + "first a eq 0 and b eq 0; not a and b; let d = a + 1;" +
                           many_clauses(2000) + "forall i in 0..2 { p[i] != d; } var e : [0, 1]; e <= d;" +
                           many_clauses(4000);
  const std::string alone = reading_on(1, text);
  EXPECT_TRUE(contains(alone.substr(alone.size() - 500), "this reads as"));
  EXPECT_TRUE(reading_on(3, text) == alone);
}

TEST(ConcurrentLargeText, TheFirstErrorIsReportedWhicheverThreadFindsIt) {
  const std::string clauses = many_clauses(0);
  const std::string on_expanding = "a @ (b) == 1;\n";
  const std::string on_parsing = "a == ;\n";
  const auto expect_first_error = [&](const std::string& earlier, const std::string& between,
                                      const std::string& later) {
    const std::string before = clauses + clauses + earlier;
    EXPECT_EQ(reading_on(3, before + between + later), reading_on(1, before));
  };
  for (const std::string& between : {std::string(), clauses}) {
    expect_first_error(on_expanding, between, on_parsing);
    expect_first_error(on_parsing, between, on_expanding);
  }
  EXPECT_TRUE(reading_on(3, clauses + clauses + on_expanding).starts_with("3002:"));
}

}  // namespace
}  // namespace stcsp::testing

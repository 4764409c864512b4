#pragma once

#include <gtest/gtest.h>

#include <cstdint>
#include <string>
#include <vector>

#include "harness/models.hpp"
#include "harness/program.hpp"

namespace stcsp::testing {

inline ::testing::AssertionResult holds_text(const std::string& text, const std::string& part) {
  if (text.find(part) != std::string::npos) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << "'" << part << "' is not in:\n" << text.substr(0, 4000);
}

// Runs stcsp-solve in a folder with a few models.
class SolveTool : public ::testing::Test {
 protected:
  using Words = std::vector<std::string>;

  SolveTool() {
    folder.write("goal.csp", "var x : [0, 9];\n1 until x eq 9;\n");
    folder.write("conflict.csp", "var x : [0, 9];\nx > 5;\nx != 7;\nx < 3;\n");
    folder.write("flags.csp", flags_text(10));
    folder.write("endless.csp", flags_text(31));
    // Its nodes alone soon fill the memory, where those of endless.csp take long once the edges are dropped.
    folder.write("hungry.csp", R"(var d : [0, 1]; var x[8] : [0, 999999999999];
forall i in 0..7 { first x[i] == i; next x[i] == ((i + 2) * x[i] + d) % 1000000000000; })");
  }

  [[nodiscard]] static Words command(Words words) {
    words.insert(words.begin(), tool("stcsp-solve"));
    return words;
  }
  [[nodiscard]] RunOptions here(RunOptions options = {}) const {
    options.folder = folder.path();
    return options;
  }
  Outcome run(const Words& words, const RunOptions& options = {}) const {
    return run_program(command(words), here(options));
  }
  // A count from the file `stats.json`.
  [[nodiscard]] std::uint64_t statistic(const std::string& name) const {
    const std::string json = folder.read("stats.json");
    return std::stoull(json.substr(json.find(':', json.find('"' + name + '"')) + 1));
  }
  void expect_refusal(const Words& words, const std::string& cause, const RunOptions& options = {}) const {
    const Outcome outcome = run(words, options);
    EXPECT_EQ(outcome.exit_code, 2) << outcome;
    EXPECT_EQ(outcome.out, "");
    EXPECT_TRUE(holds_text(outcome.err, cause));
  }

  TemporaryFolder folder;
};

}  // namespace stcsp::testing

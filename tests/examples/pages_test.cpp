// Runs what the README, docs/tutorial.md and docs/language.md print.
#include <gtest/gtest.h>

#include <sstream>

#include "harness/program.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::testing {
namespace {

struct CodeBlock {
  std::string language;
  std::string text;
};

std::vector<CodeBlock> code_blocks(const std::string& page) {
  std::vector<CodeBlock> blocks;
  std::istringstream lines(read_file(source_path(page)));
  bool inside = false;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("```")) {
      inside = !inside;
      if (inside) blocks.push_back({line.substr(3), ""});
    } else if (inside) {
      blocks.back().text += line + '\n';
    }
  }
  return blocks;
}

// Each `sh` block runs in one folder, and prints the `text` block after it, or else nothing.
// The `bash` block builds the tools, which is done already.
TEST(Pages, TheTutorialWorksAsPrinted) {
  const TemporaryFolder folder;
  const std::vector<CodeBlock> blocks = code_blocks("docs/tutorial.md");
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    if (blocks[i].language != "sh") continue;
    const bool prints = i + 1 < blocks.size() && blocks[i + 1].language == "text";
    const Outcome outcome = run_shell("exec 2>&1\n" + blocks[i].text, {.folder = folder.path()});
    EXPECT_EQ(outcome.out, prints ? blocks[i + 1].text : "") << blocks[i].text;
  }
  EXPECT_NE(folder.read("lift.svg").find("<svg"), std::string::npos);
}

TEST(Pages, TheReadmeOpensWithAModelAndWhatItPrints) {
  const TemporaryFolder folder;
  const std::vector<CodeBlock> blocks = code_blocks("README.md");
  folder.write("walk.csp", blocks.at(0).text);
  EXPECT_EQ(run_shell("exec 2>&1\n" + blocks.at(1).text, {.folder = folder.path()}).out, blocks.at(2).text);
}

TEST(Pages, TheModelsInTheLanguageReferenceAreSatisfiable) {
  int models = 0;
  for (const CodeBlock& block : code_blocks("docs/language.md")) {
    if (block.language != "csp") continue;
    const Model model = parse_model(block.text);
    EXPECT_TRUE(model.warnings().empty() && solve(model).satisfiable) << block.text;
    ++models;
  }
  EXPECT_GT(models, 0);
}

}  // namespace
}  // namespace stcsp::testing

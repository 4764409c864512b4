#include "common/command.hpp"

#include <gtest/gtest.h>

#include "common/manual.hpp"
#include "harness/program.hpp"

namespace stcsp::tools {
namespace {

class CommandLine : public ::testing::Test {
 protected:
  CommandLine() {
    Command& count = tool.subcommand("count", "Counts");
    count.argument("MODEL", into(model), "The model");
    count.argument("MORE", into(more), "Other words").repeated().required(false);
    count.option("-n,--length", "N", into(length, -5, 9), "How long").required();
    count.option("-D", "X", into(defines), "A define").repeated();
    count.option("--format", "F", into(format), "The format").one_of({"json", "dot"});
    count.flag("-s", short_flag, "A flag");
    count.action = [] { return 7; };
    tool.subcommand("info", "Describes").action = [] { return 8; };
  }

  int run_with(std::vector<const char*> words) {
    words.insert(words.begin(), "demo");
    return run(tool, static_cast<int>(words.size()), words.data());
  }

  std::string fault(const std::vector<const char*>& words) {
    try {
      run_with(words);
    } catch (const InputError& error) {
      const std::string message = error.what();
      return message.substr(0, message.find('\n'));
    }
    return "no fault";
  }

  Command tool{"demo", "Shows options"};
  std::string model;
  std::string format;
  std::vector<std::string> more;
  std::vector<std::string> defines;
  int length = 0;
  bool short_flag = false;
};

TEST_F(CommandLine, ValuesReachTheirVariablesAndTheChosenActionRuns) {
  EXPECT_EQ(run_with({"count", "-Da=1", "-D", "b=2", "-", "-n3", "-s", "--format=dot", "info", "y"}), 7);
  EXPECT_EQ(model, "-");
  EXPECT_EQ(length, 3);
  EXPECT_EQ(format, "dot");
  EXPECT_TRUE(short_flag);
  EXPECT_EQ(defines, (std::vector<std::string>{"a=1", "b=2"}));
  EXPECT_EQ(more, (std::vector<std::string>{"info", "y"}));
}

TEST_F(CommandLine, TheLastOfARepeatedOptionWins) {
  run_with({"count", "m", "-n", "1", "--length", "-2"});
  EXPECT_EQ(length, -2);
}

TEST_F(CommandLine, BadUsageNamesTheWordAtFault) {
  EXPECT_EQ(fault({"count", "m", "-n", "10"}), "--length: '10' is not a whole number from -5 to 9");
  EXPECT_EQ(fault({"count", "m", "-n1", "--format", "png"}), "--format: 'png' is not one of json, dot");
  EXPECT_EQ(fault({"count", "m", "--lenght", "1"}), "unknown option '--lenght'");
  EXPECT_EQ(fault({"count", "m"}), "--length is required");
  EXPECT_EQ(fault({"cuont"}), "unexpected argument 'cuont'");
  EXPECT_EQ(fault({}), "A subcommand is required");
}

TEST_F(CommandLine, CompletionOffersCommandsOptionsAndChoices) {
  const std::string offer = R"(offer() { COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _demo demo "${@: -1}" "${@: -2:1}"
                                         echo "${COMPREPLY[*]}"; }
                               offer demo c; offer demo count --f; offer demo count --format ''; offer demo count m)";
  EXPECT_EQ(testing::run_shell(bash_completion(tool) + offer).out, "count\n--format\njson dot\n\n");
}

TEST(Sizes, UnitsArePowersOf1024) {
  EXPECT_EQ(parse_bytes("4096"), 4096U);
  EXPECT_EQ(parse_bytes("8G"), std::uint64_t{8} << 30);
  EXPECT_EQ(parse_bytes("1.5 MiB"), 3U << 19);
  EXPECT_EQ(parse_bytes("2kb"), 2048U);
}

TEST(Sizes, NonsenseIsRefused) {
  for (const char* text : {"", "G", "0", "-1G", "8X", "8GG", "nan", "inf", "99999999999T"}) {
    EXPECT_THROW(parse_bytes(text), InputError) << text;
  }
}

TEST(Lists, CommasInsideBracketsDoNotSplit) {
  EXPECT_EQ(split_list("a, b[1,2],,c"), (std::vector<std::string>{"a", "b[1,2]", "c"}));
}

}  // namespace
}  // namespace stcsp::tools

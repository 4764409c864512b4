#include "common/files.hpp"

#include <gtest/gtest.h>

#include "harness/temporary_folder.hpp"
#include "stcsp/error.hpp"

namespace stcsp::tools {
namespace {

using testing::TemporaryFolder;

TEST(OutputFiles, AFailedWriterLeavesTheOlderFileAndNothingElse) {
  const TemporaryFolder folder;
  const auto fail = [](std::ostream& stream) {
    stream << std::string(1 << 20, 'x');
    throw Error("halfway");
  };
  EXPECT_THROW(write_output(folder.write("out", "old"), fail), Error);
  EXPECT_EQ(folder.read("out"), "old");
  EXPECT_EQ(folder.names(), std::vector<std::string>{"out"});
}

TEST(OutputFiles, TheEarlyCheckLeavesNoTrace) {
  const TemporaryFolder folder;
  check_outputs({folder.path("a"), folder.path("b"), "-", "", "/dev/null", "/dev/null"});
  EXPECT_TRUE(folder.names().empty());
}

TEST(OutputFiles, TheEarlyCheckRefusesFoldersInputsAndTwins) {
  const TemporaryFolder folder;
  EXPECT_THROW(check_outputs({folder.path()}), InputError);
  EXPECT_THROW(check_outputs({folder.path("missing/out")}), InputError);
  EXPECT_THROW(check_outputs({folder.path("./model")}, {folder.write("model", "")}), InputError);
  EXPECT_THROW(check_outputs({folder.path("out"), folder.path("./out")}), InputError);
}

}  // namespace
}  // namespace stcsp::tools

// What users saved with a release must keep opening. Nothing in files/ may ever change: it has those of 0.1.0, and a
// folder for each later release. The programs there are built by the packaging tests, and the cluster's checkpoints are
// resumed by the MPI tests.
#include <gmock/gmock.h>
#include <xxhash.h>

#include <cstddef>
#include <cstring>
#include <filesystem>

#include "explore/checkpoint/checkpoint.hpp"
#include "harness/program.hpp"

namespace stcsp::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

class Released : public ::testing::Test {
 protected:
  Released() {
    std::filesystem::copy(source_path("tests/released/files"), folder.path(), std::filesystem::copy_options::recursive);
  }

  [[nodiscard]] Outcome run(const std::string& line, int exit_code = 0) const {
    Outcome outcome = run_shell(line, {.folder = folder.path()});
    EXPECT_EQ(outcome.exit_code, exit_code) << line << "\n" << outcome;
    return outcome;
  }

  TemporaryFolder folder;
};

TEST_F(Released, TheModelAndItsAutomatonStillAgree) {
  EXPECT_EQ(run("stcsp-query equal walk.csp walk.json").out, "equal\n");
  EXPECT_THAT(run("stcsp-query convert walk.json --minimize -o - | stcsp-query info -").out,
              StartsWith("satisfiable: 316 states"));
}

TEST_F(Released, BinaryFilesAndRecurringGoalsStillEqualTheirModels) {
  for (const std::string pair : {"walk.csp 0.1.1/walk.stcsp", "0.1.1/rounds.{csp,json}", "0.1.1/rounds.{csp,stcsp}"}) {
    EXPECT_EQ(run("stcsp-query equal " + pair).out, "equal\n");
  }
}

TEST_F(Released, AStrategyWithAssumptionsOpens) {
  EXPECT_THAT(run("stcsp-query info 0.1.1/tank-strategy.json").out, HasSubstr(" 57 states"));
}

TEST_F(Released, ACheckpointWithNoEdgesResumes) {
  EXPECT_THAT(run("stcsp-solve 0.1.1/flags.csp --resume 0.1.1/nodes.ckpt").out,
              StartsWith("satisfiable: 131073 states"));
}

TEST_F(Released, ThePlanIsASolution) {
  for (const std::string subject : {"walk.csp", "walk.json"}) {
    EXPECT_THAT(run("stcsp-query check " + subject + " plan.csv").out, HasSubstr("solution"));
  }
}

TEST_F(Released, TheStrategyOpensAndBecomesC) {
  EXPECT_EQ(run("stcsp-query includes walk.json strategy.json").out, "included\n");
  EXPECT_THAT(run("stcsp-query convert strategy.json --format h").out, HasSubstr("controller_step"));
}

TEST_F(Released, CheckpointsResumeToTheSameSolutions) {
  for (const std::string name : {"half.ckpt", "whole.ckpt", "0.1.1/half.ckpt"}) {
    EXPECT_EQ(
        run("stcsp-solve walk.csp --resume " + name + " -o new.json >&2 && stcsp-query equal new.json walk.json").out,
        "equal\n");
  }
}

TEST_F(Released, AnOlderCheckpointKeepsItsWorkAndIsSavedInTheNewFormat) {
  const std::string resume = "stcsp-solve walk.csp --resume 0.1.1/half.ckpt --stats stats.json -o new.json";
  EXPECT_EQ(run(resume + " --checkpoint 0.1.1/half.ckpt").err, "");
  EXPECT_THAT(folder.read("stats.json"), ::testing::ContainsRegex(R"("expanded": ?128,)"));
  EXPECT_EQ(run(resume + " >&2 && stcsp-solve walk.csp -o fresh.json >&2 && cmp new.json fresh.json").out, "");
  EXPECT_THAT(folder.read("stats.json"), ::testing::ContainsRegex(R"("expanded": ?0,)"));
}

TEST_F(Released, AnOlderCheckpointStaysUntilTheSearchHasCaughtUp) {
  const std::string older = folder.read("0.1.1/half.ckpt");
  const std::string file = " 0.1.1/half.ckpt";
  EXPECT_THAT(run("stcsp-solve walk.csp --checkpoint-every 0.000001 --resume" + file + " --checkpoint" + file).err,
              HasSubstr("is not replaced"));
  EXPECT_FALSE(folder.read("0.1.1/half.ckpt") == older);
}

TEST_F(Released, ACheckpointOfOtherNodesIsSearchedAgainAndKeptUntilTheNewOneIsWhole) {
  // Another digest of the step, under a right checksum.
  std::string older = folder.read("half.ckpt");
  older[offsetof(detail::CheckpointHeader, step_digest)] ^= 1;
  const std::uint64_t checksum = XXH3_64bits(older.data(), older.size() - sizeof(checksum));
  std::memcpy(&older[older.size() - sizeof(checksum)], &checksum, sizeof(checksum));
  folder.write("older.ckpt", older);
  const std::string resume = "stcsp-solve walk.csp --minimize --resume older.ckpt --checkpoint older.ckpt";
  EXPECT_THAT(run("ulimit -f 0; " + resume + " 2>&1 | cat >/dev/null", 2).out, "");
  EXPECT_TRUE(folder.read("older.ckpt") == older);

  const Outcome again = run(resume);
  EXPECT_THAT(again.out, StartsWith("satisfiable: 316 states"));
  EXPECT_THAT(again.err, ::testing::MatchesRegex("note: [^\n]*searching again\n"));
  EXPECT_EQ(run(resume).err, "");
}

TEST_F(Released, TheKeyTraceReplays) {
  EXPECT_THAT(run("stcsp-profile --replay walk.keys --stores lock-free --threads 1 --runs 1").out,
              HasSubstr("lock-free"));
}

}  // namespace
}  // namespace stcsp::testing

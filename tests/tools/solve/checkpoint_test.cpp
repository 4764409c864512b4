#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <random>

#include "tools/solve/solve_tool.hpp"

namespace stcsp::testing {
namespace {

class SolveToolCheckpoints : public SolveTool {
 protected:
  // Many nodes and a small automaton: only the streams that start by giving to 0, 1, ..., 7 meet the second goal.
  SolveToolCheckpoints() {
    folder.write("long.csp", flags_text(kSanitized ? 11 : 15) + R"(
var tidy : [0, 1];
tidy == (1 fby tidy) and all (i in 1..7) (seen[i] le seen[i - 1]);
eventually tidy and seen[7];
)");
  }

  // Returns the nodes that were left to expand.
  std::uint64_t finish(Words words) const {
    words.insert(words.end(), {"long.csp", "-o", "out.json", "--stats", "stats.json"});
    const Outcome outcome = run(words);
    EXPECT_EQ(outcome.exit_code, 0) << outcome;
    return statistic("expanded");
  }

  // Changes whenever the checkpoint is written; 0 while there is none.
  [[nodiscard]] std::int64_t checkpoint_stamp() const {
    struct stat status {};
    if (stat(folder.path("saved").c_str(), &status) != 0) return 0;
    return status.st_mtim.tv_nsec + status.st_size + static_cast<std::int64_t>(status.st_ino);
  }
};

TEST_F(SolveToolCheckpoints, AResumeExpandsExactlyWhatTheLimitLeft) {
  const std::uint64_t total = finish({});
  const std::string expected = folder.read("out.json");
  const Outcome stopped =
      run({"long.csp", "--max-nodes", std::to_string(total / 2), "--checkpoint", "saved", "--stats", "stats.json"});
  ASSERT_EQ(stopped.exit_code, 3) << stopped;
  const std::uint64_t done = statistic("expanded");
  EXPECT_GT(done, 0U);
  for (const char* store : {"auto", "tbb", "tree"}) {
    EXPECT_EQ(done + finish({"--resume", "saved", "--store", store, "--threads", "3"}), total) << store;
    EXPECT_TRUE(folder.read("out.json") == expected) << store;
  }
}

TEST_F(SolveToolCheckpoints, TwentyKillsChangeNoByteAndLoseNoSavedWork) {
  const std::uint64_t total = finish({});
  const std::string expected = folder.read("out.json");
  std::mt19937 random(1);
  std::uint64_t left = total;
  int kills = 0;
  int advances = 0;
  for (int round = 0; round < 400 && (kills < 20 || advances < 3); ++round) {
    Words words = command({"long.csp", "-o", "killed.json", "--checkpoint", "saved", "--checkpoint-every", "0.001",
                           "--threads", std::to_string(1 + random() % 4), "--store", round % 2 == 0 ? "auto" : "tbb"});
    const std::int64_t stamp = checkpoint_stamp();
    if (stamp != 0) words.insert(words.end(), {"--resume", "saved"});
    Program solver(words, here());
    solver.wait_until([&] { return checkpoint_stamp() != stamp; });
    usleep(random() % 4000);
    solver.send(SIGKILL);
    const Outcome outcome = solver.wait();
    ASSERT_TRUE(outcome.signal == SIGKILL || outcome.exit_code == 0) << outcome;

    if (file_exists(folder.path("killed.json"))) {
      ASSERT_TRUE(folder.read("killed.json") == expected);
      std::remove(folder.path("killed.json").c_str());
      std::remove(folder.path("saved").c_str());
      left = total;
      continue;
    }
    ++kills;
    const std::uint64_t now_left = finish({"--resume", "saved"});
    ASSERT_TRUE(folder.read("out.json") == expected) << "after kill " << kills;
    ASSERT_LE(now_left, left);
    advances += now_left < left ? 1 : 0;
    left = now_left;
    if (left != 0) continue;
    std::remove(folder.path("saved").c_str());
    left = total;
  }
  EXPECT_GE(kills, 20);
  EXPECT_GE(advances, 3);
}

TEST_F(SolveToolCheckpoints, ASaveAddsToTheFileAndOneThatWasCutShortIsIgnored) {
  constexpr std::size_t kHeaderBytes = 56;
  const std::uint64_t total = finish({});
  const std::string expected = folder.read("out.json");
  ASSERT_EQ(run({"long.csp", "--max-nodes", std::to_string(total / 2), "--checkpoint", "saved"}).exit_code, 3);
  const std::string half = folder.read("saved");
  const std::uint64_t left = finish({"--resume", "saved", "--checkpoint", "saved"});
  const std::string whole = folder.read("saved");
  ASSERT_GT(whole.size(), half.size());
  EXPECT_TRUE(whole.substr(kHeaderBytes).starts_with(half.substr(kHeaderBytes)));

  folder.write("saved", half + whole.substr(half.size(), (whole.size() - half.size()) / 2));
  EXPECT_EQ(finish({"--resume", "saved", "--checkpoint", "saved"}), left);
  EXPECT_EQ(finish({"--resume", "saved"}), 0U);
  EXPECT_TRUE(folder.read("out.json") == expected);
}

TEST_F(SolveToolCheckpoints, AFullDiskKeepsTheLastSave) {
  const std::uint64_t total = finish({});
  ASSERT_EQ(run({"long.csp", "--max-nodes", std::to_string(total / 2), "--checkpoint", "saved"}).exit_code, 3);
  const std::uint64_t left = finish({"--resume", "saved"});
  expect_refusal({"long.csp", "--resume", "saved", "--checkpoint", "saved"}, "cannot write 'saved'",
                 {.file_bytes = folder.read("saved").size() + 100});
  EXPECT_EQ(finish({"--resume", "saved"}), left);
}

TEST_F(SolveToolCheckpoints, AFailureAfterTheSearchLosesNoneOfIt) {
  expect_refusal({"long.csp", "-o", "/dev/full", "--checkpoint", "saved"}, "No space left");
  EXPECT_EQ(finish({"--resume", "saved"}), 0U);
}

TEST_F(SolveToolCheckpoints, AnInterruptSavesTheSearch) {
  for (const int signal : {SIGINT, SIGTERM}) {
    std::remove(folder.path("saved").c_str());
    Program solver(command({"endless.csp", "--checkpoint", "saved", "--checkpoint-every", "0.05"}), here());
    ASSERT_TRUE(solver.wait_until([&] { return checkpoint_stamp() != 0; }));
    solver.send(signal);
    const Outcome outcome = solver.wait();
    EXPECT_EQ(outcome.exit_code, 128 + signal) << outcome;
    EXPECT_TRUE(holds_text(outcome.err, "interrupted\nso far: "));
    EXPECT_EQ(run({"endless.csp", "--resume", "saved", "--time-limit", "0.2"}).exit_code, 3);
  }
}

TEST_F(SolveToolCheckpoints, ADamagedOrForeignCheckpointIsRefusedAndKept) {
  ASSERT_EQ(run({"flags.csp", "--max-nodes", "500", "--checkpoint", "saved"}).exit_code, 3);
  const std::string whole = folder.read("saved");
  std::string flipped = whole;
  flipped[whole.size() / 2] ^= 1;
  for (const std::string& bytes : {std::string(), whole.substr(0, 10), whole.substr(0, whole.size() / 2),
                                   whole.substr(0, whole.size() - 1), flipped, folder.read("goal.csp")}) {
    folder.write("damaged", bytes);
    expect_refusal({"flags.csp", "--resume", "damaged", "--checkpoint", "damaged"}, "damaged");
    EXPECT_TRUE(folder.read("damaged") == bytes);
  }
  expect_refusal({"goal.csp", "--resume", "saved", "--checkpoint", "saved"}, "model");
  expect_refusal({"flags.csp", "-D", "N=9", "--resume", "saved"}, "model");
  expect_refusal({"flags.csp", "--resume", "absent"}, "absent");
  EXPECT_TRUE(folder.read("saved") == whole);
}

TEST_F(SolveToolCheckpoints, ALossyStoreIsRefused) {
  expect_refusal({"endless.csp", "--checkpoint", "saved", "--store", "fingerprint"}, "lossy");
}

}  // namespace
}  // namespace stcsp::testing

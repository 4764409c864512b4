// stcsp-solve-mpi as a user runs it, against the library in one process.
#include <gtest/gtest.h>

#include <algorithm>
#include <csignal>
#include <iterator>
#include <sstream>

#include "launch.hpp"
#include "stcsp/formats.hpp"
#include "stcsp/queries.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::testing {
namespace {

// Has dead ends before and after its goal.
constexpr const char* kMaze = R"(var x : [0, 2999]; var d : [1, 4];
first x == 0;
next x == (7 * x + d) % 3000;
x % 13 != 5; (x % 7 gt 1 or d eq 2) == 1;
1 until x eq 1234;
)";
constexpr const char* kEndless = R"(var x : [0, 999999999]; var d : [1, 30];
first x == 0;
next x == (7 * x + d) % 1000000000;
)";
constexpr const char* kConflict = "var x : [0, 9];\nx < 5;\nx > 0;\n1 until x eq 7;\n";
constexpr const char* kWholeGraph = "rank 0 will hold the whole graph";

std::size_t occurrences(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

// The whole job's figure first, and then that of each rank.
std::vector<std::uint64_t> figures(const std::string& json, const std::string& key) {
  std::vector<std::uint64_t> found;
  const std::string lead = '"' + key + "\": ";
  for (std::size_t at = json.find(lead); at != std::string::npos; at = json.find(lead, at + 1)) {
    found.push_back(std::stoull(json.substr(at + lead.size(), 20)));
  }
  return found;
}

std::string smallest_json(const Automaton& automaton) {
  std::ostringstream text;
  write_automaton(text, minimize(automaton));
  return text.str();
}

std::vector<pid_t> children_of(pid_t parent) {
  std::istringstream listed(run_program({"pgrep", "-P", std::to_string(parent)}).out);
  return {std::istream_iterator<pid_t>(listed), {}};
}

class Cluster : public ::testing::Test {
 protected:
  std::vector<std::string> command(unsigned ranks, const std::string& model, std::vector<std::string> options,
                                   Link link = Link::SharedMemory) {
    options.insert(options.begin(), {tool("stcsp-solve-mpi"), inputs.write("model.csp", model)});
    return on_ranks(ranks, options, link);
  }
  Outcome run(unsigned ranks, const std::string& model, const std::vector<std::string>& options,
              Link link = Link::SharedMemory) {
    return run_program(command(ranks, model, options, link), {.folder = folder.path()});
  }
  void expect_language(const std::string& name, const std::string& model) {
    EXPECT_TRUE(smallest_json(load_automaton(folder.path(name))) == smallest_json(solve(parse_model(model)).automaton));
  }

  // Sends a signal to the last rank once the search is under way, which its first checkpoint shows.
  Outcome signal_a_rank(int signal, Link link) {
    const std::string checkpoint = inputs.path("checkpoint" + std::to_string(static_cast<int>(link)));
    Program job(
        command(3, kEndless, {"-o", "out.json", "--checkpoint", checkpoint, "--checkpoint-every", "0.02"}, link),
        {.folder = folder.path(), .seconds = 60});
    EXPECT_TRUE(job.wait_until([&] { return file_exists(checkpoint); }));
    const std::vector<pid_t> ranks = children_of(job.pid());
    EXPECT_EQ(ranks.size(), 3U);
    if (!ranks.empty()) kill(ranks.back(), signal);
    return job.wait();
  }

  TemporaryFolder inputs;
  TemporaryFolder folder;
};

TEST(ClusterStages, HoldOverSharedMemory) {
  const Outcome outcome = run_program(on_ranks(3, {STCSP_MPI_STAGES}));
  EXPECT_EQ(outcome.exit_code, 0) << outcome;
}

TEST(ClusterStages, HoldOverTcp) {
  const Outcome outcome = run_program(on_ranks(2, {STCSP_MPI_STAGES}, Link::LoopbackTcp));
  EXPECT_EQ(outcome.exit_code, 0) << outcome;
}

TEST_F(Cluster, FindsTheLanguageAndTheCountsOfOneProcess) {
  const Statistics expected = solve(parse_model(kMaze), {.prefix = 1}).statistics;
  ASSERT_GT(expected.pruned, expected.failures);
  for (const auto& [ranks, link] :
       {std::pair{1U, Link::SharedMemory}, {2, Link::SharedMemory}, {4, Link::LoopbackTcp}}) {
    const Outcome outcome = run(ranks, kMaze, {"-o", "out.json", "--stats", "stats.json", "-j2", "-k1"}, link);
    ASSERT_EQ(outcome.exit_code, 0) << outcome;
    EXPECT_EQ(outcome.out, "satisfiable: " + std::to_string(expected.states) + " states, " +
                               std::to_string(expected.transitions) + " edges\n");
    EXPECT_EQ(outcome.err, "");
    expect_language("out.json", kMaze);
    const std::string statistics = folder.read("stats.json");
    for (const auto& [key, value] : {std::pair{"nodes", expected.nodes},
                                     {"edges", expected.edges},
                                     {"dominated", expected.dominated},
                                     {"failures", expected.failures},
                                     {"pruned", expected.pruned},
                                     {"threads", 2 * ranks}}) {
      EXPECT_EQ(figures(statistics, key).at(0), value) << key;
    }
    const std::vector<std::uint64_t> nodes = figures(statistics, "nodes");
    ASSERT_EQ(nodes.size(), ranks + 1);
    EXPECT_GT(std::ranges::min(nodes), expected.nodes / ranks * 8 / 10);
  }
}

// Pruning needs a round for each value of n above 3.
TEST_F(Cluster, PrunesForRecurringGoals) {
  const std::string chain =
      "var n : [0, 9]; var x : [0, 40]; assume first n == 0; next n >= n; next n <= n + 1;\n"
      "next x eq (3 * x + n) % 41 or next x eq 0; always eventually x eq 0;\n";
  const std::string model = chain + "always eventually n lt next n or n eq 3;";
  const Outcome outcome = run(3, model, {"-o", "out.json"});
  ASSERT_EQ(outcome.exit_code, 0) << outcome;
  const Automaton found = load_automaton(folder.path("out.json"));
  EXPECT_TRUE(found.has_recurring_goals() && found.has_assumptions());
  expect_language("out.json", model);
  EXPECT_EQ(run(2, chain + "always eventually n lt next n;", {"--exists"}).exit_code, 1);
}

TEST_F(Cluster, CountsEdgesWithNoOutputAsWithEveryFormat) {
  const Outcome plain = run(2, kMaze, {});
  const Outcome written = run(2, kMaze, {"-o", "out.hoa", "-s"});
  ASSERT_EQ(written.exit_code, 0) << written;
  EXPECT_EQ(plain.out, written.out);
  const Statistics expected = solve(parse_model(kMaze)).statistics;
  EXPECT_EQ(occurrences(folder.read("out.hoa"), "\nState: "), expected.states);
  EXPECT_EQ(occurrences(folder.read("out.hoa"), "\n["), expected.transitions);
  EXPECT_TRUE(folder.read("solutions.dot").ends_with("];\n}\n"));
}

TEST_F(Cluster, ReadsStandardInputAndWritesStandardOutput) {
  const Outcome outcome = run_program(on_ranks(2, {tool("stcsp-solve-mpi"), "-", "-o", "-"}), {.input = kMaze});
  ASSERT_EQ(outcome.exit_code, 0) << outcome;
  EXPECT_TRUE(outcome.err.starts_with("satisfiable: ")) << outcome.err;
  folder.write("out.json", outcome.out);
  expect_language("out.json", kMaze);
}

TEST_F(Cluster, SaysWhenOneRankHoldsTheGraph) {
  const Outcome minimized = run(2, kMaze, {"--minimize", "-o", "small.json"});
  EXPECT_EQ(occurrences(minimized.err, kWholeGraph), 1U) << minimized;
  EXPECT_TRUE(folder.read("small.json") == smallest_json(solve(parse_model(kMaze)).automaton));

  const std::string guessing = "var a : [0, 3]; var b : [0, 3]; a <= b @ 40;";
  const Outcome guessed = run(3, guessing, {"-o", "guessed.json"});
  EXPECT_EQ(occurrences(guessed.err, kWholeGraph), 1U) << guessed;
  expect_language("guessed.json", guessing);

  const Outcome planned = run(2, kMaze, {"--plan"});
  EXPECT_EQ(occurrences(planned.err, kWholeGraph), 1U) << planned;
  EXPECT_EQ(planned.out, run_program({tool("stcsp-solve"), inputs.path("model.csp"), "--plan"}).out);
}

TEST_F(Cluster, AnswersNoWithExitCodeOne) {
  const Outcome outcome = run(2, kConflict, {"--exists", "--explain"});
  EXPECT_EQ(outcome.exit_code, 1) << outcome;
  EXPECT_EQ(outcome.out, run_program({tool("stcsp-solve"), inputs.path("model.csp"), "--exists", "--explain"}).out);
  EXPECT_EQ(run(2, kConflict, {"-o", "none.json"}).out, "unsatisfiable: 0 states, 0 edges\n");
  EXPECT_FALSE(load_automaton(folder.path("none.json")).initial());
}

TEST_F(Cluster, BadInputGetsOneMessageAndNoFile) {
  struct Case {
    const char* model;
    std::vector<std::string> options;
    const char* message;
  };
  for (const Case& each : {Case{"var x : [0, 1];\nx == y;", {"-o", "out.json"}, "model.csp:2:6: error"},
                           {kMaze, {"--no-such-option"}, "unknown option"},
                           {kMaze, {"--format", "json", "-o", "/dev/full"}, "No space left"}}) {
    const Outcome outcome = run(3, each.model, each.options);
    EXPECT_EQ(outcome.exit_code, 2) << outcome;
    EXPECT_EQ(occurrences(outcome.err, each.message), 1U) << outcome;
    EXPECT_TRUE(folder.names().empty());
  }
}

TEST_F(Cluster, RanksThatReadDifferentModelsAreRefused) {
  std::vector<std::string> words = command(1, "var x : [0, 9]; next x == (x + 1) % 10;", {});
  const std::string other = inputs.write("other.csp", "var x : [0, 9]; next x == (x + 3) % 10;");
  words.insert(words.end(), {":", "-n", "1", tool("stcsp-solve-mpi"), other});
  const Outcome outcome = run_program(words);
  EXPECT_EQ(outcome.exit_code, 2) << outcome;
  EXPECT_EQ(occurrences(outcome.err, "is not that of rank 0 (on rank 1)"), 1U) << outcome;
}

TEST_F(Cluster, ALimitStopsAllRanksWithOneMessageAndKeepsTheOlderFile) {
  folder.write("out.json", "older");
  for (const auto& [option, message] : {std::pair{"--max-nodes=50000", "the limit of 50000 nodes"},
                                        {"--time-limit=0.5", "the time limit"},
                                        {"--memory-limit=40M", "the memory limit of 40 MiB"}}) {
    if (kSanitized && std::string_view(option).starts_with("--memory")) continue;
    const Outcome outcome = run(3, kEndless, {option, "-o", "out.json", "--stats", "stats.json"});
    EXPECT_EQ(outcome.exit_code, 3) << outcome;
    EXPECT_EQ(occurrences(outcome.err, message), 1U) << outcome;
    EXPECT_EQ(folder.names(), (std::vector<std::string>{"out.json", "stats.json"}));
    EXPECT_EQ(folder.read("out.json"), "older");
  }
}

TEST_F(Cluster, KillingARankEndsTheJobWithNoFile) {
  for (const Link link : {Link::SharedMemory, Link::LoopbackTcp}) {
    const Outcome outcome = signal_a_rank(SIGKILL, link);
    EXPECT_FALSE(outcome.timed_out);
    EXPECT_GT(outcome.exit_code, 1) << outcome;
    EXPECT_TRUE(folder.names().empty());
  }
}

TEST_F(Cluster, InterruptingOneRankStopsAll) {
  const Outcome outcome = signal_a_rank(SIGINT, Link::SharedMemory);
  EXPECT_EQ(outcome.exit_code, 130) << outcome;
  EXPECT_EQ(occurrences(outcome.err, "interrupted"), 1U) << outcome;
  EXPECT_TRUE(folder.names().empty());
}

TEST_F(Cluster, OtherRanksGoOnFromACheckpoint) {
  const Outcome stopped = run(3, kMaze, {"--max-nodes", "500", "--checkpoint", "saved", "--stats", "first.json"});
  ASSERT_EQ(stopped.exit_code, 3) << stopped;
  EXPECT_EQ(figures(folder.read("first.json"), "nodes").size(), 4U);
  const Outcome resumed = run(2, kMaze, {"--resume", "saved", "-o", "out.json", "--stats", "second.json"});
  ASSERT_EQ(resumed.exit_code, 0) << resumed;
  expect_language("out.json", kMaze);
  const std::string second = folder.read("second.json");
  EXPECT_EQ(figures(folder.read("first.json"), "expanded").at(0) + figures(second, "expanded").at(0),
            figures(second, "nodes").at(0));

  EXPECT_EQ(occurrences(run(1, kEndless, {"--resume", "saved"}).err, "of another model"), 1U);
  std::string bytes = folder.read("saved");
  bytes[bytes.size() / 2] ^= 1;
  folder.write("saved", bytes);
  EXPECT_EQ(occurrences(run(2, kMaze, {"--resume", "saved"}).err, "is damaged"), 1U);
}

TEST_F(Cluster, ACheckpointOfTheSecondReleaseResumes) {
  const std::string model = read_file(STCSP_SOURCE_DIR "/tests/released/files/walk.csp");
  folder.write("saved", read_file(STCSP_SOURCE_DIR "/tests/released/files/0.1.1/cluster.ckpt"));
  const Outcome outcome = run(2, model, {"--resume", "saved", "-o", "out.json"});
  ASSERT_EQ(outcome.exit_code, 0) << outcome;
  expect_language("out.json", model);
}

TEST_F(Cluster, ACheckpointOfTheFirstReleaseIsNeverRefused) {
  const std::string model = read_file(STCSP_SOURCE_DIR "/tests/released/files/walk.csp");
  const std::string older = read_file(STCSP_SOURCE_DIR "/tests/released/files/cluster.ckpt");
  folder.write("saved", older);
  const Outcome outcome = run(2, model, {"--resume", "saved", "--checkpoint", "saved", "-o", "out.json"});
  ASSERT_EQ(outcome.exit_code, 0) << outcome;
  EXPECT_LE(occurrences(outcome.err, "\n"), 1U) << outcome;
  expect_language("out.json", model);
  EXPECT_EQ(run(1, model, {"--resume", "saved"}).err, "");

  // Bytes 24 on are the digest of the encoding.
  std::string changed = older;
  changed[24] ^= 1;
  folder.write("changed", changed);
  const Outcome again = run(3, model, {"--resume", "changed", "-o", "again.json"});
  EXPECT_EQ(occurrences(again.err, "searching again"), 1U) << again;
  expect_language("again.json", model);
  EXPECT_TRUE(folder.read("changed") == changed);
}

TEST_F(Cluster, WritesTheBinaryFormat) {
  ASSERT_EQ(run(3, kMaze, {"-o", "out.stcsp"}).exit_code, 0);
  EXPECT_TRUE(folder.read("out.stcsp").starts_with("\x89STCSP"));
  expect_language("out.stcsp", kMaze);
}

TEST_F(Cluster, RankZeroAloneListsAndPrints) {
  for (const auto& words : {std::vector<std::string>{"--list-passes"}, {"--print", "system"}}) {
    std::vector<std::string> alone = words;
    alone.insert(alone.begin(), {tool("stcsp-solve"), inputs.write("model.csp", kMaze)});
    EXPECT_EQ(run(2, kMaze, words).out, run_program(alone).out);
  }
}

TEST_F(Cluster, AFailureAfterTheSearchLosesNoneOfIt) {
  EXPECT_EQ(run(2, kMaze, {"--checkpoint", "saved", "--minimize", "-o", "/dev/full"}).exit_code, 2);
  const Outcome resumed = run(2, kMaze, {"--resume", "saved", "-o", "out.json", "--stats", "stats.json"});
  ASSERT_EQ(resumed.exit_code, 0) << resumed;
  expect_language("out.json", kMaze);
  EXPECT_EQ(figures(folder.read("stats.json"), "expanded").at(0), 0U);
}

TEST_F(Cluster, TheExampleOfTheDocsBuildsAgainstAnInstall) {
  if (kSanitized || !STCSP_INSTALLS) GTEST_SKIP() << "this needs an install with no sanitizer";
  const Outcome built =
      run_program({source_path("tests/mpi/consume.sh"), STCSP_SOURCE_DIR, STCSP_BUILD_DIR}, {.folder = folder.path()});
  ASSERT_EQ(built.exit_code, 0) << built;
  const Outcome outcome =
      run_program(on_ranks(2, {folder.path("build/app"), inputs.write("model.csp", kMaze)}), {.folder = folder.path()});
  ASSERT_EQ(outcome.exit_code, 0) << outcome;
  expect_language("out.json", kMaze);
}

}  // namespace
}  // namespace stcsp::testing

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdint>
#include <string>
#include <vector>

#include "harness/program.hpp"
#include "harness/temporary_folder.hpp"

namespace stcsp::testing {
namespace {

using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::Not;

// 100 nodes with two children each.
constexpr const char* kRing = "var x : [0, 99]; var d : [1, 2]; first x == 0; next x == (x + d) % 100;";

std::string plugin(const std::string& fault) { return std::string(STCSP_PLUGIN_DIR) + "/" + fault + ".so"; }

// Version 1 of the key trace, spelled out.
std::string trace_bytes(const std::vector<std::uint64_t>& words) {
  return "stcsp-key-trace\n" + std::string(reinterpret_cast<const char*>(words.data()), words.size() * 8);
}

class Profile : public ::testing::Test {
 protected:
  Outcome profile(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), tool("stcsp-profile"));
    return run_program(arguments, {.folder = folder.path()});
  }
  // Evaluates a Python expression over the JSON file `r`.
  std::string from_json(const std::string& name, const std::string& expression) {
    const std::string script = "import json, sys; r = json.load(open(sys.argv[1])); print(" + expression + ", end='')";
    const Outcome outcome = run_program({"python3", "-c", script, folder.path(name)});
    return outcome.out + outcome.err;
  }

  TemporaryFolder folder;
  std::string ring = folder.write("ring.csp", kRing);
  std::string seven_lookups = folder.write("seven.keys", trace_bytes({1, 1, 8, 3, 10, 20, 10, 4, 30, 20, 40, 10, 0}));
};

TEST_F(Profile, MeasuresEachStoreAtEachThreadCount) {
  const Outcome outcome = profile({ring, "--stores", "auto,tbb", "--threads", "1,3", "--json", "out.json"});
  ASSERT_EQ(outcome.exit_code, 0) << outcome;
  EXPECT_THAT(outcome.out, ContainsRegex("auto \\(direct\\) +3 "));
  EXPECT_THAT(outcome.out, HasSubstr("explore"));
  EXPECT_EQ(from_json("out.json", "[(x['store'], x['threads'], x['counters'] is None) for x in r['results']]"),
            "[('auto', 1, False), ('auto', 3, False), ('tbb', 1, True), ('tbb', 3, True)]");
  EXPECT_EQ(from_json("out.json", "len({(x['nodes'], x['lookups']) for x in r['results']})"), "1");
  EXPECT_EQ(from_json("out.json",
                      "all(0 < x[k]['min'] <= x[k]['median'] <= x[k]['max'] for x in r['results'] for k in ('seconds', "
                      "'lookups_per_second', 'bytes_per_node'))"),
            "True");
}

TEST_F(Profile, RanksTheStoresOverSeveralModels) {
  const std::string wide = folder.write("wide.csp", "var x : [0, 9999999999]; first x == 0; next x == (x + 7) % 5000;");
  const Outcome outcome = profile({ring, wide, "--stores", "fingerprint,tbb,compact", "--threads", "1", "--runs", "1",
                                   "--json", "out.json", "--html", "out.html"});
  ASSERT_EQ(outcome.exit_code, 0) << outcome;
  EXPECT_THAT(outcome.out, HasSubstr("Ranking over 2 models"));
  EXPECT_THAT(folder.read("out.html"), ContainsRegex("<h1>Ranking.*ring.csp</h1>.*wide.csp</h1>"));
  EXPECT_EQ(from_json("out.json", "[x['rank'] for x in r['ranking']], sum(x['fastest'] for x in r['ranking'][:2])"),
            "[1, 2, None] 2");
  const std::string medians = "[{x['store']: x['seconds']['median'] for x in p['results']} for p in r['profiles']]";
  EXPECT_EQ(from_json("out.json",
                      "all(abs(x['time'] ** 2 - __import__('math').prod(m[x['store']] / min(m['tbb'], m['compact']) "
                      "for m in " +
                          medians + ")) < 1e-6 for x in r['ranking'])"),
            "True");
}

TEST_F(Profile, AStoreThatFailsOrMiscountsRanksLast) {
  const Outcome outcome =
      profile({"--replay", seven_lookups, "--replay", seven_lookups, "--store-plugin", plugin("MISBEHAVING"),
               "--stores", "dying,<u>forgetful</u>,tbb,tree", "--threads", "1", "--runs", "1", "--json", "out.json"});
  EXPECT_EQ(outcome.exit_code, 2);
  EXPECT_EQ(from_json("out.json", "[(x['failures'], x['time'] is None) for x in r['ranking']]"),
            "[(0, False), (0, False), (2, True), (2, True)]");
}

TEST_F(Profile, AReplayMakesTheLookupsOfTheSolve) {
  ASSERT_EQ(profile({ring, "--record", "ring.keys"}).exit_code, 0);
  ASSERT_EQ(profile({ring, "--stores", "striped", "--runs", "1", "--json", "solve.json"}).exit_code, 0);
  ASSERT_EQ(profile({"--replay", "ring.keys", "--threads", "1,4", "--runs", "1", "--json", "replay.json"}).exit_code,
            0);
  const std::string counts = "{(x['nodes'], x['lookups']) for x in r['results']}";
  EXPECT_EQ(from_json("replay.json", counts), from_json("solve.json", counts));
  EXPECT_EQ(from_json("replay.json", "len(r['results']), r['results'][0]['nodes'] >= 100"), "16 True");
}

TEST_F(Profile, ReadsATraceOfVersionOne) {
  const Outcome outcome = profile({"--replay", seven_lookups, "--runs", "1"});
  EXPECT_EQ(outcome.exit_code, 0) << outcome;
  EXPECT_THAT(outcome.out, HasSubstr("4 nodes, 7 lookups"));
  EXPECT_THAT(outcome.out, HasSubstr("42.9%"));
  EXPECT_THAT(outcome.out, HasSubstr("The chance that fingerprint merged two nodes"));
}

TEST_F(Profile, ADamagedTraceIsRefusedWithTheCause) {
  const std::pair<std::string, const char*> cases[] = {
      {"", "not a key trace"},
      {kRing, "not a key trace"},
      {trace_bytes({2, 1, 8, 0}), "its version is 2"},
      {trace_bytes({1, 0, 0, 0}), "header is damaged"},
      {trace_bytes({1, 1, 65, 0}), "header is damaged"},
      {trace_bytes({1, 1, 8, 2, 5, 6}), "cut short"},
      {trace_bytes({1, 1, 8, ~std::uint64_t{0}, 5, 0}), "cut short"},
      {trace_bytes({1, 1, 8, 1, 256, 0}), "wider than its header says"},
      {trace_bytes({1, 1, 8, 0, 0}), "more after its end"},
  };
  for (const auto& [bytes, cause] : cases) {
    const Outcome outcome = profile({"--replay", folder.write("bad.keys", bytes)});
    EXPECT_EQ(outcome.exit_code, 2) << cause;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
  }
}

TEST_F(Profile, MarkupInANameStaysText) {
  const std::string name = "<script>\"a\"&.keys";
  folder.write(name, read_file(seven_lookups));
  profile({"--replay", name, "--store-plugin", plugin("MISBEHAVING"), "--runs", "1", "--html", "out.html", "--json",
           "out.json"});
  const std::string page = folder.read("out.html");
  EXPECT_THAT(page, HasSubstr("<h1>Stores on &#60;script&#62;&#34;a&#34;&#38;.keys</h1>"));
  EXPECT_THAT(page, Not(ContainsRegex("<script|<u>forgetful|https?:|src=|href=")));
  EXPECT_EQ(from_json("out.json", "r['input']"), name);
}

TEST_F(Profile, ALimitIsReportedInItsRow) {
  const Outcome outcome = profile({ring, "--stores", "tree", "--max-nodes", "10"});
  EXPECT_EQ(outcome.exit_code, 3) << outcome;
  EXPECT_THAT(outcome.out, ContainsRegex("tree +1  stopped: the limit of 10 nodes"));
}

TEST_F(Profile, AStoreThatDiesLosesOnlyItsOwnRow) {
  const Outcome outcome =
      profile({"--replay", seven_lookups, "--store-plugin", plugin("MISBEHAVING"), "--stores", "dying,tbb"});
  EXPECT_EQ(outcome.exit_code, 2);
  EXPECT_THAT(outcome.out, ContainsRegex("dying +1  crashed: Killed"));
  EXPECT_THAT(outcome.out, ContainsRegex("tbb +1 .*42.9%"));
}

TEST_F(Profile, AStoreThatMiscountsIsFoundOut) {
  const std::string name = "<u>forgetful</u>";
  const Outcome replay =
      profile({"--replay", seven_lookups, "--store-plugin", plugin("MISBEHAVING"), "--stores", "tbb," + name});
  EXPECT_EQ(replay.exit_code, 1);
  EXPECT_THAT(replay.err, HasSubstr("different numbers of nodes"));
  const Outcome contract = profile({"--contract", "--store-plugin", plugin("MISBEHAVING"), "--stores", name});
  EXPECT_EQ(contract.exit_code, 1);
  EXPECT_THAT(contract.out, HasSubstr("one key was given two ids"));
}

TEST_F(Profile, AnUnfitPluginIsRefusedWithTheCause) {
  const std::pair<std::string, const char*> cases[] = {
      {plugin("NEWER_VERSION"), "built for version 2 of the store interface, and this is version 1"},
      {plugin("OTHER_LAYOUT"), "another C++ standard library"},
      {plugin("NO_ENTRY"), "STCSP_STORE_PLUGIN"},
      {plugin("TAKEN_NAME"), "already a store called 'tree'"},
      {"missing.so", "No such file"},
      {ring, "as a store plug-in"},
  };
  for (const auto& [file, cause] : cases) {
    const Outcome outcome = profile({ring, "--store-plugin", file});
    EXPECT_EQ(outcome.exit_code, 2) << file;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
  }
}

TEST_F(Profile, BadUsageIsRefusedBeforeAnyRun) {
  const std::vector<std::string> cases[] = {{},
                                            {ring, "--replay", seven_lookups},
                                            {ring, "--stores", "nothing"},
                                            {ring, "--threads", "1,0"},
                                            {"--replay", seven_lookups, "--record", "x"},
                                            {ring, "--html", "no/such/folder/x.html"},
                                            {ring, "--json", ring}};
  for (const auto& arguments : cases) {
    const Outcome outcome = profile(arguments);
    EXPECT_EQ(outcome.exit_code, 2) << outcome;
    EXPECT_EQ(outcome.out, "");
  }
}

TEST_F(Profile, ComparesStrategiesOnAQuestion) {
  const std::string buffer = source_path("bench/dominance/buffer.csp");
  const Outcome outcome =
      profile({buffer, "-DP=7", "-DK=6", "--question", "plan", "--strategies", "equality,auto", "--disable",
               "projections", "--threads", "1,2", "--runs", "1", "--json", "out.json", "--html", "out.html"});
  ASSERT_EQ(outcome.exit_code, 0) << outcome;
  EXPECT_THAT(outcome.out, HasSubstr("the answers agree"));
  EXPECT_EQ(from_json("out.json", "[(x['strategy'], x['answer'], x['symmetric'] > 0) for x in r['results'][::2]]"),
            "[('equality', 'goal 98', False), ('auto', 'goal 98', True)]");
  EXPECT_THAT(folder.read("out.html"), ContainsRegex("Speed-up.*<polyline.*Memory over time.*<polyline"));
}

TEST_F(Profile, SaysThatAWrongRuleGivesAnotherAnswer) {
  const std::string van = folder.write("van.csp",
                                       "var go : [0, 2]; var fuel : [0, 9]; var x : [0, 3]; first fuel == 9;"
                                       "first x == 0; next x == min (3, x + 1); next fuel == max (0, fuel - go);"
                                       "eventually x eq 3 and fuel eq 9;");
  const Outcome outcome =
      profile({van, "--question", "plan", "--dominance-plugin", plugin("WRONG_RULE"), "--strategies", "auto,wasteful",
               "--disable", "projections", "--threads", "1", "--runs", "1"});
  EXPECT_EQ(outcome.exit_code, 1) << outcome;
  EXPECT_THAT(outcome.out, ContainsRegex("ANSWERS DIFFER.*wasteful \\(unproved\\).*unsatisfiable"));
  EXPECT_EQ(profile({van, "--question", "plan", "--dominance-plugin", plugin("NO_ENTRY")}).exit_code, 2);
  EXPECT_EQ(profile({van, "--question", "control"}).exit_code, 2);
}

TEST_F(Profile, ALossyStoreThatTellsNoChanceIsStillCalledLossy) {
  const Outcome outcome = run_program({tool("stcsp-solve"), folder.write("none.csp", "var x : bool; x; next x == 0;"),
                                       "--store-plugin", plugin("SILENTLY_LOSSY"), "--store", "silent"});
  EXPECT_EQ(outcome.exit_code, 1) << outcome;
  EXPECT_THAT(outcome.err, HasSubstr("'silent' is lossy"));
}

// The fenced blocks of one language, joined.
std::string blocks_of(const std::string& page, const std::string& language) {
  std::string joined;
  const std::string fence = "```" + language + "\n";
  for (std::size_t at = page.find(fence); at != std::string::npos; at = page.find(fence, at)) {
    at += fence.size();
    joined += page.substr(at, page.find("```", at) - at);
  }
  return joined;
}

std::string tutorial_part(int part) {
  const std::string page = read_file(source_path("docs/store-tutorial.md"));
  const std::size_t second = page.find("## Part 2");
  return part == 1 ? page.substr(0, second) : page.substr(second);
}

TEST_F(Profile, TheTutorialsRuleWorksAsPrinted) {
  if (kSanitized) GTEST_SKIP() << "the tutorial builds its rule without a sanitizer";
  const std::string page = tutorial_part(2);
  folder.write("cans.cpp", blocks_of(page, "cpp"));
  folder.write("cans.csp", blocks_of(page, "csp"));
  const std::string prelude = "set -e; cp -r '" + source_path("libstcsp/include") + "' include; STCSP=.\n";
  const Outcome outcome = run_shell(prelude + blocks_of(page, "sh"), {.folder = folder.path()});
  ASSERT_EQ(outcome.exit_code, 0) << outcome;
  EXPECT_THAT(outcome.err, ContainsRegex("rests on .*cans"));
  EXPECT_THAT(outcome.out, ContainsRegex("the answers agree.*cans \\(unproved\\)"));
}

TEST_F(Profile, TheTutorialWorksAsPrintedOutsideTheTree) {
  if (kSanitized) GTEST_SKIP() << "the tutorial builds its store without a sanitizer";
  const std::string page = tutorial_part(1);
  folder.write("sharded.cpp", blocks_of(page, "cpp"));
  const std::string prelude = "set -e; cp -r '" + source_path("libstcsp/include") + "' include; STCSP=.\n";
  const std::string compare =
      "stcsp-solve ring.csp -o a.json; stcsp-solve ring.csp -o b.json --store-plugin sharded.so --store sharded; cmp "
      "a.json b.json";
  const Outcome outcome = run_shell(prelude + blocks_of(page, "sh") + compare, {.folder = folder.path()});
  ASSERT_EQ(outcome.exit_code, 0) << outcome;
  EXPECT_THAT(outcome.out, HasSubstr(blocks_of(page, "text") + "satisfiable"));
  EXPECT_THAT(folder.read("stores.html"), HasSubstr("sharded"));
}

}  // namespace
}  // namespace stcsp::testing

// Each family is checked against a fact that is known from outside the solver.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <iterator>
#include <limits>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "harness/program.hpp"

namespace stcsp::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

// The number after `"key":` in a JSON text, or -1.
long json_number(const std::string& json, const std::string& key) {
  const std::size_t place = json.find('"' + key + "\":");
  return place == std::string::npos ? -1 : std::stol(json.substr(place + key.size() + 3));
}

long shortest_plan(const std::string& family) {
  return json_number(run_shell("stcsp-gen " + family + " | stcsp-solve - --plan --format json").out, "goal_time");
}

std::string verdict(const std::string& family, const std::string& more = "") {
  return run_shell("(stcsp-gen " + family + "; echo '" + more + "') | stcsp-solve -").out;
}

long count_of(const std::string& text, const std::string& piece) {
  long count = 0;
  for (std::size_t at = text.find(piece); at != std::string::npos; at = text.find(piece, at + 1)) ++count;
  return count;
}

TEST(Families, PuzzlesTakeTheirKnownNumberOfMoves) {
  EXPECT_EQ(shortest_plan("river 3 2"), 11);
  EXPECT_EQ(shortest_plan("river 10 4"), 17);
  EXPECT_EQ(shortest_plan("hanoi 5"), 31);
  EXPECT_EQ(shortest_plan("flags 6"), 6);
  EXPECT_EQ(shortest_plan("tiles 2 2"), 4);
  EXPECT_EQ(shortest_plan("jugs 4 3,5"), 6);
  EXPECT_EQ(shortest_plan("lights 3 3"), 5);
  EXPECT_EQ(shortest_plan("knight 8"), 6);
}

// The automaton has a state for each marking, and one for time 0.
TEST(Families, NetsHaveTheirKnownNumberOfMarkings) {
  EXPECT_THAT(verdict("ring 100 2 none"), StartsWith("satisfiable: 4951 states"));  // 100 choose 2
  EXPECT_THAT(verdict("dekker 8 none"), StartsWith("satisfiable: 1281 states"));    // 2^7 * (8 + 2)
  EXPECT_EQ(shortest_plan("ring 40 3"), 37);
  EXPECT_EQ(run_shell("stcsp-gen ring 3 4").exit_code, 2);
}

TEST(Families, NoModelDrawsAWarning) {
  for (const std::string family :
       {"river 3 2", "grid 3 0.8 1", "flags 3", "hanoi 3", "tiles 2 2", "jugs 4 3,5", "lights 2 2", "knight 4",
        "invaders 2 2", "juggling 2 4", "mutex 3", "philosophers 3", "ring 5 2", "dekker 2", "blocks 3",
        "logistics 2 2 1", "elevator 3 2 1", "tour 4 10 1"}) {
    EXPECT_EQ(run_shell("stcsp-gen " + family + " | stcsp-solve - --normal-form").err, "") << family;
  }
}

// Each block above the bottom one is put on the table, and then all but one are stacked.
TEST(Families, ATowerIsRebuiltInFourMovesForEachBlockButOne) { EXPECT_EQ(shortest_plan("blocks 5"), 16); }

TEST(Families, EachSpellingOfATaskHasTheSameSolutionsAndTheSameNodes) {
  for (const std::string task : {"blocks 4", "logistics 3 2 1", "elevator 4 2 1"}) {
    const auto solved = [&](const std::string& spelling, const char* options) {
      return run_shell(("stcsp-gen " + task)
                           .append(" --spelling ")
                           .append(spelling)
                           .append(" | stcsp-solve - ")
                           .append(options))
          .out;
    };
    const std::string automaton = solved("chain", "--minimize --format json -o -");
    const long nodes = json_number(solved("chain", "--stats -"), "nodes");
    ASSERT_GT(nodes, 100) << task;
    for (const std::string spelling : {"sets", "sums", "frame", "complete", "alternatives", "arrays"}) {
      EXPECT_TRUE(solved(spelling, "--minimize --format json -o -") == automaton) << task << " " << spelling;
      const std::string statistics = solved(spelling, "--stats -");
      EXPECT_EQ(json_number(statistics, "nodes"), nodes) << task << " " << spelling;
      EXPECT_THAT(statistics, HasSubstr("\"moves\"")) << task << " " << spelling;
    }
  }
}

TEST(Families, ATourCostsWhatTheBestOrderOfItsDataCosts) {
  constexpr int kPlaces = 7;
  std::istringstream data(run_shell("stcsp-gen tour 7 60 3 --data").out);
  const std::vector<long> numbers{std::istream_iterator<long>(data), {}};
  ASSERT_EQ(numbers.size(), 1U + kPlaces * (kPlaces + 2));
  const long* const windows = &numbers[1 + kPlaces * kPlaces];
  long best = std::numeric_limits<long>::max();
  std::vector<long> order{1, 2, 3, 4, 5, 6, 0};
  do {
    long at = 0;
    long now = 0;
    long cost = 0;
    bool in_time = true;
    for (const long to : order) {
      const long leg = numbers[1 + std::exchange(at, to) * kPlaces + to];
      cost += leg;
      now = std::max(now + leg, windows[2 * to]);
      in_time = in_time && now <= windows[2 * to + 1];
    }
    if (in_time) best = std::min(best, cost);
  } while (std::next_permutation(order.begin(), order.end() - 1));
  EXPECT_EQ(json_number(run_shell("stcsp-gen tour 7 60 3 | stcsp-solve - --plan --format json").out, "cost"), best);
}

TEST(Families, TheReversedEightPuzzleTakesThirtyMoves) { EXPECT_EQ(shortest_plan("tiles 3 3"), 30); }

TEST(Families, ImpossiblePuzzlesAreUnsatisfiable) {
  EXPECT_THAT(verdict("river 4 2"), StartsWith("unsatisfiable"));
  EXPECT_THAT(verdict("jugs 3 4,6"), StartsWith("unsatisfiable"));
  EXPECT_THAT(verdict("knight 2"), StartsWith("unsatisfiable"));
  EXPECT_THAT(verdict("river 4 2 none"), StartsWith("satisfiable"));
}

TEST(Families, BothSpellingsOfADeadlineHoldFromTheShortestPlanOn) {
  for (const std::string spelling : {"at:", "next:"}) {
    EXPECT_THAT(verdict("river 3 2 " + spelling + "10"), StartsWith("unsatisfiable"));
    EXPECT_THAT(verdict("river 3 2 " + spelling + "11"), StartsWith("satisfiable"));
    EXPECT_THAT(verdict("hanoi 3 " + spelling + "6"), StartsWith("unsatisfiable"));
    EXPECT_THAT(verdict("hanoi 3 " + spelling + "7"), StartsWith("satisfiable"));
  }
}

TEST(Families, JugglingReachesEveryArrangementOfTheBalls) {
  const Outcome outcome = run_shell("stcsp-gen juggling 3 5 | stcsp-solve - --minimize -o - --format json");
  EXPECT_EQ(count_of(outcome.out, "\"accepting\""), 5 * 4 * 3) << outcome;
}

TEST(Families, InvadersAreSurvivedOnlyByAPlayerWhoAims) {
  EXPECT_THAT(verdict("invaders 3 2 any", "lost == 0;"), StartsWith("satisfiable"));
  EXPECT_THAT(verdict("invaders 3 2", "lost == 0;"), StartsWith("satisfiable"));
  EXPECT_THAT(verdict("invaders 3 2", "lost == 0; aim == 0;"), StartsWith("unsatisfiable"));
}

TEST(Families, TheFilterLockLetsInOneProcessAtATime) {
  EXPECT_THAT(verdict("mutex 3", "1 until phase1 eq 3; 1 until phase2 eq 3;"), StartsWith("satisfiable"));
  EXPECT_THAT(verdict("mutex 3 none", "1 until (phase0 eq 3) + (phase1 eq 3) + (phase2 eq 3) gt 1;"),
              StartsWith("unsatisfiable"));
}

TEST(Families, PhilosophersEatTogetherOnlyIfTheyShareNoFork) {
  EXPECT_THAT(verdict("philosophers 4", "1 until forks0 eq 2 and forks2 eq 2;"), StartsWith("satisfiable"));
  EXPECT_THAT(verdict("philosophers 4", "1 until forks0 eq 2 and forks3 eq 2;"), StartsWith("unsatisfiable"));
}

// The expected values come from Python's `random.Random(seed).random`.
TEST(Generator, ARandomGridFollowsPythonsDraws) {
  const std::string small_seed = run_shell("stcsp-gen grid 30 0.5 1").out;
  EXPECT_EQ(count_of(small_seed, " or (x"), 1708);
  EXPECT_THAT(small_seed, HasSubstr("first x == 21;"));
  EXPECT_THAT(small_seed, HasSubstr("goal == (x eq 27 and y eq 0)"));
  const std::string two_word_seed = run_shell("stcsp-gen grid 30 0.5 1099511627779").out;
  EXPECT_EQ(count_of(two_word_seed, " or (x"), 1738);
  EXPECT_THAT(two_word_seed, HasSubstr("goal == (x eq 14 and y eq 11)"));
}

TEST(Generator, ABadArgumentIsNamedAndNothingIsPrinted) {
  for (const auto& [arguments, cause] : {std::pair{"hanoi 0", "DISCS"},
                                         {"river 3", "SEATS"},
                                         {"grid 5 1.5 1", "from 0 to 1"},
                                         {"river 3 2 soon", "at:T"},
                                         {"jugs 4 3,x", "'x'"}}) {
    const Outcome outcome = run_shell(std::string("stcsp-gen ") + arguments);
    EXPECT_EQ(outcome.exit_code, 2) << outcome;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
    EXPECT_EQ(outcome.out, "");
  }
}

const std::string kMap = "type octile\nheight 3\nwidth 4\nmap\n.@..\n.T.G\n...W\n";

Outcome from_map(const std::string& bytes, const std::string& ends = "0 0 3 0") {
  const TemporaryFolder folder;
  folder.write("a.map", bytes);
  return run_shell("stcsp-gen map a.map " + ends, {.folder = folder.path()});
}

std::string with_line_ends(const std::string& end) {
  std::string bytes;
  for (const char letter : kMap) bytes += letter == '\n' ? end : std::string(1, letter);
  return bytes;
}

TEST(Maps, APathGoesRoundTheWalls) {
  const TemporaryFolder folder;
  EXPECT_EQ(shortest_plan("map " + folder.write("a.map", kMap) + " 0 0 3 0"), 7);
  EXPECT_EQ(shortest_plan("map " + folder.path("a.map") + " 0 0 3 0 --table"), 7);
}

TEST(Maps, TheWayThatAnEditorSavedAMapDoesNotMatter) {
  std::string little = "\xFF\xFE";
  std::string big = "\xFE\xFF";
  for (const char letter : with_line_ends("\r\n")) {
    little += {letter, '\0'};
    big += {'\0', letter};
  }
  const std::string clean = from_map(kMap).out;
  ASSERT_THAT(clean, HasSubstr("var x : [0, 3];"));
  for (const std::string& bytes : {with_line_ends("\r\n"), with_line_ends("\r"), with_line_ends(" \n\n"),
                                   "\xEF\xBB\xBF" + kMap, little, big, kMap.substr(0, kMap.size() - 1),
                                   "height\xC2\xA0"
                                   "3\nwidth\xA0"
                                   "4\n" +
                                       kMap.substr(kMap.find("map"))}) {
    EXPECT_EQ(from_map(bytes).out, clean) << bytes;
  }
}

TEST(Maps, AFaultIsReportedWithItsPlace) {
  for (const auto& [bytes, message] :
       {std::pair{"height 1\nwidth 4\nmap\n..x.\n", "a.map:4:3: error: unknown terrain"},
        {"height 1\nwidth 4\nmap\n...\n", "a.map:4:4: error: this row has 3 cells"},
        {"height 2\nwidth 4\nmap\n....\n", "a.map:4:1: error: the map ends after 1 of its 2 rows"},
        {"height 1\nwidth 4\nmap\n....\n....\n", "a.map:5:1: error: there are more rows"},
        {"height 4097\n", "a.map:1:8: error: expected a whole number from 1 to 4096"},
        {"width 4\nmap\n....\n", "a.map:2:1: error: the lines 'height' and 'width'"},
        {"", "a.map:1:1: error: the line 'map' is missing"}}) {
    const Outcome outcome = from_map(bytes);
    EXPECT_EQ(outcome.exit_code, 2) << outcome;
    EXPECT_THAT(outcome.err, HasSubstr(message));
  }
}

TEST(Maps, AnEndThatIsBlockedOrOffTheMapIsRefused) {
  EXPECT_THAT(from_map(kMap, "1 0 3 0").err, HasSubstr("the start (1, 0) is on blocked terrain '@'"));
  EXPECT_THAT(from_map(kMap, "0 0 0 3").err, HasSubstr("the goal (0, 3) is off the map"));
}

}  // namespace
}  // namespace stcsp::testing

#include <tbb/global_control.h>

#include "assemble/determinise.hpp"
#include "automaton/minimize/stages.hpp"
#include "harness/automaton_checks.hpp"
#include "stcsp/solve.hpp"
#include "support/parallel.hpp"

namespace stcsp::testing {
namespace {

// A smallest weak automaton has one state for each set of solutions that some state accepts.
std::size_t distinct_futures(const Table& table) {
  std::vector<int> distinct;
  for (int state = 0; state < table.size(); ++state) {
    const auto alike = [&](int other) {
      return includes(table, state, table, other) && includes(table, other, table, state);
    };
    if (std::none_of(distinct.begin(), distinct.end(), alike)) distinct.push_back(state);
  }
  return distinct.size();
}

TEST(Minimize, KeepsTheSolutionsWithTheFewestStates) {
  for_seeds(300, [](Random& random) {
    const Table table = random_table(random, random_variables(random));
    const Table larger = unfolded(random, table);
    const Table smallest(minimize(to_automaton(random, larger)));
    EXPECT_EQ(smallest.size(), distinct_futures(table));
    EXPECT_TRUE(same_solutions(smallest, table));
    expect_promises(smallest);
    EXPECT_EQ(minimize(to_automaton(random, larger, true)).state_count(), smallest.size());
  });
}

TEST(Minimize, GivesTheSameBytesForTheSameSolutions) {
  for_seeds(300, [](Random& random) {
    const Table table = random_table(random, random_variables(random));
    const bool stretched = random.percent(30);
    const Automaton smallest = minimize(to_automaton(random, table, stretched));
    EXPECT_EQ(text_of(minimize(to_automaton(random, unfolded(random, table), stretched))), text_of(smallest));
    EXPECT_EQ(text_of(minimize(smallest)), text_of(smallest));
  });
}

// The solver packs labels more tightly than a reader does: a field may start above the declared range, or be absent.
TEST(Minimize, DoesNotDependOnHowLabelsArePacked) {
  constexpr const char* kModel = R"(const W = 0;
      var a : [-9, 9]; var free : [-W, W]; var b : [-5, 300]; var c : [0, 40]; var d : [0, 3];
      a >= 2; a <= 6; b == 77; c > 36; first c == 37; next c != c; d lt 3 or a gt 4; 1 until a + d eq 8;)";
  for (const Value wide : {Value{3}, Value{1} << 32, Value{1} << 62}) {
    const Automaton solved = solve(parse_model(kModel, {.defines = {{"W", wide}}})).automaton;
    const Automaton smallest = minimize(solved);
    EXPECT_FALSE(find_difference(solved, smallest));
    EXPECT_EQ(text_of(minimize(from_json(text_of(solved)))), text_of(smallest));
  }
}

TEST(Minimize, MergesRanges) {
  std::vector<Edge> singles;
  for (Value x = 0; x < 10; ++x) singles.insert(singles.end(), {{1, {{x, x}, {0, 0}}}, {0, {{x, x}, {1, 1}}}});
  const std::vector<Variable> variables = wait_for_nine().variables();
  EXPECT_EQ(text_of(minimize(automaton_of(variables, {{true, singles}, {true, singles}}))),
            text_of(all_streams(variables)));
}

TEST(Minimize, DoesNotSplitOneTargetsRangesForAnother) {
  const Row start{false, {{0, {{0, 4}, {0, 0}}}, {1, {{0, 4}, {1, 1}}}, {1, {{5, 9}, {1, 1}}}}};
  const Automaton smallest =
      minimize(automaton_of(wait_for_nine().variables(), {start, {true, {{1, {{0, 9}, {0, 1}}}}}}));
  ASSERT_EQ(smallest.edges(0).size(), 2);
  EXPECT_EQ(smallest.edges(0)[1].values, (std::vector<Range>{{0, 9}, {1, 1}}));
}

TEST(Minimize, KeepsTheVariablesOfAnEmptyAutomaton) {
  const Automaton smallest = minimize(Automaton(wait_for_nine().variables()));
  EXPECT_EQ(smallest.state_count(), 0);
  EXPECT_EQ(smallest.variables(), wait_for_nine().variables());
}

TEST(Minimize, NoticesWhenUnequalStatesShareAClass) {
  const Automaton ring = ring_of(4, 2);
  detail::Budget budget;
  const auto colours = detail::colour_states(ring.data(), budget);
  detail::Buffer<StateId> leaders(4, budget);
  EXPECT_FALSE(detail::quotient(ring.data(), detail::SplitLabels(ring.data(), budget), colours, leaders, budget));
  leaders[1] = leaders[3] = 1;
  EXPECT_TRUE(detail::quotient(ring.data(), detail::SplitLabels(ring.data(), budget), colours, leaders, budget));
}

// Round-by-round refinement needs as many rounds as the period is long, and recursion as deep a stack.
TEST(ConcurrentMinimize, FoldsALongRingAlikeOnAnyThreadCount) {
  const tbb::global_control cap(tbb::global_control::max_allowed_parallelism, 4);
  const Automaton ring = ring_of(120'000, 40'000);
  const std::string expected = text_of(ring_of(40'000, 40'000));
  for (const unsigned threads : {1, 4}) {
    detail::in_arena(threads, [&] { EXPECT_TRUE(text_of(minimize(from_json(text_of(ring)))) == expected); });
  }
}

Automaton determinised(const Automaton& guessing, const Limits& limits = {}) {
  detail::Budget budget(limits);
  return Automaton(std::make_shared<const detail::AutomatonData>(detail::determinise(guessing.data(), budget)));
}

// Accepts what `table` does, whose accepting states lead only to their like, but guesses each letter a step ahead.
Automaton guessing_ahead(Random& random, const Table& table) {
  std::vector<std::pair<int, std::size_t>> guesses{{0, table.letters.size()}};
  std::vector<Row> rows;
  for (std::size_t at = 0; at < guesses.size(); ++at) {
    const auto [state, guessed] = guesses[at];
    rows.push_back({table.accepting[state]});
    for (std::size_t letter = 0; letter < table.letters.size(); ++letter) {
      const int target = table.next[state][letter];
      if (target == kNowhere || (at != 0 && letter != guessed)) continue;
      std::vector<Range> box;
      for (const Value value : table.letters[letter]) box.push_back({value, value});
      for (std::size_t coming = 0; coming < table.letters.size(); ++coming) {
        if (table.next[target][coming] == kNowhere) continue;
        const auto number = std::find(guesses.begin(), guesses.end(), std::pair(target, coming)) - guesses.begin();
        if (number == std::ssize(guesses)) guesses.emplace_back(target, coming);
        rows.back().edges.push_back({static_cast<StateId>(number), box});
      }
    }
    random.shuffle(rows.back().edges);
  }
  return automaton_of(table.variables, rows);
}

TEST(Determinise, UndoesGuesses) {
  for_seeds(100, [](Random& random) {
    Table table = random_table(random, random_variables(random));
    const auto paths = table.paths();
    for (int state = 0; state < table.size(); ++state) {
      for (int from = 0; from < table.size(); ++from) {
        if (table.accepting[from] && paths[from][state]) table.accepting[state] = true;
      }
    }
    const Automaton result = determinised(guessing_ahead(random, table));
    EXPECT_TRUE(same_solutions(Table(result), table));
    expect_promises(Table(result));
    EXPECT_EQ(text_of(determinised(guessing_ahead(random, table))), text_of(result));
  });
}

TEST(Determinise, FollowsEveryOverlappingEdge) {
  for_seeds(200, [](Random& random) {
    const std::vector<Variable> variables = random_variables(random);
    std::vector<Row> rows(1 + random.below(5), {true});
    for (Row& row : rows) {
      row.edges.resize(1 + random.below(5));
      for (Edge& edge : row.edges)
        edge = {static_cast<StateId>(random.below(rows.size())), random_box(random, variables)};
    }
    // A state for each set of rows, numbered by its bits less 1.
    Table subsets(variables);
    for (unsigned subset = 1; subset < 1U << rows.size(); ++subset) {
      subsets.accepting.push_back(true);
      subsets.next.emplace_back();
      for (const Letter& letter : subsets.letters) {
        int targets = 0;
        for (std::size_t row = 0; row < rows.size(); ++row) {
          if ((subset >> row & 1) == 0) continue;
          for (const Edge& edge : rows[row].edges) targets |= box_holds(edge.values, letter) ? 1 << edge.to : 0;
        }
        subsets.next.back().push_back(targets - 1);
      }
    }
    const Table result(determinised(automaton_of(variables, rows)));
    EXPECT_TRUE(same_solutions(result, subsets));
    EXPECT_EQ(result.size(), subsets.trimmed().size());
  });
}

// Each 1 may start a walk of `steps` states, so a subset holds the last `steps` letters.
Automaton remembering(StateId steps) {
  std::vector<Row> rows{{true, {{0, {{0, 1}}}, {1, {{1, 1}}}}}};
  for (StateId step = 1; step <= steps; ++step) rows.push_back({true, {{step == steps ? 0 : step + 1, {{0, 1}}}}});
  return automaton_of({{"x", {0, 1}}}, rows);
}

TEST(ConcurrentDeterminise, NumbersTheSubsetsAlikeOnAnyThreadCount) {
  const tbb::global_control cap(tbb::global_control::max_allowed_parallelism, 4);
  Automaton alone;
  detail::in_arena(1, [&] { alone = determinised(remembering(15)); });
  EXPECT_EQ(alone.state_count(), 1U << 15);
  detail::in_arena(4, [&] { EXPECT_TRUE(text_of(determinised(remembering(15))) == text_of(alone)); });
}

TEST(Determinise, StopsAtTheNodeLimit) { EXPECT_THROW(determinised(remembering(60), {.max_nodes = 1000}), Stopped); }

}  // namespace
}  // namespace stcsp::testing

#include <map>
#include <set>

#include "harness/automaton_checks.hpp"

namespace stcsp::testing {
namespace {

constexpr int kLost = 1'000'000;

class NaiveGame {
 public:
  NaiveGame(const Table& table, const Game& game) : table_(table), game_(game) {}

  // The inputs of a letter, or the rest.
  [[nodiscard]] Letter part(std::size_t letter, bool inputs) const {
    Letter values;
    for (std::size_t at = 0; at < table_.variables.size(); ++at) {
      const bool is_input = std::count(game_.inputs.begin(), game_.inputs.end(), table_.variables[at].name) != 0;
      if (is_input == inputs) values.push_back(table_.letters[letter][at]);
    }
    return values;
  }

  // For each state, the steps in which a won accepting state can be forced. The textbook's nested fixpoint.
  [[nodiscard]] std::vector<int> steps() const {
    for (std::vector<int> outer(table_.size(), 0);;) {
      std::vector<int> inner(table_.size(), kLost);
      for (int round = 0; round <= table_.size(); ++round) {
        for (int state = 0; state < table_.size(); ++state) {
          const bool is_goal = table_.accepting[state] && forced(state, outer) < kLost;
          inner[state] = is_goal ? 0 : std::min(kLost, 1 + forced(state, inner));
        }
      }
      if (inner == outer) return inner;
      outer = inner;
    }
  }

 private:
  // The least cost of a successor that the controller can force.
  [[nodiscard]] int forced(int state, const std::vector<int>& costs) const {
    std::map<Letter, int> replies;
    for (std::size_t letter = 0; letter < table_.letters.size(); ++letter) {
      const int target = table_.next[state][letter];
      const int cost = target == kNowhere ? kLost : costs[target];
      int& reply = replies.emplace(part(letter, !game_.simultaneous), cost).first->second;
      reply = game_.simultaneous ? std::max(reply, cost) : std::min(reply, cost);
    }
    int best = replies.begin()->second;
    for (const auto& [move, cost] : replies) best = game_.simultaneous ? std::min(best, cost) : std::max(best, cost);
    return best;
  }

  const Table& table_;
  const Game& game_;
};

// Every cycle accepts, and each input has one answer, which in a simultaneous game is the same for all.
void expect_winning(const Table& strategy, const Game& game) {
  expect_promises(strategy);
  const NaiveGame naive(strategy, game);
  const auto paths = strategy.paths();
  for (int state = 0; state < strategy.size(); ++state) {
    EXPECT_TRUE(strategy.accepting[state] || !paths[state][state]);
    std::map<Letter, int> answers;
    std::set<Letter> outputs;
    for (std::size_t letter = 0; letter < strategy.letters.size(); ++letter) {
      const bool played = strategy.next[state][letter] != kNowhere;
      answers[naive.part(letter, true)] += played ? 1 : 0;
      if (played) outputs.insert(naive.part(letter, false));
    }
    for (const auto& [input, times] : answers) EXPECT_EQ(times, 1);
    EXPECT_TRUE(!game.simultaneous || outputs.size() == 1);
  }
}

TEST(Control, AgreesWithTheNestedFixpoint) {
  std::map<std::pair<bool, bool>, int> outcomes;
  for_seeds(600, [&](Random& random) {
    const Table table = random_table(random, random_variables(random));
    Game game{{}, random.percent(50)};
    for (const Variable& variable : table.variables) {
      if (random.percent(55)) game.inputs.push_back(variable.name);
    }
    const int steps = NaiveGame(table, game).steps().front();
    ++outcomes[{game.simultaneous, steps == kLost}];
    EXPECT_EQ(control(to_automaton(random, table, true), game).has_value(), steps != kLost);
    EXPECT_EQ(control(minimize(to_automaton(random, table)), game).has_value(), steps != kLost);
    const std::optional<Automaton> strategy = control(to_automaton(random, table), game);
    EXPECT_EQ(strategy.has_value(), steps != kLost);
    if (!strategy) return;
    EXPECT_EQ(strategy->strategy(), game);
    const Table played(*strategy);
    expect_winning(played, game);
    EXPECT_TRUE(includes(table, 0, played, 0));
    EXPECT_EQ(NaiveGame(played, game).steps().front(), steps);
  });
  EXPECT_EQ(outcomes.size(), 4);
  for (const auto& [outcome, times] : outcomes) EXPECT_GT(times, 30);
}

TEST(Control, MustMeetTheGoalAndNotMerelyStaySafe) {
  EXPECT_FALSE(control(wait_for_nine(), {{"x"}}));
  EXPECT_TRUE(control(wait_for_nine(), {}));
}

TEST(Control, TakesTheNameOfAnArrayForItsElements) {
  const Automaton all = all_streams({{"a[0]", {0, 1}}, {"ab", {0, 1}}, {"a[1]", {0, 1}}});
  EXPECT_EQ(control(all, {{"a", "a[1]"}}).value_or(Automaton()).strategy(), (Game{{"a[0]", "a[1]"}}));
  EXPECT_THAT(refusal_of([&] { control(all, {{"b"}}); }), HasSubstr("'b' is no variable; the variables are a[0], ab"));
}

}  // namespace
}  // namespace stcsp::testing

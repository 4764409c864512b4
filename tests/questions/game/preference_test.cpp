// Shields and preferred moves on random games, against a brute-force solution of each game.
#include <algorithm>
#include <array>
#include <cstdlib>
#include <map>
#include <sstream>

#include "harness/automaton_checks.hpp"
#include "harness/program.hpp"
#include "stcsp/stcsp.hpp"

namespace stcsp::testing {
namespace {

constexpr Value kStates = 5;
constexpr Value kMoves = 3;  // of each player
constexpr int kFar = 99;

// A state `s`, an input `a` and an output `x`, with tables for all the rest.
struct TableGame {
  explicit TableGame(Random& random)
      : simultaneous(random.percent(40)),
        has_goal(random.percent(35)),
        has_assumption(random.percent(35)),
        has_cost(random.percent(80)),
        maximizes(random.percent(25)),
        reads_next(random.percent(40)),
        shows_state(random.percent(30) && !has_assumption) {
    for (Value at = 0; at < kStates * kMoves * kMoves; ++at) {
      target.push_back(random.between(0, kStates - 1));
      legal.push_back(random.percent(simultaneous ? 85 : 60) ? 1 : 0);
      price.push_back(random.between(-3, 6));
    }
    for (Value state = 0; state < kStates; ++state)
      ruled_out.push_back(has_assumption ? random.between(0, kMoves) : kMoves);
    solve();
  }

  [[nodiscard]] std::string text() const {
    std::ostringstream text;
    const auto put = [&](const char* name, const std::vector<Value>& table) {
      text << "arr " << name << " : {";
      for (std::size_t at = 0; at < table.size(); ++at) text << (at == 0 ? "" : ", ") << table[at];
      text << "};\n";
    };
    put("target", target);
    put("legal", legal);
    put("price", price);
    put("ruled_out", ruled_out);
    text << "var a : [0, 2]; var x : [0, 2];" << (shows_state ? "var" : "local") << " s : [0, 4];\n"
         << "let at = 9 * s + 3 * a + x; first s == 0; next s == target[at]; legal[at];\n";
    if (has_assumption) text << "assume a != ruled_out[s];\n";
    if (has_goal) text << "eventually s eq 4;\n";
    if (has_cost)
      text << (maximizes ? "maximize" : "minimize") << " price[at]" << (reads_next ? " + 2 * next s;" : ";");
    return text.str();
  }

  static std::size_t at(Value s, Value a, Value x) { return static_cast<std::size_t>(9 * s + 3 * a + x); }
  [[nodiscard]] bool possible(Value s, Value a) const { return a != ruled_out[static_cast<std::size_t>(s)]; }

  // Whether `x` leads to a state that `wanted` accepts: after `a`, or in a simultaneous game after every input.
  template <class Wanted>
  [[nodiscard]] bool leads(Value s, Value a, Value x, const Wanted& wanted) const {
    for (Value input = 0; input < kMoves; ++input) {
      if (!possible(s, input) || (!simultaneous && input != a)) continue;
      if (legal[at(s, input, x)] == 0 || !wanted(static_cast<std::size_t>(target[at(s, input, x)]))) return false;
    }
    return true;
  }

  template <class Wanted>
  [[nodiscard]] bool forces(Value s, const Wanted& wanted) const {
    return std::ranges::all_of(std::array<Value, 3>{0, 1, 2}, [&](Value a) {
      return leads(s, a, 0, wanted) || leads(s, a, 1, wanted) || leads(s, a, 2, wanted);
    });
  }

  void solve() {
    safe.fill(true);
    distance.fill(kFar);
    for (std::size_t turn = 0; turn < safe.size() * safe.size(); ++turn) {
      const std::size_t s = turn % safe.size();
      safe[s] = safe[s] && forces(static_cast<Value>(s), [&](std::size_t to) { return safe[to]; });
    }
    if (safe.back()) distance.back() = 0;
    for (int steps = 1; steps < kStates; ++steps) {
      for (std::size_t s = 0; s < safe.size(); ++s) {
        const auto nearer = [&](std::size_t to) { return distance[to] < steps; };
        if (distance[s] == kFar && forces(static_cast<Value>(s), nearer)) distance[s] = steps;
      }
    }
  }

  [[nodiscard]] bool won() const { return has_goal ? distance[0] != kFar : safe[0]; }

  [[nodiscard]] bool may_take(Value s, Value a, Value x, bool owes) const {
    const int from = distance[static_cast<std::size_t>(s)];
    return leads(s, a, x, [&](std::size_t to) { return owes && from != 0 ? distance[to] < from : safe[to]; });
  }

  [[nodiscard]] Value cost(Value s, Value a, Value x) const {
    Value worst = -kFar;
    for (Value input = 0; input < kMoves; ++input) {
      if (!possible(s, input) || (!simultaneous && input != a)) continue;
      const Value written = price[at(s, input, x)] + (reads_next ? 2 * target[at(s, input, x)] : 0);
      worst = std::max(worst, maximizes ? -written : written);
    }
    return has_cost ? worst : 0;
  }

  bool simultaneous, has_goal, has_assumption, has_cost, maximizes, reads_next, shows_state;
  std::vector<Value> target, legal, price, ruled_out;
  std::array<bool, kStates> safe{};
  std::array<int, kStates> distance{};  // in how many steps the goal can be forced
};

// Follows every play, but through each state only a few times.
class PlayChecker {
 public:
  explicit PlayChecker(const TableGame& game) : game_(game) {}

  void check(const Controller& controller, Value s, bool owes) {
    if (visits_[{s, owes}]++ >= 3 || ::testing::Test::HasFailure()) return;
    if (!game_.has_assumption && game_.has_cost) {
      EXPECT_EQ(controller.accepting(), !owes);
    }
    for (Value a = 0; a < kMoves; ++a) {
      SCOPED_TRACE("s = " + std::to_string(s) + ", a = " + std::to_string(a));
      Controller after = controller;
      std::vector<Value> own = outputs(0, s);
      ASSERT_EQ(after.step({&a, 1}, own), game_.possible(s, a));
      if (!game_.possible(s, a)) continue;
      ASSERT_TRUE(game_.may_take(s, a, own[0], owes));
      for (Value x = 0; x < kMoves; ++x) {
        EXPECT_TRUE(!game_.may_take(s, a, x, owes) || game_.cost(s, a, own[0]) <= game_.cost(s, a, x)) << x;
        if (controller.is_shield()) propose(controller, s, a, x, own);
      }
      check(after, game_.target[TableGame::at(s, a, own[0])], owes && s != kStates - 1);
    }
  }

 private:
  [[nodiscard]] std::vector<Value> outputs(Value x, Value s) const {
    return game_.shows_state ? std::vector{x, s} : std::vector{x};
  }

  void propose(Controller shield, Value s, Value a, Value x, const std::vector<Value>& own) {
    const bool wins = game_.may_take(s, a, x, false);
    std::vector<Value> move = outputs(x, s);
    EXPECT_EQ(shield.allows({&a, 1}, move), wins) << x;
    EXPECT_FALSE(game_.shows_state && shield.allows({&a, 1}, outputs(x, (s + 1) % kStates)));
    ASSERT_EQ(shield.shield({&a, 1}, move), wins ? Shielded::Kept : Shielded::Replaced) << x;
    EXPECT_EQ(move, wins ? outputs(x, s) : own);
    if (wins) check(shield, game_.target[TableGame::at(s, a, x)], false);
  }

  const TableGame& game_;
  std::map<std::pair<Value, bool>, int> visits_;
};

Automaton saved_and_read_back(const Automaton& automaton) {
  std::stringstream text;
  write_automaton(text, automaton);
  return read_automaton(text, "saved");
}

TEST(PreferenceProperty, AShieldAllowsJustTheWinningMovesAndTheOwnMoveIsACheapest) {
  const char* const asked = std::getenv("STCSP_PROPERTY_MODELS");
  const std::uint64_t games = asked != nullptr ? std::stoull(asked) : 150;
  std::uint64_t won = 0;
  for (std::uint64_t seed = 0; seed < games && !HasFailure(); ++seed) {
    Random random(seed);
    const TableGame game(random);
    won += game.won() ? 1 : 0;
    for (const Engine engine : {Engine::Explicit, Engine::Bdd}) {
      SCOPED_TRACE(game.text() + (game.simultaneous ? "\nsimultaneous" : "") + (engine == Engine::Bdd ? "\nbdd" : ""));
      const Game asked_for{
          .inputs = {"a"}, .simultaneous = game.simultaneous, .permissive = !game.has_goal && seed % 4 != 0};
      const ControlResult result =
          control(parse_model(game.text()), asked_for, {.threads = 1, .engine = engine}, StrategyForm::Any);
      ASSERT_EQ(result.controllable, game.won());
      EXPECT_THAT(result.warnings, ::testing::IsEmpty());
      if (!result.controllable) continue;
      const Controller controller =
          result.strategy ? Controller(saved_and_read_back(*result.strategy)) : Controller(result);
      EXPECT_EQ(controller.is_shield(), asked_for.permissive);
      PlayChecker(game).check(controller, 0, game.has_goal);
    }
  }
  EXPECT_TRUE(HasFailure() || games < 100 || (won > games / 5 && won < games * 9 / 10)) << won;
}

}  // namespace
}  // namespace stcsp::testing

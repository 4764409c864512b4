// Every question about models with recurring goals, and the games on them, against their definition.
#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "harness/tuning.hpp"
#include "rules.hpp"
#include "stcsp/stcsp.hpp"

namespace property::rules {
namespace {

stcsp::Trace trace_of(const Lasso& lasso) {
  const auto loop = lasso.rows.begin() + static_cast<std::ptrdiff_t>(lasso.loop_start);
  return {{lasso.rows.begin(), loop}, {loop, lasso.rows.end()}};
}

Lasso lasso_of(const stcsp::Trace& trace) {
  Lasso lasso{trace.stem, trace.stem.size()};
  lasso.rows.insert(lasso.rows.end(), trace.loop.begin(), trace.loop.end());
  return lasso;
}

std::string json_of(const stcsp::Automaton& automaton) {
  std::ostringstream text;
  stcsp::write_automaton(text, automaton);
  return text.str();
}

// Reading checks the promises of an automaton.
stcsp::Automaton saved_and_read(const stcsp::Automaton& automaton) {
  std::istringstream text(json_of(automaton));
  return stcsp::read_automaton(text, "saved");
}

std::vector<Domain> domains_from(const RuleModel& model, std::size_t begin, std::size_t end) {
  return {model.domains.data() + begin, model.domains.data() + end};
}

stcsp::Options one_thread() {
  stcsp::Options options;
  options.threads = 1;
  return options;
}

void expect_mixed(const std::map<bool, std::size_t>& outcomes) {
  std::size_t all = 0;
  for (const auto& [outcome, times] : outcomes) all += times;
  for (const bool outcome : {false, true}) {
    if (all >= 100) {
      EXPECT_GT(outcomes.contains(outcome) ? outcomes.at(outcome) : 0, all / 10) << outcome;
    }
  }
}

TEST(RecurringProperty, EveryQuestionAgreesWithTheDefinition) {
  std::map<bool, std::size_t> outcomes;
  for_each_seed(200, [&](Random& random) {
    const RuleModel model = random_rules(random, 15);
    SCOPED_TRACE(text_of(model));
    const stcsp::Model parsed = stcsp::parse_model(text_of(model));
    const stcsp::Result result = stcsp::solve(parsed, one_thread());
    const stcsp::Automaton automaton = saved_and_read(result.automaton);
    const stcsp::Automaton smaller = saved_and_read(stcsp::minimize(automaton));
    const auto recurs = [](const Rule& rule) { return rule.shape > Rule::Shape::Until; };
    EXPECT_EQ(smaller.has_recurring_goals(), std::ranges::any_of(model.rules, recurs));
    EXPECT_EQ(smaller.has_assumptions(), std::ranges::any_of(model.rules, &Rule::assumed));
    EXPECT_FALSE(stcsp::find_difference(automaton, smaller));

    const std::vector<std::vector<Int>> letters = all_letters(domains_from(model, 0, model.declared()));
    for (int round = 0; round < 60; ++round) {
      Lasso lasso;
      for (std::size_t rows = 1 + random.below(5); rows > 0; --rows) lasso.rows.push_back(random.pick(letters));
      lasso.loop_start = random.below(lasso.rows.size());
      const bool solution = is_solution(model, lasso);
      ++outcomes[solution];
      ASSERT_EQ(stcsp::check(round % 2 == 0 ? automaton : smaller, trace_of(lasso)).accepted(), solution)
          << to_text(lasso);
    }
    const stcsp::testing::Lowered many_goals("search.many-goals");
    stcsp::Options with_goal_bits = one_thread();
    with_goal_bits.engine = stcsp::Engine::Explicit;
    with_goal_bits.limits.tuning = &many_goals;
    for (const stcsp::Options& options : {one_thread(), with_goal_bits}) {
      for (const stcsp::Witness& witness : {stcsp::exists(parsed, options), stcsp::plan(parsed, options)}) {
        ASSERT_EQ(witness.trace.has_value(), result.satisfiable);
        EXPECT_TRUE(!witness.trace || is_solution(model, lasso_of(*witness.trace)));
      }
    }
    EXPECT_EQ(stcsp::explain(parsed, one_thread()).empty() && (result.satisfiable || !model.local), result.satisfiable);
  });
  expect_mixed(outcomes);
}

TEST(RecurringProperty, DroppingARuleAddsSolutionsJustIfASeparatingTraceIsFound) {
  std::map<bool, std::size_t> outcomes;
  for_each_seed(150, [&](Random& random) {
    const RuleModel model = random_rules(random, 0);
    RuleModel looser = model;
    looser.rules.pop_back();
    SCOPED_TRACE(text_of(model));
    const stcsp::Automaton strict = stcsp::solve(stcsp::parse_model(text_of(model)), one_thread()).automaton;
    const stcsp::Automaton loose = stcsp::solve(stcsp::parse_model(text_of(looser)), one_thread()).automaton;
    EXPECT_FALSE(stcsp::find_missing(loose, strict));
    const std::optional<stcsp::Trace> missing = stcsp::find_missing(strict, loose);
    ++outcomes[missing.has_value()];
    if (missing) {
      EXPECT_TRUE(is_solution(looser, lasso_of(*missing)) && !is_solution(model, lasso_of(*missing)));
      return;
    }
    for_each_small_lasso(all_letters(domains_from(model, 0, model.declared())), 2, [&](const Lasso& lasso) {
      EXPECT_EQ(is_solution(looser, lasso), is_solution(model, lasso)) << to_text(lasso);
    });
  });
  expect_mixed(outcomes);
}

// The first `inputs` variables are the opponent's.
struct RandomGame {
  explicit RandomGame(Random& random)
      : model(random_rules(random, 40)),
        inputs(model.declared() == 3 && random.percent(50) ? 2 : 1),
        game{{"a"}, random.percent(35)} {
    if (inputs == 2) game.inputs.emplace_back("b");
  }

  [[nodiscard]] std::string text() const {
    return text_of(model) + std::to_string(inputs) + (game.simultaneous ? " inputs, simultaneous" : " inputs");
  }

  RuleModel model;
  std::size_t inputs;
  stcsp::Game game;
};

// A strategy spelled out: for each state and each letter of the other player, the whole letter and the next state.
class Machine {
 public:
  Machine(const RandomGame& setting, const stcsp::Automaton& strategy, bool for_inputs)
      : moves_(strategy.state_count()), declared_(setting.model.declared()) {
    const std::size_t split = setting.inputs;
    begin_ = for_inputs ? split : 0;
    const std::size_t end = for_inputs ? declared_ : split;
    others_ = all_letters(domains_from(setting.model, begin_, end));
    const bool moves_first = setting.game.simultaneous != for_inputs;
    for (stcsp::StateId state = 0; state < moves_.size(); ++state) {
      std::optional<std::vector<Int>> committed;
      for (const std::vector<Int>& letter : all_letters(domains_from(setting.model, 0, declared_))) {
        const std::optional<stcsp::StateId> target = strategy.after(state, letter);
        if (!target) continue;
        const std::vector<Int> other(letter.data() + begin_, letter.data() + end);
        EXPECT_TRUE(moves_[state].try_emplace(other, letter, *target).second) << "two answers in state " << state;
        std::vector<Int> own = letter;
        std::fill(own.data() + begin_, own.data() + end, 0);
        EXPECT_TRUE(!moves_first || own == committed.value_or(own)) << "it sees too much in state " << state;
        committed = own;
      }
    }
  }

  // Plays against every small lasso. `visit` also gets the time from which the machine had no move, or kNever.
  void for_each_play(const std::function<void(const Lasso&, std::size_t)>& visit) const {
    const std::size_t rows = others_.size() <= 2 ? 4 : others_.size() <= 4 ? 3 : 2;
    for_each_small_lasso(others_, rows, [&](const Lasso& lasso) {
      Lasso play;
      std::map<std::pair<std::size_t, stcsp::StateId>, std::size_t> seen;
      stcsp::StateId state = 0;
      for (std::size_t at = 0;; at = at + 1 == lasso.rows.size() ? lasso.loop_start : at + 1) {
        const auto [entry, added] = seen.try_emplace({at, state}, play.rows.size());
        play.loop_start = entry->second;
        if (!added) return visit(play, kNever);
        const auto move = moves_[state].find(lasso.rows[at]);
        const bool stuck = move == moves_[state].end();
        play.rows.push_back((stuck ? moves_[state].begin() : move)->second.first);
        std::ranges::copy(lasso.rows[at], play.rows.back().data() + begin_);
        if (stuck) return visit(play, play.loop_start);
        state = move->second.second;
      }
    });
  }

 private:
  std::vector<std::map<std::vector<Int>, std::pair<std::vector<Int>, stcsp::StateId>>> moves_;
  std::size_t declared_;
  std::size_t begin_;  // of the other player's variables
  std::vector<std::vector<Int>> others_;
};

void expect_controller_wins(const RandomGame& setting, const stcsp::Automaton& strategy) {
  Machine(setting, saved_and_read(strategy), false).for_each_play([&](const Lasso& play, std::size_t stuck_at) {
    if (testing::Test::HasFailure()) return;
    EXPECT_TRUE(controller_wins(setting.model, play)) << to_text(play);
    if (stuck_at != kNever) {
      EXPECT_EQ(first_break(setting.model, play, true), stuck_at) << to_text(play);
    }
  });
}

void expect_inputs_win(const RandomGame& setting, const stcsp::Defeat& defeat) {
  // The first line holds the declarations.
  const auto with_only = [&](const std::vector<stcsp::SourceConstraint>& named) {
    RuleModel part = setting.model;
    std::erase_if(part.rules, [](const Rule& rule) { return !rule.assumed; });
    for (const stcsp::SourceConstraint& constraint : named)
      part.rules.push_back(setting.model.rules.at(constraint.line - 2));
    return part;
  };
  const RuleModel defeated = with_only(defeat.constraints);
  Machine(setting, saved_and_read(defeat.strategy), true).for_each_play([&](const Lasso& play, std::size_t stuck_at) {
    if (testing::Test::HasFailure()) return;
    EXPECT_EQ(stuck_at, kNever);
    EXPECT_FALSE(controller_wins(defeated, play)) << to_text(play);
  });
  Lasso shown = lasso_of(defeat.play);
  shown.loop_start = std::min(shown.loop_start, shown.rows.size() - 1);
  EXPECT_FALSE(controller_wins(defeated, shown)) << to_text(shown);
  for (std::size_t dropped = 0; dropped < defeat.constraints.size(); ++dropped) {
    std::vector<stcsp::SourceConstraint> rest = defeat.constraints;
    rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(dropped));
    EXPECT_TRUE(stcsp::control(stcsp::parse_model(text_of(with_only(rest))), setting.game, one_thread()).controllable);
  }
}

TEST(GameProperty, TheWinnersStrategyBeatsEverySmallLasso) {
  std::map<bool, std::size_t> outcomes;
  for_each_seed(300, [&](Random& random) {
    const RandomGame setting(random);
    SCOPED_TRACE(setting.text());
    const stcsp::Model parsed = stcsp::parse_model(text_of(setting.model));
    const stcsp::ControlResult result = stcsp::control(parsed, setting.game, one_thread());
    const std::optional<stcsp::Defeat> defeat = stcsp::explain_defeat(parsed, setting.game, one_thread());
    ++outcomes[result.controllable];
    ASSERT_EQ(result.strategy.has_value(), result.controllable);
    ASSERT_NE(defeat.has_value(), result.controllable);
    if (result.strategy)
      expect_controller_wins(setting, random.percent(25) ? stcsp::minimize(*result.strategy) : *result.strategy);
    if (defeat) expect_inputs_win(setting, *defeat);
  });
  expect_mixed(outcomes);
}

TEST(GameProperty, EachEngineGivesTheSameVerdictAndWarnings) {
  std::map<bool, std::size_t> warned;
  for_each_seed(300, [&](Random& random) {
    const RandomGame setting(random);
    SCOPED_TRACE(setting.text());
    const stcsp::Model parsed = stcsp::parse_model(text_of(setting.model));
    const stcsp::ControlResult searched = stcsp::control(parsed, setting.game, one_thread());
    const stcsp::ControlResult symbolic = stcsp::control(
        parsed, setting.game, {.threads = 1, .engine = stcsp::Engine::Bdd}, stcsp::StrategyForm::Optional);
    EXPECT_EQ(symbolic.controllable, searched.controllable);
    EXPECT_EQ(symbolic.warnings, searched.warnings);
    ++warned[!searched.warnings.empty()];
  });
  expect_mixed(warned);
}

TEST(GameProperty, AStrategyThatPrefersCheapMovesStillWins) {
  for_each_seed(150, [&](Random& random) {
    const RandomGame setting(random);
    const std::string cost =
        random.one_of({"minimize b;", "maximize b;", "minimize abs (b - a);", "maximize b ne (0 fby b);"});
    SCOPED_TRACE(setting.text() + ", " + cost);
    const auto result_of = [&](const std::string& more) {
      return stcsp::control(stcsp::parse_model(text_of(setting.model) + more), setting.game, one_thread());
    };
    const stcsp::ControlResult result = result_of(cost);
    ASSERT_EQ(result.controllable, result_of("").controllable);
    if (result.strategy) expect_controller_wins(setting, *result.strategy);
  });
}

// The strict game and the automaton of the solutions share only the solver of arenas.
TEST(GameProperty, AnAssumptionThatAlwaysHoldsChangesNoVerdict) {
  for_each_seed(150, [&](Random& random) {
    RandomGame setting(random);
    std::erase_if(setting.model.rules, [](const Rule& rule) { return rule.assumed; });
    SCOPED_TRACE(setting.text());
    const auto verdict = [&](const char* more) {
      return stcsp::control(stcsp::parse_model(text_of(setting.model) + more), setting.game, one_thread()).controllable;
    };
    EXPECT_EQ(verdict("assume a <= 1;"), verdict(""));
  });
}

}  // namespace
}  // namespace property::rules

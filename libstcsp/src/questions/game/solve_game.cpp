#include "questions/game/solve_game.hpp"

#include <utility>

#include "engines/engines.hpp"
#include "questions/game/antichain/antichain_game.hpp"
#include "questions/game/bdd/bdd_game.hpp"
#include "questions/game/explicit/explicit_game.hpp"

namespace stcsp::detail {

GameAnswer solve_game(const GameQuestion& question, StrategyForm form, Budget& budget, Statistics& statistics) {
  constexpr std::uint64_t kWorkToCompileNode = 5000;
  // An edge of a game costs once more for each so many nodes of the model.
  constexpr std::uint64_t kNodesPerEdgeFactor = 250;
  GameQuestion as_logic = question;
  if (form != StrategyForm::Any) as_logic.with_strategy = as_logic.with_cost = false;
  const bool needs_automaton = question.with_strategy && form == StrategyForm::Automaton;

  GameAnswer searched;
  GameAnswer symbolic;
  const auto search_all = [&] { return solve_game_explicitly(question, budget, statistics); };
  const auto search = [&] {
    searched = needs_automaton ? search_all() : solve_game_with_dominance(as_logic, search_all, budget, statistics);
  };
  EngineTask task{.question = Question::Game,
                  .model = question.model,
                  .search = search,
                  .rule = question.with_strategy ? RaceRule::LeastWork : RaceRule::Elapsed,
                  .first_work = question.model.nodes.size() * kWorkToCompileNode,
                  .work_factor = 2 + question.model.nodes.size() / kNodesPerEdgeFactor};
  task.is_verdict = [&](Engine engine) {
    return (engine == Engine::Explicit ? searched : symbolic).outcome == GameOutcome::Lost;
  };
  if (needs_automaton) {
    require_explicit_engine(question.options, "a strategy as an automaton");
  } else {
    task.symbolic = [&](Engine /*engine*/, Budget& own) { symbolic = solve_game_by_bdd(as_logic, own); };
  }
  return std::move(run_engines(task, question.options, budget, statistics) == Engine::Explicit ? searched : symbolic);
}

}  // namespace stcsp::detail

#include "questions/game/solve_game.hpp"

#include <memory>
#include <string>
#include <utility>

#include "engines/engines.hpp"
#include "questions/game/bdd/bdd_game.hpp"
#include "questions/game/explicit/explicit_game.hpp"
#include "questions/game/system/game_system.hpp"

namespace stcsp::detail {
namespace {

constexpr std::uint64_t kWorkToCompileNode = 5000;
// An edge of a game costs once more for each so many nodes of the model.
constexpr std::uint64_t kNodesPerEdgeFactor = 250;

std::string broken_assumption_warning() {
  return "warning: the controller wins only by choosing values that break an assumption; an assumption should not "
         "depend on what the controller sets at the same time";
}

ControlResult solve_game_symbolically(const ModelData& model, const Game& game, const Roles& roles, bool with_strategy,
                                      const Options& options, Budget& budget) {
  GameSystem played = normalise_game(model, {.passes = passes_for_gates(options)}, budget);
  CircuitOptions building{{std::vector<bool>(model.variables.size()), game.simultaneous, played.assumptions,
                           played.recurring_assumptions, played.recurring_guarantees}};
  for (const std::size_t input : roles.inputs) building.game.opposed[input] = true;
  const Circuit circuit = build_circuit(played.system, building, budget);
  SolvedGame solved = solve_game_by_bdd(circuit, building.game, with_strategy, budget);
  ControlResult result{.controllable = solved.controllable};
  if (solved.breaks_assumption) result.warnings.push_back(broken_assumption_warning());
  if (solved.strategy) {
    result.logic = LogicStrategy(std::make_shared<const CircuitStrategy>(
        CircuitStrategy{model.variables, roles, game.simultaneous, std::move(*solved.strategy)}));
  }
  return result;
}

}  // namespace

ControlResult solve_game(const ModelData& model, const Game& game, StrategyForm form, const Options& options,
                         Budget& budget, Statistics& statistics) {
  const Roles roles = assign_roles(model.variables, game);
  ControlResult explicit_result;
  ControlResult bdd_result;
  const auto bdd = [&](Engine /*engine*/, Budget& own) {
    const bool with_strategy = options.build_automaton && form == StrategyForm::Any;
    bdd_result = solve_game_symbolically(model, game, roles, with_strategy, options, own);
  };
  EngineTask task{.question = Question::Game,
                  .model = model,
                  .search = [&] { explicit_result = control_explicitly(model, game, options, budget, statistics); },
                  .first_work = model.nodes.size() * kWorkToCompileNode,
                  .work_factor = 2 + model.nodes.size() / kNodesPerEdgeFactor};
  if (options.build_automaton && form == StrategyForm::Automaton) {
    require_explicit_engine(options, "a strategy as an automaton");
  } else {
    task.symbolic = bdd;
  }
  return std::move(run_engines(task, options, budget, statistics) == Engine::Bdd ? bdd_result : explicit_result);
}

}  // namespace stcsp::detail

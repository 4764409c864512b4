#include "questions/game/explicit/graph_game.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "automaton/graph.hpp"
#include "questions/game/explicit/strategy.hpp"
#include "stcsp/error.hpp"
#include "stcsp/queries.hpp"

namespace stcsp {
namespace detail {
namespace {

Strategy named_strategy(const GameGraph& graph, const Roles& roles, const Game& game, const Player& player,
                        Budget& budget) {
  budget.begin_phase("strategy");
  Strategy strategy = build_strategy(graph, roles, game, player, budget);
  Game played{{}, game.simultaneous, !player.is_controller(), game.permissive && player.is_controller()};
  for (const std::size_t input : roles.inputs) played.inputs.push_back(graph.variables[input].name);
  strategy.machine.strategy = std::move(played);
  return strategy;
}

class GraphSolver final : public GameSolver {
 public:
  GraphSolver(const GameGraph& graph, const Roles& roles, bool simultaneous, Budget& budget)
      : graph_(graph), budget_(budget), arena_(graph, roles, simultaneous, budget) {}

  bool wins(Licence licence) override {
    ranks_ = {};
    const Buffer<std::uint8_t> forbidden = licence == Licence::None ? blocked_states() : Buffer<std::uint8_t>();
    const RankOptions rules{
        .may_break_assumptions = licence == Licence::Break, .ends_once_start_is_lost = true, .forbidden = forbidden};
    ranks_ = rank_nodes(arena_, graph_, rules, budget_);
    return ranks_.lost[graph_.initial] == 0;
  }

  // The state's own loop is one way into it.
  [[nodiscard]] bool licence_matters() const override {
    return any_blocked_ ||
           (graph_.controller_broke != kNoState && arena_.predecessors(graph_.controller_broke).size() > 1);
  }

  bool defeats_assumptions() override {
    return lost_without_goals({.may_break_assumptions = true, .ends_once_start_is_lost = true})[graph_.initial] == 0;
  }

  Ranks take_ranks() { return std::move(ranks_); }

 private:
  // Where the controller loses if only a failed assumption can make it win.
  Buffer<StateId> lost_without_goals(RankOptions rules) {
    Buffer<std::uint8_t> broken(graph_.size, budget_);
    broken[graph_.inputs_broke] = broken[graph_.controller_broke] = 1;
    rules.only_guarantee = broken;
    return rank_nodes(arena_, graph_, rules, budget_).lost;
  }

  // Those that Licence::None rules out.
  Buffer<std::uint8_t> blocked_states() {
    if (graph_.inputs_broke == kNoState) return {};
    Buffer<std::uint8_t> blocked(graph_.size, budget_);
    const auto block_where = [&](const auto& test) {
      Ticker ticker(budget_);
      for (StateId state = 0; state < graph_.inputs_broke; ++state, ticker.tick()) {
        if (test(state)) any_blocked_ = (blocked[state] = 1) != 0;
      }
    };
    const auto only_breaks = [&](StateId choice) {
      return arena_.successors(choice).size() == 1 && arena_.successors(choice).front() == graph_.inputs_broke;
    };
    block_where([&](StateId state) {
      return !arena_.successors(state).empty() && std::ranges::all_of(arena_.successors(state), only_breaks);
    });
    if (graph_.assumptions.empty()) return blocked;
    const Buffer<StateId> lost = lost_without_goals({.forbidden = blocked});
    block_where([&](StateId state) { return lost[state] == 0; });
    return blocked;
  }

  const GameGraph& graph_;
  Budget& budget_;
  Arena arena_;
  Ranks ranks_;
  bool any_blocked_ = false;
};

// The letter of an edge that is nearest to `letter`, and how many values it changes.
std::pair<Letter, std::size_t> nearest_letter(const AutomatonData& machine, std::size_t edge, Letter letter) {
  std::size_t changes = 0;
  for (std::size_t variable = 0; variable < letter.size(); ++variable) {
    const Range range = machine.range(edge, variable);
    changes += range.contains(letter[variable]) ? 0 : 1;
    letter[variable] = std::clamp(letter[variable], range.min, range.max);
  }
  return {std::move(letter), changes};
}

// The controller takes the edge that costs the opponent most, and of those the one that changes the fewest values.
Trace longest_defence(const Strategy& strategy, const Player& opponent, Budget& budget) {
  const AutomatonData& machine = strategy.machine;
  Buffer<std::size_t> left_at(machine.state_count(), budget);  // 1 plus the time
  Letter letter(machine.variables.size());
  Trace play;
  Ticker ticker(budget);
  for (StateId state = machine.initial; strategy.positions[state].state != kNoState;) {
    if (left_at[state] != 0) {
      play.loop.assign(play.stem.data() + left_at[state] - 1, play.stem.data() + play.stem.size());
      play.stem.resize(left_at[state] - 1);
      break;
    }
    const auto merit = [&](std::size_t edge) {
      ticker.tick();
      return std::pair(opponent.rank(strategy.positions[machine.targets[edge]].state, strategy.positions[state].aim),
                       letter.size() - nearest_letter(machine, edge, letter).second);
    };
    std::size_t best = machine.first_edge[state];
    for (std::size_t edge = best + 1; edge < machine.first_edge[state + 1]; ++edge) {
      if (merit(edge) > merit(best)) best = edge;
    }
    letter = nearest_letter(machine, best, letter).first;
    play.stem.push_back(letter);
    left_at[state] = play.stem.size();
    state = machine.targets[best];
  }
  return play;
}

}  // namespace

ControllerWin find_controller(const GameGraph& graph, const Game& game, bool with_strategy, bool accepts_at_guarantee,
                              Budget& budget) {
  const Roles roles = assign_roles(graph.variables, game);
  budget.begin_phase("control");
  std::optional<GraphSolver> solver(std::in_place, graph, roles, game.simultaneous, budget);
  const GameOutcome outcome = find_outcome(*solver, with_strategy);
  if (outcome == GameOutcome::Lost || !with_strategy) return {outcome};
  const Ranks ranks = solver->take_ranks();
  solver.reset();
  Strategy strategy = named_strategy(graph, roles, game, Player(graph, ranks, true), budget);
  for (std::size_t state = 0; accepts_at_guarantee && state < strategy.positions.size(); ++state) {
    strategy.machine.accepting[state] = graph.guarantees.front()[strategy.positions[state].state];
  }
  return {outcome, std::move(strategy.machine)};
}

ControllerWin find_controller(const AutomatonData& automaton, const Game& game, bool with_strategy, Budget& budget) {
  if (game.permissive && !all_cycles_accept(automaton, budget)) {
    throw InputError("a shield needs a game with no goal, and this automaton has a cycle that does not accept");
  }
  if (automaton.state_count() == 0) return {};
  AutomatonGame graph(automaton);
  graph.partial = automaton.assumptions;
  ControllerWin win = find_controller(graph, game, with_strategy, true, budget);
  if (win.strategy) {
    win.strategy->recurring = automaton.recurring;
    win.strategy->assumptions = automaton.assumptions;
  }
  return win;
}

std::optional<OpponentWin> find_opponent(const GameGraph& graph, const Game& game, Budget& budget) {
  const Roles roles = assign_roles(graph.variables, game);
  budget.begin_phase("control");
  const Ranks ranks = rank_nodes(Arena(graph, roles, game.simultaneous, budget), graph,
                                 {.may_break_assumptions = true, .for_opponent = true}, budget);
  if (ranks.lost[graph.initial] == 0) return std::nullopt;
  const Player opponent(graph, ranks, false);
  Strategy strategy = named_strategy(graph, roles, game, opponent, budget);
  Trace play = longest_defence(strategy, opponent, budget);
  return OpponentWin{std::move(strategy.machine), std::move(play)};
}

std::optional<OpponentWin> find_opponent(const AutomatonData& automaton, const Game& game, Budget& budget) {
  if (automaton.state_count() != 0) return find_opponent(AutomatonGame(automaton), game, budget);
  AutomatonCollector dead_end(automaton.variables, budget);
  dead_end.end_state(false);
  return find_opponent(AutomatonGame(std::move(dead_end).finish(0)), game, budget);
}

SettledStrategy settle_strategy(const AutomatonData& strategy, Budget& budget) {
  if (!strategy.strategy) throw InputError("only a strategy makes a controller, and this automaton names no inputs");
  Game game = *strategy.strategy;
  if (game.for_inputs) {
    const Roles roles = assign_roles(strategy.variables, game);
    game = {{}, !game.simultaneous};
    for (const std::size_t output : roles.outputs) game.inputs.push_back(strategy.variables[output].name);
  }
  std::optional<AutomatonData> moves = find_controller(strategy, game, true, budget).strategy;
  if (!moves) throw InputError("this automaton is no strategy: some stream of inputs defeats it");
  return {std::move(game), std::move(*moves)};
}

void refuse_assumptions(const AutomatonData& automaton) {
  if (!automaton.assumptions) return;
  throw InputError(
      "this automaton comes from a model with assumptions, and cannot tell them from its constraints; "
      "give 'control' the model itself");
}

}  // namespace detail

std::optional<Automaton> control(const Automaton& automaton, const Game& game, const Limits& limits) {
  detail::assign_roles(automaton.variables(), game);
  detail::refuse_assumptions(automaton.data());
  detail::Budget budget(limits);
  std::optional<detail::AutomatonData> strategy =
      detail::find_controller(automaton.data(), game, true, budget).strategy;
  if (!strategy) return std::nullopt;
  return Automaton(std::make_shared<const detail::AutomatonData>(std::move(*strategy)));
}

}  // namespace stcsp

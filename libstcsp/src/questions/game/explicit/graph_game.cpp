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

Strategy named_strategy(const GameGraph& graph, const Roles& roles, bool simultaneous, const Player& player,
                        Budget& budget) {
  budget.begin_phase("strategy");
  Strategy strategy = build_strategy(graph, roles, simultaneous, player, budget);
  Game played{{}, simultaneous, !player.is_controller()};
  for (const std::size_t input : roles.inputs) played.inputs.push_back(graph.variables[input].name);
  strategy.machine.strategy = std::move(played);
  return strategy;
}

std::optional<Strategy> controller_strategy(const GameGraph& graph, const Game& game, Budget& budget) {
  const Roles roles = assign_roles(graph.variables, game);
  budget.begin_phase("control");
  Ranks ranks;
  {
    const Arena arena(graph, roles, game.simultaneous, budget);
    ranks = rank_nodes(arena, graph, {}, budget);
    // The state's own loop is one way into it.
    const bool can_break = graph.controller_broke != kNoState && arena.predecessors(graph.controller_broke).size() > 1;
    if (ranks.lost[graph.initial] != 0 && can_break) {
      ranks = {};
      ranks = rank_nodes(arena, graph, {.may_break_assumptions = true}, budget);
    }
  }
  if (ranks.lost[graph.initial] != 0) return std::nullopt;
  return named_strategy(graph, roles, game.simultaneous, Player(graph, ranks, true), budget);
}

// For each state of the strategy, whether it leads to a cycle on which all assumptions hold.
Buffer<bool> where_assumptions_can_hold(const GameGraph& graph, const Strategy& strategy, Budget& budget) {
  const StateGraph machine = StateGraph::of(strategy.machine);
  Buffer<bool> can_hold(machine.size(), budget);
  for_each_component(machine, budget, [&](std::span<const StateId> members, bool cyclic) {
    const StateId first = strategy.positions[members.front()].state;
    const auto recurs = [&](StateSet assumption) {
      return std::ranges::any_of(members, [&](StateId member) { return assumption[strategy.positions[member].state]; });
    };
    const auto leads_on = [&](StateId member) {
      return std::ranges::any_of(machine.successors(member), [&](StateId target) { return can_hold[target]; });
    };
    const bool fair = cyclic && first != graph.inputs_broke && first != graph.controller_broke &&
                      std::ranges::all_of(graph.assumptions, recurs);
    if (!fair && std::ranges::none_of(members, leads_on)) return;
    for (const StateId member : members) can_hold[member] = true;
  });
  return can_hold;
}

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
      return std::pair(opponent.cost(strategy.positions[machine.targets[edge]].state, strategy.positions[state].aim),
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

std::optional<ControllerWin> find_controller(const GameGraph& graph, const Game& game, Budget& budget) {
  std::optional<Strategy> strategy = controller_strategy(graph, game, budget);
  if (!strategy) return std::nullopt;
  const Buffer<bool> can_hold = where_assumptions_can_hold(graph, *strategy, budget);
  return ControllerWin{std::move(strategy->machine), can_hold[0], std::ranges::count(can_hold, false) == 0};
}

std::optional<AutomatonData> find_controller(const AutomatonData& automaton, const Game& game, Budget& budget) {
  if (automaton.state_count() == 0) return std::nullopt;
  AutomatonGame graph(automaton);
  graph.partial = automaton.assumptions;
  std::optional<Strategy> strategy = controller_strategy(graph, game, budget);
  if (!strategy) return std::nullopt;
  AutomatonData& machine = strategy->machine;
  for (std::size_t state = 0; state < machine.state_count(); ++state) {
    machine.accepting[state] = automaton.accepting[strategy->positions[state].state];
  }
  machine.recurring = automaton.recurring;
  machine.assumptions = automaton.assumptions;
  return std::move(machine);
}

std::optional<OpponentWin> find_opponent(const GameGraph& graph, const Game& game, Budget& budget) {
  const Roles roles = assign_roles(graph.variables, game);
  budget.begin_phase("control");
  const Ranks ranks = rank_nodes(Arena(graph, roles, game.simultaneous, budget), graph,
                                 {.may_break_assumptions = true, .for_opponent = true}, budget);
  if (ranks.lost[graph.initial] == 0) return std::nullopt;
  const Player opponent(graph, ranks, false);
  Strategy strategy = named_strategy(graph, roles, game.simultaneous, opponent, budget);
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
  std::optional<AutomatonData> moves = find_controller(strategy, game, budget);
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
  std::optional<detail::AutomatonData> strategy = detail::find_controller(automaton.data(), game, budget);
  if (!strategy) return std::nullopt;
  return Automaton(std::make_shared<const detail::AutomatonData>(std::move(*strategy)));
}

}  // namespace stcsp

#include "questions/game/system/game_system.hpp"

#include <string>

#include "engines/engines.hpp"
#include "model/model_data.hpp"
#include "model/regular.hpp"
#include "normalise/pass_list.hpp"
#include "questions/game/system/game_formulas.hpp"

namespace stcsp::detail {

// As in recurring_goals.hpp, a counter waits for each recurring goal in turn, and shows 0 when a round is complete.
void merge_goals(GameSystem& game) {
  TransitionSystem& system = game.system;
  Terms& terms = system.terms;
  std::vector<Register*> waiting;
  for (Register& held : system.registers) {
    held.owes_until = held.meaning.role == RegisterMeaning::Role::Until;
    if (held.meaning.role == RegisterMeaning::Role::Waiting) waiting.push_back(&held);
  }
  if (waiting.size() == 1) waiting.front()->counts_round = true;
  if (waiting.size() > 1) {
    Register round{.range = {0, std::ssize(waiting)}, .meaning = {RegisterMeaning::Role::Round}, .counts_round = true};
    const Term counter = terms.leaf(Kind::Register, system.registers.size(), 0, round.range);
    for (Value goal = round.range.max; goal > 0; --goal) {
      const Term unmet = waiting[static_cast<std::size_t>(goal - 1)]->next;
      const Term stops = terms.both(terms.le(counter, terms.constant(goal)), unmet);
      round.next = terms.choose(stops, terms.constant(goal), round.next);
    }
    system.registers.push_back(round);
  }
  if (!game.recurring_guarantees.empty()) game.recurring_guarantees = {accepting_term(system)};
}

// normalise() makes the smaller system. But it moves the time of a break, knows no cost, and leaves the locals for the
// controller to choose, which it cannot do before it sees the inputs, nor for a move that someone else proposes.
GameSystem game_for_gates(const GameQuestion& question, Budget& budget) {
  const ModelData& model = question.model;
  PassSelection passes = passes_for_gates(question.options);
  const bool derives_locals = !model.locals.empty() && (question.game.simultaneous || question.with_shield());
  if (model.has_assumptions() || question.with_cost || derives_locals) {
    const std::optional<ModelData> tabled = with_tabled_automata(model, budget);
    GameSystem game = strict_game(tabled ? *tabled : model, passes, budget, question.with_cost);
    if (!model.has_assumptions()) merge_goals(game);
    return game;
  }
  passes.disabled.emplace_back(kGuessPass.name);
  GameSystem game{.system = normalise(model, {.passes = passes}, budget)};
  const Term accepting = accepting_term(game.system);
  if (accepting != Term::True) game.recurring_guarantees.push_back(accepting);
  return game;
}

bool has_usable_cost(const ModelData& model, Budget& budget) {
  return model.cost && GameFormulas(model, true, budget).cost;
}

}  // namespace stcsp::detail

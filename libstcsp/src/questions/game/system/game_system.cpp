#include "questions/game/system/game_system.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "engines/engines.hpp"
#include "model/assumptions.hpp"
#include "model/builder.hpp"
#include "normalise/pass_list.hpp"
#include "questions/game/system/game_formulas.hpp"

namespace stcsp::detail {
namespace {

// The next state of a `regular`, from `edges`, its table of ranges. Each bit of the distance from the target to
// `no_edge` gets a table of the edges that set it, so a letter with no edge gives `no_edge`.
Folded target_by_tables(Builder& builder, ExprId edges, Value no_edge, Budget& budget) {
  const ModelData& model = builder.model();
  std::vector<Folded> columns;
  for (const ExprId operand : model.operands(edges)) columns.push_back({0, operand});
  columns.pop_back();
  std::vector<Folded> summands{{no_edge}};
  for (Value bit = 1; bit <= no_edge; bit *= 2) {
    const TableRows& rows = model.tables[static_cast<std::size_t>(model.node(edges).value)];
    budget.admit(2 * rows.cells.size() * sizeof(Value));
    TableRows setting{columns.size(), {}};
    for (std::size_t row = 0; row < rows.cells.size(); row += rows.arity) {
      if (((no_edge - rows.cells[row + columns.size()]) & bit) == 0) continue;
      setting.cells.insert(setting.cells.end(), &rows.cells[row], &rows.cells[row + columns.size()]);
      setting.upper.insert(setting.upper.end(), &rows.upper[row], &rows.upper[row + columns.size()]);
    }
    if (setting.cells.empty()) continue;
    const Folded is_set = builder.apply(Op::Table, columns, builder.add_table(std::move(setting)));
    summands.push_back(builder.apply(Op::Multiply, std::array{Folded{-bit}, is_set}));
  }
  return builder.apply(Op::Max, std::array{Folded{0}, builder.apply(Op::Add, summands)});
}

// A `regular` defines its state by a callback, as model/regular.hpp says, and gates cannot call that.
ModelData with_tables_for_callbacks(ModelData model, Budget& budget) {
  Builder builder(model, &budget);
  for (std::size_t index = 0; index < model.constraints.size(); ++index) {
    if (!model.constraints[index].implied) continue;
    const ExprId edges = model.constraints[index + 1].holds;
    if (model.node(edges).op != Op::Table) continue;
    const ExprId state = model.operands(edges).back();
    const Folded target = target_by_tables(builder, edges, model.range(state).max, budget);
    model.constraints[index].holds = builder.node_of(builder.apply(Op::Eq, std::array{Folded{0, state}, target}));
  }
  return model;
}

}  // namespace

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
  if (has_assumptions(model) || question.with_cost || derives_locals) {
    GameSystem game = std::ranges::any_of(model.constraints, &Constraint::implied)
                          ? strict_game(with_tables_for_callbacks(model, budget), passes, question.with_cost, budget)
                          : strict_game(model, passes, question.with_cost, budget);
    if (!has_assumptions(model)) merge_goals(game);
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

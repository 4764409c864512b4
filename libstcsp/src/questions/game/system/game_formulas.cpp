#include "questions/game/system/game_formulas.hpp"

#include <algorithm>
#include <optional>

#include "normalise/residuals/window_compiler.hpp"

namespace stcsp::detail {
namespace {

// Such an assumption must see the true value of a local that leaves its range, as it may break at the same time.
bool assumes_of_a_local(const ModelData& model) {
  if (model.locals.empty()) return false;
  std::vector<bool> reads_local(model.nodes.size());
  const auto reads_one = [&](ExprId id) -> bool { return reads_local[static_cast<std::size_t>(id)]; };
  for (std::size_t index = 0; index < model.nodes.size(); ++index) {
    reads_local[index] = model.nodes[index].op == Op::Local ||
                         std::ranges::any_of(model.operands(static_cast<ExprId>(index)), reads_one);
  }
  return std::ranges::any_of(model.constraints, [&](const Constraint& constraint) {
    const bool until = constraint.kind == Constraint::Kind::Until;
    return constraint.assumed && (reads_one(constraint.holds) || (until && reads_one(constraint.goal)));
  });
}

}  // namespace

GameFormulas::GameFormulas(const ModelData& source, Budget& budget)
    : model(source), locals(values_of_locals(source, budget)) {
  std::vector<bool> only_defines = defining_constraints(model, locals);
  for (const Variable& variable : model.variables) formulas.streams.push_back(variable.range);
  std::vector<ExprId> roots;
  const bool widens = assumes_of_a_local(model);
  for (std::size_t stream = model.variables.size(); stream < model.stream_count(); ++stream) {
    const LocalValues& local = locals[stream - model.variables.size()];
    const Definition& definition = local.definition;
    Range range = model.stream(stream).range;
    for (const ExprId value : {local.start, local.later}) {
      roots.push_back(value);
      if (widens) range = {std::min(range.min, model.range(value).min), std::max(range.max, model.range(value).max)};
    }
    formulas.streams.push_back(range);
    // At the times for which it gives no value, an equation like `first v == x` is a constraint like any other.
    if (definition.start == definition.later) continue;
    if (model.node(local.start).op != Op::Constant) only_defines[definition.start] = false;
    if (!local.delayed) only_defines[definition.later] = false;
  }
  std::vector<const Constraint*> kept;
  for (std::size_t index = 0; index < model.constraints.size(); ++index) {
    const Constraint& constraint = model.constraints[index];
    if (only_defines[index]) continue;
    kept.push_back(&constraint);
    roots.push_back(constraint.holds);
    if (constraint.kind != Constraint::Kind::Always) roots.push_back(constraint.goal);
  }
  const std::vector<LoweredExpr> terms = lower_expressions(model, roots, formulas, budget);
  for (std::size_t root = 0; root < roots.size(); ++root) lowered.emplace(roots[root], terms[root]);

  const std::vector<LastRead> reads = find_last_reads(model, budget);
  for (const Constraint* constraint : kept) {
    GameConstraint& added = constraints.emplace_back(GameConstraint{constraint->kind, constraint->assumed});
    added.holds = lowered.at(constraint->holds).truth;
    added.holds_read = reads[static_cast<std::size_t>(constraint->holds)];
    if (constraint->kind == Constraint::Kind::Always) continue;
    added.goal = lowered.at(constraint->goal).truth;
    added.goal_read = reads[static_cast<std::size_t>(constraint->goal)];
  }
}

void compile_game_windows(GameFormulas& game, Budget& budget) {
  Terms& terms = game.formulas.terms;
  Timeline timeline(game.formulas, budget);
  WindowCompiler compiler(game.formulas, timeline, budget);
  for (GameConstraint& constraint : game.constraints) {
    if (constraint.kind == Constraint::Kind::Always) {
      const auto [from, delay] = steady_timing(constraint.holds_read);
      if (from != 0) continue;
      if (const std::optional<Term> broken = compiler.goal_of({Term::True, terms.negation(constraint.holds)}, delay)) {
        constraint.holds = terms.negation(*broken);
        constraint.holds_read = {.offset = 0};
      }
      continue;
    }
    // A goal that is never met is broken after all else, so it does not matter when one is seen to be met.
    std::optional<Term> goal;
    if (constraint.kind != Constraint::Kind::Until) {
      goal = compiler.goal_of(Response{constraint.holds, constraint.goal});
    } else if (constraint.holds == Term::True) {
      goal = compiler.goal_of({Term::True, constraint.goal}, std::nullopt);
    }
    if (goal) constraint = {.kind = constraint.kind, .assumed = constraint.assumed, .goal = *goal};
  }
}

}  // namespace stcsp::detail

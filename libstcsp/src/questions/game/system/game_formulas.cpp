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

// Replaces each later value in `cost` by what the equations among `always` make of it, until it reads only the present
// and the past. An equation may give a value in terms of another later one, so they are read in rounds.
std::optional<Term> cost_of_the_present(Term cost, std::span<const Term> always, Formulas& formulas, Budget& budget) {
  constexpr Value kFarthestDefinedValue = 8;
  Terms& terms = formulas.terms;
  Timeline timeline(formulas, budget);
  const auto is_later = [&](Term term) { return terms.kind(term) == Kind::Stream && terms.value(term) > 0; };
  const auto is_present = [&](Term term) { return timeline.extent(term).need() <= 0; };
  if (is_present(cost)) return cost;
  std::vector<Term> equations;
  for (Value steps = std::min(timeline.extent(cost).latest, kFarthestDefinedValue); steps >= 0; --steps) {
    for (const Term formula : always) equations.push_back(timeline.shifted(formula, steps));
  }
  std::map<Term, Term> values;
  for (;;) {
    const std::size_t known = values.size();
    for (const Term equation : conjuncts(terms, equations)) {
      budget.poll();
      for (const Solved& solved : solutions_of(terms, equation, is_later)) {
        if (is_present(solved.value)) values.emplace(solved.leaf, terms.clamp(solved.value, terms.range(solved.leaf)));
      }
    }
    if (values.size() == known) return std::nullopt;
    Rewriter replaced(terms, budget, nullptr, Kind::Stream);
    for (const auto& [leaf, value] : values) replaced.define(leaf, value);
    if (is_present(cost = replaced(cost))) return cost;
    for (Term& equation : equations) equation = replaced(equation);
  }
}

}  // namespace

GameFormulas::GameFormulas(const ModelData& source, bool with_cost, Budget& budget)
    : model(source), locals(definitions_of_locals(source, budget)) {
  std::vector<bool> only_defines = defining_constraints(model, locals);
  for (const Variable& variable : model.variables) formulas.streams.push_back(variable.range);
  std::vector<ExprId> roots;
  const bool widens = assumes_of_a_local(model);
  for (std::size_t stream = model.variables.size(); stream < model.stream_count(); ++stream) {
    const Definition& local = locals[stream - model.variables.size()];
    Range range = model.stream(stream).range;
    for (const ExprId value : {local.start, local.later}) {
      roots.push_back(value);
      if (widens) range = joint_hull(range, model.range(value));
    }
    formulas.streams.push_back(range);
    // At the times for which it gives no value, an equation like `first v == x` is a constraint like any other.
    if (local.start_constraint == local.later_constraint) continue;
    if (model.node(local.start).op != Op::Constant) only_defines[local.start_constraint] = false;
    if (!local.delayed) only_defines[local.later_constraint] = false;
  }
  std::vector<const Constraint*> kept;
  for (std::size_t index = 0; index < model.constraints.size(); ++index) {
    const Constraint& constraint = model.constraints[index];
    if (only_defines[index]) continue;
    kept.push_back(&constraint);
    roots.push_back(constraint.holds);
    if (constraint.kind != Constraint::Kind::Always) roots.push_back(constraint.goal);
  }
  const std::size_t cost_root = roots.size();
  if (with_cost && model.cost) {
    roots.push_back(model.cost->value);
    for (const Constraint& constraint : model.constraints) {
      if (constraint.kind == Constraint::Kind::Always && !constraint.implied) roots.push_back(constraint.holds);
    }
  }
  const std::vector<LoweredExpr> terms = lower_expressions(model, roots, formulas, budget);
  for (std::size_t root = 0; root < roots.size(); ++root) lowered.emplace(roots[root], terms[root]);
  if (cost_root < roots.size()) {
    std::vector<Term> always;
    for (const LoweredExpr& constraint : std::span(terms).subspan(cost_root + 1)) always.push_back(constraint.truth);
    cost = cost_of_the_present(terms[cost_root].value, always, formulas, budget);
  }

  const std::vector<TimesRead> reads = find_times_read(model, budget);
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

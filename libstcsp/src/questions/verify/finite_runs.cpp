#include "questions/verify/finite_runs.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "model/times_read.hpp"
#include "questions/verify/model_writer.hpp"
#include "stcsp/queries.hpp"

namespace stcsp::detail {
namespace {

// The operands of the outermost `and`s, in the order of the text and each once.
std::vector<ExprId> outermost_operands(const ModelData& model, ExprId root) {
  std::vector<ExprId> found;
  std::set<ExprId> seen;
  for (std::vector<ExprId> pending{root}; !pending.empty();) {
    const ExprId id = pending.back();
    pending.pop_back();
    if (!seen.insert(id).second) continue;
    if (model.node(id).op == Op::And) {
      pending.insert(pending.end(), model.operands(id).rbegin(), model.operands(id).rend());
    } else {
      found.push_back(id);
    }
  }
  return found;
}

}  // namespace

void add_rules(const ModelData& model, const Constraint& constraint, std::size_t source, std::vector<Rule>& rules) {
  Constraint rule{.kind = constraint.kind, .holds = constraint.holds, .goal = constraint.goal};
  const auto is_true = [&](ExprId id) { return model.node(id).op == Op::Constant && model.node(id).value != 0; };
  if (rule.kind == Constraint::Kind::Until && !is_true(rule.holds)) rules.push_back({rule, source});
  if (rule.kind != Constraint::Kind::Always) return;
  for (const ExprId operand : outermost_operands(model, constraint.holds)) {
    rule.holds = operand;
    if (!is_true(operand)) rules.push_back({rule, source});
  }
}

FiniteRuns::FiniteRuns(const ModelData& model, const std::vector<std::string>& choices, Budget& budget)
    : source(model), chosen(model.stream_count()) {
  Ticker ticker(budget);
  for (std::size_t index = 0; index < model.constraints.size(); ++index, ticker.tick()) {
    if (!model.constraints[index].implied) add_rules(model, model.constraints[index], index, rules);
  }
  for (const std::size_t stream : find_variables(model.streams(), choices)) chosen[stream] = true;
  open = chosen;
  if (!choices.empty()) open_what_follows(budget);
}

// In a copy of `e` in which only the open streams are read, and those one step late, `e` reads ahead exactly if it
// reads an open value.
void FiniteRuns::open_what_follows(Budget& budget) {
  std::vector<std::pair<std::size_t, ExprId>> equations;
  for (const Constraint& constraint : source.constraints) {
    if (constraint.kind != Constraint::Kind::Always) continue;
    for (const ExprId operand : outermost_operands(source, constraint.holds)) {
      if (source.node(operand).op != Op::Eq) continue;
      const std::span<const ExprId> sides = source.operands(operand);
      for (const std::size_t side : {0, 1}) {
        if (source.is_stream(sides[side])) equations.emplace_back(source.stream_of(sides[side]), sides[1 - side]);
      }
    }
  }
  do {
    ModelData probe;
    ModelWriter writer(probe, budget);
    std::vector<Folded> streams;
    for (std::size_t stream = 0; stream < open.size(); ++stream) {
      streams.push_back(open[stream] ? writer.apply(Op::Next, {writer.add_helper(source.stream(stream).range)})
                                     : writer.builder.undefined());
    }
    std::vector<std::pair<std::size_t, ExprId>> copies = equations;
    std::vector<ExprId*> roots;
    roots.reserve(copies.size());
    for (auto& equation : copies) roots.push_back(&equation.second);
    writer.copy(source, streams, roots);
    const std::vector<TimesRead> reads = find_times_read(probe, budget);
    for (const auto& [stream, value] : copies) {
      if (reads[static_cast<std::size_t>(value)].lead() > 0) open[stream] = true;
    }
  } while (std::erase_if(equations, [&](const auto& equation) -> bool { return open[equation.first]; }) != 0);
}

ModelData FiniteRuns::model_of(std::span<const Rule> kept, std::span<const Rule> claims, Budget& budget,
                               std::optional<Widening> widening) const {
  ModelData model;
  model.sources = source.sources;
  ModelWriter writer(model, budget);
  std::vector<Folded> streams;
  for (std::size_t stream = 0; stream < open.size(); ++stream) {
    Variable variable = source.stream(stream);
    if (widening && widening->stream == stream) variable = {variable.name, widening->range};
    const Folded held = writer.builder.add_variable(std::move(variable), source.origin(stream));
    streams.push_back(open[stream] ? writer.apply(Op::Next, {held}) : held);
  }
  std::vector<Constraint> constraints;
  for (const Rule& rule : kept) constraints.push_back(rule.constraint);
  for (const Rule& claim : claims) constraints.emplace_back(claim.constraint).assumed = true;
  std::vector<ExprId*> roots;
  add_root_places(constraints, roots);
  writer.copy(source, streams, roots);
  for (const Constraint& constraint : constraints) writer.builder.post(constraint);
  return model;
}

Trace FiniteRuns::run_of(std::vector<Letter> path) const {
  for (std::size_t time = 0; time < path.size(); ++time) {
    path[time].resize(source.variables.size());
    for (std::size_t variable = 0; variable < source.variables.size(); ++variable) {
      if (!open[variable]) continue;
      path[time][variable] = time + 1 < path.size() ? path[time + 1][variable] : source.variables[variable].range.min;
    }
  }
  return {std::move(path), {}};
}

}  // namespace stcsp::detail

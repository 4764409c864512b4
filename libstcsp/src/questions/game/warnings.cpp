#include "questions/game/warnings.hpp"

#include <algorithm>
#include <cstdint>
#include <set>

#include "automaton/names.hpp"
#include "model/definitions.hpp"
#include "model/uses.hpp"

namespace stcsp::detail {
namespace {

constexpr std::uint8_t kReadsInputs = 1;
constexpr std::uint8_t kReadsOutputs = 2;

// For each constraint, whose variables it reads, directly or through locals.
std::vector<std::uint8_t> players_read(const ModelData& model, const std::vector<std::size_t>& inputs, Budget& budget) {
  std::vector<std::uint8_t> of_stream(model.variables.size(), kReadsOutputs);
  for (const std::size_t input : inputs) of_stream[input] = kReadsInputs;
  of_stream.resize(model.stream_count());
  const std::vector<std::optional<Definition>> definitions = find_definitions(model, {}, budget);
  std::vector<std::uint8_t> of_node(model.nodes.size());
  const auto of = [&](ExprId id) -> std::uint8_t& { return of_node[static_cast<std::size_t>(id)]; };
  Ticker ticker(budget);
  for (bool changed = true; changed;) {
    for (std::size_t index = 0; index < of_node.size(); ++index, ticker.tick()) {
      const auto id = static_cast<ExprId>(index);
      if (model.is_stream(id)) of(id) = of_stream[model.stream_of(id)];
      for (const ExprId operand : model.operands(id)) of(id) |= of(operand);
    }
    changed = false;
    for (std::size_t stream = model.variables.size(); stream < of_stream.size(); ++stream) {
      const Definition definition = definitions[stream].value_or(Definition{});
      const std::uint8_t read = of(model.constraints[definition.start_constraint].holds) |
                                of(model.constraints[definition.later_constraint].holds);
      changed = changed || read != of_stream[stream];
      of_stream[stream] = read;
    }
  }
  std::vector<std::uint8_t> read(model.constraints.size());
  std::ranges::transform(model.constraints, read.begin(), [&](const Constraint& constraint) -> std::uint8_t {
    return of(constraint.holds) | (constraint.kind == Constraint::Kind::Always ? 0 : of(constraint.goal));
  });
  return read;
}

// The inputs that no assumption ties to the controller's variables. It can steer the others, like a level that it
// measures.
std::vector<std::size_t> inputs_out_of_reach(const ModelData& model, std::vector<std::size_t> inputs, Budget& budget) {
  const std::vector<std::uint8_t> read = players_read(model, inputs, budget);
  const std::vector<std::optional<Definition>> definitions = find_definitions(model, {}, budget);
  std::vector<ExprId> pending;
  for (std::size_t index = 0; index < read.size(); ++index) {
    if (model.constraints[index].assumed && (read[index] & kReadsOutputs) != 0)
      add_roots(model.constraints[index], pending);
  }
  std::vector<bool> seen(model.nodes.size());
  std::vector<bool> tied(model.stream_count());
  for (Ticker ticker(budget); !pending.empty(); ticker.tick()) {
    const ExprId id = pending.back();
    pending.pop_back();
    if (seen[static_cast<std::size_t>(id)]) continue;
    seen[static_cast<std::size_t>(id)] = true;
    pending.insert(pending.end(), model.operands(id).begin(), model.operands(id).end());
    if (!model.is_stream(id)) continue;
    tied[model.stream_of(id)] = true;
    if (const std::optional<Definition>& definition = definitions[model.stream_of(id)]) {
      add_roots(model.constraints[definition->start_constraint], pending);
      add_roots(model.constraints[definition->later_constraint], pending);
    }
  }
  std::erase_if(inputs, [&](std::size_t input) { return tied[input]; });
  return inputs;
}

std::string warning_at(const ModelData& model, std::size_t index, const std::string& cause) {
  const Constraint& constraint = model.constraints[index];
  if (constraint.line != 0) return model.sources.message(constraint.place, "warning", cause);
  return "warning: " + constraint_text(model, index) + ": " + cause;
}

}  // namespace

std::vector<std::string> warn_of_constraints_on_inputs(const ModelData& model, const Game& game, Budget& budget) {
  constexpr std::size_t kMostGameWarnings = 20;
  const std::vector<bool> defines = defining_constraints(model, definitions_of_locals(model, budget));
  const std::vector<std::uint8_t> read =
      players_read(model, inputs_out_of_reach(model, assign_roles(model.variables, game).inputs, budget), budget);
  std::vector<std::string> warnings;
  std::set<std::uint32_t> statements;  // a loop posts one many times
  for (std::size_t index = 0; index < read.size() && warnings.size() < kMostGameWarnings; ++index) {
    const Constraint& constraint = model.constraints[index];
    if (constraint.assumed || defines[index] || read[index] != kReadsInputs) continue;
    if (constraint.line != 0 && !statements.insert(constraint.place.offset).second) continue;
    warnings.push_back(warning_at(model, index,
                                  "this constraint reads inputs alone, so the controller cannot keep it; if the inputs "
                                  "are known to keep it, write 'assume' before it"));
  }
  return warnings;
}

std::vector<std::string> warn_of_broken_assumptions(const ModelData& model, const Game& game, GameOutcome outcome,
                                                    Budget& budget) {
  if (outcome == GameOutcome::Lost || outcome == GameOutcome::Won) return {};
  const bool some = outcome == GameOutcome::SomePlaysVacuous;
  const std::vector<std::uint8_t> read = players_read(model, assign_roles(model.variables, game).inputs, budget);
  std::vector<std::size_t> in_reach;
  for (std::size_t index = 0; index < read.size(); ++index) {
    if (model.constraints[index].assumed && (read[index] & kReadsOutputs) != 0) in_reach.push_back(index);
  }
  if (in_reach.empty()) {
    if (some) return {};
    return {"warning: no stream of inputs keeps the assumptions, so the controller wins whatever the constraints mean"};
  }
  return {warning_at(model, in_reach.front(),
                     std::string("the controller can win ") + (some ? "some plays " : "") +
                         "by breaking an assumption, or by leaving the inputs no way to keep one; this is the " +
                         (in_reach.size() == 1 ? "only" : "first") + " one that reads its variables")};
}

std::string warning_of_ignored_cost(const ModelData& model) {
  const std::string cause =
      "'control' ignores the cost, since it reads a later value that the model does not define from the present";
  const Origin origin = model.cost.value_or(CostExpr()).origin;
  return origin.line != 0 ? model.sources.message(origin.place, "warning", cause) : "warning: " + cause;
}

}  // namespace stcsp::detail

#include "model/regular.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <utility>
#include <vector>

#include "automaton/graph.hpp"
#include "model/model_limits.hpp"
#include "model/uses.hpp"

namespace stcsp::detail {
namespace {

// Whether some run passes an accepting state and yet is rejected. Without a cycle of both kinds of state, that takes a
// way from an accepting state to a rejecting cycle.
bool may_fail_after_accepting(const AutomatonData& automaton, Budget& budget) {
  if (automaton.recurring) return true;
  const auto rejects = [&](StateId state) { return automaton.accepting[state] == 0; };
  const Buffer<bool> may_fail = leads_to_cycle(StateGraph::of(automaton), rejects, budget);
  for (StateId state = 0; state < automaton.state_count(); ++state) {
    if (may_fail[state] && !rejects(state)) return true;
  }
  return false;
}

// A row for each edge: its source, its ranges and its target.
TableRows edge_rows(const AutomatonData& automaton, Budget& budget) {
  TableRows rows{automaton.variables.size() + 2, {}};
  if (automaton.edge_count() > kMaxModelSize / rows.arity) {
    throw BuildError("this automaton expands past the limit of " + with_commas(kMaxModelSize) + " terms");
  }
  budget.admit(2 * automaton.edge_count() * rows.arity * sizeof(Value));
  const auto add = [&](Range range) {
    rows.cells.push_back(range.min);
    rows.upper.push_back(range.max);
  };
  Ticker ticker(budget);
  for (StateId state = 0; state < automaton.state_count(); ++state) {
    for (auto edge = automaton.first_edge[state]; edge < automaton.first_edge[state + 1]; ++edge, ticker.tick()) {
      add({state, state});
      for (std::size_t variable = 0; variable < automaton.variables.size(); ++variable)
        add(automaton.range(edge, variable));
      add({automaton.targets[edge], automaton.targets[edge]});
    }
  }
  return rows;
}

// The target of the row of `edges` that `columns` match, or else `no_edge`. Each bit of their difference has a table.
Folded tabled_target(Builder& builder, std::span<const Folded> columns, Value edges, Value no_edge) {
  std::vector<Folded> terms{{no_edge}};
  for (Value bit = 1; bit <= no_edge; bit *= 2) {
    const TableRows& all = builder.model().tables[edges];
    TableRows rows{columns.size(), {}};
    for (std::size_t start = 0; start < all.cells.size(); start += all.arity) {
      if (((no_edge - all.cells[start + rows.arity]) & bit) == 0) continue;
      for (std::size_t cell = start; cell < start + rows.arity; ++cell) {
        rows.cells.push_back(all.cells[cell]);
        rows.upper.push_back(all.upper[cell]);
      }
    }
    const Folded has_bit = builder.apply(Op::Table, columns, builder.add_table(std::move(rows)));
    terms.push_back(builder.apply(Op::Multiply, std::array{has_bit, Folded{-bit}}));
  }
  return builder.apply(Op::Max, std::array{builder.apply(Op::Add, terms), Folded{0}});
}

}  // namespace

std::optional<ModelData> with_tabled_automata(const ModelData& model, Budget& budget) {
  if (std::ranges::none_of(model.constraints, &Constraint::implied)) return std::nullopt;
  ModelData tabled = model;
  Builder builder(tabled, &budget);
  for (std::size_t index = 0; index < model.constraints.size(); ++index) {
    if (!model.constraints[index].implied) continue;
    const std::span<const ExprId> sides = model.operands(model.constraints[index].holds);
    if (model.node(sides[1]).op != Op::Predicate) continue;
    std::vector<Folded> columns;
    for (const ExprId column : model.operands(sides[1])) columns.push_back({0, column});
    // The next constraint has the table of edges, but a caller may have dropped that. Its node follows the function's.
    ExprId table = sides[1];
    while (model.node(table).op != Op::Table || model.operands(table).back() != sides[0]) {
      table = static_cast<ExprId>(static_cast<std::uint32_t>(table) + 1);
    }
    budget.poll();
    const Folded target = tabled_target(builder, columns, model.node(table).value, model.range(sides[0]).max);
    tabled.constraints[index].holds = builder.apply(Op::Eq, std::array{Folded{0, sides[0]}, target}).id;
  }
  return tabled;
}

bool calls_host(const ModelData& model) {
  if (model.predicates.empty()) return false;
  std::vector<ExprId> roots;
  for (const Constraint& constraint : model.constraints) {
    if (!constraint.implied) add_roots(constraint, roots);
  }
  if (model.cost) roots.push_back(model.cost->value);
  return uses_operator(model, roots, {Op::Predicate});
}

void post_regular(Builder& builder, const Automaton& given, std::span<const Folded> streams, Constraint pattern,
                  Budget& budget) {
  const AutomatonData& automaton = given.data();
  if (streams.size() != automaton.variables.size()) {
    throw BuildError("the automaton reads " + counted(automaton.variables.size(), "variable") + ", and is given " +
                     counted(streams.size(), "stream"));
  }
  const auto post = [&](Constraint::Kind kind, const Folded& holds, const Folded& goal) {
    pattern.kind = kind;
    pattern.holds = builder.node_of(holds);
    if (kind != Constraint::Kind::Always) pattern.goal = builder.node_of(goal);
    builder.post(pattern, automaton.state_count() != 0);
  };
  if (automaton.state_count() == 0) return post(Constraint::Kind::Always, {0}, {});

  const auto no_edge = static_cast<Value>(automaton.state_count());
  const Value edges = builder.add_table(edge_rows(automaton, budget));
  std::vector<Value> flags(automaton.accepting.begin(), automaton.accepting.end());
  flags.push_back(0);
  const Value accepting = builder.add_array(std::move(flags));
  const bool recurs = may_fail_after_accepting(automaton, budget);

  ModelData& model = builder.model();
  const Folded after = builder.add_hidden_local("_state", {0, no_edge}, {pattern.line, pattern.place});
  std::vector<Folded> columns{builder.apply(Op::Fby, {{automaton.initial}, after})};
  columns.insert(columns.end(), streams.begin(), streams.end());
  const auto target = [given, no_edge](std::span<const Value> row) {
    if (row[0] == no_edge) return no_edge;
    const std::optional<StateId> state = given.after(static_cast<StateId>(row[0]), Letter(row.begin() + 1, row.end()));
    return state ? Value{*state} : no_edge;
  };
  model.predicates.push_back({target, {0, no_edge}});
  Constraint definition = pattern;
  definition.assumed = false;
  definition.implied = true;
  definition.holds =
      builder.apply(Op::Eq, {after, builder.apply(Op::Predicate, columns, std::ssize(model.predicates) - 1)}).id;
  builder.post(definition);

  columns.push_back(after);
  post(Constraint::Kind::Always, builder.apply(Op::Table, columns, edges), {});
  const Folded accepts = builder.apply(Op::Element, {after}, accepting);
  post(Constraint::Kind::Until, {1}, automaton.accepting[automaton.initial] != 0 ? Folded{1} : accepts);
  if (recurs) post(Constraint::Kind::Recurring, {1}, accepts);
}

}  // namespace stcsp::detail

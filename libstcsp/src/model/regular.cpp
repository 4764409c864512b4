#include "model/regular.hpp"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "automaton/graph.hpp"
#include "model/model_limits.hpp"

namespace stcsp::detail {
namespace {

// Whether some run passes an accepting state and yet is rejected. Without a cycle of both kinds of state, that takes a
// way from an accepting state to a rejecting cycle.
bool may_fail_after_accepting(const AutomatonData& automaton, Budget& budget) {
  if (automaton.recurring) return true;
  const StateGraph graph = StateGraph::of(automaton);
  Buffer<bool> may_fail(graph.size(), budget);
  bool found = false;
  for_each_component(graph, budget, [&](std::span<const StateId> members, bool cyclic) {
    const bool accepting = automaton.accepting[members.front()] != 0;
    bool fails = cyclic && !accepting;
    for (const StateId member : members) {
      fails = fails || std::ranges::any_of(graph.successors(member), [&](StateId to) { return may_fail[to]; });
    }
    for (const StateId member : members) may_fail[member] = fails;
    found = found || (fails && accepting);
  });
  return found;
}

// A row for each edge: its source, its ranges and, if asked, its target.
TableRows edge_rows(const AutomatonData& automaton, bool with_targets, Budget& budget) {
  TableRows rows{automaton.variables.size() + (with_targets ? 2 : 1), {}};
  if (automaton.edge_count() > kMaxModelSize / 2 / rows.arity) {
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
      if (with_targets) add({automaton.targets[edge], automaton.targets[edge]});
    }
  }
  return rows;
}

std::string unused_state_name(const ModelData& model) {
  std::string name = "_state" + std::to_string(model.defining_relations.size() + 1);
  const auto taken = [&](const std::vector<Variable>& streams) {
    return std::ranges::any_of(streams, [&](const Variable& stream) { return stream.name.starts_with(name); });
  };
  while (taken(model.variables) || taken(model.locals)) name += '_';
  return name;
}

}  // namespace

void post_regular(Builder& builder, const AutomatonData& automaton, std::span<const Folded> streams, Constraint pattern,
                  Budget& budget) {
  if (streams.size() != automaton.variables.size()) {
    throw BuildError("the automaton reads " + counted(automaton.variables.size(), "variable") + ", and is given " +
                     counted(streams.size(), "stream"));
  }
  const auto apply = [&](Op op, std::initializer_list<Folded> operands, Value value = 0) {
    return builder.apply(op, std::span(operands), value);
  };
  const auto post = [&](Constraint::Kind kind, const Folded& holds, const Folded& goal) {
    pattern.kind = kind;
    pattern.holds = builder.node_of(holds);
    if (kind != Constraint::Kind::Always) pattern.goal = builder.node_of(goal);
    builder.post(pattern);
  };
  if (automaton.state_count() == 0) return post(Constraint::Kind::Always, {0}, {});

  const auto no_edge = static_cast<Value>(automaton.state_count());
  const Value edges = builder.add_table(edge_rows(automaton, true, budget));
  const Value letters = builder.add_table(edge_rows(automaton, false, budget));
  std::vector<Value> flags(automaton.accepting.begin(), automaton.accepting.end());
  flags.push_back(0);
  const Value accepting = builder.add_array(std::move(flags));
  const bool recurs = may_fail_after_accepting(automaton, budget);

  ModelData& model = builder.model();
  const Folded after = builder.add_local({unused_state_name(model), {0, no_edge}}, {pattern.line, pattern.place});
  std::vector<Folded> columns{apply(Op::Fby, {{automaton.initial}, after})};
  columns.insert(columns.end(), streams.begin(), streams.end());
  const Folded has_edge = builder.apply(Op::Table, columns, letters);
  columns.push_back(after);
  const Folded follows_edge = builder.apply(Op::Table, columns, edges);
  const Folded stuck = apply(Op::And, {apply(Op::Eq, {after, {no_edge}}), apply(Op::Not, {has_edge})});

  const bool assumed = std::exchange(pattern.assumed, false);
  post(Constraint::Kind::Always, apply(Op::Or, {follows_edge, stuck}), {});
  model.defining_relations.push_back({model.constraints.size() - 1, after.id, has_edge.id});
  pattern.assumed = assumed;
  post(Constraint::Kind::Always, follows_edge, {});
  const Folded accepts = apply(Op::Element, {after}, accepting);
  post(Constraint::Kind::Until, {1}, automaton.accepting[automaton.initial] != 0 ? Folded{1} : accepts);
  if (recurs) post(Constraint::Kind::Recurring, {1}, accepts);
}

}  // namespace stcsp::detail

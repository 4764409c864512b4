#include "symbolic/sat/clause_solver.hpp"

#include <array>

#include "normalise/terms/walk.hpp"

namespace stcsp::detail {

ClauseSolver::ClauseSolver(const Gates& gates, Budget& budget, SatQueries queries)
    : gates_(gates), solver_(queries, budget), variables_{solver_.add_variable()} {
  add_clause({-variables_[0]});
}

int ClauseSolver::known_literal(Wire wire) const {
  return is_negated(wire) ? -variables_[node_of(wire)] : variables_[node_of(wire)];
}

void ClauseSolver::define(std::uint32_t node) {
  const int output = variables_[node] = solver_.add_variable();
  if (!gates_.is_gate(node)) return;
  const Gate& gate = gates_[node];
  const int condition = known_literal(gate.condition);
  const int then = known_literal(gate.then);
  const int otherwise = known_literal(gate.otherwise);
  add_clause({-condition, -then, output});
  if (gate.is_and()) {
    add_clause({-output, condition});
    add_clause({-output, then});
    return;
  }
  add_clause({-condition, then, -output});
  add_clause({condition, -otherwise, output});
  add_clause({condition, otherwise, -output});
  if (then == -otherwise) return;
  // These follow from the others, but propagate before the condition is known.
  add_clause({-then, -otherwise, output});
  add_clause({then, otherwise, -output});
}

int ClauseSolver::literal(Wire wire) {
  variables_.resize(gates_.size());
  const auto done = [&](std::uint32_t node) { return variables_[node] != 0; };
  const auto parts = [&](std::uint32_t node) {
    return std::array{node_of(gates_[node].condition), node_of(gates_[node].then), node_of(gates_[node].otherwise)};
  };
  std::vector<std::uint32_t> pending;
  make_bottom_up(node_of(wire), pending, done, parts, [&](std::uint32_t node) { define(node); });
  return known_literal(wire);
}

// A conjunction of disjunctions becomes clauses as it stands, with no variable for its inner gates.
void ClauseSolver::require(std::span<const Wire> wires) {
  for (const Wire part : gates_.conjuncts(wires)) {
    std::vector<int> clause;
    for (const Wire denied : gates_.conjuncts({{~part}})) clause.push_back(-literal(denied));
    if (clause.empty()) clause.push_back(literal(Wire::False));
    solver_.add_clause(clause);
  }
}

SatAnswer ClauseSolver::solve(std::span<const Wire> assumptions, int conflicts) {
  std::vector<int> literals;
  for (const Wire wire : gates_.conjuncts(assumptions)) literals.push_back(literal(wire));
  const SatAnswer answer = solver_.solve(literals, conflicts);
  if (answer != SatAnswer::Yes) return answer;
  variables_.resize(gates_.size());
  values_.assign(gates_.size(), false);
  for (std::uint32_t node = 1; node < gates_.size(); ++node) {
    const Gate& gate = gates_[node];
    values_[node] = gates_.is_gate(node) ? value(value(gate.condition) ? gate.then : gate.otherwise)
                                         : variables_[node] != 0 && solver_.value(variables_[node]);
  }
  return answer;
}

}  // namespace stcsp::detail

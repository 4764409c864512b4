#include "symbolic/pdr/query_solver.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace stcsp::detail {
namespace {

constexpr std::size_t kMostReadersOfEliminatedGate = 4;
constexpr std::size_t kMostClausesPerGate = 40;
constexpr std::uint64_t kWorkToEliminateGate = 3000;

// Adds a sorted clause, unless it is always true or another subsumes it.
void add_unless_subsumed(std::vector<Wires>& clauses, Wires clause) {
  if (std::ranges::adjacent_find(clause, [](Wire a, Wire b) { return a == ~b; }) != clause.end()) return;
  if (std::ranges::any_of(clauses, [&](const Wires& other) { return std::ranges::includes(clause, other); })) return;
  std::erase_if(clauses, [&](const Wires& other) { return std::ranges::includes(other, clause); });
  clauses.push_back(std::move(clause));
}

std::vector<Wires> clauses_of_gate(Wire output, const Gate& gate) {
  const auto [condition, then, otherwise] = gate;
  std::vector<Wires> raw{{~condition, ~then, output}};
  if (gate.is_and()) {
    raw.insert(raw.end(), {Wires{condition, ~output}, Wires{then, ~output}});
  } else {
    raw.insert(raw.end(), {Wires{~condition, then, ~output}, Wires{condition, ~otherwise, output},
                           Wires{condition, otherwise, ~output}});
  }
  for (Wires& clause : raw) std::ranges::sort(clause);
  return raw;
}

}  // namespace

GateClauses::GateClauses(const Gates& gates, std::span<const Wire> roots, Budget& budget) : clauses_(gates.size()) {
  const std::vector<std::uint32_t> cone = gates.cone(roots);
  std::vector<std::vector<std::uint32_t>> readers(gates.size());
  for (const std::uint32_t node : cone) {
    if (!gates.is_gate(node)) continue;
    budget.poll();
    clauses_[node] = clauses_of_gate(wire_of(node), gates[node]);
    for (const Wire part : {gates[node].condition, gates[node].then, gates[node].otherwise}) {
      std::vector<std::uint32_t>& list = readers[node_of(part)];
      if (list.empty() || list.back() != node) list.push_back(node);
    }
  }
  for (const Wire root : roots) readers[node_of(root)].clear();
  // In ascending order, the readers of a gate have not been eliminated yet.
  for (const std::uint32_t node : cone) {
    if (!gates.is_gate(node) || readers[node].empty() || readers[node].size() > kMostReadersOfEliminatedGate) continue;
    budget.spend(kWorkToEliminateGate);
    budget.poll();
    eliminate(node, readers[node]);
  }
}

void GateClauses::eliminate(std::uint32_t node, const std::vector<std::uint32_t>& readers) {
  std::size_t before = clauses_[node].size();
  std::size_t after = 0;
  std::vector<std::vector<Wires>> resolved;
  for (const std::uint32_t reader : readers) {
    std::vector<Wires>& result = resolved.emplace_back();
    for (const Wires& clause : clauses_[reader]) {
      const auto pivot = std::ranges::find(clause, node, node_of);
      if (pivot == clause.end()) {
        add_unless_subsumed(result, clause);
        continue;
      }
      for (const Wires& definition : clauses_[node]) {
        if (!std::ranges::binary_search(definition, ~*pivot)) continue;
        Wires resolvent;
        std::ranges::set_union(clause, definition, std::back_inserter(resolvent));
        std::erase_if(resolvent, [&](Wire wire) { return node_of(wire) == node; });
        add_unless_subsumed(result, std::move(resolvent));
      }
      if (result.size() > kMostClausesPerGate) return;
    }
    before += clauses_[reader].size();
    after += result.size();
  }
  if (after > before) return;
  for (std::size_t at = 0; at < readers.size(); ++at) clauses_[readers[at]] = std::move(resolved[at]);
  clauses_[node] = {};
}

QuerySolver::QuerySolver(const GateClauses& clauses, Budget& budget)
    : clauses_(clauses), solver_(SatQueries::ManyAndEasy, budget), variables_(clauses.size()) {
  const Wire never = Wire::False;
  forbid({&never, 1});
}

void QuerySolver::load(std::uint32_t root) {
  variables_[root] = solver_.add_variable();
  std::vector<int> translated;
  for (std::vector<std::uint32_t> pending{root}; !pending.empty();) {
    const std::uint32_t node = pending.back();
    pending.pop_back();
    for (const Wires& clause : clauses_.of(node)) {
      translated.clear();
      for (const Wire wire : clause) {
        if (variables_[node_of(wire)] == 0) {
          variables_[node_of(wire)] = solver_.add_variable();
          pending.push_back(node_of(wire));
        }
        translated.push_back(known_literal(wire));
      }
      solver_.add_clause(translated);
    }
  }
}

std::vector<int> QuerySolver::literals(std::span<const Wire> wires, bool negate) {
  std::vector<int> result;
  result.reserve(wires.size());
  for (const Wire wire : wires) {
    if (variables_[node_of(wire)] == 0) load(node_of(wire));
    result.push_back(known_literal(negated_if(negate, wire)));
  }
  return result;
}

void QuerySolver::forbid(std::span<const Wire> cube) { solver_.add_clause(literals(cube, true)); }

bool QuerySolver::solve(std::span<const Wire> assumptions, std::span<const Wire> forbidden) {
  ++queries_;
  const std::vector<int> assumed = literals(assumptions, false);
  return solver_.solve(assumed, SatSolver::kNoConflictLimit, literals(forbidden, true)) == SatAnswer::Yes;
}

}  // namespace stcsp::detail

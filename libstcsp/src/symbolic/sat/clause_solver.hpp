// CaDiCaL, asked about the wires of a graph of gates. A gate gets its clauses when it is first needed.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <vector>

#include "symbolic/circuit/gates.hpp"
#include "symbolic/sat/sat_solver.hpp"

namespace stcsp::detail {

class ClauseSolver {
 public:
  static constexpr int kNoConflictLimit = SatSolver::kNoConflictLimit;

  // `gates` may grow between calls.
  ClauseSolver(const Gates& gates, Budget& budget, SatQueries queries = SatQueries::FewAndHard);

  void require(std::span<const Wire> wires);
  void require(Wire wire) { require({&wire, 1}); }
  SatAnswer solve(std::span<const Wire> assumptions, int conflicts = kNoConflictLimit);
  // After a Yes, for a wire that existed then. A leaf that nothing requires is false.
  [[nodiscard]] bool value(Wire wire) const { return values_[node_of(wire)] != is_negated(wire); }
  // After a No, for a leaf that was assumed: whether the refutation used it.
  bool failed(Wire leaf) { return solver_.failed(known_literal(leaf)); }

 private:
  void add_clause(std::initializer_list<int> literals) { solver_.add_clause({literals.begin(), literals.size()}); }
  int literal(Wire wire);
  [[nodiscard]] int known_literal(Wire wire) const;
  void define(std::uint32_t node);

  const Gates& gates_;
  SatSolver solver_;
  std::vector<int> variables_;  // for each node; 0 if it has none yet
  std::vector<bool> values_;
};

}  // namespace stcsp::detail

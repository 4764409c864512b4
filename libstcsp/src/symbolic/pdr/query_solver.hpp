// A solver for the very many small queries of PDR. A Yes costs time for each variable of a solver, so most gates get no
// variable at all, and the others get theirs only when a query reads them.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "symbolic/circuit/gates.hpp"
#include "symbolic/sat/sat_solver.hpp"

namespace stcsp::detail {

// For each gate, the clauses that define it from lower nodes. A gate is resolved into the clauses of its readers
// wherever that makes no more clauses.
class GateClauses {
 public:
  // Only the roots and the leaves are sure to remain.
  GateClauses(const Gates& gates, std::span<const Wire> roots, Budget& budget);

  [[nodiscard]] std::size_t size() const { return clauses_.size(); }
  [[nodiscard]] const std::vector<Wires>& of(std::uint32_t node) const { return clauses_[node]; }

 private:
  void eliminate(std::uint32_t node, const std::vector<std::uint32_t>& readers);

  std::vector<std::vector<Wires>> clauses_;
};

// Each wire must be a root or a leaf of the clauses.
class QuerySolver {
 public:
  QuerySolver(const GateClauses& clauses, Budget& budget);

  // Rules out that all of `cube` are true.
  void forbid(std::span<const Wire> cube);
  // Whether all of `assumptions` can be true while some of `forbidden` is false, if there are any of those.
  bool solve(std::span<const Wire> assumptions, std::span<const Wire> forbidden = {});
  // After a Yes. A leaf that the solver has not met is false.
  bool leaf_value(std::size_t leaf) { return variables_[leaf + 1] != 0 && solver_.value(variables_[leaf + 1]); }
  // After a No: whether the refutation used this assumption.
  bool failed(Wire wire) { return solver_.failed(known_literal(wire)); }

  [[nodiscard]] std::uint64_t queries() const { return queries_; }

 private:
  [[nodiscard]] int known_literal(Wire wire) const {
    return is_negated(wire) ? -variables_[node_of(wire)] : variables_[node_of(wire)];
  }
  std::vector<int> literals(std::span<const Wire> wires, bool negate);
  void load(std::uint32_t root);

  const GateClauses& clauses_;
  SatSolver solver_;
  std::vector<int> variables_;  // for each node; 0 if it has none yet
  std::uint64_t queries_ = 0;
};

}  // namespace stcsp::detail

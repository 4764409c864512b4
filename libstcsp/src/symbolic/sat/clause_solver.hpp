// CaDiCaL, asked about the wires of a graph of gates. A gate gets its clauses when it is first needed.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "symbolic/circuit/gates.hpp"

namespace stcsp::detail {

enum class SatAnswer : std::uint8_t { Yes, No, Unknown };

class ClauseSolver {
 public:
  static constexpr int kNoConflictLimit = -1;

  // `gates` may grow between calls.
  ClauseSolver(const Gates& gates, Budget& budget);
  ClauseSolver(const ClauseSolver&) = delete;
  ClauseSolver& operator=(const ClauseSolver&) = delete;
  ~ClauseSolver();

  void require(std::span<const Wire> wires);
  void require(Wire wire) { require({&wire, 1}); }
  SatAnswer solve(std::span<const Wire> assumptions, int conflicts = kNoConflictLimit);
  // After a Yes, for a wire that existed then. A leaf that nothing requires is false.
  [[nodiscard]] bool value(Wire wire) const { return values_[node_of(wire)] != is_negated(wire); }

 private:
  class Backend;

  int literal(Wire wire);
  [[nodiscard]] int known_literal(Wire wire) const;
  void define(std::uint32_t node);

  const Gates& gates_;
  std::unique_ptr<Backend> backend_;
  std::vector<int> variables_;  // for each node; 0 if it has none yet
  std::vector<bool> values_;
};

}  // namespace stcsp::detail

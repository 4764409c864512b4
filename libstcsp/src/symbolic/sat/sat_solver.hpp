// The library's one door to CaDiCaL. It charges the work to a budget, and stops at the budget's limits.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "support/budget.hpp"

namespace stcsp::detail {

enum class SatAnswer : std::uint8_t { Yes, No, Unknown };

// For very many easy queries, simplifying the clauses in between costs more than it saves.
enum class SatQueries : std::uint8_t { FewAndHard, ManyAndEasy };

// A literal is a variable or its negative. After an exception the solver may only be destroyed.
class SatSolver {
 public:
  static constexpr int kNoConflictLimit = -1;

  SatSolver(SatQueries queries, Budget& budget);
  SatSolver(const SatSolver&) = delete;
  SatSolver& operator=(const SatSolver&) = delete;
  ~SatSolver();

  int add_variable();
  void add_clause(std::span<const int> literals);
  // `clause`, unless it is empty, holds for this call only.
  SatAnswer solve(std::span<const int> assumptions, int conflicts = kNoConflictLimit, std::span<const int> clause = {});
  // After a Yes.
  bool value(int variable);
  // After a No: whether the refutation used this assumption.
  bool failed(int literal);

 private:
  class Backend;
  std::unique_ptr<Backend> backend_;
};

}  // namespace stcsp::detail

// Each allocation inside CaDiCaL fails in its turn.
#include <gtest/gtest.h>

#include <array>
#include <cstdlib>
#include <new>
#include <utility>

#include "symbolic/sat/sat_solver.hpp"

namespace {

thread_local long allocations_before_failure = -1;

}  // namespace

void* operator new(std::size_t bytes) {
  if (allocations_before_failure >= 0 && allocations_before_failure-- == 0) throw std::bad_alloc();
  if (void* block = std::malloc(bytes != 0 ? bytes : 1)) return block;
  throw std::bad_alloc();
}
void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, std::size_t /*bytes*/) noexcept { std::free(block); }

namespace stcsp::detail {
namespace {

SatAnswer seat_five_pigeons_in_four_holes(SatQueries queries) {
  Budget budget;
  SatSolver solver(queries, budget);
  std::array<std::array<int, 4>, 5> sits{};
  for (std::size_t pigeon = 0; pigeon < sits.size(); ++pigeon) {
    for (std::size_t hole = 0; hole < 4; ++hole) {
      sits[pigeon][hole] = solver.add_variable();
      for (std::size_t other = 0; other < pigeon; ++other)
        solver.add_clause({{-sits[pigeon][hole], -sits[other][hole]}});
    }
    solver.add_clause(sits[pigeon]);
    if (pigeon < 4 && solver.solve({&sits[pigeon][0], 1}) != SatAnswer::Yes) return SatAnswer::Unknown;
  }
  return solver.solve({});
}

TEST(SatSolver, AFailedAllocationIsAnExceptionAndNoCrash) {
  for (const SatQueries queries : {SatQueries::FewAndHard, SatQueries::ManyAndEasy}) {
    long failures = 0;
    for (;; ++failures) {
      allocations_before_failure = failures;
      try {
        const SatAnswer answer = seat_five_pigeons_in_four_holes(queries);
        const bool none_failed = std::exchange(allocations_before_failure, -1) >= 0;
        ASSERT_EQ(answer, SatAnswer::No);
        if (none_failed) break;
      } catch (const std::bad_alloc&) {
        continue;
      }
    }
    EXPECT_GT(failures, 100);
  }
}

}  // namespace
}  // namespace stcsp::detail

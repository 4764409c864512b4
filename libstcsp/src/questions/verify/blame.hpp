// Says what a path has run into.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "questions/verify/finite_runs.hpp"
#include "questions/verify/paths.hpp"
#include "stcsp/verify.hpp"

namespace stcsp::detail {

Counterexample counterexample_of(const FiniteRuns& runs, const Path& path);

// The sources of the claims that the path breaks, in the order of `claims`. There must be one.
std::vector<std::size_t> broken_claims(const FiniteRuns& runs, std::span<const Rule> claims, const Path& path,
                                       Budget& budget);

// For a path that ends at a node with no child.
Deadlock explain_deadlock(const FiniteRuns& runs, const Path& path, Budget& budget);

}  // namespace stcsp::detail

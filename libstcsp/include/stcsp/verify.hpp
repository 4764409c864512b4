/// @file
/// Proving a model's assertions, its freedom from deadlock, and that its solutions keep a property.
///
/// A solution goes on for ever, so it says nothing of a run that gets stuck. These functions also look at *finite
/// runs*. One to time T gives each variable a value at the times up to T, and breaks no constraint by T.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "stcsp/export.h"
#include "stcsp/queries.hpp"
#include "stcsp/solve.hpp"

namespace stcsp {

/// What verify() checks.
struct VerifyOptions {
  /// The variables or arrays that pick a move. A finite run leaves them open at its last time.
  std::vector<std::string> choices{};
  bool deadlock = true;  ///< Whether to look for a deadlock.
};

/// A run that shows a failure.
struct Counterexample {
  /// A shortest finite run, which has no loop; or a solution, which has one. It is empty if no run can start.
  Trace trace;
  std::optional<std::uint64_t> time;  ///< For a finite run, its last time.
};

/// The verdict on one assertion.
struct AssertionResult {
  SourceConstraint assertion;               ///< Its `index` counts the assertions.
  std::optional<Counterexample> failure{};  ///< None if it holds.
};

/// A finite run that no step extends.
struct Deadlock {
  Counterexample run;                           ///< A shortest one.
  std::vector<SourceConstraint> constraints{};  ///< A minimal set of constraints that block the next step.
  /// The declarations whose range blocks it together with those. `index` counts the variables, and then the locals.
  std::vector<SourceConstraint> ranges{};
};

/// What verify() found.
struct Verification {
  std::vector<AssertionResult> assertions;  ///< In the order of the model.
  std::optional<Deadlock> deadlock;         ///< None if there is none, or if it was not looked for.
  /// The places of the variables that a finite run leaves open. Their values in its last letter mean nothing.
  std::vector<std::size_t> open;
  std::vector<std::string> warnings;  ///< Why a verdict may say less than it seems to.
  Statistics statistics;              ///< The sums over all searches.

  /// Whether nothing failed.
  [[nodiscard]] bool holds() const {
    bool all = !deadlock;
    for (const AssertionResult& result : assertions) all = all && !result.failure;
    return all;
  }
};

/// Checks each assertion, and looks for a deadlock. A pointwise assertion fails if a finite run breaks it, and any
/// other if a solution does not keep it. Throws InputError for an unknown choice, and Stopped at a limit.
STCSP_API Verification verify(const Model& model, const VerifyOptions& checks = {}, const Options& options = {});

/// What includes() found.
struct Inclusion {
  /// A solution of the model that the property lacks, with its values in the order of find_missing().
  std::optional<Trace> missing;
  /// With none missing: that the model has no solution, or that a run which is no solution breaks the property.
  std::vector<std::string> warnings;
};

/// Whether every solution of `model` is one of `property`, which may have fewer variables. Unless one of them reads
/// far in time, this builds no automaton. Throws InputError if the variables do not match.
STCSP_API Inclusion includes(const Model& property, const Model& model, Matching matching = Matching::ByName,
                             const Options& options = {});
/// The same for a property that is an automaton. It builds that of `model`.
STCSP_API Inclusion includes(const Automaton& property, const Model& model, Matching matching = Matching::ByName,
                             const Options& options = {});

/// What find_finite_goal() found.
struct FiniteGoal {
  bool decided = true;                  ///< False if it gave up.
  std::optional<std::uint64_t> time{};  ///< The earliest goal time of a finite run, if one meets every `until`.
};

/// For an unsatisfiable model: whether that is only because its runs end. It is as finite_goal_time(), but it tells
/// "no" from "not known". There is no time either if the recurring goals alone rule the solutions out.
STCSP_API FiniteGoal find_finite_goal(const Model& model, const Options& options = {},
                                      std::uint64_t most_edges = UINT64_MAX);

}  // namespace stcsp

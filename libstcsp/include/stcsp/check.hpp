/// @file
/// Checking traces and logs against a model, without building its automaton.
///
/// The rows are followed through the model's step. At the end, one way to go on is looked for. Verdict and time are
/// those that the automaton would give.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "stcsp/automaton.hpp"
#include "stcsp/export.h"
#include "stcsp/model.hpp"
#include "stcsp/queries.hpp"
#include "stcsp/solve.hpp"
#include "stcsp/values.hpp"

namespace stcsp {

/// A constraint that the rows of a trace make false.
struct BrokenConstraint {
  /// A value that the constraint reads.
  struct Reading {
    std::string variable;    ///< The name of a variable or a local.
    std::uint64_t time = 0;  ///< When it had the value.
    Value value = 0;         ///< The value.
  };

  SourceConstraint constraint;  ///< As it was written.
  std::uint64_t time = 0;       ///< The time of which it is false. For `next x == x` that is the earlier of the two.
  std::vector<Reading> values;  ///< In order of time.
};

/// What was found out about one trace.
struct CheckReport : Check {
  std::optional<Value> sample;  ///< Its number, if the log has a column `_sample`.
  std::uint64_t line = 0;       ///< For a violation in a log, the line of the row at Check::time. Otherwise 0.
  /// False if a limit ended the search for an earlier row from which no solution goes on. The trace is rejected anyway.
  bool earliest = true;
  /// For a violation, what is broken at that row, or else at a later one. None if the rows only rule out every future.
  std::optional<BrokenConstraint> broken;
  std::vector<SourceConstraint> unmet;  ///< If nothing is broken, the goals that a rejected trace has not met.
  std::string message;                  ///< All of this in whole lines, fit to show to a user.
};

/// How to check.
struct CheckOptions {
  /// Variables or arrays whose values in the trace are ignored. Some values for them must fit.
  std::vector<std::string> unobserved;
  /// The limits of the call, and how to search for a way to go on. Options::notice hears of columns that are computed.
  Options search;
};

/// Follows a trace through the model. Throws InputError if a letter has the wrong number of values. Throws Stopped if a
/// limit comes before the verdict; its message says how many rows keep every constraint.
STCSP_API CheckReport check(const Model& model, const Trace& trace, const CheckOptions& options = {});

/// Reads a CSV file or a pipe as a stream, or for `-` standard input, and follows each of its traces. Returns whether
/// all are accepted. `visit` gets a report on each, and one on a violation without a wait for further rows. A variable
/// may lack a column if the model defines it from the others. Throws as check(), and InputError for a bad file.
STCSP_API bool check_log(const Model& model, const std::string& path,
                         const std::function<void(const CheckReport&)>& visit, const CheckOptions& options = {});

/// The same for an automaton, which has no constraints to name.
STCSP_API bool check_log(const Automaton& automaton, const std::string& path,
                         const std::function<void(const CheckReport&)>& visit, const CheckOptions& options = {});

}  // namespace stcsp

/// @file
/// Checking traces and logs against a model, without building its automaton.
///
/// By default the rows are followed through the model's step. At the end, one way to go on is looked for. Verdict and
/// time are those that the automaton would give.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "stcsp/automaton.hpp"
#include "stcsp/export.h"
#include "stcsp/log_options.hpp"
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
    Value value = 0;         ///< The value, scaled by `places`.
    unsigned places = 0;     ///< Those of the variable.
  };

  SourceConstraint constraint;  ///< As it was written.
  std::uint64_t time = 0;       ///< The time of which it is false. For `next x == x` that is the earlier of the two.
  std::vector<Reading> values;  ///< In order of time. Of a long window, it may hold only the last few.
};

/// What was found out about one trace.
struct CheckReport : Check {
  std::optional<Value> sample;  ///< Its number, if the log has a column `_sample`.
  std::uint64_t line = 0;       ///< For a violation in a log, the line of the row at Check::time. Otherwise 0.
  /// False if the search for an earlier row from which no solution goes on did not finish. The trace is rejected
  /// anyway. Once a constraint is broken, that search may take a second, or the time until Limits::deadline if that is
  /// set.
  bool earliest = true;
  /// For a violation, what is broken at that row, or else at a later one. None if the rows only rule out every future.
  std::optional<BrokenConstraint> broken;
  /// If nothing is broken, the goals of every kind that a rejected trace has not met.
  std::vector<SourceConstraint> unmet;
  std::string message;                   ///< All of this in whole lines, fit to show to a user.
  std::vector<SourceConstraint> owed{};  ///< For Verdict::Prefix, each `until` and response that is still owed.
};

/// What the last row of a trace means. With Cut and Final, a constraint is not checked where it reads past the end, a
/// loop counts as plain rows, and an accepted trace gets Verdict::Prefix.
enum class LogEnd {
  Open,   ///< The run must be able to go on to a solution.
  Cut,    ///< The rows alone are judged.
  Final,  ///< The run is over, so an `until` or a response that it owes gives Verdict::NeverMet.
};

/// How to check.
struct CheckOptions {
  /// Variables or arrays whose values in the trace are ignored. Some values for them must fit.
  std::vector<std::string> unobserved;
  /// The limits of the call, and how to search for a way to go on. Options::notice hears of columns that are computed.
  Options search;
  LogEnd end = LogEnd::Open;  ///< Any but Open needs a model, and a value or a definition for each variable.
  /// Goes on after a violation, and reports each broken constraint or range at each time. It needs the same.
  bool all = false;
  LogOptions log{};  ///< How check_log() reads the file.
};

/// Follows a trace through the model. Throws InputError if a letter has the wrong number of values. Throws Stopped if a
/// limit comes before the verdict; its message says how many rows keep every constraint. With CheckOptions::all, the
/// result is the first report, with the messages of all.
STCSP_API CheckReport check(const Model& model, const Trace& trace, const CheckOptions& options = {});

/// The same, but `visit` gets each report. Returns whether the trace is accepted.
STCSP_API bool check(const Model& model, const Trace& trace, const std::function<void(const CheckReport&)>& visit,
                     const CheckOptions& options);

/// Reads a CSV file or a pipe as a stream, or for `-` standard input, and follows each of its traces. Returns whether
/// all are accepted. `visit` gets a report on each, and one on a violation without a wait for further rows. A variable
/// may lack a column if the model defines it from the others. Throws as check(), and InputError for a bad file.
STCSP_API bool check_log(const Model& model, const std::string& path,
                         const std::function<void(const CheckReport&)>& visit, const CheckOptions& options = {});

/// The same for an automaton, which has no constraints to name.
STCSP_API bool check_log(const Automaton& automaton, const std::string& path,
                         const std::function<void(const CheckReport&)>& visit, const CheckOptions& options = {});

}  // namespace stcsp

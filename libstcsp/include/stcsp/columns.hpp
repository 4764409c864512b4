/// @file
/// Shows what a solution leaves out: the values of a model's locals and named expressions.
#pragma once

#include <string>
#include <vector>

#include "stcsp/export.h"
#include "stcsp/model.hpp"

namespace stcsp {

/// A trace, and what its values stand for.
struct Columns {
  std::vector<Variable> variables;  ///< One for each column.
  Trace trace;                      ///< It may have more rows than the given one, as a local can take longer to repeat.
  bool reads_ahead = false;         ///< Whether a column reads a later time, so that the trace needs a loop.
};

/// The columns of a solution that `names` ask for, in that order. A name is that of a variable, a local, an array of
/// either, or a `let` that has no parameters and stands outside all loops. An empty trace just checks the names.
/// Throws InputError for an unknown name, and where a column is undefined or reads past the end of a trace with no
/// loop.
STCSP_API Columns select_columns(const Model& model, const Trace& solution, const std::vector<std::string>& names,
                                 const Limits& limits = {});

}  // namespace stcsp

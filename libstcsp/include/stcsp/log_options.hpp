/// @file
/// How to read a log whose text leaves a choice.
#pragma once

#include <string>
#include <vector>

namespace stcsp {

/// What to do with a line that may be a comment or a row, like `#2,99`, and with a row of empty cells.
enum class Comments {
  Error,  ///< Refuse the log.
  Skip,   ///< Skip the line.
  Read,   ///< Read it as a row.
};

/// What to do with an empty cell, or a mark like `NA`, in a variable's column.
enum class Missing {
  Error,  ///< Refuse the log.
  Hold,   ///< Repeat the value of the row before.
};

/// The options of the reader. Its messages call them by the flags of `stcsp-query check`, which have the same names.
struct LogOptions {
  Comments comments = Comments::Error;  ///< For a line that may be a comment or a row.
  Missing missing = Missing::Error;     ///< For a missing value.
  /// The names of the columns, in place of a header. `-` skips a column.
  std::vector<std::string> columns{};
  std::vector<std::string> hex{};  ///< Variables or arrays whose columns are in base 16.
  bool round = false;              ///< Rounds each value to the places of its variable; a half goes away from zero.
};

}  // namespace stcsp

/// @file
/// The exceptions of the library. It may also throw `std::bad_alloc`, and passes on what a callback throws.
#pragma once

#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>

#include "stcsp/export.h"
#include "stcsp/limits.hpp"

namespace stcsp {

/// The base of the library's exceptions. `what()` is a whole message, fit to show to a user.
class STCSP_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A bad model, file or argument, or a file that cannot be read or written.
class STCSP_API InputError : public Error {
 public:
  /// An error at `line` and `column`, which count from 1 and are 0 where the error has no place.
  explicit InputError(const std::string& message, std::size_t line = 0, std::size_t column = 0)
      : Error(message), line_(line), column_(column) {}

  /// The line of the fault, or 0.
  [[nodiscard]] std::size_t line() const { return line_; }
  /// The column of the fault, or 0.
  [[nodiscard]] std::size_t column() const { return column_; }

 private:
  std::size_t line_;
  std::size_t column_;
};

/// Why a call stopped early.
enum class StopReason {
  Cancelled,    ///< Limits::cancel turned true.
  TimeLimit,    ///< Limits::deadline passed.
  MemoryLimit,  ///< Limits::memory_bytes was reached, or an allocation failed.
  NodeLimit,    ///< Limits::max_nodes was passed, or the node ids ran out.
};

/// The call stopped before it knew the answer.
class STCSP_API Stopped : public Error {
 public:
  /// A stop for `reason`, after the work that `statistics` describes.
  Stopped(StopReason reason, const std::string& message, Statistics statistics = {})
      : Error(message), reason_(reason), statistics_(std::make_shared<const Statistics>(std::move(statistics))) {}

  /// The limit that was met.
  [[nodiscard]] StopReason reason() const { return reason_; }
  /// The statistics so far.
  [[nodiscard]] const Statistics& statistics() const { return *statistics_; }

 private:
  StopReason reason_;
  std::shared_ptr<const Statistics> statistics_;
};

}  // namespace stcsp

/// @file
/// The bytes of an input, for a program that looks at them before it picks a reader.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>

#include "stcsp/export.h"
#include "stcsp/limits.hpp"

namespace stcsp {

/// A file or a pipe, or for `-` standard input. If it is compressed with gzip or zstd, that is undone.
/// Every reader of the library does this by itself.
class STCSP_API InputFile {
 public:
  /// Throws InputError if `path` cannot be read. `limits` ends a wait for a pipe.
  explicit InputFile(const std::string& path, const Limits& limits = {});
  ~InputFile();

  /// Fills some of `block`, and returns how much; 0 at the end. Throws InputError, or Stopped at a limit.
  std::size_t read(std::span<char> block);

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace stcsp

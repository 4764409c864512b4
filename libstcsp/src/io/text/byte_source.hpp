// The bytes of a file, a pipe or a string, as they arrive.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "support/budget.hpp"

namespace stcsp::detail {

class ByteSource {
 public:
  virtual ~ByteSource() = default;

  // Fills some of `block` and returns how much: 0 at the end, and nothing if no byte came in time. Throws InputError.
  virtual std::optional<std::size_t> try_read(std::span<char> block, int milliseconds) = 0;
  // The same, but waits until a limit ends that.
  std::size_t read(std::span<char> block, Budget& budget);
};

// These hand on the bytes as they are.
std::unique_ptr<ByteSource> file_source(const std::string& path);
std::unique_ptr<ByteSource> standard_input_source();
// `bytes` must outlive the source.
std::unique_ptr<ByteSource> memory_source(std::string_view bytes);

// Whether a file that begins so is compressed.
bool is_compressed(std::string_view bytes);
// Undoes gzip or zstd, if the first bytes show one of them. `name` is for messages.
std::unique_ptr<ByteSource> decompressed(std::unique_ptr<ByteSource> source, std::string name, Budget& budget);

}  // namespace stcsp::detail

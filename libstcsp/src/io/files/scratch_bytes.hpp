// Bytes that are written once, in order. They stay in memory while they are few, and then go to a file with no name in
// $TMPDIR or /var/tmp. What the disk does not take stays in memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "io/files/descriptor.hpp"
#include "support/pages.hpp"

namespace stcsp::detail {

class ScratchBytes {
 public:
  [[nodiscard]] std::uint64_t size() const { return on_disk_ + in_memory_; }

  // After an exception nothing was added.
  void append(std::string_view bytes, Budget& budget);
  // Moves the bytes to the disk if they take too much of the memory limit. If the disk refuses them, it names that as
  // the budget's cause.
  void spill(Budget& budget);

  // Threads may call these at once, while nothing is added. They throw Error if the disk fails.
  void read(std::uint64_t offset, std::size_t count, std::string& bytes) const;
  // Hands over all from `offset` on, in parts, until `take` returns false.
  void read_from(std::uint64_t offset, const std::function<bool(std::string_view)>& take) const;

 private:
  // Returns 0 or an errno value.
  int write_out(Budget& budget);

  Descriptor file_;
  std::uint64_t on_disk_ = 0;  // these come first
  Buffer<char> memory_;
  std::size_t in_memory_ = 0;
  std::size_t spill_at_ = 0;  // 0 until it is needed
  std::string refusal_;
};

}  // namespace stcsp::detail

// The columns of one running phase. A column holds one value for each of up to 512 lanes, and a lane is one partial
// child: a node with the choices made so far. An instruction such as `c7 = c3 + c5` runs on all lanes of its level, in
// vectors, so the cost of decoding it is shared among them.
#pragma once

#include <cstddef>
#include <cstdint>

#include "step/program.hpp"

namespace stcsp::detail {

// Columns are this many lanes long, or a multiple, and as many more can be read past the last.
inline constexpr std::size_t kLaneGroup = 8;

template <class T>
struct Lanes {
  const LaneProgram* program = nullptr;
  const PhaseCode* phase = nullptr;
  T* memory = nullptr;
  std::size_t width = 0;
  const std::uint64_t* keys = nullptr;  // of the first level
  std::size_t key_words = 0;
  const std::uint64_t* moved_keys = nullptr;  // of the level that the moves fill

  T* operator[](Column column) const { return memory + column * width; }
};

// Runs the code of a level on its first `count` lanes, with the widest vectors that the processor has.
void run_level(const Lanes<std::int32_t>& lanes, const Level& level, std::size_t count);
void run_level(const Lanes<std::int64_t>& lanes, const Level& level, std::size_t count);

}  // namespace stcsp::detail

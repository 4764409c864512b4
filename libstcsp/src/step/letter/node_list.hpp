// Sets of nodes, each spelled out as the values of its registers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "step/step.hpp"

namespace stcsp::detail {

// Node after node, all of one width. A set is sorted and has no node twice, so equal sets are equal lists.
using NodeList = std::vector<Value>;

// Turns lists into sets, and keeps its memory from one call to the next.
class NodeSorter {
 public:
  void make_set(NodeList& nodes, std::size_t width, Budget& budget);

 private:
  std::vector<std::size_t> starts_;
  NodeList sorted_;
};

// Writes the values into the fields of `key` from register `first` on, which must be zero.
void pack_registers(const Step& step, std::span<const Value> values, std::uint64_t* key, std::size_t first = 0);
// Reads the first registers of `key`.
void unpack_registers(const Step& step, const std::uint64_t* key, std::span<Value> values);

}  // namespace stcsp::detail

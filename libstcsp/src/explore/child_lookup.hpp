// Finds or adds a run of children in the store. A child that equals its parent needs no look-up.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "explore/node_set.hpp"

namespace stcsp::detail {

// What a search for all nodes is charged for an edge, in about nanoseconds.
inline constexpr std::uint64_t kWorkPerChild = 25;

class ChildLookup {
 public:
  ChildLookup(const Step& step, NodeSet& nodes, unsigned worker)
      : keys(kMaxChildren * step.key_words), words_(step.key_words), nodes_(nodes), worker_(worker) {}

  // Calls `visit(child, parent)` for every child on the way. `Words` is the length of a key, or 0 for any.
  template <std::size_t Words, class Visit>
  [[gnu::always_inline]] void run(const Children& children, const std::uint64_t* parent_keys, const Visit& visit) {
    const std::size_t words = Words != 0 ? Words : words_;
    const Children local = children;  // which the stores below cannot alias
    std::uint64_t* const copies = keys.data();
    std::size_t differing = 0;
    for (std::uint32_t child = 0; child < local.count; ++child) {
      const std::size_t parent = local.parents[child];
      std::uint64_t difference = 0;
      for (std::size_t word = 0; word < words; ++word) {
        const std::uint64_t bits = local.keys[child * words + word];
        copies[differing * words + word] = bits;
        difference |= bits ^ parent_keys[parent * words + word];
      }
      visit(child, parent);
      places[differing] = child;
      differing += difference != 0 ? 1 : 0;
    }
    count = differing;
    added = count == 0 ? 0 : nodes_.find_or_add(worker_, copies, count, ids.data(), new_ones.data());
  }

  // The children that differ from their parent: how many, and the key, place in the run and id of each.
  std::size_t count = 0;
  std::vector<std::uint64_t> keys;
  std::array<std::uint32_t, kMaxChildren> places{};
  std::array<NodeId, kMaxChildren> ids{};
  // Which of those are new to the store.
  std::size_t added = 0;
  std::array<std::uint32_t, kMaxChildren> new_ones{};

 private:
  std::size_t words_;
  NodeSet& nodes_;
  unsigned worker_;
};

}  // namespace stcsp::detail

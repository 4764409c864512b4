// What the list and the tree share: a hash table from a group to its first entry, and a pool of entries.
//
// A front of nodes that never subsume each other would make every insertion slow. So a front has room for a few nodes,
// and earns more for each node that it spares. A node that finds no room goes to a front for its key alone.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory_resource>
#include <new>
#include <vector>

#include "stcsp/dominance.hpp"

namespace stcsp::stores {

class GroupedFronts : public FrontStore {
 public:
  bool insert(const ReachedNode& node) final {
    Front& front = front_for(order_.group(node.key));
    if (const std::uint32_t better = find(front.first, node, true)) {
      if (!same_key(better, node)) earn_room(front, 1);
      return false;
    }
    if (front.overflowed && find(slot_for(own_hash(node)).first, node, true) != kNone) return false;
    const std::uint32_t removed = remove_subsumed(front.first, node);
    front.size = static_cast<std::uint16_t>(front.size - removed);
    earn_room(front, removed);
    if (front.size < kFirstRoom + front.earned) {
      ++front.size;
      add(front.first, node);
      return true;
    }
    front.overflowed = true;
    Front& own = front_for(own_hash(node));
    remove_subsumed(own.first, node);
    add(own.first, node);
    return true;
  }

  bool subsumed(const ReachedNode& node) final {
    Front& front = slot_for(order_.group(node.key));
    if (const std::uint32_t better = find(front.first, node, false)) {
      if (!same_key(better, node)) earn_room(front, 1);
      return true;
    }
    return front.overflowed && find(slot_for(own_hash(node)).first, node, false) != kNone;
  }

 protected:
  static constexpr std::uint32_t kNone = 0;

  // An entry has a cost, a time, a key, and then `extra_words` for the structure. `most_earned` is below 2^15.
  GroupedFronts(const NodeOrder& order, std::pmr::memory_resource* memory, std::size_t extra_words,
                std::uint32_t most_earned)
      : order_(order),
        words_(order.key_words()),
        stride_(2 + words_ + extra_words),
        most_earned_(most_earned),
        fronts_(16, memory),
        blocks_(memory) {}

  // An entry that subsumes the node. Unless `or_itself`, it differs from the node.
  virtual std::uint32_t find(std::uint32_t first, const ReachedNode& node, bool or_itself) = 0;
  // May remove entries that the node subsumes, and returns how many. If it does, add() is called next.
  virtual std::uint32_t remove_subsumed(std::uint32_t& first, const ReachedNode& node) = 0;
  virtual void add(std::uint32_t& first, const ReachedNode& node) = 0;

  // Its extra words are 0.
  std::uint32_t make_entry(const ReachedNode& node) {
    std::uint32_t entry = free_;
    if (entry != kNone) {
      free_ = static_cast<std::uint32_t>(*row(entry));
    } else {
      if (entries_ == UINT32_MAX) throw std::bad_alloc();
      if ((entries_ + 1) / kBlockEntries == blocks_.size()) blocks_.emplace_back(kBlockEntries * stride_);
      entry = ++entries_;
    }
    overwrite(entry, node);
    std::fill(extra(entry), row(entry) + stride_, 0);
    return entry;
  }
  void overwrite(std::uint32_t entry, const ReachedNode& node) {
    std::uint64_t* const words = row(entry);
    words[0] = static_cast<std::uint64_t>(node.cost);
    words[1] = node.time;
    std::copy_n(node.key, words_, words + 2);
  }
  void free_entry(std::uint32_t entry) {
    *row(entry) = free_;
    free_ = entry;
  }
  ReachedNode node_of(std::uint32_t entry) {
    const std::uint64_t* const words = row(entry);
    return {words + 2, static_cast<Value>(words[0]), words[1]};
  }
  std::uint64_t* extra(std::uint32_t entry) { return row(entry) + 2 + words_; }
  bool answers(std::uint32_t entry, const ReachedNode& node, bool or_itself) {
    const ReachedNode held = node_of(entry);
    if (!held.no_worse_than(node) || !order_.subsumes(held, node)) return false;
    return or_itself || !node.no_worse_than(held) || !same_key(entry, node);
  }

  const NodeOrder& order_;
  std::size_t words_;

 private:
  static constexpr std::uint32_t kFirstRoom = 32;
  static constexpr std::uint32_t kRoomPerSparedNode = 4;
  static constexpr std::size_t kBlockEntries = 128;

  struct Front {
    std::uint64_t hash = 0;  // odd, or 0 for an empty slot
    std::uint32_t first = kNone;
    std::uint16_t size = 0;
    std::uint16_t earned : 15 = 0;
    std::uint16_t overflowed : 1 = 0;
  };

  std::uint64_t* row(std::uint32_t entry) {
    return blocks_[entry / kBlockEntries].data() + entry % kBlockEntries * stride_;
  }
  bool same_key(std::uint32_t entry, const ReachedNode& node) {
    return std::equal(node.key, node.key + words_, row(entry) + 2);
  }
  void earn_room(Front& front, std::uint32_t spared) const {
    front.earned = std::min(front.earned + spared * kRoomPerSparedNode, most_earned_) & 0x7FFFU;
  }
  [[nodiscard]] std::uint64_t own_hash(const ReachedNode& node) const {
    std::uint64_t hash = 1;
    for (std::size_t word = 0; word < words_; ++word) {
      hash = (hash ^ node.key[word]) * 0xD6E8FEB86659FD93ULL;
      hash ^= hash >> 32U;
    }
    return hash * 0xD6E8FEB86659FD93ULL;
  }

  // The caller may have picked this store by some bits of the hash, so they are mixed again.
  Front& slot_for(std::uint64_t hash) {
    hash |= 1U;
    std::size_t at = hash * 0x9E3779B97F4A7C15ULL >> shift_;
    while (fronts_[at].hash != 0 && fronts_[at].hash != hash) at = (at + 1) & (fronts_.size() - 1);
    return fronts_[at];
  }
  Front& front_for(std::uint64_t hash) {
    if (4 * used_ >= 3 * fronts_.size()) {
      std::pmr::vector<Front> old(2 * fronts_.size(), fronts_.get_allocator());
      old.swap(fronts_);
      --shift_;
      for (const Front& front : old) {
        if (front.hash != 0) slot_for(front.hash) = front;
      }
    }
    Front& front = slot_for(hash);
    used_ += front.hash == 0 ? 1 : 0;
    front.hash = hash | 1U;
    return front;
  }

  std::size_t stride_;
  std::uint32_t most_earned_;
  std::pmr::vector<Front> fronts_;
  unsigned shift_ = 60;
  std::size_t used_ = 0;
  std::pmr::vector<std::pmr::vector<std::uint64_t>> blocks_;
  std::uint32_t entries_ = 0;
  std::uint32_t free_ = kNone;
};

}  // namespace stcsp::stores

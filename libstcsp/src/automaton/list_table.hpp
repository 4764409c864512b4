// Numbers short lists of ids.
#pragma once

#include <xxhash.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "automaton/builder.hpp"

namespace stcsp::detail {

// Equal lists get one number. The numbers count from 0, in the order in which the lists were first seen.
template <class Item>
class ListTable {
 public:
  explicit ListTable(Budget& budget) : budget_(budget) {}

  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
  // Valid until the next new list.
  std::span<const Item> operator[](std::size_t number) const {
    return {items_.data() + starts_[number], items_.data() + starts_[number + 1]};
  }

  StateId number(std::span<const Item> list) {
    if (4 * size() >= 3 * slots_.size()) grow();
    const auto hash = static_cast<std::uint32_t>(XXH3_64bits(list.data(), list.size_bytes()));
    Slot& slot = probe(slots_, hash, [&](StateId known) { return std::ranges::equal((*this)[known], list); });
    if (slot.number == kNoState) {
      make_room(items_, list.size(), &budget_);
      make_room(starts_, 1, &budget_);
      slot = {next_state_id(size()), hash};
      items_.insert(items_.end(), list.begin(), list.end());
      starts_.push_back(items_.size());
    }
    return slot.number;
  }

  void clear() {
    items_.clear();
    starts_.resize(1);
    slots_.clear();
  }

 private:
  static constexpr std::size_t kFirstSlots = 32;

  // With the hash at hand, neither a collision nor growth has to read a list.
  struct Slot {
    StateId number = kNoState;
    std::uint32_t hash = 0;
  };

  // The slot of the list that `matches`, or the free one where it belongs.
  template <class Matches>
  static Slot& probe(std::vector<Slot>& slots, std::uint32_t hash, const Matches& matches) {
    for (std::size_t at = hash;; ++at) {
      Slot& slot = slots[at & (slots.size() - 1)];
      if (slot.number == kNoState || (slot.hash == hash && matches(slot.number))) return slot;
    }
  }

  void grow() {
    if (slots_.empty()) return slots_.resize(kFirstSlots);
    budget_.admit(2 * slots_.size() * sizeof(Slot));
    std::vector<Slot> larger(2 * slots_.size());
    Ticker ticker(budget_);
    for (const Slot& slot : slots_) {
      ticker.tick();
      if (slot.number != kNoState) probe(larger, slot.hash, [](StateId) { return false; }) = slot;
    }
    slots_.swap(larger);
  }

  Budget& budget_;
  std::vector<Item> items_;
  std::vector<std::size_t> starts_{0};
  std::vector<Slot> slots_;
};

}  // namespace stcsp::detail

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
    if (2 * size() >= slots_.size()) grow();
    StateId& slot = slot_for(list);
    if (slot == kNoState) {
      make_room(items_, list.size(), &budget_);
      make_room(starts_, 1, &budget_);
      slot = next_state_id(size());
      items_.insert(items_.end(), list.begin(), list.end());
      starts_.push_back(items_.size());
    }
    return slot;
  }

  void clear() {
    items_.clear();
    starts_.resize(1);
    slots_.clear();
  }

 private:
  static constexpr std::size_t kFirstSlots = 32;

  StateId& slot_for(std::span<const Item> list) {
    for (std::uint64_t at = XXH3_64bits(list.data(), list.size_bytes());; ++at) {
      StateId& slot = slots_[at & (slots_.size() - 1)];
      if (slot == kNoState || std::ranges::equal((*this)[slot], list)) return slot;
    }
  }

  void grow() {
    const std::size_t count = std::max(kFirstSlots, 2 * slots_.size());
    if (count > slots_.capacity()) budget_.admit(count * sizeof(StateId));
    slots_.assign(count, kNoState);
    Ticker ticker(budget_);
    for (StateId known = 0; known < size(); ++known) {
      ticker.tick();
      slot_for((*this)[known]) = known;
    }
  }

  Budget& budget_;
  std::vector<Item> items_;
  std::vector<std::size_t> starts_{0};
  std::vector<StateId> slots_;
};

}  // namespace stcsp::detail

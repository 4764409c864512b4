// Keys by id, in segments that never move.
#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory_resource>

#include "parts/blocks.hpp"
#include "stcsp/store.hpp"

namespace stcsp::stores {

// Four segments make each doubling, so at most a fifth of the array is spare.
class KeyArray {
 public:
  KeyArray(std::size_t words, std::pmr::memory_resource& memory) : words_(words), memory_(memory) {}
  KeyArray(const KeyArray&) = delete;
  KeyArray& operator=(const KeyArray&) = delete;
  ~KeyArray() {
    for (std::size_t segment = 0; segment < segments_.size(); ++segment) {
      free_block(memory_, segments_[segment].load(std::memory_order_relaxed), words_in(segment));
    }
  }

  // The caller must have seen the id published, after write().
  [[nodiscard]] const std::uint64_t* operator[](NodeId id) const {
    const Place place = place_of(id);
    return segments_[place.segment].load(std::memory_order_relaxed) + place.offset * words_;
  }

  // Only the worker that holds an unused id writes to it.
  void write(NodeId id, const std::uint64_t* key) {
    const Place place = place_of(id);
    std::uint64_t* to =
        allocate_once(memory_, segments_[place.segment], words_in(place.segment)) + place.offset * words_;
    if (words_ == 1) {
      *to = *key;
    } else {
      std::memcpy(to, key, words_ * sizeof(*key));
    }
  }

 private:
  static constexpr unsigned kFirstShift = 6;

  struct Place {
    std::size_t segment;
    std::size_t offset;
  };

  static Place place_of(NodeId id) {
    const std::uint64_t biased = std::uint64_t{id} + (4U << kFirstShift);
    const auto shift = static_cast<std::size_t>(61 - std::countl_zero(biased));
    return {(shift - kFirstShift) * 4 + (biased >> shift & 3), biased & ((std::uint64_t{1} << shift) - 1)};
  }
  [[nodiscard]] std::size_t words_in(std::size_t segment) const { return words_ << (segment / 4 + kFirstShift); }

  std::size_t words_;
  std::pmr::memory_resource& memory_;
  std::array<std::atomic<std::uint64_t*>, std::size_t{4} * (31 - kFirstShift)> segments_{};
};

}  // namespace stcsp::stores

// Turns the lanes of the last level into children: drops those that fail, and packs the keys and labels of the others.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <vector>

#include "step/run/lanes.hpp"
#include "step/step.hpp"

namespace stcsp::detail {

template <class T>
class ChildPacker {
 public:
  ChildPacker(const Step& step, std::size_t width)
      : key_words_(step.key_words),
        label_words_(step.layout.words),
        survivors_(width),
        parents_(width),
        keys_(width * key_words_),
        labels_(width * label_words_) {}

  // Returns how many of the `count` lanes are children.
  std::size_t select(const Lanes<T>& lanes, std::size_t count) {
    const T* const alive = lanes[lanes.phase->alive];
    std::uint32_t* const survivors = survivors_.data();
    std::size_t kept = 0;
    for (std::uint32_t lane = 0; lane < count; ++lane) {
      survivors[kept] = lane;
      kept += alive[lane] != 0 ? 1 : 0;
    }
    all_survive_ = kept == count;
    return count_ = kept;
  }

  // The children of the last select(). `first` is the place of the first of the nodes in the lanes.
  Children pack(const Lanes<T>& lanes, std::size_t first) {
    const PhaseCode& phase = *lanes.phase;
    const T* const roots = lanes[phase.root];
    const bool chose = phase.levels.size() > 1;
    const std::uint32_t* const survivors = survivors_.data();
    std::uint32_t* const parents = parents_.data();
    for (std::size_t child = 0, count = count_; child < count; ++child) {
      parents[child] =
          static_cast<std::uint32_t>(first) + (chose ? std::uint32_t(roots[survivors[child]]) : survivors[child]);
    }
    begin_labels(lanes, first);
    add_chunks(lanes, phase.label, label_words_, labels_.data());
    return {count_, parents, pack_keys(lanes), labels_.data()};
  }

 private:
  const std::uint64_t* pack_keys(const Lanes<T>& lanes) {
    const PhaseCode& phase = *lanes.phase;
    if (!phase.moves) {
      std::fill_n(keys_.data(), count_ * key_words_, 0);
    } else {
      const bool moved_last = phase.moves->level + 1 == phase.levels.size();
      if (moved_last && all_survive_ && phase.key.empty()) return lanes.moved_keys;
      const T* const moved = lanes[phase.moves->lane];
      for (std::size_t child = 0; child < count_; ++child) {
        const std::size_t lane = moved_last ? survivors_[child] : static_cast<std::size_t>(moved[survivors_[child]]);
        std::copy_n(lanes.moved_keys + lane * key_words_, key_words_, &keys_[child * key_words_]);
      }
    }
    add_chunks(lanes, phase.key, key_words_, keys_.data());
    return keys_.data();
  }

  // The bits that come from the parent's key are put together once for each parent.
  void begin_labels(const Lanes<T>& lanes, std::size_t first) {
    const std::size_t words = label_words_;
    const std::size_t count = count_;
    const std::uint32_t* const parents = parents_.data();
    const std::span<const BitCopy> copies = lanes.phase->label_copies;
    std::uint64_t* label = labels_.data();
    std::fill_n(label, count * words, 0);
    if (copies.empty()) return;
    for (std::size_t child = 0; child < count;) {
      const std::uint32_t parent = parents[child];
      const std::uint64_t* const key = lanes.keys + (parent - first) * key_words_;
      for (const BitCopy& copy : copies)
        label[copy.to_word] |= (key[copy.from_word] >> copy.from_shift & copy.mask) << copy.to_shift;
      std::size_t end = child + 1;
      while (end < count && parents[end] == parent) ++end;
      for (std::size_t word = 0; word < words; ++word) {
        const std::uint64_t bits = label[word];
        for (std::size_t sibling = 1; sibling < end - child; ++sibling) label[sibling * words + word] = bits;
      }
      label += (end - child) * words;
      child = end;
    }
  }

  void add_chunks(const Lanes<T>& lanes, std::span<const Chunk> chunks, std::size_t words,
                  std::uint64_t* packed) const {
    const std::uint32_t* const survivors = survivors_.data();
    const std::size_t count = count_;
    for (const Chunk chunk : chunks) {
      const T* const column = lanes[chunk.column];
      for (std::size_t child = 0; child < count; ++child) {
        const auto bits = static_cast<std::make_unsigned_t<T>>(column[survivors[child]]);
        packed[child * words + chunk.word] |= std::uint64_t{bits} << chunk.shift;
      }
    }
  }

  std::size_t key_words_;
  std::size_t label_words_;
  std::size_t count_ = 0;
  bool all_survive_ = false;
  std::vector<std::uint32_t> survivors_;  // their lanes
  std::vector<std::uint32_t> parents_;
  std::vector<std::uint64_t> keys_;
  std::vector<std::uint64_t> labels_;
};

}  // namespace stcsp::detail

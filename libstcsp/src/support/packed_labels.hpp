// The labels of many edges, stored at the cost of what they hold.
//
// Most of a label repeats: the source node fixes the values that the model remembers, and only the choices differ
// from edge to edge. So the first `own_bits` bits of a label are stored for each edge, and the rest, its row, once for
// each run of edges that agree on it. With a choice `to` of 5 bits and 20 flags, the 20 edges of a node take 20 bytes
// and one row. Nothing depends on the runs being nodes: where the rest differs inside a node, it just takes more rows.
//
// Each group of 64 edges has a bit for each edge that begins a row, so counting bits finds an edge's row.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <mutex>
#include <vector>

#include "support/label_layout.hpp"
#include "support/pages.hpp"
#include "support/prefetch.hpp"

namespace stcsp::detail {

class PackedLabels {
 public:
  PackedLabels() = default;
  PackedLabels(const LabelLayout& layout, std::size_t capacity, Budget& budget);

  // Both take whole labels for the edges from `first` on, and each edge gets its label once. Threads may write() at
  // once and in any order. append() is for one thread that goes in order, and suits short runs too.
  void write(std::size_t first, std::size_t count, const std::uint64_t* labels, Budget& budget);
  void append(std::size_t first, std::size_t count, const std::uint64_t* labels, Budget& budget);

  // Unpacks the first `words` words of each label.
  void read(std::size_t first, std::size_t count, std::size_t words, std::uint64_t* labels) const;

  // For a reader that jumps about. The row is found through what the first call fetches, so the second comes later.
  void prefetch_own(std::size_t first, std::size_t count) const {
    prefetch_range(own_.data() + first * own_bytes_, count * own_bytes_);
    if (row_words_ != 0) prefetch(groups_.data() + first / kGroup);
  }
  void prefetch_row(std::size_t edge) const {
    if (row_words_ != 0) prefetch(row(edge));
  }

  [[nodiscard]] Value value(std::size_t edge, const BitField& field) const {
    if (field.mask == 0) return field.base;
    const std::uint64_t bits = is_own(field) ? own_word(edge, field.word) : row(edge)[field.word - first_row_word_];
    return static_cast<Value>(static_cast<std::uint64_t>(field.base) + (bits >> field.shift & field.mask));
  }
  [[nodiscard]] bool is_own(const BitField& field) const {
    return field.mask != 0 && std::size_t{field.word} * 64 + field.shift < own_bits_;
  }
  // The words of a label that have own bits.
  [[nodiscard]] std::size_t own_words() const { return (own_bits_ + 63) / 64; }
  // An edge after this one, before which all have the same row.
  [[nodiscard]] std::size_t end_of_row(std::size_t edge) const {
    if (row_words_ == 0) return capacity_;
    const std::uint64_t later = groups_[edge / kGroup].starts >> edge % kGroup >> 1;
    return later != 0 ? edge + 1 + std::countr_zero(later) : (edge / kGroup + 1) * kGroup;
  }
  // Whether the edges from `first` to `end` differ in their own bits alone.
  [[nodiscard]] bool share_a_row(std::size_t first, std::size_t end) const;
  // Of the memory that is taken so far.
  [[nodiscard]] std::size_t bytes() const;

 private:
  static constexpr std::size_t kGroup = 64;

  struct Group {
    std::uint64_t starts;  // the first edge always begins a row
    std::uint64_t* rows;
  };

  [[nodiscard]] const std::uint64_t* row(std::size_t edge) const {
    const Group& group = groups_[edge / kGroup];
    return group.rows + (std::popcount(group.starts << (kGroup - 1 - edge % kGroup)) - 1) * row_words_;
  }
  template <class T>
  [[nodiscard]] T own_item(std::size_t index) const {
    T item = 0;
    std::memcpy(&item, own_.data() + index * sizeof(T), sizeof(T));
    return item;
  }
  [[nodiscard]] std::uint64_t own_word(std::size_t edge, std::size_t word) const {
    return own_bytes_ == 1   ? own_item<std::uint8_t>(edge)
           : own_bytes_ == 2 ? own_item<std::uint16_t>(edge)
           : own_bytes_ == 4 ? own_item<std::uint32_t>(edge)
                             : own_item<std::uint64_t>(edge * (own_bytes_ / 8) + word);
  }

  void write_own(std::size_t first, std::size_t count, const std::uint64_t* labels);
  [[nodiscard]] std::uint64_t row_starts(const std::uint64_t* labels, std::size_t count) const;
  std::uint64_t* copy_rows(const std::uint64_t* labels, std::uint64_t starts, std::uint64_t* rows) const;
  void write_part_of_group(std::size_t first, std::size_t count, const std::uint64_t* labels, Budget& budget);
  void make_room(std::size_t rows, Budget& budget);

  std::size_t capacity_ = 0;
  std::size_t words_ = 0;
  std::size_t own_bits_ = 0;
  std::size_t own_bytes_ = 0;  // 0, 1, 2, 4 or a multiple of 8
  std::size_t first_row_word_ = 0;
  std::size_t row_words_ = 0;
  std::uint64_t row_mask_ = 0;  // the bits of the first row word that are not own
  Buffer<unsigned char> own_;
  Buffer<Group> groups_;
  std::vector<Buffer<std::uint64_t>> slabs_;  // of rows
  std::uint64_t* free_ = nullptr;             // in the last slab
  std::unique_ptr<std::mutex> mutex_;         // for the slabs
};

}  // namespace stcsp::detail

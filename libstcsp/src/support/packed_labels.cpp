#include "support/packed_labels.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "support/assert.hpp"

namespace stcsp::detail {
namespace {

// Calls `use` with a zero of the type that has `bytes` bytes, which are from 1 to 8.
template <class Use>
void with_item_type(std::size_t bytes, const Use& use) {
  if (bytes == 1) return use(std::uint8_t{});
  if (bytes == 2) return use(std::uint16_t{});
  if (bytes == 4) return use(std::uint32_t{});
  use(std::uint64_t{});
}

}  // namespace

PackedLabels::PackedLabels(const LabelLayout& layout, std::size_t capacity, Budget& budget)
    : capacity_(capacity),
      words_(layout.words),
      own_bits_(std::min(layout.own_bits, layout.bits())),
      own_bytes_(own_bits_ == 0 || own_bits_ > 64 ? 8 * own_words() : std::bit_ceil((own_bits_ + 7) / 8)),
      first_row_word_(own_bits_ / 64),
      row_words_(own_bits_ < layout.bits() ? words_ - first_row_word_ : 0),
      row_mask_(~std::uint64_t{0} << own_bits_ % 64),
      own_(capacity * own_bytes_, budget),
      groups_(row_words_ == 0 ? 0 : (capacity + kGroup - 1) / kGroup, budget),
      mutex_(std::make_unique<std::mutex>()) {}

void PackedLabels::write_own(std::size_t first, std::size_t count, const std::uint64_t* labels) {
  if (own_bytes_ == 0) return;
  const std::size_t words = words_;
  const std::size_t last = own_words() - 1;
  const std::uint64_t last_mask = last == first_row_word_ ? ~row_mask_ : ~std::uint64_t{0};
  with_item_type(own_bytes_, [&]<class Item>(Item) {
    for (std::size_t word = 0; word <= last; ++word) {
      const std::uint64_t mask = word == last ? last_mask : ~std::uint64_t{0};
      const std::size_t stride = own_bytes_;
      const std::uint64_t* from = labels + word;
      unsigned char* to = own_.data() + first * stride + word * sizeof(Item);
      for (std::size_t left = count; left != 0; --left, from += words, to += stride) {
        const auto item = static_cast<Item>(*from & mask);
        std::memcpy(to, &item, sizeof(item));
      }
    }
  });
}

// Bit n says whether label n, of at most 64, needs a row of its own.
std::uint64_t PackedLabels::row_starts(const std::uint64_t* labels, std::size_t count) const {
  std::uint64_t starts = 1;
  const std::uint64_t* label = labels + first_row_word_;
  if (row_words_ == 1) {
    for (std::size_t place = 1; place < count; ++place, label += words_) {
      starts |= std::uint64_t{((label[0] ^ label[words_]) & row_mask_) != 0} << place;
    }
    return starts;
  }
  for (std::size_t place = 1; place < count; ++place, label += words_) {
    std::uint64_t difference = (label[0] ^ label[words_]) & row_mask_;
    for (std::size_t word = 1; word < row_words_; ++word) difference |= label[word] ^ label[words_ + word];
    starts |= std::uint64_t{difference != 0} << place;
  }
  return starts;
}

// Returns the end of the new rows.
std::uint64_t* PackedLabels::copy_rows(const std::uint64_t* labels, std::uint64_t starts, std::uint64_t* rows) const {
  for (const std::size_t row_words = row_words_; starts != 0; starts &= starts - 1, rows += row_words) {
    const std::uint64_t* label = labels + std::countr_zero(starts) * words_ + first_row_word_;
    rows[0] = label[0] & row_mask_;
    if (row_words > 1) std::copy(label + 1, label + row_words, rows + 1);
  }
  return rows;
}

// A slab is a fraction of the capacity, so that few labels take little memory and many get huge pages.
void PackedLabels::make_room(std::size_t rows, Budget& budget) {
  constexpr std::size_t kLargeSlabWords = std::size_t{1} << 24;
  if (!slabs_.empty() && static_cast<std::size_t>(slabs_.back().end() - free_) >= rows * row_words_) return;
  const std::size_t usual = std::min(kLargeSlabWords, (capacity_ / 16 + 1) * row_words_);
  free_ = slabs_.emplace_back(std::max(usual, rows * row_words_), budget).data();
}

void PackedLabels::append(std::size_t first, std::size_t count, const std::uint64_t* labels, Budget& budget) {
  STCSP_ASSERT(first + count <= capacity_);
  write_own(first, count, labels);
  if (row_words_ == 0) return;
  for (const std::size_t end = first + count; first < end;) {
    Group& group = groups_[first / kGroup];
    if (first % kGroup == 0) {
      make_room(std::min(kGroup, capacity_ - first), budget);
      group.rows = free_;
    }
    const std::size_t run = std::min(end - first, kGroup - first % kGroup);
    const std::uint64_t starts = row_starts(labels, run);
    group.starts |= starts << first % kGroup;
    free_ = copy_rows(labels, starts, free_);
    first += run;
    labels += run * words_;
  }
}

// A group that several writers fill has a row for each edge, so none needs to know what the others have.
void PackedLabels::write_part_of_group(std::size_t first, std::size_t count, const std::uint64_t* labels,
                                       Budget& budget) {
  if (count == 0) return;
  Group& group = groups_[first / kGroup];
  const std::lock_guard lock(*mutex_);
  if (group.rows == nullptr) {
    const std::size_t rows = std::min(kGroup, capacity_ - first / kGroup * kGroup);
    make_room(rows, budget);
    group = {~std::uint64_t{0}, std::exchange(free_, free_ + rows * row_words_)};
  }
  copy_rows(labels, ~std::uint64_t{0} >> (kGroup - count), group.rows + first % kGroup * row_words_);
}

void PackedLabels::write(std::size_t first, std::size_t count, const std::uint64_t* labels, Budget& budget) {
  STCSP_ASSERT(first + count <= capacity_);
  write_own(first, count, labels);
  if (row_words_ == 0) return;
  const std::size_t head = std::min(count, (kGroup - first % kGroup) % kGroup);
  const std::size_t tail = (count - head) % kGroup;
  write_part_of_group(first, head, labels, budget);
  write_part_of_group(first + count - tail, tail, labels + (count - tail) * words_, budget);

  const std::span<Group> whole(groups_.data() + (first + head) / kGroup, (count - head) / kGroup);
  if (whole.empty()) return;
  labels += head * words_;
  std::size_t row_count = 0;
  for (std::size_t place = 0; place < whole.size(); ++place) {
    whole[place].starts = row_starts(labels + place * kGroup * words_, kGroup);
    row_count += std::popcount(whole[place].starts);
  }
  std::unique_lock lock(*mutex_);
  make_room(row_count, budget);
  std::uint64_t* rows = std::exchange(free_, free_ + row_count * row_words_);
  lock.unlock();
  for (std::size_t place = 0; place < whole.size(); ++place) {
    whole[place].rows = rows;
    rows = copy_rows(labels + place * kGroup * words_, whole[place].starts, rows);
  }
}

void PackedLabels::read(std::size_t first, std::size_t count, std::size_t words, std::uint64_t* labels) const {
  STCSP_ASSERT(first + count <= capacity_ && words <= words_);
  if (count == 0 || words == 0) return;
  const bool has_rows = row_words_ != 0 && words > first_row_word_;
  if (!has_rows || first_row_word_ != 0) std::fill_n(labels, count * words, 0);
  std::uint64_t* label = labels + first_row_word_;
  for (std::size_t edge = first, end = first + count; has_rows && edge < end;) {
    const std::size_t row_words = row_words_;
    const std::size_t run = std::min(end - edge, kGroup - edge % kGroup);
    const std::uint64_t* from = row(edge);
    std::uint64_t starts = groups_[edge / kGroup].starts >> edge % kGroup & ~std::uint64_t{1};
    if (words == 1) {
      for (std::size_t place = 0; place < run; ++place, starts >>= 1) *label++ = *(from += (starts & 1) * row_words);
    } else {
      for (std::size_t place = 0; place < run; ++place, starts >>= 1, label += words) {
        from += (starts & 1) * row_words;
        std::copy_n(from, words - first_row_word_, label);
      }
    }
    edge += run;
  }
  with_item_type(own_bytes_, [&]<class Item>(Item) {
    for (std::size_t word = 0; word < std::min(words, own_words()); ++word) {
      const std::size_t stride = own_bytes_;
      const unsigned char* from = own_.data() + first * stride + word * sizeof(Item);
      std::uint64_t* to = labels + word;
      for (std::size_t left = count, step = words; left != 0; --left, from += stride, to += step) {
        Item item = 0;
        std::memcpy(&item, from, sizeof(item));
        *to |= item;
      }
    }
  });
}

bool PackedLabels::share_a_row(std::size_t first, std::size_t end) const {
  if (first == end) return true;
  for (std::size_t edge = end_of_row(first); edge < end; edge = end_of_row(edge)) {
    if (!std::equal(row(edge), row(edge) + row_words_, row(first))) return false;
  }
  return true;
}

std::size_t PackedLabels::bytes() const {
  std::size_t total = own_.size() + groups_.size() * sizeof(Group);
  for (const Buffer<std::uint64_t>& slab : slabs_) total += slab.size() * sizeof(std::uint64_t);
  return total;
}

}  // namespace stcsp::detail

// A table of hashes that keeps only the bits of each that its slot does not imply (Cleary 1984).
//
// A hash's *home* is its share of the way through the table. Hashes are kept in ascending order, each in its home or
// fewer than `reach` slots later. So a slot tells its hash to within `reach` homes, and needs to keep only enough low
// bits to tell those apart. With hashes below 1,000, 100 homes and a reach of 5, slot 42 holds one from 380 to 429, and
// its last two digits say which. That window stands in for Cleary's two marker bits, so a search begins at its home,
// and an insertion moves bytes without changing them.
//
// A slot is a whole number of bytes: those low bits, the id plus one, and a *tail* that is kept as it is.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "parts/keys.hpp"

namespace stcsp::stores {

// A view: its owner provides `bytes()` zeroed bytes.
class QuotientTable {
 public:
  struct Entry {
    std::uint64_t hash;
    NodeId id;
    const std::byte* tail;
  };
  // Where a search ended: at the entry, or with kNoId at the slot that it belongs in.
  struct Place {
    std::size_t home;
    std::size_t slot;
    NodeId id;
  };

  QuotientTable() = default;
  // Hashes have up to 56 bits.
  QuotientTable(unsigned hash_bits, std::size_t homes, NodeId greatest_id, std::size_t tail_bytes)
      : home_width_(((std::uint64_t{1} << hash_bits) - 1) / homes + 1),
        homes_(static_cast<std::uint32_t>(homes)),
        tail_bytes_(static_cast<std::uint32_t>(tail_bytes)),
        hash_bits_(static_cast<std::uint8_t>(hash_bits)),
        reach_(static_cast<std::uint8_t>(std::min(homes, kReach))),
        low_bits_(static_cast<std::uint8_t>(std::bit_width((reach_ + 3) * home_width_))),
        head_bytes_(static_cast<std::uint8_t>((low_bits_ + std::bit_width(greatest_id + 1) + 7) / 8)) {
    id_mask_ = static_cast<NodeId>((std::uint64_t{1} << std::min(32, 8 * head_bytes_ - low_bits_)) - 1);
  }

  std::byte* data = nullptr;

  [[nodiscard]] std::size_t homes() const { return homes_; }
  [[nodiscard]] std::size_t slot_bytes() const { return std::size_t{head_bytes_} + tail_bytes_; }
  // The last slot stays empty, and whole words are read and written beyond it.
  [[nodiscard]] std::size_t bytes() const { return slots() * slot_bytes() + 2 * sizeof(std::uint64_t); }
  [[nodiscard]] bool can_hold(NodeId id) const { return id < id_mask_; }

  static std::size_t home_of(std::uint64_t hash, unsigned hash_bits, std::size_t homes) {
    return static_cast<std::size_t>(static_cast<__uint128_t>(hash << (64 - hash_bits)) * homes >> 64);
  }

  [[nodiscard]] Place find(std::uint64_t hash, const std::byte* tail) const {
    const std::size_t home = home_of(hash, hash_bits_, homes_);
    // The hash in the slot lies less than `below` under the one sought.
    std::uint64_t below = (reach_ + 1) * home_width_;
    for (std::size_t slot = home;; ++slot, below -= home_width_) {
      const std::byte* head = at(slot);
      const NodeId id = id_at(head);
      const std::uint64_t offset = (load(head) - hash + below) & low_mask();
      if (id == kNoId || offset > below) return {home, slot, kNoId};
      if (offset == below && (tail_bytes_ == 0 || std::memcmp(head + head_bytes_, tail, tail_bytes_) == 0)) {
        return {home, slot, id};
      }
    }
  }

  // Returns false, and changes nothing, if an entry would end up too far from its home.
  bool insert(const Place& place, const Entry& entry) {
    std::size_t end = place.slot;
    while (id_at(at(end)) != kNoId) ++end;
    if (end - place.home >= reach_ && (place.slot - place.home >= reach_ || !can_move(place.slot, end))) return false;
    std::byte* const head = at(place.slot);
    if (end != place.slot) std::memmove(head + slot_bytes(), head, (end - place.slot) * slot_bytes());
    const __uint128_t old = static_cast<__uint128_t>(load(head + 8)) << 64 | load(head);
    write(head, old >> 8 * head_bytes_ << 8 * head_bytes_, entry);
    return true;
  }

  // Fills an empty table. Returns false if an entry would be too far from its home.
  bool copy_from(const QuotientTable& other) {
    const QuotientTable own = *this;  // a store of bytes would make the compiler read the members again
    std::size_t next = 0;
    bool within_reach = true;
    other.for_each([&](const Entry& entry) {
      const std::size_t home = home_of(entry.hash, own.hash_bits_, own.homes_);
      const std::size_t slot = std::max(next, home);
      if (slot - home >= own.reach_) {
        within_reach = false;
        return;
      }
      own.write(own.at(slot), 0, entry);
      next = slot + 1;
    });
    return within_reach;
  }

  // In ascending order. Scattered empty slots would defeat the branch predictor, so they are sorted out without one.
  template <class Visit>
  [[gnu::always_inline]] void for_each(const Visit& visit) const {
    if (data == nullptr) return;
    constexpr std::size_t kChunk = 128;
    const QuotientTable own = *this;
    const __uint128_t width = exact_home_width();
    __uint128_t top = 0;
    for (std::size_t first = 0; first < own.slots(); first += kChunk) {
      Entry entries[kChunk];
      std::size_t count = 0;
      for (std::size_t slot = first; slot < std::min(first + kChunk, own.slots()); ++slot) {
        const std::byte* head = own.at(slot);
        top += width;
        entries[count] = {own.hash_at(head, top), own.id_at(head), head + own.head_bytes_};
        count += entries[count].id != kNoId ? 1 : 0;
      }
      for (std::size_t index = 0; index < count; ++index) visit(entries[index]);
    }
  }

 private:
  static constexpr std::size_t kReach = 56;

  static std::uint64_t little_endian(std::uint64_t word) {
    return std::endian::native == std::endian::little ? word : __builtin_bswap64(word);
  }
  static std::uint64_t load(const std::byte* from) {
    std::uint64_t word = 0;
    std::memcpy(&word, from, sizeof(word));
    return little_endian(word);
  }
  static void store(std::byte* to, std::uint64_t word) {
    word = little_endian(word);
    std::memcpy(to, &word, sizeof(word));
  }

  [[nodiscard]] std::size_t slots() const { return std::size_t{homes_} + reach_; }
  [[nodiscard]] std::uint64_t low_mask() const { return (std::uint64_t{1} << low_bits_) - 1; }
  [[nodiscard]] std::byte* at(std::size_t slot) const { return data + slot * slot_bytes(); }
  [[nodiscard]] NodeId id_at(const std::byte* head) const {
    return (static_cast<NodeId>(load(head + low_bits_ / 8) >> low_bits_ % 8) & id_mask_) - 1;
  }

  // With 64 bits after the point, rounded up.
  [[nodiscard]] __uint128_t exact_home_width() const { return (__uint128_t{1} << (hash_bits_ + 64)) / homes_ + 1; }
  // `top` is that width times the number of the next slot, and so no less than the hash.
  [[nodiscard]] std::uint64_t hash_at(const std::byte* head, __uint128_t top) const {
    const auto bound = static_cast<std::uint64_t>(top >> 64);
    return bound - ((bound - load(head)) & low_mask());
  }

  // `beyond` holds the bits that follow the head.
  void write(std::byte* head, __uint128_t beyond, const Entry& entry) const {
    const std::uint64_t id = std::uint64_t{entry.id} + 1;
    store(head, static_cast<std::uint64_t>(beyond) | id << low_bits_ | (entry.hash & low_mask()));
    store(head + 8, static_cast<std::uint64_t>(beyond >> 64) | id >> (64 - low_bits_));
    if (tail_bytes_ != 0) std::memcpy(head + head_bytes_, entry.tail, tail_bytes_);
  }

  // An entry is at most one slot further from its home than the entry before it, so most need no look.
  [[nodiscard]] bool can_move(std::size_t slot, std::size_t end) const {
    const __uint128_t width = exact_home_width();
    while (slot < end) {
      const std::size_t distance = slot - home_of(hash_at(at(slot), width * (slot + 1)), hash_bits_, homes_);
      if (distance + 1 >= reach_) return false;
      slot += reach_ - 1 - distance;
    }
    return true;
  }

  std::uint64_t home_width_ = 0;  // the hashes that share a home, rounded up
  std::uint32_t homes_ = 0;
  std::uint32_t tail_bytes_ = 0;
  NodeId id_mask_ = 0;
  std::uint8_t hash_bits_ = 0;
  std::uint8_t reach_ = 0;
  std::uint8_t low_bits_ = 0;
  std::uint8_t head_bytes_ = 0;
};

}  // namespace stcsp::stores

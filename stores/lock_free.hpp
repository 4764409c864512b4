// The lock-free table, which the tree and fingerprint stores also build on.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "parts/growing_slots.hpp"
#include "parts/key_array.hpp"
#include "stcsp/store.hpp"

namespace stcsp::stores {

class LockFreeStore final : public PartedStore {
 public:
  explicit LockFreeStore(const StoreSetup& setup);

  std::size_t find_or_add(const KeyBatch& batch) override;
  void for_each_in_part(std::size_t part, std::size_t parts, const KeyVisitor& visit) const override;
  [[nodiscard]] std::string name() const override { return "lock-free"; }

  [[nodiscard]] std::size_t size() const { return slots_.entries(); }
  // Only for keys of more than 32 bits.
  [[nodiscard]] const std::uint64_t* key_of(NodeId id) const { return keys_[id]; }

 private:
  [[nodiscard]] bool narrow() const { return setup_.key_bits <= 32; }

  template <bool kNarrow, class Meter>
  std::size_t find_or_add_run(const KeyBatch& run, Meter meter);
  template <bool kNarrow, class Meter>
  NodeId find_or_add_key(unsigned generation, Tag tag, const std::uint64_t* key, NodeId unused, Meter meter);
  void confirm(const KeyBatch& run) const;

  StoreSetup setup_;
  GrowingSlots slots_;
  KeyArray keys_;
};

}  // namespace stcsp::stores

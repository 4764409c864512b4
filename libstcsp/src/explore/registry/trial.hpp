// A store on trial: the memory that it is given, the keys that it is shown, and a caller that checks its answers.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <memory_resource>
#include <new>
#include <span>
#include <stdexcept>
#include <vector>

#include "stcsp/store.hpp"

namespace stcsp::detail {

class ContractBreach : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline void require_of_store(bool holds, const char* breach) {
  if (!holds) throw ContractBreach(breach);
}

// Throws std::bad_alloc past its cap, and fills with rubbish the blocks that are not promised to be zero.
class CappedMemory final : public std::pmr::memory_resource {
 public:
  static constexpr std::size_t kNoCap = std::numeric_limits<std::size_t>::max();

  std::atomic<std::size_t> cap{kNoCap};
  std::atomic<std::size_t> held{0};

 private:
  void* do_allocate(std::size_t bytes, std::size_t alignment) override;
  void do_deallocate(void* block, std::size_t bytes, std::size_t alignment) override;
  [[nodiscard]] bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }
};

// Distinct keys, one after another.
struct KeySet {
  std::size_t bits;
  std::vector<std::uint64_t> data;

  // `count` keys that look random, or all keys if there are fewer.
  static KeySet scattered(std::size_t bits, std::size_t count);
  // Keys that weak hashes confuse: those with one or two bits set or clear, whose words swap, cancel and add up alike.
  static KeySet look_alikes(std::size_t bits);

  [[nodiscard]] std::size_t words() const { return (bits + 63) / 64; }
  [[nodiscard]] std::size_t size() const { return data.size() / words(); }
  [[nodiscard]] const std::uint64_t* operator[](std::size_t index) const { return data.data() + index * words(); }
};

class StoreTrial {
 public:
  static constexpr NodeId kUnseen = std::numeric_limits<NodeId>::max();

  StoreTrial(const StoreType& type, KeySet keys, unsigned workers);

  // Looks up the keys at these places, and checks the ids against all earlier answers to any worker.
  void look_up(unsigned worker, std::span<const std::uint32_t> places);
  // Looks up the keys from `first` to `end`, in batches of many sizes.
  void look_up_range(unsigned worker, std::size_t first, std::size_t end);
  // Checks that each key that was answered has an id of its own, and that an exact store lists them all.
  void check_contents() const;
  // Destroys the store and checks that it gave its memory back.
  void finish();

  [[nodiscard]] std::size_t key_count() const { return keys_.size(); }
  [[nodiscard]] CappedMemory& memory() { return memory_; }

 private:
  void check_listing(const std::vector<std::uint32_t>& place_by_id) const;

  bool lossy_;
  KeySet keys_;
  CappedMemory memory_;
  std::unique_ptr<Store> store_;
  std::vector<std::atomic<NodeId>> answers_;  // for each key
  std::vector<std::vector<NodeId>> unused_;   // for each worker
  std::atomic<NodeId> next_id_{0};
  std::atomic<std::size_t> added_{0};
  std::atomic<std::size_t> in_doubt_{0};  // the keys of calls that threw, which may or may not have been added
};

}  // namespace stcsp::detail

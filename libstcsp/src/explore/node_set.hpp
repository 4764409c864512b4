// The nodes that a search has found: a dominance store, and the ids that it hands out.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "stcsp/store.hpp"
#include "step/step.hpp"
#include "support/pages.hpp"

namespace stcsp::detail {

// The id of the initial node.
inline constexpr NodeId kRootNode = 0;
inline constexpr std::uint64_t kIdCount = std::numeric_limits<NodeId>::max() - 1;

// For a new node among the children of one that is expanded a second time.
[[noreturn]] void fail_on_changed_children();

// Not a number for a lossy store that does not tell it.
double collision_chance_of(const Store& store, bool lossy);

class NodeSet {
 public:
  // With no `type`, the store is `auto`.
  NodeSet(const Step& step, const std::optional<StoreType>& type, unsigned workers, Budget& budget);

  // Writes the ids of up to kMaxChildren keys, and the places of the keys that are new. Returns how many are.
  std::size_t find_or_add(unsigned worker, const std::uint64_t* keys, std::size_t count, NodeId* ids,
                          std::uint32_t* new_places = nullptr);
  // The same for one key, as the calling worker.
  NodeId id_of(const std::uint64_t* key);
  // Adds up to kMaxChildren keys under the ids that they had, before any find_or_add(). Threads may call it at once.
  // Returns false if a key was there already.
  bool restore(const std::uint64_t* keys, const NodeId* ids, std::size_t count);

  void set_fast_share(std::size_t share) { memory_.fast_share = share; }
  // Calls `visit` with each key and its id, from all threads if the store allows it.
  void for_each_in_parallel(const std::function<void(const std::uint64_t*, NodeId)>& visit) const;

  [[nodiscard]] bool exact() const { return !lossy_; }
  [[nodiscard]] std::size_t bytes() const { return memory_.bytes(); }
  // Every id lies below this.
  [[nodiscard]] std::size_t id_bound() const;
  [[nodiscard]] const Store& store() const { return *store_; }
  void describe(Statistics& statistics) const;

 private:
  struct alignas(64) Supply {
    std::vector<NodeId> ids;
    std::size_t used = 0;
  };

  void refill(Supply& supply, std::size_t count);

  Budget& budget_;
  CountedMemory memory_;
  std::string name_;
  bool lossy_ = false;
  bool is_default_;  // any other store may be the host's, so its answers are checked
  std::unique_ptr<Store> store_;
  std::vector<Supply> supplies_;
  std::atomic<std::uint64_t> next_id_{0};
};

}  // namespace stcsp::detail

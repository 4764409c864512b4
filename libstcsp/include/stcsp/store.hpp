/// @file
/// The dominance store: a concurrent map from node keys to ids.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <memory_resource>
#include <string>
#include <vector>

#include "stcsp/export.h"

namespace stcsp {

/// The number of a node. The search hands out ids nearly densely from 0, and never the greatest value.
using NodeId = std::uint32_t;

/// What a store is told before its first key.
struct StoreSetup {
  std::size_t key_words = 1;  ///< The length of every key in 64-bit words; at least 1.
  std::size_t key_bits = 64;  ///< Only this many low bits of a key, counted from its first word, can be set.
  unsigned workers = 1;       ///< Calls come from workers numbered below this.
  /// Where the store allocates, so that limits and statistics see it. Thread-safe; throws when memory runs out.
  /// A block of 256 KiB or more comes zeroed from the kernel, on huge pages where there are any.
  std::pmr::memory_resource* memory = nullptr;
};

/// Keys to look up, and the ids to give those that are new.
struct KeyBatch {
  unsigned worker = 0;                  ///< The caller. One worker makes one call at a time.
  std::size_t count = 0;                ///< The number of keys. The same key may appear more than once.
  const std::uint64_t* keys = nullptr;  ///< `count` keys, one after another.
  const NodeId* unused_ids = nullptr;   ///< `count` ids that no key has. The n-th key that the call adds gets the n-th.
  NodeId* ids = nullptr;                ///< Receives the id of each key.
};

/// Turns equal keys into equal ids, for many threads at once.
class STCSP_API Store {
 public:
  virtual ~Store() = default;

  /// Finds or adds each key in order, and returns how many it added.
  /// A call that throws, as when memory runs out, may have added some keys, and loses none.
  virtual std::size_t find_or_add(const KeyBatch& batch) = 0;

  /// Calls `visit` with each key and its id, while no other call runs. Checkpoints need it; a lossy store throws.
  virtual void for_each(const std::function<void(const std::uint64_t* key, NodeId id)>& visit) const = 0;

  /// The chance that two different keys have been given one id so far.
  [[nodiscard]] virtual double collision_chance() const { return 0; }
};

/// A kind of store.
struct StoreType {
  std::string name;         ///< As given to `--store`.
  std::string description;  ///< One line.
  bool lossy = false;       ///< Whether it may give two keys one id.
  /// Makes an empty store.
  std::function<std::unique_ptr<Store>(const StoreSetup&)> make;
};

/// The stores that come with the library, `auto` first.
STCSP_API std::vector<StoreType> builtin_stores();

/// The built-in store called `name`. Throws InputError if there is none.
STCSP_API StoreType builtin_store(const std::string& name);

}  // namespace stcsp

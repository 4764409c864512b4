/// @file
/// The dominance store: a concurrent map from node keys to ids.
#pragma once

#include <array>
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

/// What one worker met inside a store. A store fills in what it knows.
struct alignas(64) StoreCounters {
  /// Entry `n` counts the searches that read `n + 1` slots; the last entry also counts all longer ones.
  std::array<std::uint64_t, 16> probes{};
  std::uint64_t slots_read = 0;      ///< The slots that those searches read together.
  std::uint64_t contended = 0;       ///< Locks found taken, and compare-and-swaps lost.
  std::uint64_t pauses = 0;          ///< How often the worker stopped to make the store larger.
  double pause_seconds = 0;          ///< The length of those pauses together.
  double longest_pause_seconds = 0;  ///< The longest of them.
};

/// What a store is told before its first key.
struct StoreSetup {
  std::size_t key_words = 1;  ///< The length of every key in 64-bit words; at least 1.
  std::size_t key_bits = 64;  ///< Only this many low bits of a key, counted from its first word, can be set.
  unsigned workers = 1;       ///< Calls come from workers numbered below this.
  /// Where the store allocates, so that limits and statistics see it. Thread-safe; throws when memory runs out.
  /// A block of 256 KiB or more comes zeroed from the kernel, on huge pages where there are any.
  std::pmr::memory_resource* memory = nullptr;
  /// Null, unless the store is being profiled: then one entry for each worker.
  StoreCounters* counters = nullptr;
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

  /// Calls `visit` with each key and its id, while no other call runs. A lossy store throws.
  virtual void for_each(const std::function<void(const std::uint64_t* key, NodeId id)>& visit) const = 0;

  /// The chance that two different keys have been given one id so far. From a lossy store, 0 means that it is unknown.
  [[nodiscard]] virtual double collision_chance() const { return 0; }

  /// The name to show in statistics, for a type that picks among stores. Empty to show StoreType::name.
  [[nodiscard]] virtual std::string name() const { return {}; }
};

/// A store that several threads can list at once. Deriving from it in place of Store is optional.
class STCSP_API PartedStore : public Store {
 public:
  /// As for_each(), for part number `part` of `parts`. Each key is in one part, and the parts should be of like size.
  /// Threads call it at once, while no find_or_add() runs.
  virtual void for_each_in_part(std::size_t part, std::size_t parts,
                                const std::function<void(const std::uint64_t* key, NodeId id)>& visit) const = 0;

  void for_each(const std::function<void(const std::uint64_t* key, NodeId id)>& visit) const override {
    for_each_in_part(0, 1, visit);
  }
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

/// Loads a shared object that uses STCSP_STORE_PLUGIN, for the life of the process, and returns its stores.
/// Throws InputError if the file is no plug-in, or was built for another version of this header.
STCSP_API std::vector<StoreType> load_store_plugin(const std::string& path);

/// Changes whenever this header changes in a way that a compiled plug-in would notice.
inline constexpr unsigned kStoreInterfaceVersion = 1;

/// Differs between builds that lay out the types of this header differently, as `_GLIBCXX_DEBUG` does.
inline constexpr std::size_t kStoreLayout = sizeof(StoreType) << 16U | sizeof(std::vector<StoreType>);

}  // namespace stcsp

/// Makes a shared object a plug-in. The arguments are its stores, each a stcsp::StoreType.
#define STCSP_STORE_PLUGIN(...)                                                                         \
  extern "C" STCSP_API unsigned stcsp_plugin_version() { return ::stcsp::kStoreInterfaceVersion; }      \
  extern "C" STCSP_API std::size_t stcsp_plugin_layout() { return ::stcsp::kStoreLayout; }              \
  extern "C" STCSP_API void stcsp_plugin_stores(std::vector<::stcsp::StoreType>* stcsp_listed_stores) { \
    *stcsp_listed_stores = std::vector<::stcsp::StoreType>{__VA_ARGS__};                                \
  }

#include <string>
#include <utility>
#include <vector>

#include "stcsp/error.hpp"
#include "stcsp/store.hpp"
#include "stores.hpp"
#include "support/memory_room.hpp"
#include "support/pages.hpp"

namespace stcsp {
namespace {

void check_setup(const StoreSetup& setup) {
  if (setup.memory == nullptr) throw InputError("a store needs StoreSetup::memory, as from make_store_memory()");
  if (setup.key_words == 0 || setup.workers == 0) throw InputError("a store needs at least one key word and worker");
}

// The memory that a search gives its store also leads to the search's limits.
std::unique_ptr<Store> make_auto_within_limits(const StoreSetup& setup) {
  const auto* const memory = dynamic_cast<const detail::CountedMemory*>(setup.memory);
  if (memory == nullptr) return stores::make_auto(setup, {});
  detail::Budget& budget = memory->budget();
  const auto fast_bytes = [memory] { return detail::memory_limit(memory->budget()) / memory->fast_share; };
  const auto pause = [&budget](bool begins) {
    budget.set_condition("the search pauses to copy its nodes to a smaller store", begins);
  };
  return stores::make_auto(setup, {fast_bytes, [&budget] { budget.poll(); }, pause});
}

}  // namespace

std::vector<StoreType> builtin_stores() {
  std::vector<StoreType> types{
      {"auto", "picks an exact store to suit the model's keys and the memory limit", false, make_auto_within_limits},
      {"lock-free", "open addressing that grows while no thread waits", false, stores::make_lock_free},
      {"direct", "an array indexed by the key; keys over 30 bits go to lock-free", false, stores::make_direct},
      {"compact", "keeps only the bits of a key that its slot does not imply", false, stores::make_compact},
      {"tree", "tree compression, which saves memory on wide keys", false, stores::make_tree},
      {"striped", "open addressing in 256 tables with a lock each", false, stores::make_striped},
      {"tbb", "tbb::concurrent_hash_map, the baseline", false, stores::make_tbb},
      {"fingerprint", "keeps a 64-bit hash of each key, and so may merge two nodes", true, stores::make_fingerprint},
  };
  for (StoreType& type : types) {
    type.make = [make = std::move(type.make)](const StoreSetup& setup) {
      check_setup(setup);
      return make(setup);
    };
  }
  return types;
}

StoreType builtin_store(const std::string& name) {
  std::string names;
  for (StoreType& type : builtin_stores()) {
    if (type.name == name) return std::move(type);
    names += (names.empty() ? "" : ", ") + type.name;
  }
  throw InputError("there is no store called '" + name + "'; the built-in stores are " + names);
}

}  // namespace stcsp

// Hash compaction: keeps 64 bits of hash in place of each key, whatever its width. Two keys with one hash become one
// node, and the answer may then be wrong.
#include <algorithm>
#include <array>
#include <cmath>
#include <memory>

#include "lock_free.hpp"
#include "stcsp/error.hpp"
#include "stores.hpp"

namespace stcsp::stores {
namespace {

class FingerprintStore final : public Store {
 public:
  explicit FingerprintStore(const StoreSetup& setup)
      : words_(setup.key_words), table_({1, 64, setup.workers, setup.memory, setup.counters}) {}

  std::size_t find_or_add(const KeyBatch& batch) override {
    std::array<std::uint64_t, 256> prints;
    std::size_t added = 0;
    for (std::size_t first = 0; first < batch.count; first += prints.size()) {
      KeyBatch run = part_of(batch, words_, first, std::min(prints.size(), batch.count - first), added);
      for (std::size_t index = 0; index < run.count; ++index)
        prints[index] = hash_key(run.keys + index * words_, words_);
      run.keys = prints.data();
      added += table_.find_or_add(run);
    }
    return added;
  }

  void for_each(const KeyVisitor& /*visit*/) const override {
    throw InputError("the fingerprint store keeps no keys; choose an exact store");
  }

  // The birthday bound for a uniform hash.
  [[nodiscard]] double collision_chance() const override {
    const auto keys = static_cast<double>(table_.size());
    // With one key it is not 0, which would mean that the store does not know.
    return -std::expm1(-std::ldexp(std::max(keys * (keys - 1) / 2, 1.0), -64));
  }

 private:
  std::size_t words_;
  LockFreeStore table_;
};

}  // namespace

std::unique_ptr<Store> make_fingerprint(const StoreSetup& setup) { return std::make_unique<FingerprintStore>(setup); }

}  // namespace stcsp::stores

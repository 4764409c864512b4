// Picks an exact store. The direct store is several times faster than any hash table, but only where the keys lie close
// together. Narrow keys must, and wide keys cannot. Between the two, the first few thousand keys of the search go into
// the lock-free table, and move to a direct store if they share its pages.
#include <atomic>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <utility>
#include <vector>

#include "parts/keys.hpp"
#include "stores.hpp"

namespace stcsp::stores {
namespace {

class SamplingStore final : public Store {
 public:
  explicit SamplingStore(const StoreSetup& setup) : setup_(setup), store_(make_lock_free(setup)) {}

  std::size_t find_or_add(const KeyBatch& batch) override {
    if (!settled_.load(std::memory_order_acquire)) {
      if (sampled_.load(std::memory_order_relaxed) < kSampleKeys) return add_to_sample(batch);
      settle(batch.worker);
    }
    return store_->find_or_add(batch);
  }

  void for_each(const KeyVisitor& visit) const override { store_->for_each(visit); }
  [[nodiscard]] std::string name() const override { return store_->name(); }

 private:
  static constexpr std::size_t kSampleKeys = 4096;
  static constexpr double kKeysOnASharedPage = 2.5;

  std::size_t add_to_sample(const KeyBatch& batch) {
    const std::shared_lock lock(mutex_);
    const std::size_t added = store_->find_or_add(batch);
    sampled_.fetch_add(added, std::memory_order_relaxed);
    return added;
  }

  void settle(unsigned worker) {
    const std::lock_guard lock(mutex_);
    if (settled_.load(std::memory_order_relaxed)) return;
    std::vector<std::uint64_t> keys;
    std::vector<NodeId> ids;
    store_->for_each([&](const std::uint64_t* key, NodeId id) {
      keys.push_back(*key);
      ids.push_back(id);
    });
    if (share_pages(keys)) {
      std::unique_ptr<Store> direct = make_direct(setup_);
      std::vector<NodeId> same_ids(ids.size());
      direct->find_or_add({worker, keys.size(), keys.data(), ids.data(), same_ids.data()});
      store_ = std::move(direct);
    }
    settled_.store(true, std::memory_order_release);
  }

  [[nodiscard]] bool share_pages(const std::vector<std::uint64_t>& keys) const {
    std::vector<bool> touched(std::size_t{1} << (setup_.key_bits - kDirectPageBits));
    std::size_t pages = 0;
    for (const std::uint64_t key : keys) {
      if (!touched[key >> kDirectPageBits]) ++pages;
      touched[key >> kDirectPageBits] = true;
    }
    return static_cast<double>(keys.size()) >= kKeysOnASharedPage * static_cast<double>(pages);
  }

  StoreSetup setup_;
  std::unique_ptr<Store> store_;
  std::shared_mutex mutex_;
  std::atomic<std::size_t> sampled_{0};
  std::atomic<bool> settled_{false};
};

}  // namespace

std::unique_ptr<Store> make_auto(const StoreSetup& setup) {
  // However thinly such keys are spread, the direct store's pages fill 16 MiB at most.
  constexpr std::size_t kNarrowKeyBits = 22;
  if (setup.key_bits <= kNarrowKeyBits) return make_direct(setup);
  if (setup.key_bits > kMaxDirectBits || setup.key_words > 1) return make_lock_free(setup);
  return std::make_unique<SamplingStore>(setup);
}

}  // namespace stcsp::stores

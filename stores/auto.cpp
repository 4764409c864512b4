// Picks an exact store, and moves the keys to another when that turns out better.
//
// The direct store is several times faster than any hash table, but only where the keys lie close together. Narrow keys
// must, and wide keys cannot. Between the two, the first keys of the search go into the lock-free table, and move to a
// direct store if they share its pages. Many threads scatter the earliest keys, so that is asked three times.
//
// Both buy their speed with memory. A store that holds a third of the memory limit may not be able to grow again, and
// can still be copied. So then the keys move to the tree or the compact store, if one of those proves clearly smaller.
#include <algorithm>
#include <atomic>
#include <cmath>
#include <limits>
#include <memory>
#include <mutex>
#include <new>
#include <thread>
#include <utility>
#include <vector>

#include "parts/blocks.hpp"
#include "parts/keys.hpp"
#include "stcsp/error.hpp"
#include "stores.hpp"

namespace stcsp::stores {
namespace {

using MakeStore = std::unique_ptr<Store> (*)(const StoreSetup&);

constexpr std::size_t kUnbounded = std::numeric_limits<std::size_t>::max();

// A store, and a count of the memory that it holds.
class WeighedStore final : public std::pmr::memory_resource {
 public:
  WeighedStore(MakeStore make, StoreSetup setup) : upstream_(*std::exchange(setup.memory, this)), store(make(setup)) {}

  [[nodiscard]] std::size_t bytes() const { return bytes_.load(std::memory_order_relaxed); }

 private:
  void* do_allocate(std::size_t size, std::size_t alignment) override {
    void* block = upstream_.allocate(size, alignment);
    bytes_.fetch_add(size, std::memory_order_relaxed);
    return block;
  }
  void do_deallocate(void* block, std::size_t size, std::size_t alignment) override {
    bytes_.fetch_sub(size, std::memory_order_relaxed);
    upstream_.deallocate(block, size, alignment);
  }
  [[nodiscard]] bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }

  std::pmr::memory_resource& upstream_;
  std::atomic<std::size_t> bytes_{0};

 public:
  const std::unique_ptr<Store> store;
};

class AutoStore final : public Store {
 public:
  AutoStore(const StoreSetup& setup, Surroundings surroundings)
      : setup_(setup),
        surroundings_(std::move(surroundings)),
        current_(std::make_unique<WeighedStore>(make_lock_free, setup)),
        callers_(setup.workers),
        sampling_(setup.key_bits <= kMaxDirectBits && setup.key_words == 1),
        review_bytes_(surroundings_.memory_limit ? kFirstReviewBytes : kUnbounded) {}

  std::size_t find_or_add(const KeyBatch& batch) override {
    while (true) {
      {
        const Inside inside(*this, batch.worker);
        if (!review_due()) {
          const std::size_t added = current_->store->find_or_add(batch);
          if (sampling_) sampled_.fetch_add(added, std::memory_order_relaxed);
          return added;
        }
      }
      review(batch.worker);
    }
  }

  void for_each(const KeyVisitor& visit) const override { current_->store->for_each(visit); }
  [[nodiscard]] std::string name() const override { return current_->store->name(); }

 private:
  static constexpr std::size_t kFirstSampleKeys = 4096;
  static constexpr std::size_t kLastSampleKeys = 65536;
  static constexpr double kKeysOnASharedPage = 2.5;
  // A smaller store is spared the system calls that read the limit.
  static constexpr std::size_t kFirstReviewBytes = std::size_t{1} << 20;
  static constexpr std::size_t kMovedKeys = 512;

  struct alignas(kCacheLine) Caller {
    std::atomic<bool> inside{false};
  };

  // A shared lock that writes only to its worker's own cache line.
  class Inside {
   public:
    Inside(AutoStore& owner, unsigned worker) : flag_(owner.callers_[worker].inside) {
      for (flag_.store(true); owner.closed_.load(); flag_.store(true)) {
        flag_.store(false);
        const std::lock_guard wait(owner.reviewing_);
      }
    }
    Inside(const Inside&) = delete;
    Inside& operator=(const Inside&) = delete;
    ~Inside() { flag_.store(false, std::memory_order_release); }

   private:
    std::atomic<bool>& flag_;
  };
  struct Reopen {
    ~Reopen() { closed.store(false); }
    std::atomic<bool>& closed;
  };

  [[nodiscard]] bool sample_complete() const {
    return sampling_ && sampled_.load(std::memory_order_relaxed) >= sample_keys_;
  }
  [[nodiscard]] bool review_due() const { return sample_complete() || current_->bytes() > review_bytes_; }

  void review(unsigned worker) {
    const std::lock_guard lock(reviewing_);
    if (!review_due()) return;
    closed_.store(true);
    const Reopen reopen{closed_};
    for (const Caller& caller : callers_) {
      while (caller.inside.load()) std::this_thread::yield();
    }
    if (sample_complete()) {
      const bool moved = keys_share_pages() && move_to(make_direct, kUnbounded, worker);
      sampling_ = !moved && sample_keys_ < kLastSampleKeys;
      sample_keys_ *= 4;
    } else if (const std::size_t share = surroundings_.memory_limit() / 3; current_->bytes() <= share) {
      review_bytes_ = share;
    } else {
      const std::size_t smaller = current_->bytes() / 4 * 3;
      if (surroundings_.pause) surroundings_.pause(true);
      const bool moved =
          (setup_.key_words > 2 && move_to(make_tree, smaller, worker)) || move_to(make_compact, smaller, worker);
      if (surroundings_.pause) surroundings_.pause(false);
      sampling_ = false;
      review_bytes_ = moved ? kUnbounded : current_->bytes() + current_->bytes() / 3;
    }
  }

  [[nodiscard]] bool keys_share_pages() const {
    std::vector<bool> touched(std::size_t{1} << (setup_.key_bits - kDirectPageBits));
    std::size_t keys = 0;
    std::size_t pages = 0;
    for_each([&](const std::uint64_t* key, NodeId /*id*/) {
      ++keys;
      if (!touched[*key >> kDirectPageBits]) ++pages;
      touched[*key >> kDirectPageBits] = true;
    });
    const auto all_pages = static_cast<double>(touched.size());
    const double pages_of_random_keys = -all_pages * std::expm1(-static_cast<double>(keys) / all_pages);
    return pages_of_random_keys >= kKeysOnASharedPage * static_cast<double>(pages);
  }

  // If there is no room for the copy, the search may still end within the limit, or make room.
  bool move_to(MakeStore make, std::size_t most_bytes, unsigned worker) {
    try {
      current_ = copy_to(make, most_bytes, worker);
      return true;
    } catch (const Stopped& stop) {
      if (stop.reason() != StopReason::MemoryLimit) throw;
      return false;
    } catch (const std::bad_alloc&) {
      return false;
    }
  }

  // Throws std::bad_alloc if the copy takes more than `most_bytes`.
  [[nodiscard]] std::unique_ptr<WeighedStore> copy_to(MakeStore make, std::size_t most_bytes, unsigned worker) const {
    auto copy = std::make_unique<WeighedStore>(make, setup_);
    std::vector<std::uint64_t> keys;
    std::vector<NodeId> ids;
    std::vector<NodeId> same_ids(kMovedKeys);
    const auto flush = [&] {
      if (surroundings_.poll) surroundings_.poll();
      copy->store->find_or_add({worker, ids.size(), keys.data(), ids.data(), same_ids.data()});
      if (copy->bytes() > most_bytes) throw std::bad_alloc();
      keys.clear();
      ids.clear();
    };
    for_each([&](const std::uint64_t* key, NodeId id) {
      keys.insert(keys.end(), key, key + setup_.key_words);
      ids.push_back(id);
      if (ids.size() == kMovedKeys) flush();
    });
    flush();
    return copy;
  }

  StoreSetup setup_;
  Surroundings surroundings_;
  // The store and what is due change only in a review, while no caller is inside.
  std::unique_ptr<WeighedStore> current_;
  std::vector<Caller> callers_;
  bool sampling_;
  std::size_t sample_keys_ = kFirstSampleKeys;
  std::size_t review_bytes_;
  std::atomic<bool> closed_{false};
  std::mutex reviewing_;
  std::atomic<std::size_t> sampled_{0};
};

}  // namespace

std::unique_ptr<Store> make_auto(const StoreSetup& setup, Surroundings surroundings) {
  // However thinly such keys are spread, the direct store's pages fill 16 MiB at most.
  constexpr std::size_t kNarrowKeyBits = 22;
  if (setup.key_bits <= kNarrowKeyBits) return make_direct(setup);
  return std::make_unique<AutoStore>(setup, std::move(surroundings));
}

}  // namespace stcsp::stores

// Picks an exact store, and moves the keys to another when that turns out better.
//
// The direct store is several times faster than any hash table, but only where the keys lie close together. Narrow keys
// must, and wide keys cannot. Between the two, the first keys of the search go into the lock-free table, and move to a
// direct store if they share its pages. Many threads scatter the earliest keys, so that is asked three times.
//
// Both buy their speed with memory. Once the store holds the share of the memory limit that its search allows, the keys
// move to the tree or the compact store, if one of those proves clearly smaller. The callers that would have to wait
// for that copy a part each.
#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <condition_variable>
#include <exception>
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

using MakeStore = std::unique_ptr<PartedStore> (*)(const StoreSetup&);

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
  const std::unique_ptr<PartedStore> store;
};

// Copies the keys of one store to another, on as many threads as help.
class Copy {
 public:
  Copy(const PartedStore& from, WeighedStore& to, std::size_t most_bytes, std::size_t key_words,
       const std::function<void()>& poll)
      : from_(from), to_(to), most_bytes_(most_bytes), key_words_(key_words), poll_(poll) {}

  void help(unsigned worker) noexcept {
    try {
      for (std::size_t part = next_part_++; part < kParts; part = next_part_++) copy_part(part, worker);
    } catch (...) {
      next_part_ = kParts;
      if (!failed_.exchange(true)) error_ = std::current_exception();
    }
  }
  // Once no thread helps any more. Throws std::bad_alloc if the copy took more than `most_bytes`.
  void check() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  static constexpr std::size_t kParts = 256;
  static constexpr std::size_t kMovedKeys = 512;

  void copy_part(std::size_t part, unsigned worker) const {
    std::vector<std::uint64_t> keys;
    std::vector<NodeId> ids;
    std::array<NodeId, kMovedKeys> same_ids{};
    const auto flush = [&] {
      if (poll_) poll_();
      to_.store->find_or_add({worker, ids.size(), keys.data(), ids.data(), same_ids.data()});
      if (to_.bytes() > most_bytes_) throw std::bad_alloc();
      keys.clear();
      ids.clear();
    };
    from_.for_each_in_part(part, kParts, [&](const std::uint64_t* key, NodeId id) {
      keys.insert(keys.end(), key, key + key_words_);
      ids.push_back(id);
      if (ids.size() == kMovedKeys) flush();
    });
    flush();
  }

  const PartedStore& from_;
  WeighedStore& to_;
  std::size_t most_bytes_;
  std::size_t key_words_;
  const std::function<void()>& poll_;
  std::atomic<std::size_t> next_part_{0};
  std::atomic<bool> failed_{false};
  std::exception_ptr error_;
};

class AutoStore final : public PartedStore {
 public:
  AutoStore(const StoreSetup& setup, Surroundings surroundings)
      : setup_(setup),
        surroundings_(std::move(surroundings)),
        current_(std::make_unique<WeighedStore>(make_lock_free, setup)),
        callers_(setup.workers),
        sampling_(setup.key_bits <= kMaxDirectBits && setup.key_words == 1),
        review_bytes_(surroundings_.fast_bytes ? kFirstReviewBytes : kUnbounded) {}

  std::size_t find_or_add(const KeyBatch& batch) override {
    while (true) {
      {
        const Inside inside(*this, batch.worker);
        if (!review_due()) {
          const std::size_t added = current_->store->find_or_add(batch);
          if (sampling_) sampled_.fetch_add(added, std::memory_order_relaxed);
          callers_[batch.worker].added += added;
          return added;
        }
      }
      review(batch.worker);
    }
  }

  void for_each_in_part(std::size_t part, std::size_t parts, const KeyVisitor& visit) const override {
    current_->store->for_each_in_part(part, parts, visit);
  }
  [[nodiscard]] std::string name() const override { return current_->store->name(); }

 private:
  static constexpr std::size_t kFirstSampleKeys = 4096;
  static constexpr std::size_t kLastSampleKeys = 65536;
  static constexpr double kKeysOnASharedPage = 2.5;
  // A smaller store is spared the system calls that read the limit.
  static constexpr std::size_t kFirstReviewBytes = std::size_t{1} << 20;
  // The compact store takes about this much for a key, and more for a wide one.
  static constexpr std::size_t kFewestCompactBytes = 7;

  struct alignas(kCacheLine) Caller {
    std::atomic<bool> inside{false};
    std::size_t added = 0;
  };

  // A shared lock that writes only to its worker's own cache line.
  class Inside {
   public:
    Inside(AutoStore& owner, unsigned worker) : flag_(owner.callers_[worker].inside) {
      for (flag_.store(true); owner.closed_.load(); flag_.store(true)) {
        flag_.store(false);
        owner.help_review(worker);
      }
    }
    Inside(const Inside&) = delete;
    Inside& operator=(const Inside&) = delete;
    ~Inside() { flag_.store(false, std::memory_order_release); }

   private:
    std::atomic<bool>& flag_;
  };
  struct Reopen {
    ~Reopen() {
      const std::lock_guard lock(owner.mutex_);
      owner.closed_.store(false);
      owner.changed_.notify_all();
    }
    AutoStore& owner;
  };

  [[nodiscard]] bool sample_complete() const {
    return sampling_ && sampled_.load(std::memory_order_relaxed) >= sample_keys_;
  }
  [[nodiscard]] bool review_due() const { return sample_complete() || current_->bytes() > review_bytes_; }

  void review(unsigned worker) {
    if (closed_.exchange(true)) return;
    const Reopen reopen{*this};
    std::size_t keys = 0;
    for (const Caller& caller : callers_) {
      while (caller.inside.load()) std::this_thread::yield();
      keys += caller.added;
    }
    if (!review_due()) return;
    if (sample_complete()) {
      const bool moved = keys_share_pages() && move_to(make_direct, kUnbounded, worker);
      sampling_ = !moved && sample_keys_ < kLastSampleKeys;
      sample_keys_ *= 4;
    } else if (const std::size_t share = surroundings_.fast_bytes(); current_->bytes() <= share) {
      review_bytes_ = share;
    } else {
      const std::size_t smaller = current_->bytes() / 4 * 3;
      if (surroundings_.pause) surroundings_.pause(true);
      const bool moved =
          keys * kFewestCompactBytes < smaller &&
          ((setup_.key_words > 2 && move_to(make_tree, smaller, worker)) || move_to(make_compact, smaller, worker));
      if (surroundings_.pause) surroundings_.pause(false);
      sampling_ = false;
      review_bytes_ = moved ? kUnbounded : current_->bytes() + current_->bytes() / 3;
    }
  }

  // Returns when the review is over.
  void help_review(unsigned worker) {
    std::unique_lock lock(mutex_);
    for (std::size_t helped = 0; closed_.load();) {
      if (copy_ == nullptr || helped == copies_) {
        changed_.wait(lock);
        continue;
      }
      helped = copies_;
      Copy& copy = *copy_;
      ++helpers_;
      lock.unlock();
      copy.help(worker);
      lock.lock();
      --helpers_;
      changed_.notify_all();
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
  [[nodiscard]] std::unique_ptr<WeighedStore> copy_to(MakeStore make, std::size_t most_bytes, unsigned worker) {
    auto store = std::make_unique<WeighedStore>(make, setup_);
    Copy copy(*current_->store, *store, most_bytes, setup_.key_words, surroundings_.poll);
    std::unique_lock lock(mutex_);
    copy_ = &copy;
    ++copies_;
    changed_.notify_all();
    lock.unlock();
    copy.help(worker);
    lock.lock();
    copy_ = nullptr;
    changed_.wait(lock, [&] { return helpers_ == 0; });
    copy.check();
    return store;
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
  std::atomic<std::size_t> sampled_{0};
  // For the callers that wait for a review.
  std::mutex mutex_;
  std::condition_variable changed_;
  Copy* copy_ = nullptr;
  std::size_t copies_ = 0;
  unsigned helpers_ = 0;
};

}  // namespace

std::unique_ptr<Store> make_auto(const StoreSetup& setup, Surroundings surroundings) {
  // However thinly such keys are spread, the direct store's pages fill 16 MiB at most.
  constexpr std::size_t kNarrowKeyBits = 22;
  if (setup.key_bits <= kNarrowKeyBits) return make_direct(setup);
  return std::make_unique<AutoStore>(setup, std::move(surroundings));
}

}  // namespace stcsp::stores

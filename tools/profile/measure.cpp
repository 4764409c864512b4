#include "profile/measure.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <future>
#include <limits>
#include <numeric>
#include <string>
#include <vector>

#include "common/flags.hpp"
#include "profile/memory_curve.hpp"
#include "profile/watched_store.hpp"
#include "stcsp/error.hpp"

namespace stcsp::profile {
namespace {

using Clock = std::chrono::steady_clock;

double in_seconds(Clock::duration span) { return std::chrono::duration<double>(span).count(); }

void add_counters(StoreCounters& sum, const StoreCounters& part) {
  for (std::size_t length = 0; length < sum.probes.size(); ++length) sum.probes[length] += part.probes[length];
  sum.slots_read += part.slots_read;
  sum.contended += part.contended;
  sum.pauses += part.pauses;
  sum.pause_seconds += part.pause_seconds;
  sum.longest_pause_seconds = std::max(sum.longest_pause_seconds, part.longest_pause_seconds);
}

// Times a run, and the calls to the one store that it makes.
class Observer {
 public:
  explicit Observer(bool counting) : counting_(counting) {}

  std::unique_ptr<Store> make(const StoreType& type, StoreSetup setup) {
    tallies_.resize(setup.workers);
    counters_.resize(setup.workers);
    if (counting_) setup.counters = counters_.data();
    return std::make_unique<WatchedStore>(type.make(setup), [this](Store& store, const KeyBatch& batch) {
      const Clock::time_point start = Clock::now();
      const std::size_t added = store.find_or_add(batch);
      Tally& tally = tallies_[batch.worker];
      tally.last = Clock::now();
      tally.first = std::min(tally.first, start);
      tally.inside += tally.last - start;
      tally.lookups += batch.count;
      tally.added += added;
      return added;
    });
  }

  [[nodiscard]] Sample finish() const {
    Sample sample;
    sample.seconds = in_seconds(Clock::now() - start_);
    sample.peak_bytes = std::max(status_bytes("VmHWM:"), resident_before_) - resident_before_;
    Tally all;
    for (const Tally& tally : tallies_) {
      all.first = std::min(all.first, tally.first);
      all.last = std::max(all.last, tally.last);
      sample.store_seconds += in_seconds(tally.inside);
      sample.lookups += tally.lookups;
      sample.nodes += tally.added;
    }
    sample.answer.assign(std::to_string(sample.nodes));
    if (all.first < all.last) sample.lookup_seconds = in_seconds(all.last - all.first);
    for (const StoreCounters& counters : counters_) add_counters(sample.counters, counters);
    return sample;
  }

 private:
  struct alignas(64) Tally {
    Clock::time_point first = Clock::time_point::max();
    Clock::time_point last = Clock::time_point::min();
    Clock::duration inside{};
    std::uint64_t lookups = 0;
    std::uint64_t added = 0;
  };

  bool counting_;
  std::vector<Tally> tallies_;
  std::vector<StoreCounters> counters_;
  std::uint64_t resident_before_ = status_bytes("VmRSS:");
  Clock::time_point start_ = Clock::now();
};

// Threads take the batches in order, a few at a time, and draw ids in blocks as the search does.
class Replay {
 public:
  Replay(const KeyTrace& trace, Store& store, const Limits& limits) : trace_(trace), store_(store), limits_(limits) {}

  void work(unsigned worker) {
    std::vector<NodeId> ids(trace_.largest_batch);
    UnusedIds unused;
    for (std::size_t first = 0; (first = next_batch_.fetch_add(kBatchesATurn)) < trace_.batches.size();) {
      std::size_t added = 0;
      for (std::size_t index = first; index < std::min(first + kBatchesATurn, trace_.batches.size()); ++index) {
        const std::size_t count = trace_.batches[index].size() / trace_.key_words;
        top_up(unused, count);
        const std::size_t used =
            store_.find_or_add({worker, count, trace_.batches[index].data(), &unused.ids[unused.next], ids.data()});
        unused.next += used;
        added += used;
      }
      check_limits(added);
    }
  }

 private:
  static constexpr std::size_t kBatchesATurn = 8;
  static constexpr std::size_t kIdBlock = 1024;

  struct UnusedIds {
    std::vector<NodeId> ids;
    std::size_t next = 0;
  };

  void top_up(UnusedIds& unused, std::size_t count) {
    while (unused.ids.size() - unused.next < count) {
      const std::uint64_t first = next_id_.fetch_add(kIdBlock);
      if (first + kIdBlock > std::numeric_limits<NodeId>::max())
        throw Stopped(StopReason::NodeLimit, "the node ids ran out");
      unused.ids.erase(unused.ids.begin(),
                       unused.ids.begin() + static_cast<std::ptrdiff_t>(std::exchange(unused.next, 0)));
      unused.ids.resize(unused.ids.size() + kIdBlock);
      std::iota(unused.ids.end() - kIdBlock, unused.ids.end(), static_cast<NodeId>(first));
    }
  }

  void check_limits(std::size_t added) {
    if (limits_.deadline && Clock::now() >= *limits_.deadline)
      throw Stopped(StopReason::TimeLimit, "the time limit was reached");
    if (limits_.max_nodes != 0 && (nodes_ += added) > limits_.max_nodes)
      throw Stopped(StopReason::NodeLimit, "the node limit was reached");
  }

  const KeyTrace& trace_;
  Store& store_;
  const Limits& limits_;
  alignas(64) std::atomic<std::size_t> next_batch_{0};
  std::atomic<std::uint64_t> next_id_{0};
  std::atomic<std::uint64_t> nodes_{0};
};

}  // namespace

Sample measure_solve(const Model& model, Options options, bool counting) {
  const auto thread_cap = tools::allow_threads(options.threads);
  StoreType& watched = options.store.value();
  Observer observer(counting);
  watched.make = [&observer, type = watched](const StoreSetup& setup) { return observer.make(type, setup); };
  const Statistics statistics = solve(model, options).statistics;

  Sample sample = observer.finish();
  sample.picked.assign(statistics.store);
  sample.store_bytes = statistics.store_bytes;
  sample.collision_chance = statistics.collision_chance;
  for (const PhaseTime& time : statistics.phases) sample.add_phase(time.phase, time.seconds);
  return sample;
}

Sample measure_replay(const KeyTrace& trace, const Options& options, bool counting) {
  const StoreType& type = options.store.value();
  const std::unique_ptr<StoreMemory> memory = make_store_memory(options.limits);
  Observer observer(counting);
  const std::unique_ptr<Store> store =
      observer.make(type, {trace.key_words, trace.key_bits, options.threads, memory.get()});
  Replay replay(trace, *store, options.limits);
  std::vector<std::future<void>> others;
  for (unsigned worker = 1; worker < options.threads; ++worker) {
    others.push_back(std::async(std::launch::async, &Replay::work, &replay, worker));
  }
  replay.work(0);
  for (std::future<void>& other : others) other.get();

  Sample sample = observer.finish();
  sample.picked.assign(store->name().empty() ? type.name : store->name());
  sample.store_bytes = memory->bytes();
  sample.collision_chance = store->collision_chance();
  sample.add_phase("replay", sample.seconds);
  return sample;
}

}  // namespace stcsp::profile

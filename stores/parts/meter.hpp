// Counting for the profiler. A store compiles its loop once for each meter, so the usual one has no trace of it.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>

#include "stcsp/store.hpp"

namespace stcsp::stores {

struct IdleMeter {
  static constexpr bool kCounts = false;

  void probed(std::size_t /*slots*/) const {}
  void contended() const {}
  template <class Work>
  void pause(const Work& work) const {
    work();
  }
};

struct CountingMeter {
  static constexpr bool kCounts = true;

  void probed(std::size_t slots) const {
    ++counters->probes[std::min(slots, counters->probes.size()) - 1];
    counters->slots_read += slots;
  }
  void contended() const { ++counters->contended; }
  template <class Work>
  void pause(const Work& work) const {
    const auto start = std::chrono::steady_clock::now();
    work();
    const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    ++counters->pauses;
    counters->pause_seconds += seconds;
    counters->longest_pause_seconds = std::max(counters->longest_pause_seconds, seconds);
  }

  StoreCounters* counters;
};

template <class Work>
auto with_meter(const StoreSetup& setup, unsigned worker, const Work& work) {
  return setup.counters == nullptr ? work(IdleMeter{}) : work(CountingMeter{setup.counters + worker});
}

}  // namespace stcsp::stores

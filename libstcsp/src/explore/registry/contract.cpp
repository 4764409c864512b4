#include "explore/registry/contract.hpp"

#include <algorithm>
#include <exception>
#include <functional>
#include <future>
#include <initializer_list>
#include <string>
#include <vector>

#include "explore/registry/trial.hpp"

namespace stcsp {
namespace {

using detail::KeySet;
using detail::StoreTrial;

void try_repeats(const StoreType& type, std::size_t bits) {
  StoreTrial trial(type, KeySet::scattered(bits, 300), 1);
  trial.look_up(0, {});
  trial.check_contents();
  for (std::uint32_t round = 1; round <= 4; ++round) {
    std::vector<std::uint32_t> places;
    for (std::uint32_t turn = 0; turn < 150 * round; ++turn) places.push_back(turn * turn / 7 % trial.key_count());
    trial.look_up(0, places);
  }
  trial.finish();
}

void try_growth(const StoreType& type, std::size_t bits) {
  StoreTrial trial(type, KeySet::scattered(bits, 100'000), 1);
  for (std::size_t end = 0; end < trial.key_count();) {
    const std::size_t first = end;
    end = std::min(trial.key_count(), end * 2 + 89);
    trial.look_up_range(0, first, end);
    trial.check_contents();
  }
  trial.look_up_range(0, 0, trial.key_count());
  trial.finish();
}

// Threads go through the same keys in the same order, so they race for each, and then through stretches of their own.
void try_races(const StoreType& type, std::size_t bits, unsigned threads) {
  StoreTrial trial(type, KeySet::scattered(bits, 60'000), threads);
  const std::size_t shared = trial.key_count() / 4;
  const std::size_t own = (trial.key_count() - shared) / threads;
  std::vector<std::future<void>> racers;
  {
    std::promise<void> start;  // its end releases the racers, also if a later one cannot be started
    const std::shared_future<void> started = start.get_future();
    for (unsigned worker = 0; worker < threads; ++worker) {
      racers.push_back(std::async(std::launch::async, [&, worker, started] {
        started.wait();
        trial.look_up_range(worker, 0, shared);
        trial.look_up_range(worker, shared + worker * own, std::min(trial.key_count(), shared + (worker + 2) * own));
      }));
    }
  }
  for (std::future<void>& racer : racers) racer.get();
  trial.look_up_range(0, 0, trial.key_count());
  trial.finish();
}

void try_keys(const StoreType& type, KeySet keys) {
  StoreTrial trial(type, std::move(keys), 1);
  trial.look_up_range(0, 0, trial.key_count());
  trial.look_up_range(0, 0, trial.key_count());
  trial.finish();
}

// The store's hash is unknown, but among 300,000 keys some ten pairs agree in any 32 bits of it.
void try_collisions(const StoreType& type, std::size_t bits) {
  try_keys(type, KeySet::look_alikes(bits));
  if (bits > 32 && bits <= 128) try_keys(type, KeySet::scattered(bits, 300'000));
}

void try_running_out(const StoreType& type, std::size_t bits) {
  StoreTrial trial(type, KeySet::scattered(bits, 40'000), 1);
  // A store may take all that it needs when it is made.
  const bool may_fit = trial.memory().held >= trial.key_count() * sizeof(NodeId);
  bool reported = false;
  for (const std::size_t spare : {0, 1'000, 20'000, 100'000}) {
    trial.memory().cap = trial.memory().held + spare;
    try {
      trial.look_up_range(0, 0, trial.key_count());
    } catch (const std::bad_alloc&) {
      reported = true;
    }
    trial.check_contents();
  }
  detail::require_of_store(reported || may_fit, "it grew without memory from StoreSetup::memory, or hid the exception");
  trial.memory().cap = detail::CappedMemory::kNoCap;
  trial.look_up_range(0, 0, trial.key_count());
  trial.finish();
}

ContractResult try_clause(const char* clause, std::initializer_list<std::size_t> widths,
                          const std::function<void(std::size_t)>& attempt) {
  for (const std::size_t bits : widths) {
    const std::string context = "with keys of " + std::to_string(bits) + " bits, ";
    try {
      attempt(bits);
    } catch (const detail::ContractBreach& breach) {
      return {clause, context + breach.what()};
    } catch (const std::exception& error) {
      return {clause, context + "it threw: " + error.what()};
    }
  }
  return {clause, ""};
}

constexpr std::initializer_list<std::size_t> kSomeWidths = {20, 32, 64, 150};

}  // namespace

ContractResult detail::check_store_races(const StoreType& type, unsigned threads) {
  return try_clause("ids are unique and stable under races", kSomeWidths,
                    [&](auto bits) { try_races(type, bits, std::max(threads, 2U)); });
}

std::vector<ContractResult> check_store_contract(const StoreType& type, unsigned threads) {
  const std::initializer_list<std::size_t> all = {1, 9, 20, 32, 33, 64, 65, 128, 150, 576};
  std::vector<ContractResult> results{
      try_clause("new keys take the unused ids in order", all, [&](auto bits) { try_repeats(type, bits); }),
      try_clause("growth loses nothing", kSomeWidths, [&](auto bits) { try_growth(type, bits); }),
      detail::check_store_races(type, threads),
      try_clause("running out of memory is reported, and loses nothing", kSomeWidths,
                 [&](auto bits) { try_running_out(type, bits); }),
  };
  if (!type.lossy) {
    results.push_back(try_clause("colliding hashes stay apart", {9, 32, 64, 65, 576},
                                 [&](auto bits) { try_collisions(type, bits); }));
  }
  return results;
}

}  // namespace stcsp

// What one run measured. It is plain bytes, so that it can leave its process through a pipe.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "stcsp/store.hpp"

namespace stcsp::profile {

// Text that is cut off at its capacity.
template <std::size_t kCapacity>
struct ShortText {
  void assign(std::string_view text) {
    letters = {};
    text.copy(letters.data(), kCapacity);
  }
  [[nodiscard]] std::string str() const { return letters.data(); }

  std::array<char, kCapacity + 1> letters{};
};

struct MemoryCurve {
  struct Point {
    double seconds = 0;
    std::uint64_t bytes = 0;  // the rise in resident memory
  };

  std::array<Point, 64> points;
  std::size_t count = 0;
};

struct Sample {
  struct Phase {
    ShortText<31> name;
    double seconds = 0;
  };

  void add_phase(std::string_view name, double length) {
    if (phase_count == phases.size()) return;
    phases[phase_count].name.assign(name);
    phases[phase_count++].seconds = length;
  }

  int exit_code = 0;       // of a run that failed
  ShortText<255> failure;  // empty if all went well
  ShortText<63> picked;    // the store that did the work
  ShortText<95> answer;    // what runs must agree on: for a store, the number of nodes
  bool unproved = false;   // whether it rests on a plug-in's rule

  std::array<Phase, 16> phases;
  std::size_t phase_count = 0;
  double seconds = 0;
  double lookup_seconds = 0;  // from the first lookup to the last
  double store_seconds = 0;   // inside the store, summed over the threads

  std::uint64_t lookups = 0;
  std::uint64_t nodes = 0;
  std::uint64_t subsumed = 0;
  std::uint64_t symmetric = 0;
  std::uint64_t store_bytes = 0;
  std::uint64_t peak_bytes = 0;  // how far the resident memory rose during the run
  double collision_chance = 0;
  StoreCounters counters;  // summed over the workers, in a run that counts
  MemoryCurve memory;      // likewise
};

}  // namespace stcsp::profile

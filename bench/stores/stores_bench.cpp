// Each store alone, on the lookups of a breadth-first search: `bench-stores --benchmark_filter=hanoi`.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <numeric>
#include <string>
#include <unordered_set>
#include <vector>

#include "stcsp/store.hpp"
#include "stcsp/store_contract.hpp"

namespace {

using Keys = std::vector<std::uint64_t>;

struct Workload {
  std::string name;
  std::size_t key_bits;
  std::size_t batch;
  std::function<Keys()> make_lookups;
  Keys lookups;
};

Keys breadth_first(const std::function<void(std::uint64_t, Keys&)>& add_children) {
  Keys lookups{0};
  std::unordered_set<std::uint64_t> seen;
  for (std::size_t next = 0; next < lookups.size(); ++next) {
    if (seen.insert(lookups[next]).second) add_children(lookups[next], lookups);
  }
  return lookups;
}

Keys flags(unsigned count) {
  return breadth_first([=](std::uint64_t key, Keys& children) {
    for (unsigned flag = 0; flag < count; ++flag) children.push_back(key | std::uint64_t{1} << flag);
  });
}

Keys hanoi(unsigned discs) {
  return breadth_first([=](std::uint64_t key, Keys& children) {
    std::array top{discs, discs, discs};
    for (unsigned disc = discs; disc-- > 0;) top[key >> 2 * disc & 3] = disc;
    for (std::uint64_t from = 0; from < 3; ++from) {
      for (std::uint64_t to = 0; to < 3; ++to) {
        if (top[from] < top[to]) children.push_back(key ^ (from ^ to) << 2 * top[from]);
      }
    }
  });
}

// Gives every two bits a word of their own.
Keys spread_out(const Keys& keys, std::size_t words) {
  Keys wide;
  for (const std::uint64_t key : keys) {
    for (std::size_t word = 0; word < words; ++word) wide.push_back(key >> 2 * word & 3);
  }
  return wide;
}

Keys counter(std::size_t count) {
  Keys keys(count);
  std::iota(keys.begin(), keys.end(), 0);
  return keys;
}

void fill(benchmark::State& state, const stcsp::StoreType& type, Workload& workload) {
  if (workload.lookups.empty()) workload.lookups = workload.make_lookups();
  const std::size_t words = (workload.key_bits + 63) / 64;
  const std::size_t lookups = workload.lookups.size() / words;
  std::vector<stcsp::NodeId> unused(lookups);
  std::iota(unused.begin(), unused.end(), 0);
  std::vector<stcsp::NodeId> ids(workload.batch);
  const auto memory = stcsp::make_store_memory();
  while (state.KeepRunning()) {
    const auto store = type.make({words, workload.key_bits, 1, memory.get()});
    std::size_t nodes = 0;
    for (std::size_t first = 0; first < lookups; first += workload.batch) {
      const std::size_t count = std::min(workload.batch, lookups - first);
      nodes += store->find_or_add({0, count, &workload.lookups[first * words], &unused[nodes], ids.data()});
    }
    state.counters["bytes_per_node"] = static_cast<double>(memory->bytes()) / static_cast<double>(nodes);
  }
  state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(lookups));
}

}  // namespace

int main(int argc, char** argv) {
  std::vector<Workload> workloads{
      {"flags_20", 21, 512, [] { return flags(20); }},
      {"hanoi_13", 27, 512, [] { return hanoi(13); }},
      {"flags_20_as_64_bits", 64, 512, [] { return flags(20); }},
      {"hanoi_11_as_88_bytes", 704, 512, [] { return spread_out(hanoi(11), 11); }},
      {"counter_one_by_one", 17, 1, [] { return counter(100'000); }},
      {"ten_keys", 24, 10, [] { return counter(10); }},
  };
  for (Workload& workload : workloads) {
    for (const stcsp::StoreType& type : stcsp::builtin_stores()) {
      const auto run = [type, &workload](benchmark::State& state) { fill(state, type, workload); };
      benchmark::RegisterBenchmark((workload.name + "/" + type.name).c_str(), run)->Unit(benchmark::kMicrosecond);
    }
  }
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}

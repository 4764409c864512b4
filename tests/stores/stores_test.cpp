#include <gtest/gtest.h>

#include <cmath>
#include <cstdint>
#include <future>
#include <numeric>
#include <string>
#include <vector>

#include "explore/registry/trial.hpp"
#include "parts/keys.hpp"
#include "stcsp/error.hpp"
#include "stcsp/store_contract.hpp"
#include "stores.hpp"

namespace stcsp {
namespace {

using detail::KeySet;

// A store, and one worker that fills it.
struct Filled {
  Filled(const std::string& name, const KeySet& keys, StoreCounters* counters = nullptr)
      : store(builtin_store(name).make({keys.words(), keys.bits, 1, memory.get(), counters})), ids(keys.size()) {
    std::vector<NodeId> unused(keys.size());
    std::iota(unused.begin(), unused.end(), 0);
    for (std::size_t first = 0; first < keys.size(); first += 512) {
      const std::size_t count = std::min<std::size_t>(512, keys.size() - first);
      nodes += store->find_or_add({0, count, keys[first], &unused[nodes], &ids[first]});
    }
  }

  std::unique_ptr<StoreMemory> memory = make_store_memory();
  std::unique_ptr<Store> store;
  std::vector<NodeId> ids;
  std::size_t nodes = 0;
};

KeySet consecutive(std::size_t bits, std::size_t count) {
  KeySet keys{bits, std::vector<std::uint64_t>(count)};
  std::iota(keys.data.begin(), keys.data.end(), 0);
  return keys;
}

// Each word takes one of a few values, in all combinations.
KeySet combinations(std::size_t words, std::uint64_t values) {
  KeySet keys{words * 64, {}};
  for (std::uint64_t number = 0; number < static_cast<std::uint64_t>(std::pow(values, words)); ++number) {
    for (std::uint64_t word = 0, rest = number; word < words; ++word, rest /= values) {
      keys.data.push_back((rest % values + word * 7) * 0x0123456789ABCDEF);
    }
  }
  return keys;
}

TEST(Stores, AnUnknownNameIsRefusedWithTheKnownOnes) {
  try {
    builtin_store("cuckoo");
    FAIL();
  } catch (const InputError& error) {
    EXPECT_STREQ(
        error.what(),
        "there is no store called 'cuckoo'; the built-in stores are auto, lock-free, direct, compact, tree, striped, "
        "tbb, fingerprint");
  }
}

TEST(Stores, AutoIndexesNarrowOrDenseKeysAndHashesTheRest) {
  EXPECT_EQ(Filled("auto", KeySet::scattered(22, 10)).store->name(), "direct");
  EXPECT_EQ(Filled("auto", consecutive(28, 6000)).store->name(), "direct");
  EXPECT_EQ(Filled("auto", KeySet::scattered(28, 6000)).store->name(), "lock-free");
  EXPECT_EQ(Filled("auto", consecutive(31, 6000)).store->name(), "lock-free");
}

TEST(Stores, AutoLooksAgainAfterAScatteredStart) {
  KeySet keys = KeySet::scattered(28, 5000);
  const KeySet dense = consecutive(28, 20'000);
  keys.data.insert(keys.data.end(), dense.data.begin(), dense.data.end());
  EXPECT_EQ(Filled("auto", keys).store->name(), "direct");
  // So many keys share the pages of 23 bits by chance.
  EXPECT_EQ(Filled("auto", KeySet::scattered(23, 100'000)).store->name(), "lock-free");
}

TEST(Stores, DirectSaysThatItHandedOverWideKeys) {
  EXPECT_EQ(Filled("direct", consecutive(30, 10)).store->name(), "direct");
  EXPECT_EQ(Filled("direct", consecutive(31, 10)).store->name(), "lock-free");
}

TEST(Stores, AKeyOfNoBitsIsOneNode) {
  for (const StoreType& type : builtin_stores()) {
    std::uint64_t keys[] = {0, 0};
    NodeId unused[] = {5, 6};
    NodeId ids[] = {0, 0};
    const auto memory = make_store_memory();
    EXPECT_EQ(type.make({1, 0, 1, memory.get()})->find_or_add({0, 2, keys, unused, ids}), 1) << type.name;
    EXPECT_EQ(ids[1], 5) << type.name;
  }
}

TEST(ConcurrentStores, AutoKeepsItsIdsWhileItChangesStore) {
  for (int round = 0; round < 10; ++round) {
    detail::StoreTrial trial(builtin_store("auto"), consecutive(25, 9000), 4);
    std::vector<std::future<void>> workers;
    for (unsigned worker = 0; worker < 4; ++worker) {
      workers.push_back(std::async(std::launch::async, [&, worker] { trial.look_up_range(worker, 0, 9000); }));
    }
    for (auto& worker : workers) EXPECT_NO_THROW(worker.get());
    EXPECT_NO_THROW(trial.finish());
  }
}

StoreType auto_within(std::size_t limit) {
  return {"auto", "", false,
          [=](const StoreSetup& setup) { return stores::make_auto(setup, {[=] { return limit / 3; }}); }};
}

std::string name_after(const KeySet& keys, std::size_t limit) {
  const auto memory = make_store_memory();
  const auto store = auto_within(limit).make({keys.words(), keys.bits, 1, memory.get()});
  std::vector<NodeId> unused(keys.size());
  std::vector<NodeId> ids(keys.size());
  std::iota(unused.begin(), unused.end(), 0);
  for (std::size_t first = 0; first + 500 <= keys.size(); first += 500) {
    store->find_or_add({0, 500, keys[first], &unused[first], &ids[first]});
  }
  return store->name();
}

TEST(Stores, AutoMovesToASmallerStoreWhenMemoryIsShort) {
  EXPECT_EQ(name_after(KeySet::scattered(40, 60'000), 30 << 20), "lock-free");
  EXPECT_EQ(name_after(KeySet::scattered(40, 60'000), 3 << 20), "compact");
  EXPECT_EQ(name_after(combinations(9, 3), 3 << 20), "tree");
}

TEST(ConcurrentStores, AutoKeepsItsIdsWhileItShrinks) {
  detail::StoreTrial trial(auto_within(3 << 20), KeySet::scattered(40, 60'000), 4);
  std::vector<std::future<void>> workers;
  for (unsigned worker = 0; worker < 4; ++worker) {
    workers.push_back(std::async(std::launch::async, [&, worker] { trial.look_up_range(worker, 0, 60'000); }));
  }
  for (auto& worker : workers) EXPECT_NO_THROW(worker.get());
  EXPECT_LT(trial.memory().held, 60'000 * 12);
  EXPECT_NO_THROW(trial.finish());
}

TEST(Stores, AutoGoesOnIfThereIsNoRoomForTheSmallerStore) {
  detail::StoreTrial trial(auto_within(3 << 20), KeySet::scattered(40, 60'000), 1);
  std::uint32_t place = 0;
  for (; trial.memory().held <= 1 << 20; ++place) trial.look_up(0, {&place, 1});
  trial.memory().cap = trial.memory().held + 50'000;
  EXPECT_NO_THROW(trial.look_up_range(0, 0, place));
  EXPECT_NO_THROW(trial.finish());
}

TEST(Stores, CompactHoldsAKeyOf40BitsAndItsIdInUnderNineBytes) {
  const Filled filled("compact", KeySet::scattered(40, 250'000));
  EXPECT_EQ(filled.nodes, 250'000);
  EXPECT_LT(filled.memory->bytes(), 250'000 * 9);
}

TEST(Stores, CompactKeepsTheGreatestIdsAndKeysThatComeInTheOrderOfTheirHashes) {
  KeySet listed{64, {}};
  Filled("compact", KeySet::scattered(64, 60'000)).store->for_each([&](const std::uint64_t* key, NodeId) {
    listed.data.push_back(*key);
  });
  const Filled again("compact", listed);
  EXPECT_EQ(again.nodes, 60'000);
  EXPECT_LT(again.memory->bytes(), 60'000 * 24);
  const std::uint64_t keys[] = {77, 77};
  const NodeId unused[] = {~NodeId{0} - 1, 0};
  NodeId ids[] = {0, 0};
  EXPECT_EQ(again.store->find_or_add({0, 2, keys, unused, ids}), 1);
  EXPECT_EQ(ids[1], unused[0]);
}

TEST(Stores, LockFreeTakesUnderAThirdOfTheBaselinesMemory) {
  const KeySet keys = consecutive(21, (1 << 17) + 1);
  EXPECT_LT(Filled("lock-free", keys).memory->bytes() * 3, Filled("tbb", keys).memory->bytes());
}

TEST(Stores, TreeHoldsWideKeysInUnderAThirdOfTheMemory) {
  for (const KeySet& keys : {combinations(8, 4), combinations(9, 3)}) {
    const Filled tree("tree", keys);
    EXPECT_EQ(tree.nodes, keys.size());
    EXPECT_LT(tree.memory->bytes() * 3, Filled("lock-free", keys).memory->bytes());
  }
}

TEST(Stores, FingerprintReportsTheBirthdayBoundAndListsNoKeys) {
  const Filled filled("fingerprint", KeySet::scattered(200, 1000));
  EXPECT_NEAR(filled.store->collision_chance() / (499'500 / 18446744073709551616.0), 1, 1e-9);
  EXPECT_THROW(filled.store->for_each([](const std::uint64_t*, NodeId) {}), InputError);
  EXPECT_EQ(Filled("lock-free", KeySet::scattered(200, 1000)).store->collision_chance(), 0);
}

TEST(Stores, CountingSeesEveryLookupAndChangesNoId) {
  KeySet keys = KeySet::scattered(20, 5000);
  const std::vector<std::uint64_t> again = keys.data;
  keys.data.insert(keys.data.end(), again.begin(), again.end());
  for (const char* name : {"lock-free", "direct", "compact", "tree", "striped", "fingerprint"}) {
    StoreCounters counters;
    EXPECT_EQ(Filled(name, keys, &counters).ids, Filled(name, keys).ids) << name;
    EXPECT_EQ(std::accumulate(counters.probes.begin(), counters.probes.end(), std::uint64_t{0}), 10'000) << name;
    EXPECT_GE(counters.slots_read, 10'000) << name;
    EXPECT_GT(counters.pauses, 0) << name;
    EXPECT_EQ(counters.contended, 0) << name;
  }
}

TEST(Stores, LockFreeListsEachKeyOnceInTheMiddleOfGrowing) {
  // The table of 2^18 slots is outgrown at 182,044 keys, and takes four calls to copy.
  detail::StoreTrial trial(builtin_store("lock-free"), KeySet::scattered(32, 183'000), 1);
  trial.look_up_range(0, 0, 182'040);
  const std::size_t before = trial.memory().held;
  for (std::uint32_t place = 182'040; trial.memory().held == before; ++place) trial.look_up(0, {&place, 1});
  EXPECT_GT(trial.memory().held, before * 5 / 2);
  EXPECT_NO_THROW(trial.check_contents());
  trial.look_up_range(0, 180'000, 183'000);
  EXPECT_LT(trial.memory().held, before * 5 / 2);
  EXPECT_NO_THROW(trial.finish());
}

TEST(Stores, LockFreeKeepsKeysThatAllHashToTheEndOfTheTable) {
  KeySet keys{64, {}};
  for (std::uint64_t key = 0; keys.size() < 300; ++key) {
    if (stores::hash_key(&key, 1) >> 54 == 0x3FF) keys.data.push_back(key);
  }
  detail::StoreTrial trial(builtin_store("lock-free"), keys, 1);
  for (int pass = 0; pass < 2; ++pass) EXPECT_NO_THROW(trial.look_up_range(0, 0, 300));
  EXPECT_NO_THROW(trial.finish());
}

TEST(Stores, KeysListedByOneTableEnterAnotherWithShortProbes) {
  for (const char* name : {"lock-free", "striped"}) {
    KeySet listed{64, {}};
    Filled(name, KeySet::scattered(64, 80'000)).store->for_each([&](const std::uint64_t* key, NodeId) {
      listed.data.push_back(*key);
    });
    StoreCounters counters;
    EXPECT_EQ(Filled(name, listed, &counters).nodes, 80'000);
    EXPECT_LT(counters.slots_read, 80'000 * 12) << name;
  }
}

}  // namespace
}  // namespace stcsp

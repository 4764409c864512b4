#include <gtest/gtest.h>

#include <algorithm>
#include <cstring>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "explore/registry/contract.hpp"

namespace stcsp {
namespace {

class WholeStoreContract : public testing::TestWithParam<std::string> {};
class ConcurrentStoreContract : public WholeStoreContract {};

TEST_P(ConcurrentStoreContract, HoldsUnderRaces) {
  EXPECT_EQ(detail::check_store_races(builtin_store(GetParam()), 8).failure, "");
}

TEST_P(WholeStoreContract, Holds) {
  const std::vector<ContractResult> results = check_store_contract(builtin_store(GetParam()));
  EXPECT_EQ(results.size(), builtin_store(GetParam()).lossy ? 4 : 5);
  for (const ContractResult& result : results) EXPECT_EQ(result.failure, "") << result.clause;
}

std::vector<std::string> builtin_names() {
  std::vector<std::string> names;
  for (const StoreType& type : builtin_stores()) names.push_back(type.name);
  return names;
}

std::string name_of_test(const testing::TestParamInfo<std::string>& test) {
  std::string name = test.param;
  std::replace(name.begin(), name.end(), '-', '_');
  return name;
}

INSTANTIATE_TEST_SUITE_P(Builtin, WholeStoreContract, testing::ValuesIn(builtin_names()), name_of_test);
INSTANTIATE_TEST_SUITE_P(Builtin, ConcurrentStoreContract, testing::ValuesIn(builtin_names()), name_of_test);

// A sound store behind a faulty find_or_add().
using Fault = std::function<std::size_t(Store& sound, const StoreSetup& setup, KeyBatch batch)>;

class FaultyStore final : public Store {
 public:
  FaultyStore(const StoreSetup& setup, Fault fault)
      : setup_(setup), sound_(builtin_store("lock-free").make(setup)), fault_(std::move(fault)) {}
  std::size_t find_or_add(const KeyBatch& batch) override { return fault_(*sound_, setup_, batch); }
  void for_each(const std::function<void(const std::uint64_t*, NodeId)>& visit) const override {
    sound_->for_each(visit);
  }

 private:
  StoreSetup setup_;
  std::unique_ptr<Store> sound_;
  Fault fault_;
};

StoreType faulty(const Fault& fault) {
  return {"faulty", "", false, [=](const StoreSetup& setup) { return std::make_unique<FaultyStore>(setup, fault); }};
}

std::string failure_of(const StoreType& type, const std::string& clause) {
  for (const ContractResult& result : check_store_contract(type, 2)) {
    if (result.clause.starts_with(clause)) return result.failure;
  }
  return "no such clause";
}

TEST(StoreContract, CatchesAWrongCountOfNewKeys) {
  const StoreType type =
      faulty([](Store& sound, const StoreSetup&, KeyBatch batch) { return sound.find_or_add(batch) / 2; });
  EXPECT_EQ(failure_of(type, "new keys"),
            "with keys of 1 bits, the number returned is not that of the unused ids taken, in their order");
}

TEST(StoreContract, CatchesAStoreThatComparesOnlyHalfAWord) {
  const StoreType type = faulty([](Store& sound, const StoreSetup& setup, KeyBatch batch) {
    std::vector<std::uint64_t> keys(batch.keys, batch.keys + batch.count * setup.key_words);
    for (std::uint64_t& word : keys) word &= 0xFFFFFFFF;
    batch.keys = keys.data();
    return sound.find_or_add(batch);
  });
  EXPECT_EQ(failure_of(type, "colliding"), "with keys of 64 bits, two keys were given one id");
}

TEST(StoreContract, CatchesAStoreWhoseWorkersDisagree) {
  const StoreType type = faulty([](Store& sound, const StoreSetup&, KeyBatch batch) {
    if (batch.worker == 0) return sound.find_or_add(batch);
    std::copy_n(batch.unused_ids, batch.count, batch.ids);
    return batch.count;
  });
  EXPECT_EQ(failure_of(type, "ids are unique"), "with keys of 20 bits, one key was given two ids");
}

TEST(StoreContract, CatchesAStoreThatAllocatesElsewhere) {
  const StoreType type{"elsewhere", "", false, [](StoreSetup setup) {
                         static struct Zeroed : std::pmr::memory_resource {
                           void* do_allocate(std::size_t bytes, std::size_t alignment) override {
                             return std::memset(std::pmr::new_delete_resource()->allocate(bytes, alignment), 0, bytes);
                           }
                           void do_deallocate(void* block, std::size_t bytes, std::size_t alignment) override {
                             std::pmr::new_delete_resource()->deallocate(block, bytes, alignment);
                           }
                           [[nodiscard]] bool do_is_equal(const memory_resource& other) const noexcept override {
                             return this == &other;
                           }
                         } elsewhere;
                         setup.memory = &elsewhere;
                         return builtin_store("lock-free").make(setup);
                       }};
  EXPECT_EQ(failure_of(type, "running out"),
            "with keys of 20 bits, it grew without memory from StoreSetup::memory, or hid the exception");
}

}  // namespace
}  // namespace stcsp

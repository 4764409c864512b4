#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "reduce/subsumption/field_order.hpp"

namespace stcsp::testing {
namespace {

// Two fields of 16 bits, in both of which more is better.
detail::FieldOrder plane_order() {
  DominanceRule rule;
  rule.fields = {{}, {"a", {0, 65535}, 0, 0, 65535, Better::More}, {"b", {0, 65535}, 0, 16, 65535, Better::More}};
  return {rule, 0};
}

bool add_point(FrontStore& store, std::uint64_t a, std::uint64_t b, Value cost = 0) {
  const std::uint64_t key = a | b << 16U;
  return store.insert({&key, cost});
}

TEST(FrontStores, KeepTheContract) {
  for (const DominanceType& type : builtin_dominance()) EXPECT_EQ(check_front_store(type.make_fronts), "") << type.name;
}

TEST(FrontStores, TheContractCatchesOneThatIgnoresTheOrder) {
  struct Stubborn final : FrontStore {
    explicit Stubborn(bool answer) : adds(answer) {}
    bool insert(const ReachedNode& /*node*/) override { return adds; }
    bool subsumed(const ReachedNode& /*node*/) override { return false; }
    bool adds;
  };
  const auto making = [](bool adds) {
    return [adds](const NodeOrder&, std::pmr::memory_resource*) { return std::make_unique<Stubborn>(adds); };
  };
  EXPECT_THAT(check_front_store(making(false)), ::testing::HasSubstr("refuses"));
  EXPECT_THAT(check_front_store(making(true)), ::testing::HasSubstr("again"));
}

TEST(FrontStores, AFrontThatSparesNodesGrowsAndOverlooksNone) {
  const detail::FieldOrder order = plane_order();
  for (const DominanceType& type : builtin_dominance()) {
    const std::unique_ptr<FrontStore> store = type.make_fronts(order, std::pmr::new_delete_resource());
    for (std::uint64_t count = 0; count < 500; ++count) {
      const std::uint64_t a = 2 + count * 263 % 500 * 2;
      ASSERT_TRUE(add_point(*store, a, 2000 - a));
      ASSERT_FALSE(add_point(*store, a - 1, 2000 - a)) << type.name;
    }
    for (std::uint64_t a = 2; a <= 1000; a += 2) ASSERT_FALSE(add_point(*store, a, 1999 - a)) << type.name;
    EXPECT_TRUE(add_point(*store, 1, 1, -1));
  }
}

TEST(FrontStores, AFrontThatSparesNothingStillKnowsItsKeys) {
  const detail::FieldOrder order = plane_order();
  for (const DominanceType& type : builtin_dominance()) {
    const std::unique_ptr<FrontStore> store = type.make_fronts(order, std::pmr::new_delete_resource());
    for (const bool first : {true, false}) {
      for (std::uint64_t a = 0; a < 5000; ++a) ASSERT_EQ(add_point(*store, a, 5000 - a), first) << type.name;
    }
  }
}

}  // namespace
}  // namespace stcsp::testing

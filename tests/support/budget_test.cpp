#include "support/budget.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>

namespace stcsp::detail {
namespace {

using ::testing::EndsWith;
using ::testing::ThrowsMessage;

TEST(Budget, NoCauseHidesAConditionThatStillHolds) {
  const std::atomic<bool> cancel{true};
  Budget budget({.cancel = &cancel});
  budget.set_condition("the disk is full", true);
  budget.set_condition("the search pauses", true);
  budget.name_cause("x is wide");
  budget.set_condition("the search pauses", false);
  EXPECT_THAT([&] { budget.poll(); }, ThrowsMessage<Stopped>(EndsWith("cancelled; the disk is full; x is wide")));
}

}  // namespace
}  // namespace stcsp::detail

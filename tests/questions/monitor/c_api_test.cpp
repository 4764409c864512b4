#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <string>

#include "harness/temporary_folder.hpp"
#include "stcsp/stcsp.h"

namespace stcsp::testing {
namespace {

class FollowingInC : public ::testing::Test {
 protected:
  void SetUp() override {
    ASSERT_EQ(stcsp_model_parse(context, "var x : [0, 9]; eventually x eq 6; next x >= x;", &model), STCSP_OK);
  }
  void TearDown() override {
    stcsp_model_free(model);
    stcsp_context_free(context);
  }

  stcsp_context* context = stcsp_context_new();
  stcsp_model* model = nullptr;
};

TEST_F(FollowingInC, ATraceOrALogGetsItsVerdictAndItsBrokenConstraint) {
  const std::array<int64_t, 3> values{1, 6, 2};
  stcsp_check_result result;
  ASSERT_EQ(stcsp_check(context, model, values.data(), 1, 1, nullptr, &result), STCSP_OK);
  EXPECT_EQ(result.verdict, STCSP_SOLUTION);
  ASSERT_EQ(stcsp_check(context, model, values.data(), 3, 0, nullptr, &result), STCSP_OK);
  EXPECT_THAT(result, ::testing::FieldsAre(STCSP_VIOLATION, 2U, 1, ::testing::HasSubstr("next x >= x")));
  ASSERT_EQ(stcsp_check(context, model, values.data(), 3, 0, "x", &result), STCSP_OK);
  EXPECT_EQ(result.verdict, STCSP_PREFIX);
  EXPECT_EQ(stcsp_check(context, model, nullptr, 1, 0, nullptr, &result), STCSP_BAD_INPUT);

  const TemporaryFolder folder;
  const std::string path = folder.write("log.csv", "_sample,x\n0,1\n1,7\n");
  std::string verdicts;
  const auto note = [](const stcsp_check_result* found, void* text) {
    *static_cast<std::string*>(text) += found->verdict == STCSP_PREFIX ? '+' : '-';
  };
  EXPECT_EQ(stcsp_check_log(context, model, path.c_str(), nullptr, note, &verdicts), STCSP_OK);
  stcsp_automaton* automaton = nullptr;
  ASSERT_EQ(stcsp_solve(context, model, &automaton), STCSP_OK);
  EXPECT_EQ(stcsp_automaton_check_log(context, automaton, path.c_str(), nullptr, note, &verdicts), STCSP_OK);
  stcsp_automaton_free(automaton);
  EXPECT_EQ(verdicts, "+-+-");
}

TEST_F(FollowingInC, AMonitorIsFedCopiedAndAsked) {
  stcsp_monitor* monitor = nullptr;
  stcsp_monitor* copy = nullptr;
  ASSERT_EQ(stcsp_monitor_new(context, model, nullptr, &monitor), STCSP_OK);
  const std::array<int64_t, 3> values{6, 7, 2};
  EXPECT_EQ(stcsp_monitor_copy(context, monitor, &copy), STCSP_OK);
  EXPECT_EQ(stcsp_monitor_feed(context, monitor, values.data()), STCSP_OK);
  EXPECT_TRUE(stcsp_monitor_goals_met(monitor));
  stcsp_range next{};
  const auto keep = [](size_t, const stcsp_range* ranges, size_t, void* kept) {
    *static_cast<stcsp_range*>(kept) = *ranges;
  };
  EXPECT_EQ(stcsp_monitor_next_values(context, monitor, keep, &next), STCSP_OK);
  EXPECT_THAT(next, ::testing::FieldsAre(6, 9));
  EXPECT_EQ(stcsp_monitor_feed(context, monitor, &values[2]), STCSP_OK);
  EXPECT_FALSE(stcsp_monitor_alive(monitor));
  EXPECT_EQ(stcsp_monitor_time(monitor), 1U);
  bool goes_on = true;
  EXPECT_EQ(stcsp_monitor_feed(context, copy, &values[1]), STCSP_OK);
  EXPECT_EQ(stcsp_monitor_can_continue(context, copy, &goes_on), STCSP_OK);
  EXPECT_FALSE(goes_on);
  EXPECT_EQ(stcsp_monitor_feed(context, nullptr, values.data()), STCSP_BAD_INPUT);
  stcsp_monitor_free(copy);
  stcsp_monitor_free(monitor);
}

TEST_F(FollowingInC, ANodeAdvancesByALetter) {
  stcsp_node* node = nullptr;
  ASSERT_EQ(stcsp_node_initial(context, model, &node), STCSP_OK);
  int accepting = 0;
  const auto count = [](const stcsp_node* child, const stcsp_range*, void* total) {
    *static_cast<int*>(total) += stcsp_node_accepting(child) ? 1 : 0;
    return true;
  };
  for (const int64_t value : {5, 6, 10})
    EXPECT_EQ(stcsp_node_after(context, node, &value, count, &accepting), STCSP_OK);
  EXPECT_EQ(accepting, 1);
  stcsp_node_free(node);
}

}  // namespace
}  // namespace stcsp::testing

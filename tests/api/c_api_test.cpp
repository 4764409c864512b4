#include <gtest/gtest.h>

#include <cmath>
#include <memory>
#include <stdexcept>

#include "harness/models.hpp"
#include "harness/temporary_folder.hpp"
#include "stcsp/stcsp.h"

namespace stcsp::testing {
namespace {

class CApi : public ::testing::Test {
 protected:
  ~CApi() override {
    // The context goes first, as handles may be freed in any order.
    stcsp_context_free(context);
    stcsp_model_free(model);
    stcsp_automaton_free(automaton);
    stcsp_trace_free(trace);
    stcsp_node_free(node);
  }

  void parse(const std::string& text) {
    ASSERT_EQ(stcsp_model_parse(context, text.c_str(), &model), STCSP_OK) << message();
  }
  stcsp_status solve() {
    stcsp_automaton_free(automaton);
    return stcsp_solve(context, model, &automaton);
  }
  std::string count(const stcsp_automaton* counted, std::uint64_t length) {
    const char* digits = nullptr;
    return stcsp_automaton_count(context, counted, length, &digits) == STCSP_OK ? digits : message();
  }
  std::uint64_t statistic(const char* name) {
    std::uint64_t value = 0;
    EXPECT_EQ(stcsp_statistic(context, name, &value), STCSP_OK);
    return value;
  }
  [[nodiscard]] std::string message() const { return stcsp_error_message(context); }

  stcsp_context* context = stcsp_context_new();
  stcsp_model* model = nullptr;
  stcsp_automaton* automaton = nullptr;
  stcsp_trace* trace = nullptr;
  stcsp_node* node = nullptr;
};

TEST_F(CApi, AnAutomatonCanBeWalked) {
  parse("var x : [0, 9]; x > 2; 1 until x eq 9;");
  ASSERT_EQ(solve(), STCSP_OK);
  EXPECT_EQ(stcsp_automaton_variable_count(automaton), 1U);
  EXPECT_STREQ(stcsp_automaton_variable(automaton, 0).name, "x");
  EXPECT_EQ(stcsp_automaton_variable(automaton, 1).name, nullptr);
  const std::uint32_t start = stcsp_automaton_initial(automaton);
  EXPECT_FALSE(stcsp_automaton_accepting(automaton, start));

  std::int64_t letters = 0;
  const auto add_letters = [](std::uint32_t, const stcsp_range* values, void* sum) {
    *static_cast<std::int64_t*>(sum) += values[0].max - values[0].min + 1;
    return true;
  };
  EXPECT_EQ(stcsp_automaton_edges(context, automaton, start, add_letters, &letters), STCSP_OK);
  EXPECT_EQ(letters, 7);

  std::uint32_t after = 0;
  const std::int64_t goal = 9;
  const std::int64_t too_small = 2;
  EXPECT_EQ(stcsp_automaton_after(context, automaton, start, &goal, &after), STCSP_OK);
  EXPECT_TRUE(stcsp_automaton_accepting(automaton, after));
  EXPECT_EQ(stcsp_automaton_after(context, automaton, start, &too_small, &after), STCSP_OK);
  EXPECT_EQ(after, STCSP_NO_STATE);
  EXPECT_EQ(stcsp_automaton_after(context, automaton, after, &goal, &after), STCSP_BAD_INPUT);
  EXPECT_EQ(count(automaton, 30), "22539340290692258087863249");  // 7^30
}

TEST_F(CApi, AnAutomatonSurvivesMinimisingSavingAndLoading) {
  const TemporaryFolder folder;
  ASSERT_EQ(stcsp_define(context, "N", 3), STCSP_OK);
  ASSERT_EQ(stcsp_model_load(context, folder.write("flags.csp", flags_text(20)).c_str(), &model), STCSP_OK);
  EXPECT_EQ(stcsp_model_variable_count(model), 4U);
  EXPECT_EQ(stcsp_model_variable(model, 0).range.max, 2);
  ASSERT_EQ(stcsp_set_store(context, "tbb"), STCSP_OK);
  ASSERT_EQ(stcsp_set_threads(context, 2), STCSP_OK);
  ASSERT_EQ(solve(), STCSP_OK);
  EXPECT_EQ(statistic("nodes"), 9U);

  const std::string path = folder.path("flags.json");
  stcsp_automaton* other = nullptr;
  ASSERT_EQ(stcsp_automaton_minimize(context, automaton, &other), STCSP_OK);
  EXPECT_EQ(stcsp_automaton_save(context, other, path.c_str(), "json"), STCSP_OK);
  EXPECT_EQ(stcsp_automaton_save(context, other, path.c_str(), "png"), STCSP_BAD_INPUT);
  stcsp_automaton_free(other);
  ASSERT_EQ(stcsp_automaton_load(context, path.c_str(), &other), STCSP_OK);
  EXPECT_EQ(stcsp_automaton_state_count(other), 8U);
  EXPECT_EQ(count(other, 4), "81");
  stcsp_automaton_free(other);
}

TEST_F(CApi, DefinesCanBeTakenBack) {
  const TemporaryFolder folder;
  const std::string path = folder.write("plain.csp", "var x : [0, 1];");
  ASSERT_EQ(stcsp_define(context, "N", 3), STCSP_OK);
  EXPECT_EQ(stcsp_model_load(context, path.c_str(), &model), STCSP_BAD_INPUT);
  stcsp_clear_defines(context);
  EXPECT_EQ(stcsp_model_load(context, path.c_str(), &model), STCSP_OK);
}

TEST_F(CApi, APlanHasAValueAtEveryTime) {
  parse(counter_text(5) + "1 until x eq 3;");
  ASSERT_EQ(stcsp_plan(context, model, &trace), STCSP_OK);
  EXPECT_EQ(stcsp_trace_goal_time(trace), 3);
  EXPECT_EQ(stcsp_trace_loop_length(trace), 5U);
  for (const std::uint64_t time : {0ULL, 4ULL, 1'000'000'000'002ULL}) {
    EXPECT_EQ(stcsp_trace_values(trace, time)[0], static_cast<std::int64_t>(time % 5));
  }
}

TEST_F(CApi, AnUnsatisfiableModelIsNoFailure) {
  parse("var x : [0, 1]; x > 1;");
  ASSERT_EQ(solve(), STCSP_OK);
  EXPECT_EQ(stcsp_automaton_initial(automaton), STCSP_NO_STATE);
  EXPECT_EQ(stcsp_exists(context, model, &trace), STCSP_OK);
  EXPECT_EQ(trace, nullptr);
}

TEST_F(CApi, APredicateSeesItsOperands) {
  parse("var x : [0, 6]; first x == 1;");
  const stcsp_operand operands[] = {{"x", 0}, {"x", 1}};
  std::int64_t factor = 3;
  const auto multiplies = [](const std::int64_t* values, std::size_t, void* by) {
    return values[1] == values[0] * *static_cast<std::int64_t*>(by) % 7;
  };
  const stcsp_operand unknown{"y", 0};
  EXPECT_EQ(stcsp_model_post_predicate(context, model, &unknown, 1, multiplies, &factor), STCSP_BAD_INPUT);
  ASSERT_EQ(stcsp_model_post_predicate(context, model, operands, 2, multiplies, &factor), STCSP_OK);
  ASSERT_EQ(stcsp_exists(context, model, &trace), STCSP_OK);
  std::vector<std::int64_t> powers(7);
  for (std::size_t time = 0; time < powers.size(); ++time) powers[time] = stcsp_trace_values(trace, time)[0];
  EXPECT_EQ(powers, (std::vector<std::int64_t>{1, 3, 2, 6, 4, 5, 1}));
}

TEST_F(CApi, SteppingComesBackToAnEqualNode) {
  parse(counter_text(3));
  ASSERT_EQ(stcsp_node_initial(context, model, &node), STCSP_OK);
  struct Path {
    stcsp_context* context;
    std::vector<std::shared_ptr<stcsp_node>> nodes;
    std::vector<std::int64_t> values;
  } path{context};
  const auto keep = [](const stcsp_node* child, const stcsp_range* values, void* user) {
    auto& kept = *static_cast<Path*>(user);
    stcsp_node* copy = nullptr;
    EXPECT_EQ(stcsp_node_copy(kept.context, child, &copy), STCSP_OK);
    kept.nodes.emplace_back(copy, stcsp_node_free);
    kept.values.push_back(values[0].min);
    return true;
  };
  for (int time = 0; time < 4; ++time) {
    ASSERT_EQ(stcsp_node_children(context, time == 0 ? node : path.nodes.back().get(), keep, &path), STCSP_OK);
  }
  ASSERT_EQ(path.values, (std::vector<std::int64_t>{0, 1, 2, 0}));
  EXPECT_TRUE(stcsp_node_accepting(node));
  EXPECT_FALSE(stcsp_node_equal(path.nodes[0].get(), path.nodes[1].get()));
  EXPECT_TRUE(stcsp_node_equal(path.nodes[0].get(), path.nodes[3].get()));
  EXPECT_EQ(stcsp_node_hash(path.nodes[0].get()), stcsp_node_hash(path.nodes[3].get()));
}

TEST_F(CApi, ABadModelGivesAMessageWithItsPlace) {
  EXPECT_EQ(stcsp_model_parse(context, "var x : [0, 1];\ny == 1;", &model), STCSP_BAD_INPUT);
  EXPECT_EQ(model, nullptr);
  EXPECT_TRUE(message().starts_with("<text>:2:1: error: ")) << message();
  parse("var x : [0, 1];");
  EXPECT_EQ(message(), "");
}

TEST_F(CApi, BadArgumentsAreRefused) {
  std::uint64_t value = 0;
  EXPECT_EQ(stcsp_solve(nullptr, nullptr, &automaton), STCSP_BAD_INPUT);
  EXPECT_EQ(stcsp_solve(context, nullptr, &automaton), STCSP_BAD_INPUT);
  EXPECT_EQ(message(), "the argument 'model' is NULL");
  EXPECT_EQ(stcsp_model_parse(context, "", nullptr), STCSP_BAD_INPUT);
  EXPECT_EQ(stcsp_set_prefix(context, 0), STCSP_BAD_INPUT);
  EXPECT_EQ(stcsp_set_store(context, "none"), STCSP_BAD_INPUT);
  EXPECT_EQ(stcsp_set_time_limit(context, NAN), STCSP_BAD_INPUT);
  EXPECT_EQ(stcsp_statistic(context, "none", &value), STCSP_BAD_INPUT);
  EXPECT_EQ(stcsp_automaton_state_count(nullptr), 0U);
  EXPECT_EQ(stcsp_trace_values(nullptr, 0), nullptr);
}

TEST_F(CApi, EachLimitHasItsStatus) {
  parse(flags_text(30));
  stcsp_set_node_limit(context, 1000);
  EXPECT_EQ(solve(), STCSP_NODE_LIMIT);
  EXPECT_EQ(automaton, nullptr);
  EXPECT_GT(statistic("nodes"), 1000U);
  stcsp_set_node_limit(context, 0);
  stcsp_set_time_limit(context, 0.01);
  EXPECT_EQ(solve(), STCSP_TIME_LIMIT);
  stcsp_set_time_limit(context, 0);
  stcsp_set_memory_limit(context, 1);
  EXPECT_EQ(solve(), STCSP_MEMORY_LIMIT);
  stcsp_set_memory_limit(context, 0);
  stcsp_set_cancelled(context, true);
  EXPECT_EQ(solve(), STCSP_CANCELLED);
}

TEST_F(CApi, ACallbackCanCancelAndItsExceptionStaysInside) {
  parse(flags_text(4));
  const stcsp_progress_callback refuse = [](const stcsp_progress*, void*) { return false; };
  const stcsp_progress_callback raise = [](const stcsp_progress*, void*) -> bool { throw std::domain_error("host"); };
  stcsp_set_progress(context, refuse, nullptr);
  EXPECT_EQ(solve(), STCSP_CANCELLED);
  stcsp_set_progress(context, raise, nullptr);
  EXPECT_EQ(solve(), STCSP_FAILED);
  EXPECT_EQ(message(), "host");
  stcsp_set_progress(context, nullptr, nullptr);
  EXPECT_EQ(solve(), STCSP_OK);
}

}  // namespace
}  // namespace stcsp::testing

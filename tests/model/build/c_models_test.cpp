// Labels, assertions, decimals and negative costs, through the C API.
#include <gtest/gtest.h>

#include <string>

#include "stcsp/stcsp.h"

namespace stcsp::testing {
namespace {

class CModels : public ::testing::Test {
 protected:
  void read(const char* text) {
    ASSERT_EQ(stcsp_model_parse(context, text, &model), STCSP_OK) << stcsp_error_message(context);
  }
  void TearDown() override {
    stcsp_trace_free(trace);
    stcsp_model_free(model);
    stcsp_context_free(context);
  }

  stcsp_context* context = stcsp_context_new();
  stcsp_model* model = nullptr;
  stcsp_trace* trace = nullptr;
};

TEST_F(CModels, ALabelNamesOneConstraintAndAnAssertionChangesNoSolution) {
  read("var x : [0, 3];");
  const stcsp_operand x{"x", 0};
  const auto below_two = [](const int64_t* values, size_t, void*) { return values[0] < 2; };
  const auto above_two = [](const int64_t* values, size_t, void*) { return values[0] > 2; };
  const auto conflict = [&] {
    std::string text;
    const auto collect = [](const stcsp_constraint* found, void* user) {
      *static_cast<std::string*>(user) +=
          std::string(found->file) + ':' + std::to_string(found->line) + ' ' + found->text + ';';
    };
    EXPECT_EQ(stcsp_explain(context, model, collect, &text), STCSP_OK);
    return text;
  };
  ASSERT_EQ(stcsp_model_label_next(context, model, "small", "host.c", 7), STCSP_OK);
  ASSERT_EQ(stcsp_model_post_predicate(context, model, &x, 1, below_two, nullptr), STCSP_OK);
  ASSERT_EQ(stcsp_model_assert_predicate(context, model, &x, 1, above_two, nullptr), STCSP_OK);
  EXPECT_EQ(conflict(), "");
  ASSERT_EQ(stcsp_model_post_predicate(context, model, &x, 1, above_two, nullptr), STCSP_OK);
  EXPECT_EQ(conflict(), "host.c:7 small;:0 constraint 2;");
}

TEST_F(CModels, DecimalsAreScaledAndACostMayBeNegative) {
  read("var x : [0.0, 0.9]; first x == 0; eventually x eq 0.3; maximize x - 0.25;");
  EXPECT_EQ(stcsp_model_variable_places(model, 0), 1U);
  const stcsp_operand x{"x", 0};
  const auto step = [](const int64_t* values, size_t, void*) { return (values[0] + 1) % 10; };
  ASSERT_EQ(stcsp_model_post_function(context, model, {"x", 1}, {0, 9}, &x, 1, step, nullptr), STCSP_OK);
  ASSERT_EQ(stcsp_plan(context, model, &trace), STCSP_OK) << stcsp_error_message(context);
  int64_t total = 0;
  unsigned places = 0;
  ASSERT_TRUE(stcsp_trace_signed_cost(trace, &total, nullptr, &places));
  EXPECT_EQ(total, -45);
  EXPECT_EQ(places, 2U);
}

}  // namespace
}  // namespace stcsp::testing

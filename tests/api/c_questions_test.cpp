// The C API's questions, and what a host adds to a model through it.
#include <gtest/gtest.h>

#include <array>
#include <memory>
#include <string>
#include <vector>

#include "harness/temporary_folder.hpp"
#include "stcsp/stcsp.h"

namespace stcsp::testing {
namespace {

class CQuestions : public ::testing::Test {
 protected:
  // Keeps a handle until the test ends.
  template <class Handle>
  Handle* keep(stcsp_status status, Handle* const& handle, void (*release)(Handle*)) {
    EXPECT_EQ(status, STCSP_OK) << stcsp_error_message(context);
    handles_.push_back(std::shared_ptr<Handle>(handle, release));
    return handle;
  }
  stcsp_model* model_of(const char* text) {
    stcsp_model* model = nullptr;
    return keep(stcsp_model_parse(context, text, &model), model, stcsp_model_free);
  }
  stcsp_automaton* solved(const stcsp_model* model) {
    stcsp_automaton* automaton = nullptr;
    return keep(stcsp_solve(context, model, &automaton), automaton, stcsp_automaton_free);
  }
  stcsp_trace* difference(const stcsp_automaton* first, const char* second, bool* in_first = nullptr) {
    stcsp_trace* trace = nullptr;
    return keep(stcsp_equal(context, first, solved(model_of(second)), false, &trace, in_first), trace,
                stcsp_trace_free);
  }
  static void collect(const stcsp_constraint* constraint, void* text) {
    *static_cast<std::string*>(text) += std::to_string(constraint->line) + ": " + constraint->text + "\n";
  }

  std::unique_ptr<stcsp_context, void (*)(stcsp_context*)> owner{stcsp_context_new(), stcsp_context_free};
  stcsp_context* context = owner.get();

 private:
  std::vector<std::shared_ptr<void>> handles_;
};

TEST_F(CQuestions, ComparisonsGiveATraceThatTellsTwoAutomataApart) {
  const stcsp_automaton* low = solved(model_of("var x : [0, 9]; x == 2;"));
  const stcsp_automaton* wider = solved(model_of("var x : [0, 9]; x == first x; x eq 2 or x eq 5;"));
  EXPECT_EQ(difference(low, "var x : [2, 2];"), nullptr);
  bool in_first = false;
  EXPECT_EQ(stcsp_trace_values(difference(wider, "var x : [2, 2];", &in_first), 7)[0], 5);
  EXPECT_TRUE(in_first);
  stcsp_trace* missing = nullptr;
  EXPECT_EQ(keep(stcsp_includes(context, wider, low, false, &missing), missing, stcsp_trace_free), nullptr);
  EXPECT_EQ(
      stcsp_trace_values(keep(stcsp_includes(context, low, wider, true, &missing), missing, stcsp_trace_free), 0)[0],
      5);
  EXPECT_EQ(stcsp_includes(context, low, nullptr, false, &missing), STCSP_BAD_INPUT);
}

TEST_F(CQuestions, SamplesAreFinitePrefixesAndValuesAreCounted) {
  const stcsp_model* model = model_of("var x : [0, 9]; var y : [0, 1]; first x == 3; next x == (x + 2) % 10;");
  std::vector<int64_t> seen;
  const auto note_last = [](const stcsp_trace* trace, void* list) {
    EXPECT_EQ(stcsp_trace_values(trace, 3), nullptr);
    static_cast<std::vector<int64_t>*>(list)->push_back(stcsp_trace_values(trace, 2)[0]);
  };
  EXPECT_EQ(stcsp_sample(context, solved(model), 3, false, 2, 1, note_last, &seen), STCSP_OK);
  const auto note_gaps = [](size_t /*variable*/, const stcsp_range* /*ranges*/, size_t count, void* list) {
    static_cast<std::vector<int64_t>*>(list)->push_back(static_cast<int64_t>(count));
  };
  EXPECT_EQ(stcsp_values_taken(context, solved(model), note_gaps, &seen), STCSP_OK);
  EXPECT_EQ(seen, (std::vector<int64_t>{7, 7, 5, 1}));
  const char* count = nullptr;
  EXPECT_EQ(stcsp_count_values(context, model, std::array{"x", "y"}.data(), 2, &count), STCSP_OK);
  EXPECT_STREQ(count, "10");
}

TEST_F(CQuestions, ConflictsAndDefeatsNameTheirConstraints) {
  std::string text;
  EXPECT_EQ(stcsp_explain(context, model_of("var x : [0, 9];\nx > 5;\nx != 7;\nx < 3;"), collect, &text), STCSP_OK);
  EXPECT_EQ(text, "2: x > 5;\n4: x < 3;\n");
  text.clear();
  const stcsp_model* game = model_of("var a : bool; var b : bool;\na == b;");
  const char* input = "a";
  stcsp_trace* play = nullptr;
  EXPECT_EQ(keep(stcsp_explain_defeat(context, game, &input, 1, false, collect, &text, &play), play, stcsp_trace_free),
            nullptr);
  EXPECT_NE(keep(stcsp_explain_defeat(context, game, &input, 1, true, collect, &text, &play), play, stcsp_trace_free),
            nullptr);
  EXPECT_EQ(text, "2: a == b;\n");
}

TEST_F(CQuestions, AFunctionIsAPlantAndAPlanHasItsCost) {
  stcsp_model* model = model_of("var x : [0, 9]; var u : [0, 3]; first x == 0; eventually x eq 6; minimize u * u + 3;");
  const std::array<stcsp_operand, 2> operands{{{"x", 0}, {"u", 0}}};
  const auto plant = [](const int64_t* values, size_t /*count*/, void* /*user*/) { return values[0] + values[1]; };
  ASSERT_EQ(stcsp_model_post_function(context, model, {"x", 1}, {0, 12}, operands.data(), 2, plant, nullptr), STCSP_OK);
  stcsp_trace* plan = nullptr;
  uint64_t total = 0;
  uint64_t steps = 0;
  ASSERT_TRUE(stcsp_trace_cost(keep(stcsp_plan(context, model, &plan), plan, stcsp_trace_free), &total, &steps));
  EXPECT_EQ(total, 21U);
  EXPECT_EQ(steps, 1U);
  EXPECT_FALSE(stcsp_trace_cost(keep(stcsp_exists(context, model, &plan), plan, stcsp_trace_free), &total, &steps));
}

TEST_F(CQuestions, AHostsAutomatonIsSavedInBinaryAndPosted) {
  const stcsp_variable variable{"v", {0, 1}};
  const std::array accepting{true, true};
  const std::array<stcsp_range, 2> values{{{0, 0}, {1, 1}}};
  const std::array<stcsp_edge, 2> edges{{{0, 1, values.data()}, {1, 0, &values[1]}}};
  stcsp_automaton* built = nullptr;
  EXPECT_EQ(stcsp_automaton_build(context, &variable, 1, accepting.data(), 2, edges.data(), 1, &built),
            STCSP_BAD_INPUT);
  keep(stcsp_automaton_build(context, &variable, 1, accepting.data(), 2, edges.data(), 2, &built), built,
       stcsp_automaton_free);
  const TemporaryFolder folder;
  ASSERT_EQ(stcsp_automaton_save(context, built, folder.path("blink").c_str(), "stcsp"), STCSP_OK);
  keep(stcsp_automaton_load(context, folder.path("blink").c_str(), &built), built, stcsp_automaton_free);
  stcsp_model* model = model_of("var x : [0, 5];");
  ASSERT_EQ(stcsp_model_post_automaton(context, model, built, std::array{"x"}.data(), 1), STCSP_OK);
  EXPECT_EQ(difference(solved(model), "var x : [0, 1]; first x == 0; next x != x;"), nullptr);
}

}  // namespace
}  // namespace stcsp::testing

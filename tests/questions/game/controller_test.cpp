// Stepping the strategies of each engine, from C++ and from C.
#include "stcsp/controller.hpp"

#include <array>

#include "harness/automaton_checks.hpp"
#include "harness/program.hpp"
#include "stcsp/stcsp.h"

namespace stcsp::testing {
namespace {

class Controllers : public ::testing::TestWithParam<const char*> {
 protected:
  static Controller controller_for(const Model& model, const Game& game) {
    Options options;
    options.engine = engine_named(GetParam()).value_or(Engine::Auto);
    return Controller(control(model, game, options, StrategyForm::Any));
  }
};

TEST_P(Controllers, KeepTheTankWithinItsBoundsAndRefuseALeak) {
  Controller pump = controller_for(load_model(source_path("examples/tank.csp")), {{"level"}});
  EXPECT_EQ(pump.outputs().at(0).name, "pump");
  Random random(1);
  std::array<Value, 1> level{50};
  std::array<Value, 1> rate{0};
  for (int time = 0; time < 600; ++time) {
    const Value before = rate[0];
    ASSERT_TRUE(pump.step(level, rate)) << time;
    ASSERT_TRUE(level[0] >= 10 && level[0] <= 90 && std::abs(rate[0] - before) <= 1) << time;
    level[0] += rate[0] - (time < 200 ? 4 : time < 400 ? 0 : random.between(0, 4));
  }
  EXPECT_FALSE(pump.step(std::array{level[0] - 5}, rate));
  EXPECT_TRUE(Controller(pump).step(level, rate));
  pump.reset();
  EXPECT_FALSE(pump.step(std::array<Value, 1>{49}, rate));
  EXPECT_TRUE(pump.step(std::array<Value, 1>{50}, rate));
  EXPECT_THAT(refusal_of([&] { (void)pump.step({}, rate); }), HasSubstr("1 inputs, not 0"));
  EXPECT_THAT(refusal_of([&] { pump.choose(rate); }), HasSubstr("must see the inputs"));
}

TEST_P(Controllers, WorkFromC) {
  const TemporaryFolder folder;
  const std::string path = folder.write("m.csp", "var a : [0, 9]; var x : [0, 9]; x == 7 fby a; eventually x le 9;");
  stcsp_context* context = stcsp_context_new();
  stcsp_model* model = nullptr;
  ASSERT_EQ(stcsp_model_load(context, path.c_str(), &model), STCSP_OK);
  EXPECT_EQ(stcsp_set_engine(context, "steam"), STCSP_BAD_INPUT);
  EXPECT_EQ(stcsp_set_engine(context, GetParam()), STCSP_OK);
  const std::array names{"a", "x"};
  stcsp_controller* controller = nullptr;
  EXPECT_EQ(stcsp_control(context, model, names.data(), 2, true, &controller), STCSP_OK);
  EXPECT_EQ(controller, nullptr);
  ASSERT_EQ(stcsp_control(context, model, names.data(), 1, true, &controller), STCSP_OK);
  EXPECT_EQ(stcsp_controller_input_count(controller) + stcsp_controller_output_count(controller), 2);
  EXPECT_STREQ(stcsp_controller_input(controller, 0).name, "a");
  EXPECT_STREQ(stcsp_controller_output(controller, 0).name, "x");

  const std::int64_t input = 3;
  std::int64_t output = 0;
  bool stepped = false;
  EXPECT_EQ(stcsp_controller_step(context, controller, nullptr, &output, &stepped), STCSP_BAD_INPUT);
  EXPECT_EQ(stcsp_controller_step(context, controller, &input, &output, &stepped), STCSP_OK);
  EXPECT_TRUE(stepped && output == 7 && stcsp_controller_accepting(controller));
  stcsp_controller* copy = nullptr;
  EXPECT_EQ(stcsp_controller_copy(context, controller, &copy), STCSP_OK);
  stcsp_controller_reset(controller);
  for (const auto& [each, expected] : {std::pair{copy, 3}, std::pair{controller, 7}}) {
    EXPECT_EQ(stcsp_controller_choose(context, each, &output), STCSP_OK);
    EXPECT_EQ(output, expected);
    stcsp_controller_free(each);
  }
  EXPECT_EQ(stcsp_controller_new(context, nullptr, &copy), STCSP_BAD_INPUT);
  stcsp_model_free(model);
  stcsp_context_free(context);
}

INSTANTIATE_TEST_SUITE_P(Engines, Controllers, ::testing::Values("explicit", "bdd"));

TEST(ControllerSources, MustBeStrategies) {
  EXPECT_THAT(refusal_of([] { Controller{wait_for_nine()}; }), HasSubstr("names no inputs"));
  EXPECT_THAT(refusal_of([] { Controller{ControlResult{}}; }), HasSubstr("uncontrollable"));
}

}  // namespace
}  // namespace stcsp::testing

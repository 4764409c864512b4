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

INSTANTIATE_TEST_SUITE_P(Engines, Controllers, ::testing::Values("explicit", "bdd"));

TEST(ControllerSources, MustBeStrategies) {
  EXPECT_THAT(refusal_of([] { Controller{wait_for_nine()}; }), HasSubstr("names no inputs"));
  EXPECT_THAT(refusal_of([] { Controller{ControlResult{}}; }), HasSubstr("uncontrollable"));
}

}  // namespace
}  // namespace stcsp::testing

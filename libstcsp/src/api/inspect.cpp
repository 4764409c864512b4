#include "stcsp/inspect.hpp"

#include <utility>

#include "engines/call.hpp"
#include "normalise/pass_list.hpp"
#include "normalise/print/system_text.hpp"
#include "step/print/step_text.hpp"

namespace stcsp {

std::vector<OptionalPass> optional_passes() {
  std::vector<OptionalPass> passes;
  for (const detail::Pass& pass : detail::kPasses) {
    if (pass.optional) passes.push_back({std::string(pass.name), std::string(pass.reason)});
  }
  return passes;
}

std::string describe_system(const Model& model, const Options& options) {
  std::string text;
  detail::run_call(options, [&](detail::Budget& budget, Statistics&) {
    budget.begin_phase("normalise");
    text = detail::system_text(detail::normalise(model.data(), {.passes = {options.disabled_passes}}, budget),
                               model.data().streams(), budget);
  });
  return text;
}

std::string describe_step(const Model& model, const Options& options) {
  std::string text;
  detail::run_call(options, [&](detail::Budget& budget, Statistics&) {
    budget.begin_phase("normalise");
    detail::TransitionSystem system = detail::normalise(model.data(), {.passes = {options.disabled_passes}}, budget);
    budget.begin_phase("compile");
    text = detail::step_text(std::move(system), model.data(), budget);
  });
  return text;
}

}  // namespace stcsp

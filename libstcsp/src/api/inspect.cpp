#include "stcsp/inspect.hpp"

#include "api/call.hpp"
#include "normalise/pass_list.hpp"
#include "normalise/print/system_text.hpp"
#include "step/pass_list.hpp"

namespace stcsp {

std::vector<OptionalPass> optional_passes() {
  std::vector<OptionalPass> passes;
  const auto add = [&](const detail::Pass& pass) {
    if (pass.optional) passes.push_back({std::string(pass.name), std::string(pass.reason)});
  };
  for (const detail::Pass& pass : detail::kPasses) add(pass);
  for (const detail::Pass& pass : detail::kStepPasses) add(pass);
  return passes;
}

std::string describe_system(const Model& model, const Options& options) {
  std::string text;
  detail::run_call(options, [&](detail::Budget& budget, Statistics&) {
    budget.begin_phase("normalise");
    text = detail::system_text(detail::normalise(model.data(), {.passes = {options.disabled_passes}}, budget),
                               model.variables(), budget);
  });
  return text;
}

}  // namespace stcsp

#include "stcsp/c/verify.h"

#include <utility>

#include "api/c/handles.hpp"

namespace {

void visit_findings(const stcsp::Verification& result, bool deadlock, stcsp_finding_callback visit, void* user) {
  const auto show = [&](stcsp_finding finding, const stcsp::Counterexample* failure) {
    const stcsp_trace trace{failure != nullptr ? failure->trace : stcsp::Trace()};
    finding.failure = failure != nullptr ? &trace : nullptr;
    finding.time = failure != nullptr && failure->time ? static_cast<int64_t>(*failure->time) : -1;
    finding.open = result.open.data();
    finding.open_count = finding.time >= 0 ? result.open.size() : 0;
    visit(&finding, user);
  };
  for (const stcsp::AssertionResult& checked : result.assertions) {
    const stcsp_constraint assertion = c_constraint(checked.assertion);
    show({.assertion = &assertion}, checked.failure ? &*checked.failure : nullptr);
  }
  if (!result.deadlock) return deadlock ? show({}, nullptr) : void();
  std::vector<stcsp_constraint> blocking;
  for (const auto* list : {&result.deadlock->constraints, &result.deadlock->ranges}) {
    for (const stcsp::SourceConstraint& constraint : *list) blocking.push_back(c_constraint(constraint));
  }
  show({.blocking = blocking.data(),
        .constraint_count = result.deadlock->constraints.size(),
        .range_count = result.deadlock->ranges.size()},
       &result.deadlock->run);
}

}  // namespace

stcsp_status stcsp_verify(stcsp_context* context, const stcsp_model* model, const char* const* choices,
                          size_t choice_count, bool deadlock, stcsp_finding_callback visit, void* user, bool* holds) {
  return guarded(context, [&] {
    context->warnings.clear();
    *not_null(holds, "holds") = false;
    const stcsp::VerifyOptions checks{c_names(choices, choice_count), deadlock};
    const stcsp::Verification result = stcsp::verify(not_null(model, "model")->model, checks, context->options());
    context->statistics = result.statistics;
    context->warnings = result.warnings;
    *holds = result.holds();
    if (visit != nullptr) visit_findings(result, deadlock, visit, user);
  });
}

stcsp_status stcsp_model_includes(stcsp_context* context, const stcsp_model* property, const stcsp_model* model,
                                  bool by_position, stcsp_trace** missing) {
  return make_handle(context, missing, [&]() -> stcsp_trace* {
    context->warnings.clear();
    stcsp::Inclusion result = stcsp::includes(not_null(property, "property")->model, not_null(model, "model")->model,
                                              matching_of(by_position), context->options());
    context->warnings = std::move(result.warnings);
    return result.missing ? new stcsp_trace{std::move(*result.missing)} : nullptr;
  });
}

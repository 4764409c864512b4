#include <utility>

#include "api/c/handles.hpp"

namespace {

void visit_constraints(const std::vector<stcsp::SourceConstraint>& constraints, stcsp_constraint_callback visit,
                       void* user) {
  for (const stcsp::SourceConstraint& constraint : constraints) {
    const stcsp_constraint shown = c_constraint(constraint);
    visit(&shown, user);
  }
}

}  // namespace

stcsp_status stcsp_explain(stcsp_context* context, const stcsp_model* model, stcsp_constraint_callback visit,
                           void* user) {
  return guarded(context, [&] {
    not_null(visit, "visit");
    visit_constraints(stcsp::explain(not_null(model, "model")->model, context->options()), visit, user);
  });
}

stcsp_status stcsp_explain_defeat(stcsp_context* context, const stcsp_model* model, const char* const* inputs,
                                  size_t input_count, bool simultaneous, stcsp_constraint_callback visit, void* user,
                                  stcsp_trace** play) {
  return make_handle(context, play, [&]() -> stcsp_trace* {
    not_null(visit, "visit");
    const stcsp::Game game{c_names(inputs, input_count), simultaneous};
    std::optional<stcsp::Defeat> defeat =
        stcsp::explain_defeat(not_null(model, "model")->model, game, context->options());
    if (!defeat) return nullptr;
    visit_constraints(defeat->constraints, visit, user);
    return new stcsp_trace{std::move(defeat->play)};
  });
}

stcsp_status stcsp_count_values(stcsp_context* context, const stcsp_model* model, const char* const* names,
                                size_t name_count, const char** count) {
  return make_handle(context, count, [&] {
    context->count =
        stcsp::count_values(not_null(model, "model")->model, c_names(names, name_count), context->options()).count;
    return context->count.c_str();
  });
}

stcsp_status stcsp_values_taken(stcsp_context* context, const stcsp_automaton* automaton, stcsp_values_callback visit,
                                void* user) {
  return guarded(context, [&] {
    not_null(visit, "visit");
    visit_values(stcsp::values_taken(automaton_of(automaton), context->limits()), visit, user);
  });
}

stcsp_status stcsp_sample(stcsp_context* context, const stcsp_automaton* automaton, uint64_t length, bool goal_met,
                          uint64_t how_many, uint64_t seed, stcsp_trace_callback visit, void* user) {
  return guarded(context, [&] {
    not_null(visit, "visit");
    for (stcsp::Trace& drawn :
         stcsp::sample(automaton_of(automaton), {length, goal_met}, how_many, seed, context->limits())) {
      const stcsp_trace trace{std::move(drawn)};
      visit(&trace, user);
    }
  });
}

stcsp_status stcsp_equal(stcsp_context* context, const stcsp_automaton* first, const stcsp_automaton* second,
                         bool by_position, stcsp_trace** difference, bool* in_first) {
  return make_handle(context, difference, [&]() -> stcsp_trace* {
    std::optional<stcsp::Difference> found =
        stcsp::find_difference(automaton_of(first), automaton_of(second), matching_of(by_position), context->limits());
    if (in_first != nullptr) *in_first = found && found->in_first;
    return found ? new stcsp_trace{std::move(found->trace)} : nullptr;
  });
}

stcsp_status stcsp_includes(stcsp_context* context, const stcsp_automaton* first, const stcsp_automaton* second,
                            bool by_position, stcsp_trace** missing) {
  return make_handle(context, missing, [&]() -> stcsp_trace* {
    std::optional<stcsp::Trace> found =
        stcsp::find_missing(automaton_of(first), automaton_of(second), matching_of(by_position), context->limits());
    return found ? new stcsp_trace{std::move(*found)} : nullptr;
  });
}

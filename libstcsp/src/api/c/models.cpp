#include <span>
#include <utility>

#include "api/c/handles.hpp"

namespace {

stcsp::ParseOptions parse_options(const stcsp_context& context) {
  return {.defines = context.defines, .limits = context.limits(), .decimal_defines = context.decimal_defines};
}

template <class Answer>
Answer run_search(stcsp_context& context, const stcsp_model* model,
                  Answer (*search)(const stcsp::Model&, const stcsp::Options&)) {
  context.statistics = {};
  try {
    Answer answer = search(not_null(model, "model")->model, context.options());
    context.statistics = answer.statistics;
    return answer;
  } catch (const stcsp::Stopped& stop) {
    context.statistics = stop.statistics();
    throw;
  }
}

stcsp_trace* new_trace(stcsp::Witness witness) {
  return witness.trace ? new stcsp_trace(c_trace(std::move(witness))) : nullptr;
}

std::vector<stcsp::Expr> streams_of(const stcsp::Model& model, const stcsp_operand* operands, size_t count) {
  constexpr unsigned kFurthest = 1000;
  std::vector<stcsp::Expr> streams;
  for (const stcsp_operand& operand : c_array(operands, count, "operands")) {
    if (operand.ahead > kFurthest) throw stcsp::InputError("an operand may look at most 1000 time points ahead");
    streams.push_back(next(model.variable(not_null(operand.variable, "variable")), operand.ahead));
  }
  return streams;
}

stcsp::Expr predicate_of(const stcsp::Model& model, const stcsp_operand* operands, size_t count,
                         stcsp_predicate predicate, void* user) {
  not_null(predicate, "predicate");
  return stcsp::predicate(streams_of(model, operands, count), [predicate, user](std::span<const stcsp::Value> values) {
    return predicate(values.data(), values.size(), user);
  });
}

// A label serves one call, whether that succeeds or not.
stcsp::SourceLabel take_label(stcsp_model* model) { return std::exchange(not_null(model, "model")->label, {}); }

}  // namespace

stcsp_status stcsp_model_parse(stcsp_context* context, const char* text, stcsp_model** model) {
  return make_handle(context, model, [&] {
    return new stcsp_model{stcsp::parse_model(not_null(text, "text"), parse_options(*context))};
  });
}

stcsp_status stcsp_model_load(stcsp_context* context, const char* path, stcsp_model** model) {
  return make_handle(context, model, [&] {
    return new stcsp_model{stcsp::load_model(not_null(path, "path"), parse_options(*context))};
  });
}

void stcsp_model_free(stcsp_model* model) { delete model; }

size_t stcsp_model_variable_count(const stcsp_model* model) {
  return model != nullptr ? model->model.variables().size() : 0;
}

stcsp_variable stcsp_model_variable(const stcsp_model* model, size_t index) {
  return model != nullptr ? c_variable(model->model.variables(), index) : stcsp_variable{};
}

unsigned stcsp_model_variable_places(const stcsp_model* model, size_t index) {
  return index < stcsp_model_variable_count(model) ? model->model.variables()[index].places : 0;
}

stcsp_status stcsp_model_label_next(stcsp_context* context, stcsp_model* model, const char* name, const char* file,
                                    size_t line) {
  return guarded(context, [&] {
    not_null(model, "model")->label = {name != nullptr ? name : "", file != nullptr ? file : "", line};
  });
}

stcsp_status stcsp_model_post_predicate(stcsp_context* context, stcsp_model* model, const stcsp_operand* operands,
                                        size_t count, stcsp_predicate predicate, void* user) {
  return guarded(context, [&] {
    const stcsp::SourceLabel label = take_label(model);
    model->model.post(predicate_of(model->model, operands, count, predicate, user), label);
  });
}

stcsp_status stcsp_model_assert_predicate(stcsp_context* context, stcsp_model* model, const stcsp_operand* operands,
                                          size_t count, stcsp_predicate predicate, void* user) {
  return guarded(context, [&] {
    const stcsp::SourceLabel label = take_label(model);
    model->model.assert_that(predicate_of(model->model, operands, count, predicate, user), label);
  });
}

stcsp_status stcsp_model_post_function(stcsp_context* context, stcsp_model* model, stcsp_operand result,
                                       stcsp_range range, const stcsp_operand* operands, size_t count,
                                       stcsp_function function, void* user) {
  return guarded(context, [&] {
    const stcsp::SourceLabel label = take_label(model);
    stcsp::Model& target = model->model;
    not_null(function, "function");
    const auto call = [function, user](std::span<const stcsp::Value> values) {
      return function(values.data(), values.size(), user);
    };
    const stcsp::Expr defined = streams_of(target, &result, 1)[0];
    target.post(defined == stcsp::function(streams_of(target, operands, count), {range.min, range.max}, call,
                                           places_of(defined)),
                label);
  });
}

stcsp_status stcsp_model_post_automaton(stcsp_context* context, stcsp_model* model, const stcsp_automaton* automaton,
                                        const char* const* variables, size_t count) {
  return guarded(context, [&] {
    const stcsp::SourceLabel label = take_label(model);
    stcsp::Model& target = model->model;
    std::vector<stcsp::Expr> streams;
    for (const std::string& name : c_names(variables, count)) streams.push_back(target.variable(name));
    target.post(automaton_of(automaton), streams, label);
  });
}

stcsp_status stcsp_solve(stcsp_context* context, const stcsp_model* model, stcsp_automaton** automaton) {
  return make_handle(context, automaton,
                     [&] { return new stcsp_automaton{run_search(*context, model, stcsp::solve).automaton}; });
}

stcsp_status stcsp_exists(stcsp_context* context, const stcsp_model* model, stcsp_trace** trace) {
  return make_handle(context, trace, [&] { return new_trace(run_search(*context, model, stcsp::exists)); });
}

stcsp_status stcsp_plan(stcsp_context* context, const stcsp_model* model, stcsp_trace** trace) {
  return make_handle(context, trace, [&] { return new_trace(run_search(*context, model, stcsp::plan)); });
}

void stcsp_trace_free(stcsp_trace* trace) { delete trace; }

size_t stcsp_trace_stem_length(const stcsp_trace* trace) { return trace != nullptr ? trace->trace.stem.size() : 0; }

size_t stcsp_trace_loop_length(const stcsp_trace* trace) { return trace != nullptr ? trace->trace.loop.size() : 0; }

const int64_t* stcsp_trace_values(const stcsp_trace* trace, uint64_t time) {
  if (trace == nullptr) return nullptr;
  const auto& [stem, loop] = trace->trace;
  if (time >= stem.size() && loop.empty()) return nullptr;
  return (time < stem.size() ? stem[time] : loop[(time - stem.size()) % loop.size()]).data();
}

int64_t stcsp_trace_goal_time(const stcsp_trace* trace) { return trace != nullptr ? trace->goal_time : -1; }

bool stcsp_trace_cost(const stcsp_trace* trace, uint64_t* total, uint64_t* steps) {
  if (trace == nullptr || !trace->cost) return false;
  if (total != nullptr) *total = static_cast<uint64_t>(trace->cost->total);
  if (steps != nullptr) *steps = static_cast<uint64_t>(trace->cost->steps);
  return true;
}

bool stcsp_trace_signed_cost(const stcsp_trace* trace, int64_t* total, uint64_t* steps, unsigned* places) {
  if (trace == nullptr || !trace->cost) return false;
  if (total != nullptr) *total = trace->cost->total;
  if (places != nullptr) *places = trace->cost->places;
  return stcsp_trace_cost(trace, nullptr, steps);
}

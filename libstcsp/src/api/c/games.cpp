#include <optional>
#include <string>
#include <utility>

#include "api/c/handles.hpp"

struct stcsp_controller {
  stcsp::Controller controller;
};

namespace {

stcsp_controller* c_controller(stcsp_context& context, const stcsp_model* model, const stcsp::Game& game) {
  context.warnings.clear();
  const stcsp::Options options = context.options();
  const stcsp::ControlResult result =
      stcsp::control(not_null(model, "model")->model, game, options, stcsp::StrategyForm::Any);
  context.statistics = result.statistics;
  context.warnings = result.warnings;
  return result.controllable ? new stcsp_controller{stcsp::Controller(result, options.limits)} : nullptr;
}

}  // namespace

stcsp_status stcsp_set_engine(stcsp_context* context, const char* name) {
  return guarded(context, [&] {
    const std::optional<stcsp::Engine> engine = stcsp::engine_named(not_null(name, "name"));
    if (!engine) {
      throw stcsp::InputError("there is no engine '" + std::string(name) +
                              "'; the engines are auto, explicit, sat, bdd and pdr");
    }
    context->settings.engine = *engine;
  });
}

stcsp_status stcsp_control(stcsp_context* context, const stcsp_model* model, const char* const* inputs,
                           size_t input_count, bool simultaneous, stcsp_controller** controller) {
  return make_handle(context, controller, [&] {
    return c_controller(*context, model, {c_names(inputs, input_count, "inputs"), simultaneous});
  });
}

stcsp_status stcsp_shield(stcsp_context* context, const stcsp_model* model, const char* const* inputs,
                          size_t input_count, bool simultaneous, stcsp_controller** shield) {
  return make_handle(context, shield, [&] {
    stcsp::Game game{c_names(inputs, input_count, "inputs"), simultaneous};
    game.permissive = true;
    return c_controller(*context, model, game);
  });
}

stcsp_status stcsp_controller_new(stcsp_context* context, const stcsp_automaton* strategy,
                                  stcsp_controller** controller) {
  return make_handle(context, controller, [&] {
    return new stcsp_controller{stcsp::Controller(not_null(strategy, "strategy")->automaton, context->limits())};
  });
}

stcsp_status stcsp_controller_copy(stcsp_context* context, const stcsp_controller* controller,
                                   stcsp_controller** copy) {
  return make_handle(context, copy, [&] { return new stcsp_controller(*not_null(controller, "controller")); });
}

void stcsp_controller_free(stcsp_controller* controller) { delete controller; }

size_t stcsp_controller_input_count(const stcsp_controller* controller) {
  return controller != nullptr ? controller->controller.inputs().size() : 0;
}

stcsp_variable stcsp_controller_input(const stcsp_controller* controller, size_t index) {
  return controller != nullptr ? c_variable(controller->controller.inputs(), index) : stcsp_variable{};
}

size_t stcsp_controller_output_count(const stcsp_controller* controller) {
  return controller != nullptr ? controller->controller.outputs().size() : 0;
}

stcsp_variable stcsp_controller_output(const stcsp_controller* controller, size_t index) {
  return controller != nullptr ? c_variable(controller->controller.outputs(), index) : stcsp_variable{};
}

unsigned stcsp_controller_input_places(const stcsp_controller* controller, size_t index) {
  return index < stcsp_controller_input_count(controller) ? controller->controller.inputs()[index].places : 0;
}

unsigned stcsp_controller_output_places(const stcsp_controller* controller, size_t index) {
  return index < stcsp_controller_output_count(controller) ? controller->controller.outputs()[index].places : 0;
}

stcsp_status stcsp_controller_step(stcsp_context* context, stcsp_controller* controller, const int64_t* inputs,
                                   int64_t* outputs, bool* stepped) {
  return guarded(context, [&] {
    *not_null(stepped, "stepped") = false;
    stcsp::Controller& own = not_null(controller, "controller")->controller;
    *stepped = own.step(c_values_for(own.inputs(), inputs, "inputs"), c_values_for(own.outputs(), outputs, "outputs"));
  });
}

stcsp_status stcsp_controller_choose(stcsp_context* context, stcsp_controller* controller, int64_t* outputs) {
  return guarded(context, [&] {
    stcsp::Controller& own = not_null(controller, "controller")->controller;
    own.choose(c_values_for(own.outputs(), outputs, "outputs"));
  });
}

bool stcsp_controller_is_shield(const stcsp_controller* controller) {
  return controller != nullptr && controller->controller.is_shield();
}

stcsp_status stcsp_controller_allows(stcsp_context* context, stcsp_controller* shield, const int64_t* inputs,
                                     const int64_t* outputs, bool* allowed) {
  return guarded(context, [&] {
    *not_null(allowed, "allowed") = false;
    stcsp::Controller& own = not_null(shield, "shield")->controller;
    const std::span<const int64_t> seen(inputs, inputs != nullptr ? own.inputs().size() : 0);
    *allowed = own.allows(seen, c_values_for(own.outputs(), outputs, "outputs"));
  });
}

stcsp_status stcsp_controller_shield(stcsp_context* context, stcsp_controller* shield, const int64_t* inputs,
                                     int64_t* outputs, stcsp_shielded* result) {
  return guarded(context, [&] {
    *not_null(result, "result") = STCSP_SHIELD_REFUSED;
    stcsp::Controller& own = not_null(shield, "shield")->controller;
    *result = static_cast<stcsp_shielded>(
        own.shield(c_values_for(own.inputs(), inputs, "inputs"), c_values_for(own.outputs(), outputs, "outputs")));
  });
}

bool stcsp_controller_accepting(const stcsp_controller* controller) {
  return controller != nullptr && controller->controller.accepting();
}

void stcsp_controller_reset(stcsp_controller* controller) {
  if (controller != nullptr) controller->controller.reset();
}

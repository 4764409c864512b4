// The step as text, in the model's own names.
#pragma once

#include <string>

#include "model/model_data.hpp"
#include "normalise/transition_system.hpp"
#include "step/step.hpp"

namespace stcsp::detail {

// For each phase, the order of choices and how each variable is found. It analyses the system as compile() does.
std::string step_text(TransitionSystem system, const ModelData& model, Budget& budget);

// What to say of each wide register and input, should it make a run slow.
CauseTexts cause_texts(const TransitionSystem& system, const ModelData& model, Budget& budget);

}  // namespace stcsp::detail

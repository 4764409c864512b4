// From a phase's choices to code.
#pragma once

#include <span>

#include "step/analyse/choices.hpp"
#include "step/program.hpp"
#include "support/label_layout.hpp"

namespace stcsp::detail {

PhaseCode generate_code(const Terms& terms, const PhaseChoices& analysis, std::span<const BitField> key,
                        const LabelLayout& label, Budget& budget);

}  // namespace stcsp::detail

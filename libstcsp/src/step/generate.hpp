// From a plan to code.
#pragma once

#include <span>

#include "step/plan.hpp"
#include "step/program.hpp"
#include "support/label_layout.hpp"

namespace stcsp::detail {

PhaseCode generate_code(const Terms& terms, const Plan& plan, std::span<const BitField> key, const LabelLayout& label,
                        Budget& budget);

}  // namespace stcsp::detail

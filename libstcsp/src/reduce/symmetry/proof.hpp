// Proves that an exchange of parts maps each edge of the step to an edge of the same cost.
//
// The step's terms are rewritten for the exchanged node and inputs. Terms are shared and their operands sorted, so a
// symmetric constraint mostly comes out as one that is already there. SAT decides the rest.
#pragma once

#include "reduce/symmetry/alike_parts.hpp"
#include "reduce/symmetry/sorts.hpp"

namespace stcsp::detail {

Job prove_alike(const LaterStep& step, const Sorts& sorts, const AlikeParts& parts, bool& proved, Budget& budget);

}  // namespace stcsp::detail

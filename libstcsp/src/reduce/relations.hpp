// A Dominance made of a rule and of sets of alike parts.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "reduce/dominance.hpp"
#include "reduce/symmetry/alike_parts.hpp"
#include "stcsp/dominance.hpp"

namespace stcsp::detail {

// The order of the rule must be the same for all alike parts. `type` may be null.
std::shared_ptr<const Dominance> make_dominance(const LaterStep& later, const Step& step, DominanceRule rule,
                                                std::span<const AlikeParts> alike, const DominanceType* type,
                                                std::optional<std::size_t> cost_input);

}  // namespace stcsp::detail

// A second opinion on the order of the choices.
//
// The greedy order follows whichever constraint is nearest to being decided. On a grid with weak constraints along its
// border, it walks round the border first, and decides no strong constraint until most cells are chosen. Row by row,
// which is how grids are declared, the partial children are fewer by orders of magnitude.
#pragma once

#include <vector>

#include "step/analyse/phase.hpp"

namespace stcsp::detail {

// `order`, or the order of declaration where that is estimated to make far fewer partial children.
std::vector<Term> cheaper_order(const Terms& terms, const Phase& phase, std::vector<Term> order, Budget& budget);

}  // namespace stcsp::detail

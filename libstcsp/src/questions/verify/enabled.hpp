// When a step is possible, as a term over the registers alone.
#pragma once

#include <optional>
#include <span>

#include "normalise/terms/terms.hpp"

namespace stcsp::detail {

// A term with no Input leaf that is true exactly if some values of the inputs keep all `constraints`. None if the
// inputs have too many cases.
std::optional<Term> enabled_term(Terms& terms, std::span<const Term> constraints, Budget& budget);

}  // namespace stcsp::detail

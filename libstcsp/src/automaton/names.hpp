// Finds variables by their names.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "stcsp/queries.hpp"

namespace stcsp::detail {

// For each variable of `first`, its partner in `second`. Throws InputError.
std::vector<std::size_t> match_variables(const std::vector<Variable>& first, const std::vector<Variable>& second,
                                         Matching matching);

// The variables of each player, in the order of declaration.
struct Roles {
  std::vector<std::size_t> inputs;
  std::vector<std::size_t> outputs;
};

// Throws InputError for an input that is neither a variable nor an array of them.
Roles assign_roles(const std::vector<Variable>& variables, const Game& game);

}  // namespace stcsp::detail

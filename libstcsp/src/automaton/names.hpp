// Finds variables by their names.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "stcsp/queries.hpp"

namespace stcsp::detail {

// For each variable of `first`, its partner in `second`. Throws InputError.
std::vector<std::size_t> match_variables(const std::vector<Variable>& first, const std::vector<Variable>& second,
                                         Matching matching);

// For each variable, whether `names` has it or its array. Throws InputError, which calls another name `role`.
std::vector<bool> select_variables(const std::vector<Variable>& variables, const std::vector<std::string>& names,
                                   std::string_view role);

// Throws InputError unless the letter has so many values.
void require_whole_letter(std::span<const Value> letter, std::size_t variables);

// The variables of each player, in the order of declaration.
struct Roles {
  std::vector<std::size_t> inputs;
  std::vector<std::size_t> outputs;
};

// Throws InputError for an input that is neither a variable nor an array of them.
Roles assign_roles(const std::vector<Variable>& variables, const Game& game);

}  // namespace stcsp::detail

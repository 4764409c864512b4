#include "automaton/names.hpp"

#include <algorithm>
#include <map>
#include <string_view>

#include "stcsp/error.hpp"

namespace stcsp::detail {
namespace {

using Places = std::map<std::string_view, std::size_t>;

Places places_by_name(const std::vector<Variable>& variables) {
  Places places;
  for (std::size_t place = 0; place < variables.size(); ++place) places.emplace(variables[place].name, place);
  return places;
}

void require_all_in(const std::vector<Variable>& variables, const Places& others, const char* owner, bool same_count) {
  for (const Variable& variable : variables) {
    if (others.contains(variable.name)) continue;
    throw InputError("the variables do not match: only the " + std::string(owner) + " has '" + variable.name + "'" +
                     (same_count ? "; to pair them in their order, match by position" : ""));
  }
}

std::string some_names(const std::vector<Variable>& variables) {
  constexpr std::size_t kMostNames = 12;
  std::string list;
  for (std::size_t place = 0; place < std::min(kMostNames, variables.size()); ++place) {
    list += (place == 0 ? "; the variables are " : ", ") + variables[place].name;
  }
  return variables.size() > kMostNames ? list + ", ..." : list;
}

}  // namespace

std::vector<std::size_t> match_variables(const std::vector<Variable>& first, const std::vector<Variable>& second,
                                         Matching matching) {
  const Places in_second = places_by_name(second);
  if (matching == Matching::ByName) {
    require_all_in(first, in_second, "first", first.size() == second.size());
    require_all_in(second, places_by_name(first), "second", first.size() == second.size());
  }
  if (first.size() != second.size()) {
    throw InputError("the variables do not match: the first has " + std::to_string(first.size()) + " and the second " +
                     std::to_string(second.size()));
  }
  std::vector<std::size_t> partners(first.size());
  for (std::size_t place = 0; place < first.size(); ++place) {
    partners[place] = matching == Matching::ByName ? in_second.at(first[place].name) : place;
  }
  return partners;
}

std::vector<bool> select_variables(const std::vector<Variable>& variables, const std::vector<std::string>& names,
                                   std::string_view role) {
  std::vector<bool> selected(variables.size());
  if (names.empty()) return selected;
  const Places places = places_by_name(variables);
  for (const std::string& name : names) {
    const std::string element = name + "[";
    auto match = places.lower_bound(element);
    if (places.contains(name)) {
      selected[places.at(name)] = true;
    } else if (match == places.end() || !match->first.starts_with(element)) {
      throw InputError(std::string(role).append(" '").append(name).append("' is no variable") + some_names(variables));
    } else {
      for (; match != places.end() && match->first.starts_with(element); ++match) selected[match->second] = true;
    }
  }
  return selected;
}

void require_whole_letter(std::span<const Value> letter, std::size_t variables) {
  if (letter.size() == variables) return;
  throw InputError("a letter has " + std::to_string(letter.size()) + " values, but there are " +
                   std::to_string(variables) + " variables");
}

Roles assign_roles(const std::vector<Variable>& variables, const Game& game) {
  const std::vector<bool> is_input = select_variables(variables, game.inputs, "the input");
  Roles roles;
  for (std::size_t place = 0; place < variables.size(); ++place) {
    (is_input[place] ? roles.inputs : roles.outputs).push_back(place);
  }
  return roles;
}

}  // namespace stcsp::detail

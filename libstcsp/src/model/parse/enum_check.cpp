#include "model/parse/enum_check.hpp"

#include <string>

#include "model/operators.hpp"
#include "model/warnings.hpp"

namespace stcsp::detail {
namespace {

constexpr std::uint16_t kMixedNames = 0xFFFF;  // the tag of a choice between names of several enums

bool is_name_tag(std::uint16_t tag) { return tag % 2 == 1; }

std::uint16_t joint_tag(std::uint16_t a, std::uint16_t b) {
  if (a == 0 || b == 0 || a / 2 == b / 2) return a | b;
  return is_name_tag(a) || is_name_tag(b) ? kMixedNames : 0;
}

}  // namespace

std::uint16_t EnumCheck::add(Place name) {
  names_.push_back(name);
  const std::uint16_t tag = of_variable(names_.size() - 1);
  return tag == 0 ? 0 : tag + 1;
}

// Enums for which the tags have no room go unchecked.
std::uint16_t EnumCheck::of_variable(std::size_t index) {
  return index + 1 < kMixedNames / 2 ? static_cast<std::uint16_t>(2 * (index + 1)) : 0;
}

std::optional<std::size_t> EnumCheck::index_of(std::uint16_t tag) {
  return tag == 0 || tag == kMixedNames ? std::nullopt : std::optional<std::size_t>(tag / 2 - 1);
}

std::uint16_t EnumCheck::apply(ModelData& model, Op op, std::span<const Folded> operands, Place place) {
  if (is_comparison(op)) compare(model, operands[0], operands[1], place);
  const bool picks = op == Op::If || op == Op::Select;
  if (!picks && !is_temporal(op)) return 0;
  if (op == Op::If && operands[0].is_constant()) return operands[operands[0].value != 0 ? 1 : 2].enumeration;
  std::uint16_t tag = 0;
  for (const Folded& operand : operands.subspan(picks ? 1 : 0)) tag = joint_tag(tag, operand.enumeration);
  return tag;
}

void EnumCheck::compare(ModelData& model, const Folded& a, const Folded& b, Place place) {
  const bool name_is_left = is_name_tag(a.enumeration) && !is_name_tag(b.enumeration);
  const std::uint16_t variable = (name_is_left ? b : a).enumeration;
  const std::uint16_t name = (name_is_left ? a : b).enumeration;
  if (variable == 0 || !is_name_tag(name) || variable / 2 == name / 2 || (a.is_constant() && b.is_constant())) return;
  if (!warned_offsets_.insert(place.offset).second) return;
  const auto enum_of = [&](std::uint16_t tag) {
    return tag == kMixedNames ? "another enum" : "the enum " + in_quotes(model.sources.at(names_[tag / 2 - 1]));
  };
  warn(model, place,
       "this compares a variable of " + enum_of(variable) + " with a name of " + enum_of(name) +
           ", so only their numbers count; if that is meant, add 0 to the name");
}

}  // namespace stcsp::detail

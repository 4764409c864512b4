#include "engines/choices.hpp"

#include <algorithm>
#include <vector>

#include "support/bit_field.hpp"

namespace stcsp::detail {

bool has_many_choices(const ModelData& model) {
  constexpr std::size_t kManyBits = 14;
  // A wide variable mostly has few values that are allowed at once, or few that make a difference.
  constexpr std::size_t kMostBitsPerVariable = 2;

  // A variable is defined by a whole constraint `x == e` or `next x == e`, or by several cases `next x eq e`.
  constexpr unsigned kDefined = 2;
  std::vector<unsigned> cases(model.stream_count());
  const auto count_next = [&](ExprId side, unsigned weight) {
    if (model.node(side).op != Op::Next || !model.is_stream(model.operands(side)[0])) return;
    cases[model.stream_of(model.operands(side)[0])] += weight;
  };
  for (std::size_t index = 0; index < model.nodes.size(); ++index) {
    const auto id = static_cast<ExprId>(index);
    if (model.node(id).op != Op::Eq) continue;
    for (const ExprId side : model.operands(id)) count_next(side, 1);
  }
  for (const Constraint& constraint : model.constraints) {
    if (constraint.kind != Constraint::Kind::Always || model.node(constraint.holds).op != Op::Eq) continue;
    const ExprId left = model.operands(constraint.holds)[0];
    if (model.is_stream(left)) cases[model.stream_of(left)] += kDefined;
    for (const ExprId side : model.operands(constraint.holds)) count_next(side, kDefined);
  }
  std::size_t bits = 0;
  for (std::size_t index = 0; index < model.variables.size(); ++index) {
    const Variable& variable = model.variables[index];
    if (cases[index] < kDefined) bits += std::min<std::size_t>(bits_for(variable.range), kMostBitsPerVariable);
  }
  return bits >= kManyBits;
}

}  // namespace stcsp::detail

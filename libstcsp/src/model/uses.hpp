// Finds the nodes that constraints reach.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "model/model_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

inline void add_roots(const Constraint& constraint, std::vector<ExprId>& roots) {
  roots.push_back(constraint.holds);
  if (constraint.kind != Constraint::Kind::Always) roots.push_back(constraint.goal);
}

// For each node, how often the roots and the nodes below them use it: 0, 1, or 2 for more.
inline std::vector<std::uint8_t> count_uses(const ModelData& model, std::span<const ExprId> roots, Ticker& ticker) {
  std::vector<std::uint8_t> uses(model.nodes.size());
  const auto use = [&uses](ExprId id) {
    std::uint8_t& count = uses[static_cast<std::size_t>(id)];
    if (count < 2) ++count;
  };
  for (const ExprId root : roots) use(root);
  for (std::size_t id = uses.size(); id-- > 0; ticker.tick()) {
    if (uses[id] == 0) continue;
    for (const ExprId operand : model.operands(static_cast<ExprId>(id))) use(operand);
  }
  return uses;
}

// The same, for a pass that is too short to poll a budget.
inline std::vector<std::uint8_t> count_uses(const ModelData& model, std::span<const ExprId> roots) {
  Budget unlimited;
  Ticker ticker(unlimited);
  return count_uses(model, roots, ticker);
}

// Whether one of those nodes has an operator that is `wanted`.
inline bool uses_operator(const ModelData& model, std::span<const ExprId> roots, std::initializer_list<Op> wanted) {
  const std::vector<std::uint8_t> uses = count_uses(model, roots);
  for (std::size_t id = 0; id < uses.size(); ++id) {
    if (uses[id] != 0 && std::ranges::count(wanted, Op{model.nodes[id].op}) != 0) return true;
  }
  return false;
}

}  // namespace stcsp::detail

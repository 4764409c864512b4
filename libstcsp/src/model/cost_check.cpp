#include "model/cost_check.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "model/builder.hpp"
#include "model/operators.hpp"
#include "model/uses.hpp"

namespace stcsp::detail {
namespace {

enum class Gap : std::uint8_t { None, Divisor, Index };

struct CostFacts {
  Gap gap = Gap::None;  // why it may be undefined
  bool nonnegative = false;
};

// The operands that the value may come from.
std::span<const ExprId> value_operands(const ModelData& model, ExprId id) {
  const std::span<const ExprId> operands = model.operands(id);
  const Op op = model.node(id).op;
  return op == Op::If || op == Op::Select ? operands.subspan(1) : op == Op::Modulo ? operands.first(1) : operands;
}

Gap own_gap(const ModelData& model, ExprId id) {
  const ExprNode& node = model.node(id);
  const std::span<const ExprId> operands = model.operands(id);
  if (node.op == Op::Divide || node.op == Op::Modulo) {
    return model.range(operands[1]).contains(0) ? Gap::Divisor : Gap::None;
  }
  if (node.op != Op::Element && node.op != Op::Select) return Gap::None;
  const Value size = node.op == Op::Select ? std::ssize(operands) - 1 : std::ssize(model.arrays[node.value]);
  return model.range(operands[0]).min < 0 || model.range(operands[0]).max >= size ? Gap::Index : Gap::None;
}

// Intervals alone do not show that a square is at least 0.
bool is_nonnegative(const ModelData& model, ExprId id, const std::vector<CostFacts>& facts) {
  if (model.range(id).min >= 0) return true;
  const ExprNode& node = model.node(id);
  const std::span<const ExprId> operands = value_operands(model, id);
  const auto nonnegative = [&](ExprId operand) { return facts[static_cast<std::size_t>(operand)].nonnegative; };
  if (node.op == Op::Multiply && operands[0] == operands[1]) return true;
  if (node.op == Op::Max) return std::ranges::any_of(operands, nonnegative);
  if (node.op == Op::Element && own_gap(model, id) == Gap::None) {
    const Range index = model.range(operands[0]);
    const auto row = model.arrays[node.value].begin();
    return std::all_of(row + index.min, row + index.max + 1, [](Value entry) { return entry >= 0; });
  }
  constexpr std::array kKeepSign{Op::Add, Op::Min, Op::Multiply, Op::Divide, Op::Modulo, Op::If, Op::Select};
  return (std::ranges::count(kKeepSign, node.op) != 0 || is_temporal(node.op)) &&
         std::ranges::all_of(operands, nonnegative);
}

}  // namespace

bool check_cost(const ModelData& model, ExprId cost) {
  const std::vector<std::uint8_t> uses = count_uses(model, {&cost, 1});
  std::vector<CostFacts> facts(static_cast<std::size_t>(cost) + 1);
  for (std::size_t index = 0; index < facts.size(); ++index) {
    if (uses[index] == 0) continue;
    const auto id = static_cast<ExprId>(index);
    facts[index] = {own_gap(model, id), is_nonnegative(model, id, facts)};
    for (const ExprId operand : model.operands(id)) {
      facts[index].gap = std::max(facts[index].gap, facts[static_cast<std::size_t>(operand)].gap);
    }
  }
  const std::string undefined = "a cost must be defined, and the declared ranges allow ";
  if (facts.back().gap == Gap::Divisor) {
    throw BuildError(undefined + "a divisor of 0; keep it away from 0, as 'a / max (1, b)' does");
  }
  if (facts.back().gap == Gap::Index) {
    throw BuildError(undefined + "an index outside its array; keep it inside, as 'a[max (0, min (i, N - 1))]' does");
  }
  return facts.back().nonnegative;
}

}  // namespace stcsp::detail

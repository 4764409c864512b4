#include "model/parse/misreadings.hpp"

#include <unordered_set>
#include <vector>

namespace stcsp::detail {
namespace {

bool changes_with_time(const ModelData& model, std::span<const ExprId> roots, std::size_t& work) {
  std::unordered_set<ExprId> seen;
  for (std::vector<ExprId> open(roots.begin(), roots.end()); !open.empty(); ++work) {
    const ExprId id = open.back();
    open.pop_back();
    const Op op = model.node(id).op;
    if (model.is_stream(id)) return true;
    if (op == Op::First || op == Op::At || op == Op::Constant || !seen.insert(id).second) continue;
    open.insert(open.end(), model.operands(id).begin(), model.operands(id).end());
  }
  return false;
}

}  // namespace

bool mixes_start_with_all_times(const ModelData& model, ExprId root, std::size_t& work) {
  if (model.node(root).op != Op::And) return false;
  const std::span<const ExprId> operands = model.operands(root);
  return !changes_with_time(model, operands.first(1), work) && changes_with_time(model, operands.subspan(1), work);
}

}  // namespace stcsp::detail

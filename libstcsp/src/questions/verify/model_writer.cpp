#include "questions/verify/model_writer.hpp"

#include <map>
#include <utility>

#include "model/uses.hpp"

namespace stcsp::detail {

void ModelWriter::copy(const ModelData& from, std::span<const Folded> streams, std::span<ExprId* const> roots) {
  std::vector<ExprId> originals;
  for (const ExprId* root : roots) originals.push_back(*root);
  Ticker ticker(budget_);
  const std::vector<std::uint8_t> uses = count_uses(from, originals, ticker);

  std::map<std::pair<Op, Value>, Value> data;
  const auto value_of = [&](const ExprNode& node) {
    if (node.op != Op::Element && node.op != Op::Table && node.op != Op::Predicate) return node.value;
    const auto [entry, is_new] = data.try_emplace({node.op, node.value}, std::ssize(builder.model().predicates));
    const auto place = static_cast<std::size_t>(node.value);
    if (is_new && node.op == Op::Element) entry->second = builder.add_array(from.arrays[place]);
    if (is_new && node.op == Op::Table) entry->second = builder.add_table(from.tables[place]);
    if (is_new && node.op == Op::Predicate) builder.model().predicates.push_back(from.predicates[place]);
    return entry->second;
  };
  budget_.admit(uses.size() * sizeof(Folded));
  std::vector<Folded> copies(uses.size());
  std::vector<Folded> operands;
  for (std::size_t index = 0; index < uses.size(); ++index, ticker.tick()) {
    if (uses[index] == 0) continue;
    const auto id = static_cast<ExprId>(index);
    const ExprNode& node = from.node(id);
    operands.clear();
    for (const ExprId operand : from.operands(id)) operands.push_back(copies[static_cast<std::size_t>(operand)]);
    copies[index] = from.is_stream(id)        ? streams[from.stream_of(id)]
                    : node.op == Op::Constant ? Folded{node.value}
                                              : builder.apply(node.op, operands, value_of(node));
  }
  for (ExprId* root : roots) *root = builder.node_of(copies[static_cast<std::size_t>(*root)]);
}

}  // namespace stcsp::detail

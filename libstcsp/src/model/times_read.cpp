#include "model/times_read.hpp"

namespace stcsp::detail {

std::vector<TimesRead> find_times_read(const ModelData& model, Budget& budget) {
  constexpr Value kLatest = std::numeric_limits<Value>::max() / 8;  // keeps the sums within 64 bits
  budget.admit(model.nodes.size() * sizeof(TimesRead));
  std::vector<TimesRead> all(model.nodes.size());
  Ticker ticker(budget);
  for (std::size_t index = 0; index < all.size(); ++index, ticker.tick()) {
    const auto id = static_cast<ExprId>(index);
    const ExprNode& node = model.node(id);
    TimesRead& whole = all[index];
    if (model.is_stream(id)) whole.offset = 0;
    bool is_head = true;
    for (const ExprId operand : model.operands(id)) {
      TimesRead part = all[static_cast<std::size_t>(operand)];
      if (node.op == Op::First || node.op == Op::At || (node.op == Op::Fby && is_head)) {
        part = {TimesRead::kNone, std::max(part.fixed, part.offset + std::min(node.value, kLatest))};
      } else if (node.op == Op::Next || node.op == Op::Fby) {
        part.offset += node.op == Op::Next ? 1 : -1;
      }
      whole = {std::max(whole.offset, part.offset), std::max(whole.fixed, part.fixed)};
      is_head = false;
    }
  }
  return all;
}

}  // namespace stcsp::detail

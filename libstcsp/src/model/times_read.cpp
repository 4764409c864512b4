#include "model/times_read.hpp"

namespace stcsp::detail {

TimesRead times_read_of(const ModelData& model, ExprId id, const std::vector<TimesRead>& known) {
  constexpr Value kLatest = std::numeric_limits<Value>::max() / 8;  // keeps the sums within 64 bits
  if (model.is_stream(id)) return {.offset = 0, .lead = 0};
  const ExprNode& node = model.node(id);
  TimesRead whole;
  bool is_head = true;
  for (const ExprId operand : model.operands(id)) {
    TimesRead part = known[static_cast<std::size_t>(operand)];
    if (node.op == Op::First || node.op == Op::At || (node.op == Op::Fby && is_head)) {
      const Value time = std::max(part.fixed, part.offset + std::min(node.value, kLatest));
      part = {TimesRead::kNone, time, time};
    } else if (node.op == Op::Next || node.op == Op::Fby) {
      const Value step = node.op == Op::Next ? 1 : -1;
      part.offset += step;
      part.lead = std::min(part.lead + step, std::max(part.offset, part.fixed));
    }
    whole = {std::max(whole.offset, part.offset), std::max(whole.fixed, part.fixed), std::max(whole.lead, part.lead)};
    is_head = false;
  }
  return whole;
}

std::vector<TimesRead> find_times_read(const ModelData& model, Budget& budget) {
  budget.admit(model.nodes.size() * sizeof(TimesRead));
  std::vector<TimesRead> all(model.nodes.size());
  Ticker ticker(budget);
  for (std::size_t index = 0; index < all.size(); ++index, ticker.tick()) {
    all[index] = times_read_of(model, static_cast<ExprId>(index), all);
  }
  return all;
}

}  // namespace stcsp::detail

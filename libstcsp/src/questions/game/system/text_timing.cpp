#include "questions/game/system/text_timing.hpp"

#include <utility>

namespace stcsp::detail {
namespace {

LastRead trimmed(LastRead read) {
  while (!read.early.empty() && read.early.back() == read.steady(std::ssize(read.early) - 1)) read.early.pop_back();
  return read;
}

LastRead last_read_of(const ModelData& model, ExprId id, const std::vector<LastRead>& known) {
  constexpr Value kLatestRead = Value{1} << 60;  // lowering refuses what is this late
  const ExprNode& node = model.node(id);
  const auto operand = [&](std::size_t place) -> const LastRead& {
    return known[static_cast<std::size_t>(model.operands(id)[place])];
  };
  if (model.is_stream(id)) return {.offset = 0};
  if (node.op == Op::First) return {.fixed = operand(0).at(0)};
  if (node.op == Op::At) return {.fixed = operand(0).at(std::min(node.value, kLatestRead))};
  LastRead read;
  if (node.op == Op::Next) {
    read = operand(0);
    ++read.offset;
    if (!read.early.empty()) read.early.erase(read.early.begin());
  } else if (node.op == Op::Fby) {
    read = operand(1);
    --read.offset;
    read.early.insert(read.early.begin(), operand(0).at(0));
  } else {
    for (std::size_t place = 0; place < node.operand_count; ++place) read = later_of(read, operand(place));
  }
  return trimmed(std::move(read));
}

}  // namespace

LastRead later_of(const LastRead& one, const LastRead& other) {
  LastRead read{.offset = std::max(one.offset, other.offset), .fixed = std::max(one.fixed, other.fixed)};
  for (Value t = 0; t < std::max(std::ssize(one.early), std::ssize(other.early)); ++t) {
    read.early.push_back(std::max(one.at(t), other.at(t)));
  }
  return trimmed(std::move(read));
}

SteadyTiming steady_timing(const LastRead& read) {
  const Value delay = std::max(Value{0}, read.offset);
  const Value all_known = read.fixed - delay;
  Value from = std::max(std::ssize(read.early), all_known);
  while (from > 0 && from <= std::ssize(read.early) && due_time(read, from - 1) == from - 1 + delay) --from;
  return {from, delay};
}

std::vector<LastRead> find_last_reads(const ModelData& model, Budget& budget) {
  budget.admit(model.nodes.size() * sizeof(LastRead));
  std::vector<LastRead> reads;
  reads.reserve(model.nodes.size());
  for (std::size_t index = 0; index < model.nodes.size(); ++index) {
    budget.poll();
    reads.push_back(last_read_of(model, static_cast<ExprId>(index), reads));
  }
  return reads;
}

}  // namespace stcsp::detail

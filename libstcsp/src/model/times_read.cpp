#include "model/times_read.hpp"

#include <utility>

#include "support/grow.hpp"

namespace stcsp::detail {
namespace {

TimesRead trimmed(TimesRead read) {
  while (!read.early.empty() && read.early.back() == read.steady(std::ssize(read.early) - 1)) read.early.pop_back();
  return read;
}

TimesRead times_read_of(const ModelData& model, ExprId id, const std::vector<TimesRead>& known) {
  constexpr Value kLatestRead = Value{1} << 60;  // lowering refuses what is this late
  const ExprNode& node = model.node(id);
  const auto operand = [&](std::size_t place) -> const TimesRead& {
    return known[static_cast<std::size_t>(model.operands(id)[place])];
  };
  if (model.is_stream(id)) return {.offset = 0};
  if (node.op == Op::First || node.op == Op::At) {
    const Value time = operand(0).at(std::min(node.value, kLatestRead));
    return {.anchor = time, .fixed = time, .back = operand(0).back};
  }
  TimesRead read;
  if (node.op == Op::Next) {
    read = operand(0);
    ++read.offset;
    if (!read.early.empty()) read.early.erase(read.early.begin());
  } else if (node.op == Op::Fby) {
    read = operand(1);
    --read.offset;
    read.early.insert(read.early.begin(), operand(0).at(0));
    read.fixed = std::max(read.fixed, read.early.front());
    read.back = std::max(read.back + 1, operand(0).back);
  } else {
    for (std::size_t place = 0; place < node.operand_count; ++place) read = later_of(read, operand(place));
  }
  return trimmed(std::move(read));
}

}  // namespace

Value TimesRead::lead() const {
  Value most = 0;
  for (Value t = 0; t <= std::ssize(early); ++t) most = std::max(most, at(t) - t);
  return most;
}

TimesRead later_of(const TimesRead& one, const TimesRead& other) {
  TimesRead read{.offset = std::max(one.offset, other.offset),
                 .anchor = std::max(one.anchor, other.anchor),
                 .fixed = std::max(one.fixed, other.fixed),
                 .back = std::max(one.back, other.back)};
  for (Value t = 0; t < std::max(std::ssize(one.early), std::ssize(other.early)); ++t) {
    read.early.push_back(std::max(one.at(t), other.at(t)));
  }
  return trimmed(std::move(read));
}

SteadyTiming steady_timing(const TimesRead& read) {
  const Value delay = std::max(Value{0}, read.offset);
  const Value all_known = read.anchor - delay;
  Value from = std::max(std::ssize(read.early), all_known);
  while (from > 0 && from <= std::ssize(read.early) && due_time(read, from - 1) == from - 1 + delay) --from;
  return {from, delay};
}

void extend_times_read(const ModelData& model, std::vector<TimesRead>& known, Budget* budget) {
  constexpr std::size_t kNodesBetweenPolls = 1024;
  make_room(known, model.nodes.size() - known.size(), budget);
  while (known.size() < model.nodes.size()) {
    known.push_back(times_read_of(model, static_cast<ExprId>(known.size()), known));
    if (budget != nullptr && (known.size() % kNodesBetweenPolls == 0 || !known.back().early.empty())) budget->poll();
  }
}

}  // namespace stcsp::detail

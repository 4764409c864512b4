#include "questions/monitor/row_judge.hpp"

#include <algorithm>
#include <limits>
#include <set>
#include <utility>

#include "model/as_written.hpp"
#include "support/grow.hpp"

namespace stcsp::detail {
namespace {

constexpr Value kAllTimes = std::numeric_limits<Value>::max();
constexpr std::size_t kSmallestRing = 4;
// For messages, the streams are kept this much longer than they are read.
constexpr Value kRowsForMessages = 24;
constexpr Value kShownOfWindow = 8;

bool picks_by_time(const RowNode& node) {
  return node.kind == RowNode::Kind::Defined || node.kind == RowNode::Kind::FollowedBy;
}

std::size_t place_in(const std::vector<Datum>& ring, Value time) {
  return static_cast<std::size_t>(time) & (ring.size() - 1);
}

}  // namespace

RowJudge::RowJudge(const RowProgram& program, Budget& budget)
    : program_(program), budget_(budget), ticker_(budget), goals_(program.nodes.size() - program.first_constraint) {
  budget.admit(program.nodes.size() * (sizeof(State) + kSmallestRing * sizeof(Datum)));
  states_.resize(program.nodes.size());
  for (const std::uint32_t node : program.order)
    states_[node].ring.resize(program.nodes[node].invariant ? 1 : kSmallestRing);
}

bool RowJudge::has(const Reference& reference, Value time) const {
  // A fixed time may be so late that an offset cannot be added to it.
  return std::min(time, kAllTimes / 2) + reference.offset < states_[reference.node].done;
}

Datum RowJudge::read(const Reference& reference, Value time) const {
  const std::vector<Datum>& ring = states_[reference.node].ring;
  return time + reference.offset < 0 ? reference.before : ring[place_in(ring, time + reference.offset)];
}

bool RowJudge::is_ready(const RowNode& node, Value time) const {
  if (picks_by_time(node)) return has(node.operands[time == 0 ? 0 : 1], time);
  if (node.kind == RowNode::Kind::FixedTime) time = node.value;
  return std::ranges::all_of(node.operands, [&](const Reference& operand) { return has(operand, time); });
}

std::span<const Finding> RowJudge::feed(std::span<const Value> letter) {
  letter_.assign(letter.begin(), letter.end());
  ++rows_;
  findings_.clear();
  for (bool again = true; std::exchange(again, false);) {
    for (const std::uint32_t node : program_.order) again = (advance(node) && program_.has_defined_streams) || again;
  }
  for (std::uint32_t stream = 0; rows_ == 1 && stream < program_.model.stream_count(); ++stream)
    first_row_.push_back(states_[stream].done == 0 ? Datum{0, Datum::State::Unknown} : read({stream}, 0));
  if (findings_.size() > 1)
    std::ranges::sort(findings_, {}, [](const Finding& one) { return std::pair(one.node, one.time); });
  return findings_;
}

// Returns whether it computed a value.
bool RowJudge::advance(std::uint32_t number) {
  const RowNode& node = program_.nodes[number];
  const State& state = states_[number];
  // An expression that reads no stream, like `1 fby 2`, may be asked for its values after the last row.
  const bool is_expression = number >= program_.model.stream_count() && number < program_.first_constraint;
  const Value end = rows_ + (is_expression ? program_.lookahead : 0);
  const Value start = state.done;
  for (; state.done < end && is_ready(node, state.done); ticker_.tick()) push(number, compute(number, state.done));
  return state.done != start;
}

Datum RowJudge::compute(std::uint32_t number, Value time) {
  const RowNode& node = program_.nodes[number];
  switch (node.kind) {
    case RowNode::Kind::Observed:
      return in_range(number, time, {letter_[number]});
    case RowNode::Kind::Unobserved:
      return {0, Datum::State::Unknown};
    case RowNode::Kind::Defined:
      return in_range(number, time, read(node.operands[time == 0 ? 0 : 1], time));
    case RowNode::Kind::FollowedBy:
      return read(node.operands[time == 0 ? 0 : 1], time);
    case RowNode::Kind::FixedTime:
      return read(node.operands[0], node.value);
    case RowNode::Kind::Window:
      return slide(node, states_[number], time);
    case RowNode::Kind::Constraint:
      return judge(number, time);
    case RowNode::Kind::Pointwise:
      break;
  }
  operands_.clear();
  for (const Reference& operand : node.operands) operands_.push_back(read(operand, time));
  return program_.apply(node.op, node.value, operands_);
}

Datum RowJudge::in_range(std::uint32_t stream, Value time, Datum datum) {
  // An undefined value breaks the constraint that defines the stream.
  if (datum.state != Datum::State::Defined || program_.model.stream(stream).range.contains(datum.value)) return datum;
  findings_.push_back({stream, time, datum.value});
  return {0, Datum::State::Unknown};
}

// For And the sum counts the false values, and for Or the true ones.
Datum RowJudge::slide(const RowNode& node, State& state, Value time) const {
  const Reference& newest = node.operands[0];
  const Reference& gone = node.operands[1];
  const auto count = [&](Datum datum, Value sign) {
    if (datum.state != Datum::State::Defined) {
      (datum.is_unknown() ? state.unknown : state.undefined) += sign;
      return;
    }
    const Value term = node.op == Op::Add ? datum.value : datum.is_true() == (node.op == Op::Or) ? 1 : 0;
    state.sum += static_cast<std::uint64_t>(sign) * static_cast<std::uint64_t>(term);
  };
  for (Value earlier = 1; time == 0 && earlier < newest.offset - gone.offset; ++earlier)
    count(read(newest, -earlier), 1);
  count(read(newest, time), 1);
  if (time != 0) count(read(gone, time), -1);
  if (state.unknown != 0) return {0, Datum::State::Unknown};
  if (node.op != Op::Add && state.sum != 0) return {node.op == Op::Or ? 1 : 0};
  if (state.undefined != 0) return {0, Datum::State::Undefined};
  return {node.op == Op::And ? 1 : static_cast<Value>(state.sum)};
}

Datum RowJudge::judge(std::uint32_t number, Value time) {
  const RowNode& node = program_.nodes[number];
  const Constraint::Kind kind = program_.model.constraints[static_cast<std::size_t>(node.value)].kind;
  const Datum holds = read(node.operands[0], time);
  bool broken = !holds.is_true() && !holds.is_unknown();
  if (kind != Constraint::Kind::Always) {
    Goal& goal = goals_[number - program_.first_constraint];
    const Datum met = read(node.operands[1], time);
    const bool is_until = kind == Constraint::Kind::Until;
    if (!goal.since && (is_until ? time == 0 : holds.is_true())) goal.since = time;
    if (met.is_true()) goal = {};
    if (met.is_unknown() && goal.since) goal = {{}, time};
    if (!is_until && holds.is_unknown() && !met.is_true()) goal.unknown_at = time;
    broken = broken && is_until && goal.since;
    if (broken) goal = {};
  }
  // One that does not recur has the time of the last row that it reads.
  if (broken) findings_.push_back({number, node.invariant ? rows_ - 1 : time});
  return {};
}

void RowJudge::push(std::uint32_t number, Datum datum) {
  State& state = states_[number];
  if (state.done - state.kept_from >= std::ssize(state.ring)) make_room_in_ring(number);
  state.ring[place_in(state.ring, state.done)] = datum;
  state.done = program_.nodes[number].invariant ? kAllTimes : state.done + 1;
}

Value RowJudge::oldest_needed(std::uint32_t number) const {
  Value oldest = states_[number].done;
  for (const auto [reader, operand] : program_.readers[number]) {
    const RowNode& node = program_.nodes[reader];
    const Value time = states_[reader].done;
    if (time == kAllTimes || (picks_by_time(node) && operand == 0 && time != 0)) continue;
    const Value wanted = node.kind == RowNode::Kind::FixedTime ? std::min(node.value, kAllTimes / 2) : time;
    oldest = std::min(oldest, wanted + node.operands[operand].offset);
  }
  return oldest;
}

// A ring that is more than half in use doubles, so that this is seldom needed.
void RowJudge::make_room_in_ring(std::uint32_t number) {
  State& state = states_[number];
  const Value shown = number < program_.model.stream_count() ? program_.lookahead + kRowsForMessages : 0;
  state.kept_from = std::max(state.kept_from, std::min(oldest_needed(number), state.done - shown));
  if (2 * (state.done - state.kept_from) <= std::ssize(state.ring)) return;
  budget_.admit(2 * state.ring.size() * sizeof(Datum));
  std::vector<Datum> larger(2 * state.ring.size());
  for (Value time = state.kept_from; time < state.done; ++time) larger[place_in(larger, time)] = read({number}, time);
  state.ring = std::move(larger);
}

// The future depends on the values that are still needed, and on the time only near time 0 and before a fixed time. A
// goal that has been open equally long in both was met between them.
bool RowJudge::repeats(const RowJudge& earlier) const {
  const Value period = rows_ - earlier.rows_;
  for (const std::uint32_t node : program_.order) {
    const Value done = earlier.states_[node].done;
    if (done == kAllTimes) continue;
    const Value oldest = earlier.oldest_needed(node);
    if (done == 0 || oldest < 0 || states_[node].done != done + period) return false;
    for (Value time = oldest; time < done; ++time) {
      if (earlier.read({node}, time) != read({node}, time + period)) return false;
    }
  }
  return std::ranges::equal(earlier.goals_, goals_, [&](const Goal& before, const Goal& now) {
    return !now.unknown_at && (before.since ? now.since == *before.since + period : !now.since);
  });
}

// Near the end a trigger may be there while its goal reads past the last row, or the other way round.
std::vector<OpenGoal> RowJudge::open_goals() const {
  std::vector<OpenGoal> open;
  for (std::size_t number = program_.first_constraint; number < states_.size(); ++number) {
    const RowNode& node = program_.nodes[number];
    const auto constraint = static_cast<std::size_t>(node.value);
    const Constraint::Kind kind = program_.model.constraints[constraint].kind;
    if (kind == Constraint::Kind::Always) continue;
    Goal goal = goals_[number - program_.first_constraint];
    const Reference& trigger = node.operands[0];
    const Reference& met = node.operands[1];
    if (kind == Constraint::Kind::Until && states_[number].done == 0) goal = {0, {}, rows_ == 0 || has(met, 0)};
    for (Value time = states_[number].done; time < rows_; ++time) {
      if (kind != Constraint::Kind::Until && !goal.since && has(trigger, time) && read(trigger, time).is_true())
        goal = {time, {}, has(met, time)};
      if (has(met, time) && (read(met, time).is_true() || read(met, time).is_unknown())) goal = {};
    }
    if (goal.since || goal.unknown_at)
      open.push_back({constraint, goal.since.value_or(goal.unknown_at.value_or(0)), goal.judged, !goal.since});
  }
  return open;
}

std::optional<Datum> RowJudge::remembered(std::uint32_t stream, Value time) const {
  if (time == 0) return first_row_[stream];
  const State& state = states_[stream];
  return time >= state.kept_from && time < state.done ? std::optional(read({stream}, time)) : std::nullopt;
}

BrokenConstraint RowJudge::describe(const Finding& finding) const {
  const ModelData& model = program_.model;
  std::set<std::pair<Value, std::uint32_t>> seen;
  std::vector<std::pair<Value, std::uint32_t>> open{{finding.time, finding.node}};
  const auto visit = [&](const Reference& operand, Value time) {
    const std::pair place{time + operand.offset, operand.node};
    if (place.first >= 0 && seen.insert(place).second && place.second >= model.stream_count()) open.push_back(place);
  };
  while (!open.empty()) {
    budget_.poll();
    const auto [time, number] = open.back();
    open.pop_back();
    const RowNode& node = program_.nodes[number];
    if (node.kind == RowNode::Kind::Window) {
      const Value length = std::min(kShownOfWindow, node.operands[0].offset - node.operands[1].offset);
      for (Value earlier = 0; earlier < length; ++earlier) visit(node.operands[0], time - earlier);
    } else if (picks_by_time(node)) {
      visit(node.operands[time == 0 ? 0 : 1], time);
    } else {
      for (const Reference& operand : node.operands)
        visit(operand, node.kind == RowNode::Kind::FixedTime ? node.value : time);
    }
  }
  BrokenConstraint broken{as_written(model, static_cast<std::size_t>(program_.nodes[finding.node].value)),
                          static_cast<std::uint64_t>(finding.time),
                          {}};
  for (const auto& [time, stream] : seen) {
    const std::optional<Datum> datum = stream < model.stream_count() ? remembered(stream, time) : std::nullopt;
    if (datum && datum->state == Datum::State::Defined)
      broken.values.push_back(
          {model.stream(stream).name, static_cast<std::uint64_t>(time), datum->value, model.stream(stream).places});
  }
  return broken;
}

}  // namespace stcsp::detail

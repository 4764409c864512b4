#include "model/trace_values.hpp"

#include <algorithm>
#include <map>
#include <string>

#include "model/operators.hpp"
#include "model/times_read.hpp"
#include "stcsp/error.hpp"
#include "support/grow.hpp"

namespace stcsp::detail {

TraceValues::TraceValues(const ModelData& model, const Trace& trace, Budget& budget)
    : model_(model), trace_(trace), budget_(budget), ticker_(budget), locals_(definitions_of_locals(model, budget)) {
  budget.admit(model.nodes.size() * sizeof(std::vector<Datum>));
  cells_.resize(model.nodes.size());
}

// The locals' recent values decide their future. So they repeat once those do, at the same place in the loop.
TraceValues::Period TraceValues::find_period(std::span<const ExprId> roots) {
  const std::vector<TimesRead> times = find_times_read(model_, budget_);
  std::vector<bool> seen(model_.nodes.size());
  std::vector<ExprId> locals;
  std::size_t back = 0;
  for (std::vector<ExprId> open(roots.begin(), roots.end()); !open.empty(); ticker_.tick()) {
    const ExprId id = open.back();
    open.pop_back();
    const auto index = static_cast<std::size_t>(id);
    if (seen[index]) continue;
    seen[index] = true;
    back = std::max(back, static_cast<std::size_t>(times[index].back) + 1);
    open.insert(open.end(), model_.operands(id).begin(), model_.operands(id).end());
    if (model_.node(id).op != Op::Local) continue;
    locals.push_back(id);
    open.insert(open.end(), {locals_[model_.node(id).value].start, locals_[model_.node(id).value].later});
  }
  std::map<std::vector<std::optional<Value>>, std::size_t> first_seen;
  for (std::size_t time = trace_.stem.size() + back;; time += trace_.loop.size()) {
    budget_.admit(back * locals.size() * sizeof(std::optional<Value>));
    std::vector<std::optional<Value>> recent;
    for (std::size_t earlier = time - back; earlier < time; ++earlier) {
      for (const ExprId local : locals) recent.push_back(at(local, earlier));
    }
    const auto [entry, is_new] = first_seen.try_emplace(std::move(recent), time);
    if (!is_new) return period_.emplace(Period{entry->second, time - entry->second});
  }
}

std::optional<Value> TraceValues::at(ExprId id, std::size_t time) {
  for (std::vector<Reading> open{{id, time}}; !open.empty(); ticker_.tick()) {
    const Reading reading = open.back();
    const std::size_t depth = open.size();
    if (cell(reading).is_unknown()) {
      list_operands(reading);
      for (const Reading& operand : operands_) {
        if (cell(operand).is_unknown()) open.push_back(operand);
      }
      if (open.size() > depth) continue;
      cell(reading) = combine(reading);
    }
    open.pop_back();
  }
  const Datum found = cell({id, time});
  return found.state == Datum::State::Defined ? std::optional(found.value) : std::nullopt;
}

Datum& TraceValues::cell(Reading reading) {
  std::vector<Datum>& cells = cells_[static_cast<std::size_t>(reading.first)];
  extend_within(cells, reading.second + 1, budget_, {0, Datum::State::Unknown});
  return cells[reading.second];
}

void TraceValues::list_operands(Reading reading) {
  auto [id, time] = reading;
  const ExprNode& node = model_.node(id);
  const std::span<const ExprId> operands = model_.operands(id);
  operands_.clear();
  if (node.op == Op::Local) {
    const Definition& local = locals_[node.value];
    operands_.emplace_back(time == 0 ? local.start : local.later, time > 0 && local.delayed ? time - 1 : time);
    return;
  }
  if (node.op == Op::Fby) {
    operands_.emplace_back(operands[time == 0 ? 0 : 1], time == 0 ? 0 : time - 1);
    return;
  }
  if (node.op == Op::Next) ++time;
  if (node.op == Op::First || node.op == Op::At) {
    time = static_cast<std::size_t>(node.value);
    if (period_ && time > period_->start) time = period_->start + (time - period_->start) % period_->length;
  }
  if (trace_.loop.empty() && time >= trace_.stem.size()) {
    throw InputError("a column reads time " + std::to_string(time) + ", which is past the end of the trace");
  }
  for (const ExprId operand : operands) operands_.emplace_back(operand, time);
}

// Its operands are listed, and known.
Datum TraceValues::combine(Reading reading) {
  const ExprNode& node = model_.node(reading.first);
  if (node.op == Op::Variable) {
    const std::size_t time = reading.second;
    const std::size_t stem = trace_.stem.size();
    return {(time < stem ? trace_.stem[time] : trace_.loop[(time - stem) % trace_.loop.size()])[node.value]};
  }
  values_.clear();
  for (const Reading& part : operands_) values_.push_back(cell(part));
  if (node.op == Op::Local && !model_.locals[node.value].range.contains(values_[0].value)) return kUndefinedDatum;
  if (node.op == Op::Local || is_temporal(node.op)) return values_[0];
  return apply_pointwise(model_, node.op, node.value, values_, [&] { return is_row(model_.tables[node.value]); });
}

bool TraceValues::is_row(const TableRows& rows) const {
  const std::vector<Value>& upper = rows.upper.empty() ? rows.cells : rows.upper;
  for (std::size_t start = 0; start < upper.size(); start += rows.arity) {
    std::size_t column = 0;
    while (column < rows.arity &&
           Range{rows.cells[start + column], upper[start + column]}.contains(values_[column].value))
      ++column;
    if (column == rows.arity) return true;
  }
  return false;
}

}  // namespace stcsp::detail

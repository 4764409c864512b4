#include "questions/plan/priced_model.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "model/builder.hpp"
#include "model/times_read.hpp"
#include "model/uses.hpp"
#include "normalise/terms/walk.hpp"
#include "stcsp/error.hpp"
#include "support/assert.hpp"

namespace stcsp::detail {
namespace {

// For each stream x, an `e` of the present from `next x == e` or `x == a fby e`.
std::vector<std::optional<ExprId>> next_values(const ModelData& model, const std::vector<TimesRead>& times) {
  std::vector<std::optional<ExprId>> values(model.stream_count());
  const auto consider = [&](ExprId target, ExprId value) {
    if (model.node(target).op == Op::Next) {
      target = model.operands(target)[0];
    } else if (model.node(value).op == Op::Fby) {
      value = model.operands(value)[1];
    } else {
      return;
    }
    if (model.is_stream(target) && times[static_cast<std::size_t>(value)].delay() == 0) {
      values[model.stream_of(target)] = value;
    }
  };
  for (const Constraint& constraint : model.constraints) {
    if (constraint.kind != Constraint::Kind::Always || model.node(constraint.holds).op != Op::Eq) continue;
    const std::span<const ExprId> sides = model.operands(constraint.holds);
    consider(sides[0], sides[1]);
    consider(sides[1], sides[0]);
  }
  return values;
}

// A node holds such a next value in place of the present one, so a cost that read both would make more nodes.
ExprId with_next_values(ExprId cost, Builder& builder, Budget& budget) {
  const ModelData& model = builder.model();
  const std::vector<std::optional<ExprId>> values = next_values(model, find_times_read(model, budget));
  Ticker ticker(budget);
  const std::vector<std::uint8_t> uses = count_uses(model, {&cost, 1}, ticker);
  std::vector<Folded> rewritten(static_cast<std::size_t>(cost) + 1);
  std::vector<Folded> operands;
  for (std::size_t index = 0; index < rewritten.size(); ++index, ticker.tick()) {
    if (uses[index] == 0) continue;
    const auto id = static_cast<ExprId>(index);
    const ExprNode node = model.node(id);
    std::optional<ExprId> known;
    if (node.op == Op::Next && model.is_stream(model.operands(id)[0])) {
      known = values[model.stream_of(model.operands(id)[0])];
    }
    operands.clear();
    for (const ExprId operand : model.operands(id)) operands.push_back(rewritten[static_cast<std::size_t>(operand)]);
    const bool same = std::ranges::equal(operands, model.operands(id), {}, &Folded::id);
    try {
      rewritten[index] = known || same ? Folded{0, known.value_or(id)} : builder.apply(node.op, operands, node.value);
    } catch (const BuildError&) {
      return cost;  // a value has a wider range than its variable, which may allow an overflow
    }
  }
  return builder.node_of(rewritten.back());
}

}  // namespace

PricedModel with_cost_variable(const ModelData& model, std::uint64_t least_lag, Budget& budget) {
  STCSP_ASSERT(model.cost);
  const ExprId written = model.cost.value_or(CostExpr()).value;
  budget.admit(model.nodes.size() * (sizeof(ExprNode) + sizeof(Range)) + model.operand_pool.size() * sizeof(ExprId));
  PricedModel priced{model};
  priced.model.cost.reset();
  Builder builder(priced.model, &budget);
  const ExprId rewritten = with_next_values(written, builder, budget);
  const std::vector<TimesRead> times = find_times_read(priced.model, budget);
  const auto lead = [&](ExprId id) { return std::max<Value>(times[static_cast<std::size_t>(id)].offset, 0); };
  Folded late{0, lead(rewritten) < lead(written) ? rewritten : written};
  priced.lag = std::max(least_lag, static_cast<std::uint64_t>(lead(late.id)));
  for (std::uint64_t step = 0; step < priced.lag; ++step) late = builder.apply(Op::Fby, std::array{Folded{0}, late});
  const Range range = model.range(written);
  const Value least = model.cost.value_or(CostExpr()).nonnegative ? 0 : std::min<Value>(range.min, 0);
  builder.define(builder.add_variable({"_cost", {least, std::max<Value>(range.max, 0)}}), late);
  return priced;
}

PricedSystem priced_system(const ModelData& model, const PassSelection& passes, Budget& budget) {
  // A cost that was seen before the goal of its time could not be taken back, and only the system knows its goal lag.
  for (std::uint64_t goal_lag = 0;;) {
    PricedModel priced = with_cost_variable(model, goal_lag, budget);
    TransitionSystem system = normalise(priced.model, {.align_untils = true, .passes = passes}, budget);
    goal_lag = system.goal_lag.value_or(0);
    if (goal_lag > priced.lag) continue;
    // Each further register sees the goals one step later, so that no cost that counts comes after them.
    for (; system.goal_lag && goal_lag + 1 < priced.lag; system.goal_lag = ++goal_lag) {
      TermList owed;
      for (std::size_t index = 0; index < system.registers.size(); ++index) {
        if (system.registers[index].owes_until)
          owed.push_back(system.terms.leaf(Kind::Register, index, 0, kTruthValues));
      }
      const Term itself = system.terms.leaf(Kind::Register, system.registers.size(), 0, kTruthValues);
      system.registers.push_back({kTruthValues,
                                  1,
                                  system.terms.both(itself, system.terms.any(span_of(owed))),
                                  true,
                                  {RegisterMeaning::Role::Until, Term::True}});
    }
    const Pricing pricing{priced.lag > goal_lag, priced.model.variables.back().range.min < 0};
    return {std::move(priced.model), std::move(system), pricing};
  }
}

Witness priced_witness(Trace trace, std::optional<std::uint64_t> goal_time, PlanCost cost, const CostExpr& written) {
  for (Letter& letter : trace.stem) letter.pop_back();
  for (Letter& letter : trace.loop) letter.pop_back();
  shorten_stem(trace, goal_time.value_or(0));
  if (written.maximized && __builtin_sub_overflow(0, cost.total, &cost.total)) throw InputError(kCostOverflows);
  cost.places = written.places;
  return {std::move(trace), goal_time, {}, cost, written.maximized};
}

}  // namespace stcsp::detail

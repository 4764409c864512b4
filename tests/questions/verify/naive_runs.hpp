// Finite runs, read straight from the language's definition. It shares no code with the library.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "property/evaluator.hpp"

namespace property {

using Rows = std::vector<std::vector<Int>>;

class NaiveRuns {
 public:
  NaiveRuns(const Model& model, std::vector<bool> choices) : open(std::move(choices)), model_(model) {
    for (bool grew = true; grew;) {
      grew = false;
      for (const Constraint& constraint : model.constraints) {
        for (const Expr& part : parts_of(constraint)) {
          for (std::size_t side = 0; part.op == Op::Eq && side < 2; ++side) {
            const Expr& target = settled(part.operands[side]);
            if (target.op != Op::Variable || open[target.number] || !reads_open(part.operands[1 - side])) continue;
            open[target.number] = grew = true;
          }
        }
      }
    }
  }

  // Whether the rows break the constraint by their last time.
  [[nodiscard]] bool breaks(const Constraint& constraint, const Rows& rows) const {
    const Lasso lasso{rows, rows.size() - 1};
    Evaluator evaluator(model_, lasso);
    const auto known = [&](const Expr& expr, Int time) { return last_read(expr, time, false) < std::ssize(rows); };
    for (Int time = 0; is_until(constraint) && time < std::ssize(rows); ++time) {
      const Expr& holds = constraint.operands[0];
      const Expr& goal = constraint.operands[1];
      if (!known(goal, time) || evaluator.is_true(goal, time)) return false;
      if (known(holds, time) && !evaluator.is_true(holds, time)) return true;
    }
    for (const Expr& part : parts_of(constraint)) {
      for (Int time = 0; time < std::ssize(rows); ++time) {
        if (known(part, time) && !evaluator.is_true(part, time)) return true;
      }
    }
    return false;
  }

  [[nodiscard]] bool is_run(const Rows& rows) const {
    return std::ranges::none_of(model_.constraints, [&](const Constraint& one) { return breaks(one, rows); });
  }

  // The finite runs that are one step longer. Each gives the open variables their values at the time before.
  [[nodiscard]] std::vector<Rows> extensions(Rows rows) const {
    rows.emplace_back();
    for (const Domain& domain : model_.domains) rows.back().push_back(domain.min);
    std::vector<Rows> all{rows};
    for (std::size_t index = 0; index < open.size(); ++index) {
      if (open[index] && rows.size() == 1) continue;
      std::vector<Rows> more;
      for (Rows& some : all) {
        Int& cell = some[rows.size() - (open[index] ? 2 : 1)][index];
        for (cell = model_.domains[index].min; cell <= model_.domains[index].max; ++cell) more.push_back(some);
      }
      all = std::move(more);
    }
    std::erase_if(all, [&](const Rows& some) { return !is_run(some); });
    return all;
  }

  std::vector<bool> open;

 private:
  [[nodiscard]] const std::vector<Expr>& parts_of(const Constraint& constraint) const {
    std::vector<Expr>& parts = parts_[&constraint];
    if (is_until(constraint) || !parts.empty()) return parts;
    std::vector<Expr> pending{constraint.operands[0]};
    if (constraint.form == Form::Equal) pending = {{Op::Eq, constraint.operands}};
    if (constraint.form == Form::Implies)
      pending = {binary(Op::Or, unary(Op::Not, pending[0]), constraint.operands[1])};
    while (!pending.empty()) {
      const Expr expr = settled(pending.back());
      pending.pop_back();
      if (expr.op == Op::And && !constant(expr)) {
        pending.insert(pending.end(), expr.operands.begin(), expr.operands.end());
      } else {
        parts.push_back(expr);
      }
    }
    return parts;
  }

  // The branch of an `if` that a constant picks.
  [[nodiscard]] const Expr& settled(const Expr& expr) const {
    const std::optional<Int> condition = expr.op == Op::If ? constant(expr.operands[0]) : std::nullopt;
    return condition ? settled(expr.operands[*condition != 0 ? 1 : 2]) : expr;
  }

  [[nodiscard]] std::optional<Int> constant(const Expr& whole) const {
    const Expr& expr = settled(whole);
    if (expr.op == Op::Variable || expr.op == Op::Fby || expr.op == Op::If) return std::nullopt;
    Expr folded{expr.op, {}, expr.number};
    for (const Expr& operand : expr.operands) {
      const std::optional<Int> value = constant(operand);
      if (value && expr.op == (*value != 0 ? Op::Or : Op::And)) return *value != 0 ? 1 : 0;
      if (value) folded.operands.push_back(number(*value));
    }
    if (folded.operands.size() != expr.operands.size()) return std::nullopt;
    const Lasso nothing{{{}}, 0};
    return Evaluator(model_, nothing).value(folded, 0);
  }

  // An open value counts as read one step later.
  [[nodiscard]] Int last_read(const Expr& whole, Int time, bool open_only) const {
    const Expr& expr = settled(whole);
    if ((expr.op == Op::And || expr.op == Op::Or) && constant(expr)) return 0;
    if (expr.op == Op::Variable) return open[expr.number] ? time + 1 : open_only ? 0 : time;
    if (expr.op == Op::Fby) return last_read(expr.operands[time == 0 ? 0 : 1], std::max<Int>(time - 1, 0), open_only);
    if (expr.op == Op::Next) ++time;
    if (expr.op == Op::First || expr.op == Op::At) time = expr.op == Op::At ? expr.number : 0;
    Int last = 0;
    for (const Expr& operand : expr.operands) last = std::max(last, last_read(operand, time, open_only));
    return last;
  }

  [[nodiscard]] bool reads_open(const Expr& expr) const {
    constexpr Int kTimes = 8;
    for (Int time = 0; time < kTimes; ++time) {
      if (last_read(expr, time, true) > time) return true;
    }
    return false;
  }

  const Model& model_;
  mutable std::map<const Constraint*, std::vector<Expr>> parts_;
};

}  // namespace property

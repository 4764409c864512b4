#include "model/print/four_forms.hpp"

#include <algorithm>
#include <initializer_list>
#include <map>
#include <string>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "model/builder.hpp"
#include "model/print/fresh_names.hpp"
#include "model/uses.hpp"
#include "model/variable_arrays.hpp"
#include "support/ranges.hpp"

namespace stcsp::detail {
namespace {

// A variable is never undefined, so `y == e` would forbid the undefined values of `e`, guarded or not. Each expression
// therefore has a second one that says where it is defined. A temporal operator moves the two apart, and joins them
// again as `value / defined`.
struct Pointwise {
  Folded value;
  Folded defined{1};  // 0 or 1, and itself always defined

  [[nodiscard]] bool is_total() const { return defined.is_constant() && defined.value != 0; }
};

class FourForms {
 public:
  FourForms(const ModelData& source, ModelData& result, Budget& budget)
      : source_(source), result_(result), builder_(result, &budget), ticker_(budget), names_(source, "_x") {
    budget.admit(source.nodes.size() * sizeof(Pointwise));
    rewritten_.resize(source.nodes.size());
  }

  void run() {
    for (std::size_t index = 0; index < source_.stream_count(); ++index) builder_.add_variable(source_.stream(index));
    result_.arrays = source_.arrays;
    result_.tables = source_.tables;
    std::vector<ExprId> roots;
    for (const Constraint& constraint : source_.constraints) {
      if (!constraint.implied && !is_temporal_form(constraint)) add_roots(constraint, roots);
    }
    if (source_.cost) roots.push_back(source_.cost->value);
    uses_ = count_uses(source_, roots, ticker_);
    for (const Constraint& constraint : source_.constraints) rewrite(constraint);
    if (source_.cost) rewrite_cost(*source_.cost);
  }

 private:
  // Whether it is `x == next y` or `x == y @ t` already, either way round.
  [[nodiscard]] bool is_temporal_form(const Constraint& constraint) const {
    if (constraint.kind != Constraint::Kind::Always || source_.node(constraint.holds).op != Op::Eq) return false;
    const auto [low, high] = sides(constraint);
    const Op op = source_.node(high).op;
    return source_.is_stream(low) && (op == Op::Next || op == Op::At) && source_.is_stream(source_.operands(high)[0]);
  }

  // The sides of an equation, with a variable first if there is one.
  [[nodiscard]] std::pair<ExprId, ExprId> sides(const Constraint& constraint) const {
    const std::span<const ExprId> both = source_.operands(constraint.holds);
    return source_.is_stream(both[0]) ? std::pair(both[0], both[1]) : std::pair(both[1], both[0]);
  }

  void rewrite(const Constraint& constraint) {
    ticker_.tick();
    if (constraint.implied) return;
    if (is_temporal_form(constraint)) {
      const auto [variable, moved] = sides(constraint);
      const Folded operand = declared(source_.operands(moved)[0]);
      const Folded value = apply(source_.node(moved).op, {operand}, source_.node(moved).value);
      return equate(declared(variable), value, constraint.assumed);
    }
    const Pointwise holds = pointwise(constraint.holds);
    Constraint rewritten{.kind = constraint.kind, .assumed = constraint.assumed};
    if (constraint.kind == Constraint::Kind::Always || constraint.kind == Constraint::Kind::Recurring) {
      rewritten.holds = builder_.node_of(holds.value);
    } else {
      rewritten.holds = named(truth(holds)).id;
    }
    if (constraint.kind != Constraint::Kind::Always) rewritten.goal = named(truth(pointwise(constraint.goal))).id;
    builder_.post(rewritten);
  }

  // The rewritten expression may not show that it is defined, or at least 0, so it gets a variable whose range does.
  void rewrite_cost(const CostExpr& cost) {
    Folded value = pointwise(cost.value).value;
    if (cost.maximized) value = apply(Op::Negate, {value});
    Range values = builder_.range(value);
    if (cost.nonnegative && !cost.maximized) values.min = std::max<Value>(values.min, 0);
    Folded variable = fresh(values, cost.places);
    equate(variable, value);
    variable.places = static_cast<std::uint8_t>(cost.places);
    builder_.set_cost(variable, {}, cost.maximized);
  }

  // Nodes are rewritten in order and as late as possible, which keeps each fresh variable near its first use.
  Pointwise pointwise(ExprId id) {
    for (; next_ <= static_cast<std::size_t>(id); ++next_) {
      ticker_.tick();
      if (uses_[next_] != 0) rewritten_[next_] = rewrite_node(static_cast<ExprId>(next_));
    }
    return rewritten_[static_cast<std::size_t>(id)];
  }

  Pointwise rewrite_node(ExprId id) {
    const ExprNode& node = source_.node(id);
    if (node.op == Op::Constant) return {{node.value}};
    if (source_.is_stream(id)) return {declared(id)};
    if (node.op == Op::Predicate)
      throw InputError("a model with a predicate or function of the host has no normal form as text");
    operands_.clear();
    for (const ExprId operand : source_.operands(id))
      operands_.push_back(rewritten_[static_cast<std::size_t>(operand)]);
    if (node.op == Op::Truth) return {truth(operands_[0])};
    if (node.op == Op::Next || node.op == Op::At || node.op == Op::Fby) return temporal(node);
    if (node.op == Op::Select && selected_array(source_, id).empty()) return select_by_cases();
    if (node.op == Op::Table && !source_.tables[node.value].upper.empty())
      return table_by_cases(source_.tables[node.value]);
    return combined(node.op, operands_, node.value);
  }

  // The language has no table of ranges.
  Pointwise table_by_cases(const TableRows& rows) {
    std::vector<Folded> cases;
    std::vector<Folded> bounds;
    for (std::size_t cell = 0; cell < rows.cells.size(); ++cell, ticker_.tick()) {
      const Folded& column = operands_[cell % rows.arity].value;
      if (rows.cells[cell] == rows.upper[cell]) {
        bounds.push_back(apply(Op::Eq, {column, {rows.cells[cell]}}));
      } else {
        bounds.insert(bounds.end(),
                      {apply(Op::Ge, {column, {rows.cells[cell]}}), apply(Op::Le, {column, {rows.upper[cell]}})});
      }
      if ((cell + 1) % rows.arity == 0) cases.push_back(builder_.apply(Op::And, std::exchange(bounds, {})));
    }
    return {builder_.apply(Op::Or, cases), where_defined(Op::Table, operands_, 0)};
  }

  Pointwise combined(Op op, std::span<const Pointwise> operands, Value value = 0) {
    const Folded defined = where_defined(op, operands, value);
    values_.clear();
    for (const Pointwise& operand : operands) values_.push_back(operand.value);
    return {builder_.apply(op, values_, value), defined};
  }

  Pointwise combined(Op op, std::initializer_list<Pointwise> operands) { return combined(op, std::span(operands)); }

  Folded where_defined(Op op, std::span<const Pointwise> operands, Value value) {
    std::vector<Folded> needs;
    for (const Pointwise& operand : operands) {
      if (!operand.is_total()) needs.push_back(operand.defined);
    }
    const Pointwise& head = operands[0];
    if (op == Op::Divide || op == Op::Modulo) {
      if (builder_.range(operands[1].value).contains(0)) needs.push_back(apply(Op::Ne, {operands[1].value, {0}}));
    } else if (op == Op::Element || op == Op::Select) {
      const Value size = op == Op::Select ? std::ssize(operands) - 1 : std::ssize(source_.arrays[value]);
      if (builder_.range(head.value).min < 0) needs.push_back(apply(Op::Ge, {head.value, {0}}));
      if (builder_.range(head.value).max >= size) needs.push_back(apply(Op::Lt, {head.value, {size}}));
    } else if (needs.empty()) {
      return {1};
    } else if (op == Op::First) {
      return apply(Op::First, {head.defined});
    } else if (op == Op::If) {
      return both(head.defined, apply(Op::If, {head.value, operands[1].defined, operands[2].defined}));
    } else if (op == Op::And || op == Op::Or) {
      std::vector<Folded> settled{all_of(needs)};
      for (const Pointwise& operand : operands) {
        settled.push_back(both(operand.defined, op == Op::Or ? operand.value : apply(Op::Not, {operand.value})));
      }
      return builder_.apply(Op::Or, settled);
    }
    return all_of(needs);
  }

  // The language can index only whole arrays. The last case divides by its test, to be undefined where that fails.
  Pointwise select_by_cases() {
    const auto is_case = [&](std::size_t i) { return combined(Op::Eq, {operands_[0], {{static_cast<Value>(i - 1)}}}); };
    Pointwise rest = combined(Op::Divide, {operands_.back(), is_case(operands_.size() - 1)});
    for (std::size_t i = operands_.size() - 1; i-- > 1;) rest = combined(Op::If, {is_case(i), operands_[i], rest});
    return rest;
  }

  Pointwise temporal(const ExprNode& node) {
    const Pointwise a = operands_.front();
    const Pointwise b = operands_.back();
    const auto moved = [&](const Folded& head, const Folded& tail) {
      return node.op == Op::Fby ? followed_by(head, tail) : shifted(node.op, head, node.value);
    };
    const Folded head = padded(a);
    const Folded value = moved(head, padded(b));
    if (a.is_total() && b.is_total()) return {value};
    const Folded defined = moved(a.defined, b.defined);
    return {apply(Op::Divide, {value, defined}), defined};
  }

  // `next e` or `e @ time`, for an `e` that is always defined.
  Folded shifted(Op op, const Folded& e, Value time) {
    if (e.is_constant()) return e;
    const Folded y = named(e);
    const auto [known, is_new] = shifts_.try_emplace({y.id, op, time});
    if (is_new) {
      known->second = fresh(builder_.range(y), places(y));
      equate(known->second, apply(op, {y}, time));
    }
    return known->second;
  }

  Folded followed_by(const Folded& a, const Folded& b) {
    if (a.is_constant() && b.is_constant() && a.value == b.value) return a;
    const Folded later = named(b);
    const Folded x = fresh(joint_hull(builder_.range(a), builder_.range(b)), places(later));
    const Folded start = apply(Op::First, {x});
    equate(start, apply(Op::First, {a}));
    equate(later, apply(Op::Next, {x}));
    return x;
  }

  // A variable that equals `e`, which is always defined.
  Folded named(const Folded& e) {
    if (!e.is_constant() && result_.node(e.id).op == Op::Variable) return e;
    const auto [known, is_new] = names_of_nodes_.try_emplace(builder_.node_of(e));
    if (is_new) {
      known->second = fresh(builder_.range(e));
      if (!e.is_constant()) equate(known->second, e);
    }
    return known->second;
  }

  // With its least value in place of an undefined one.
  Folded padded(const Pointwise& e) { return apply(Op::If, {e.defined, e.value, {builder_.range(e.value).min}}); }

  Folded truth(const Pointwise& e) {
    if (!e.is_total()) return apply(Op::And, {e.defined, e.value});
    const Range values = builder_.range(e.value);
    return values.min >= 0 && values.max <= 1 ? e.value : apply(Op::Ne, {e.value, {0}});
  }

  Folded both(const Folded& defined, const Folded& test) {
    if (defined.is_constant() && defined.value != 0) return truth({test});
    return apply(Op::And, {defined, test});
  }
  Folded all_of(std::span<const Folded> truths) {
    return truths.size() == 1 ? truths[0] : builder_.apply(Op::And, truths);
  }
  Folded apply(Op op, std::initializer_list<Folded> operands, Value value = 0) {
    return builder_.apply(op, operands, value);
  }
  void equate(const Folded& a, const Folded& b, bool assumed = false) {
    builder_.post({.assumed = assumed, .holds = builder_.node_of(apply(Op::Eq, {a, b}))});
  }
  Folded fresh(Range values, unsigned decimals = 0) {
    return builder_.add_variable({names_.take(), values, {}, decimals});
  }
  [[nodiscard]] unsigned places(const Folded& variable) const {
    return result_.stream(result_.stream_of(variable.id)).places;
  }
  Folded declared(ExprId variable) { return builder_.variable(source_.stream_of(variable)); }

  const ModelData& source_;
  ModelData& result_;
  Builder builder_;
  Ticker ticker_;
  FreshNames names_;
  std::vector<std::uint8_t> uses_;
  std::vector<Pointwise> rewritten_;
  std::size_t next_ = 0;
  std::vector<Pointwise> operands_;
  std::vector<Folded> values_;
  std::unordered_map<ExprId, Folded> names_of_nodes_;
  std::map<std::tuple<ExprId, Op, Value>, Folded> shifts_;
};

}  // namespace

ModelData to_four_forms(const ModelData& model, Budget& budget) {
  ModelData result;
  try {
    FourForms(model, result, budget).run();
  } catch (const BuildError& error) {
    throw InputError((model.sources.empty() ? "" : model.sources.name({}) + ": error: ") + "in its normal form, " +
                     error.what());
  }
  return result;
}

}  // namespace stcsp::detail

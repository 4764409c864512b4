// From a model's expressions to total terms over streams.
#include <array>
#include <map>
#include <optional>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "model/definitions.hpp"
#include "normalise/formulas.hpp"
#include "normalise/lower_expressions.hpp"
#include "normalise/pass_list.hpp"
#include "normalise/passes/inlined_locals.hpp"
#include "normalise/passes/running_sums.hpp"
#include "normalise/terms/linear.hpp"
#include "normalise/thresholds.hpp"
#include "stcsp/error.hpp"

namespace stcsp::detail {
namespace {

constexpr Value kLatestTime = Value{1} << 59;

// The time at which an expression is read: t plus an offset, or a fixed one.
struct Moment {
  bool fixed = false;
  Value time = 0;
};

struct Partial {
  Term value = Term::False;
  Term defined = Term::True;
  bool zero_if_undefined = false;
};

class Lowering {
 public:
  // `inlined` is empty, or has an entry for each local.
  Lowering(const ModelData& model, std::span<const std::optional<Definition>> inlined, Formulas& formulas,
           Budget& budget)
      : model_(model),
        inlined_(inlined),
        formulas_(formulas),
        terms_(formulas.terms),
        ticker_(budget),
        users_(model.nodes.size()),
        at_present_(model.nodes.size()),
        tables_(model.tables.size()) {
    for (const ExprId operand : model.operand_pool) {
      std::uint8_t& users = users_[static_cast<std::size_t>(operand)];
      if (users < 2) ++users;
    }
    for (const std::vector<Value>& array : model.arrays) {
      terms_.add_array(array.empty() ? std::vector<Value>{0} : array);
    }
    find_delays(budget.threshold(kLongestUnrolledDelay));
  }

  LoweredExpr lowered(ExprId root) {
    enter(root, {});
    while (!frames_.empty()) advance();
    const Partial result = results_.back();
    results_.clear();
    return {result.value, result.defined, holds(result)};
  }

 private:
  struct Frame {
    ExprId id;
    Moment moment;
    std::size_t first_result;
  };
  // `a fby a fby ... fby operand`, which is how `prev` is stored.
  struct Delay {
    Value steps;
    ExprId operand;
  };
  using MemoKey = std::tuple<ExprId, bool, Value>;

  // Equal constants need not share a node.
  [[nodiscard]] bool is_same(ExprId a, ExprId b) const {
    const auto is_constant = [&](ExprId id) { return model_.node(id).op == Op::Constant; };
    return a == b || (is_constant(a) && is_constant(b) && model_.node(a).value == model_.node(b).value);
  }

  void find_delays(Value longest_unrolled) {
    bool any_long = false;
    for (std::size_t place = 0; place < model_.nodes.size(); ++place) {
      if (model_.nodes[place].op != Op::Fby) continue;
      const std::span<const ExprId> sides = model_.operands(static_cast<ExprId>(place));
      if (model_.node(sides[1]).op != Op::Fby || !is_same(model_.operands(sides[1])[0], sides[0])) continue;
      const auto inner = delays_.find(sides[1]);
      Delay delay = inner != delays_.end() ? inner->second : Delay{1, model_.operands(sides[1])[1]};
      any_long = ++delay.steps > longest_unrolled || any_long;
      delays_.emplace(static_cast<ExprId>(place), delay);
    }
    if (!any_long) delays_.clear();
    for (const auto& [id, delay] : delays_) users_[static_cast<std::size_t>(delay.operand)] = 2;
  }

  Term holds(const Partial& partial) {
    return partial.zero_if_undefined || partial.defined == Term::True ? terms_.truth(partial.value)
                                                                      : terms_.both(partial.defined, partial.value);
  }

  [[nodiscard]] const Definition* inlined_values(const ExprNode& node) const {
    if (node.op != Op::Local || inlined_.empty()) return nullptr;
    const std::optional<Definition>& values = inlined_[static_cast<std::size_t>(node.value)];
    return values ? &*values : nullptr;
  }

  std::optional<Partial>* memo(ExprId id, Moment moment) {
    const auto place = static_cast<std::size_t>(id);
    if (!moment.fixed && moment.time == 0) return &at_present_[place];
    return users_[place] > 1 ? &elsewhere_[MemoKey{id, moment.fixed, moment.time}] : nullptr;
  }

  void enter(ExprId id, Moment moment) {
    const ExprNode& node = model_.node(id);
    if (moment.time > kLatestTime) throw InputError("the time of an `@` is past the limit of 2^59");
    if (node.op == Op::Constant) {
      results_.push_back({terms_.constant(node.value)});
    } else if (model_.is_stream(id) && inlined_values(node) == nullptr) {
      const std::size_t variable = model_.stream_of(id);
      results_.push_back({moment.fixed ? formulas_.anchor(variable, moment.time)  //
                                       : formulas_.stream(variable, moment.time)});
    } else if (const auto* known = memo(id, moment); known != nullptr && known->has_value()) {
      results_.push_back(**known);
    } else {
      frames_.push_back({id, moment, results_.size()});
    }
  }

  // Whether a delay by `steps` at this moment takes its first operand at some t and its second at others.
  static bool forks(Moment moment, Value steps) { return !moment.fixed && moment.time < steps; }

  void advance() {
    ticker_.tick();
    const Frame frame = frames_.back();
    ExprNode node = model_.node(frame.id);
    std::span<const ExprId> operands = model_.operands(frame.id);
    const Definition* const local = inlined_values(node);
    std::array<ExprId, 2> sides{};
    if (local != nullptr) {
      // It reads as `start fby later`, or as `later` alone.
      sides = {local->start, local->later};
      operands = std::span(sides).last(local->delayed ? 2 : 1);
      if (local->delayed) node.op = Op::Fby;
    }
    Value steps = 1;
    if (const auto delay = node.op == Op::Fby ? delays_.find(frame.id) : delays_.end(); delay != delays_.end()) {
      sides = {operands[0], delay->second.operand};
      operands = sides;
      steps = delay->second.steps;
    }
    const std::size_t done = results_.size() - frame.first_result;
    if (done < (node.op == Op::Fby && !forks(frame.moment, steps) ? 1 : operands.size())) {
      enter_operand(node, operands, done, frame.moment, steps);
      return;
    }
    Partial result = combine(node.op, frame, steps, std::span(results_).subspan(frame.first_result));
    // A constraint keeps the value within the range, so the clamp only tells its readers so.
    if (local != nullptr) result = {terms_.clamp(result.value, model_.stream(model_.stream_of(frame.id)).range)};
    results_.resize(frame.first_result);
    results_.push_back(result);
    if (auto* known = memo(frame.id, frame.moment)) *known = result;
    frames_.pop_back();
  }

  void enter_operand(const ExprNode& node, std::span<const ExprId> operands, std::size_t place, Moment moment,
                     Value steps) {
    if (node.op == Op::First) moment = {true, 0};
    if (node.op == Op::At) moment = {true, node.value};
    if (node.op == Op::Next) ++moment.time;
    if (node.op == Op::Fby) {
      if (moment.time >= steps) place = 1;
      if (place == 1) {
        moment.time -= steps;
      } else if (moment.time < 0 || steps > 1) {
        moment = {true, 0};  // one value to keep, where an offset would keep all those since
      }
    }
    enter(operands[place], moment);
  }

  Partial combine(Op op, const Frame& frame, Value steps, std::span<const Partial> parts) {
    const ExprNode& node = model_.node(frame.id);
    switch (op) {
      case Op::Local:
      case Op::First:
      case Op::Next:
      case Op::At:
        return parts[0];
      case Op::Fby:
        if (!forks(frame.moment, steps)) return parts[0];
        return branch(
            {terms_.leaf(Kind::TimeIs, steps > 1 ? kAlsoEarlier : 0, steps - 1 - frame.moment.time, kTruthValues)},
            parts[0], parts[1]);
      case Op::If:
        return branch(parts[0], parts[1], parts[2]);
      case Op::And:
      case Op::Or:
        return connect(node.op == Op::And, parts);
      case Op::Select:
        return select(parts);
      case Op::Truth:
        return {holds(parts[0])};
      default:
        break;
    }
    TermList values;
    TermList conditions;
    for (const Partial& part : parts) {
      values.push_back(part.value);
      if (part.defined != Term::True) conditions.push_back(part.defined);
    }
    if (node.op == Op::Divide || node.op == Op::Modulo) conditions.push_back(terms_.truth(values[1]));
    if (node.op == Op::Element) {
      const auto size = static_cast<Value>(model_.arrays[static_cast<std::size_t>(node.value)].size());
      conditions.push_back(terms_.inside(values[0], {0, size - 1}));
    }
    return {apply(frame.id, span_of(values)), terms_.all(span_of(conditions))};
  }

  Partial branch(const Partial& condition, const Partial& then, const Partial& otherwise) {
    return {terms_.choose(condition.value, then.value, otherwise.value),
            terms_.both(condition.defined, terms_.choose(condition.value, then.defined, otherwise.defined))};
  }

  Partial connect(bool conjunction, std::span<const Partial> parts) {
    TermList truths;
    TermList defined;
    for (const Partial& part : parts) {
      truths.push_back(holds(part));
      if (part.defined != Term::True) defined.push_back(part.defined);
    }
    const Term value = conjunction ? terms_.all(span_of(truths)) : terms_.any(span_of(truths));
    if (defined.empty()) return {value};
    TermList deciding{terms_.all(span_of(defined))};
    if (conjunction) {
      for (const Partial& part : parts) deciding.push_back(terms_.both(part.defined, terms_.negation(part.value)));
    } else {
      deciding.push_back(value);
    }
    return {value, terms_.any(span_of(deciding)), true};
  }

  Partial select(std::span<const Partial> parts) {
    if (parts.size() < 2) return {Term::False, Term::False};
    TermList values;
    TermList defined;
    for (const Partial& part : parts) {
      values.push_back(part.value);
      defined.push_back(part.defined);
    }
    defined[0] = values[0];
    const Term in_range = terms_.inside(values[0], {0, static_cast<Value>(parts.size()) - 2});
    return {terms_.select(span_of(values)),
            terms_.all({{parts[0].defined, in_range, terms_.select(span_of(defined))}})};
  }

  Term apply(ExprId id, std::span<const Term> values) {
    const ExprNode& node = model_.node(id);
    switch (node.op) {
      case Op::Negate:
        return terms_.negate(values[0]);
      case Op::Abs:
        return terms_.abs(values[0]);
      case Op::Not:
        return terms_.negation(values[0]);
      case Op::Add:
        return terms_.sum(values);
      case Op::Subtract:
        return terms_.subtract(values[0], values[1]);
      case Op::Multiply:
        return terms_.multiply(values[0], values[1]);
      case Op::Divide:
        return terms_.divide(values[0], values[1]);
      case Op::Modulo:
        return terms_.modulo(values[0], values[1]);
      case Op::Eq:
        return canonical_comparison(terms_, Kind::Eq, values[0], values[1]);
      case Op::Ne:
        return canonical_comparison(terms_, Kind::Ne, values[0], values[1]);
      case Op::Lt:
        return canonical_comparison(terms_, Kind::Lt, values[0], values[1]);
      case Op::Le:
        return canonical_comparison(terms_, Kind::Le, values[0], values[1]);
      case Op::Gt:
        return canonical_comparison(terms_, Kind::Lt, values[1], values[0]);
      case Op::Ge:
        return canonical_comparison(terms_, Kind::Le, values[1], values[0]);
      case Op::Element:
        return terms_.lookup(static_cast<std::uint32_t>(node.value), values[0]);
      case Op::Table:
        return terms_.table(table(static_cast<std::size_t>(node.value)), values);
      case Op::AllDifferent:
        return terms_.all_different(values);
      case Op::Predicate:
        return terms_.predicate(predicate(id), values);
      default:
        return join(terms_, node.op == Op::Min ? Kind::Min : Kind::Max, values);
    }
  }

  std::uint32_t table(std::size_t place) {
    std::optional<std::uint32_t>& known = tables_[place];
    if (!known) {
      const TableRows& rows = model_.tables[place];
      const std::vector<Value>& upper = rows.upper.empty() ? rows.cells : rows.upper;
      BoxTable boxes{rows.arity, {}};
      for (std::size_t cell = 0; cell < upper.size(); ++cell) boxes.cells.push_back({rows.cells[cell], upper[cell]});
      known = terms_.add_table(std::move(boxes));
    }
    return *known;
  }

  std::uint32_t predicate(ExprId id) {
    const HostFunction& function = model_.predicates[static_cast<std::size_t>(model_.node(id).value)];
    GuardedPredicate host{function.call, function.range, {}};
    for (const ExprId operand : model_.operands(id)) host.domain.push_back(model_.range(operand));
    return terms_.add_predicate(std::move(host));
  }

  const ModelData& model_;
  std::span<const std::optional<Definition>> inlined_;
  Formulas& formulas_;
  Terms& terms_;
  Ticker ticker_;
  std::vector<std::uint8_t> users_;  // counts up to 2
  LargeVector<std::optional<Partial>> at_present_;
  std::map<MemoKey, std::optional<Partial>> elsewhere_;
  std::vector<std::optional<std::uint32_t>> tables_;
  std::unordered_map<ExprId, Delay> delays_;  // by their outermost `fby`; empty if all are short
  std::vector<Frame> frames_;
  std::vector<Partial> results_;
};

}  // namespace

std::vector<LoweredExpr> lower_expressions(const ModelData& model, std::span<const ExprId> roots, Formulas& formulas,
                                           Budget& budget) {
  Lowering lowering(model, {}, formulas, budget);
  std::vector<LoweredExpr> all;
  all.reserve(roots.size());
  for (const ExprId root : roots) all.push_back(lowering.lowered(root));
  return all;
}

Formulas lower(const ModelData& model, const NormaliseOptions& options, Budget& budget) {
  Formulas formulas;
  const std::vector<Definition> locals = definitions_of_locals(model, budget);
  for (std::size_t index = 0; index < model.stream_count(); ++index)
    formulas.streams.push_back(model.stream(index).range);
  // A choice of constraints may leave a local's definition out.
  std::vector<std::optional<Definition>> inlined;
  if (options.passes.enabled(kLocalsPass) && !options.constraints) inlined = find_inlined_locals(model, locals, budget);
  Lowering lowering(model, inlined, formulas, budget);
  std::vector<bool> replaced(model.constraints.size());
  std::vector<StreamRecurrence> recurrences;
  for (std::size_t local = 0; local < inlined.size(); ++local) {
    const Definition& values = locals[local];
    const std::size_t stream = model.variables.size() + local;
    if (inlined[local]) {
      const Range range = model.locals[local].range;
      formulas.streams[stream] = {range.min, range.min};
      const LoweredExpr later = lowering.lowered(values.later);
      formulas.always.push_back(formulas.terms.both(later.defined, formulas.terms.inside(later.value, range)));
      replaced[values.later_constraint] = true;
    } else if (is_replaceable(model, values)) {
      const LoweredExpr start = lowering.lowered(values.start);
      const LoweredExpr later = lowering.lowered(values.later);
      if (start.defined != Term::True || later.defined != Term::True) continue;
      recurrences.push_back({stream, start.value, later.value, values.delayed});
    }
  }
  const std::map<std::size_t, Term> sums = find_running_sums(formulas, recurrences, budget);
  for (const auto& [stream, sum] : sums) replaced[locals[stream - model.variables.size()].later_constraint] = true;
  if (std::ranges::count(replaced, true) != 0) budget.note_pass(kLocalsPass.name);
  const std::size_t count = options.constraints ? options.constraints->size() : model.constraints.size();
  for (std::size_t place = 0; place < count; ++place) {
    const std::size_t index = options.constraints ? (*options.constraints)[place] : place;
    const Constraint& constraint = model.constraints[index];
    if (constraint.implied || replaced[index]) continue;
    const Term holds = lowering.lowered(constraint.holds).truth;
    if (constraint.kind == Constraint::Kind::Until) {
      formulas.untils.push_back({holds, lowering.lowered(constraint.goal).truth});
    } else if (constraint.kind != Constraint::Kind::Always) {
      formulas.responses.push_back({holds, lowering.lowered(constraint.goal).truth});
    } else {
      formulas.always.push_back(holds);
    }
  }
  replace_streams(formulas, sums, budget);
  formulas.always = conjuncts(formulas.terms, formulas.always);
  return formulas;
}

}  // namespace stcsp::detail

#include "model/decimals.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>

#include "model/arithmetic.hpp"
#include "model/model_limits.hpp"
#include "model/operators.hpp"

namespace stcsp::detail {
namespace {

// The same number with other places, if it has that form in 64 bits.
std::optional<Value> rescaled(Value scaled, unsigned from, unsigned to) {
  if (to < from) {
    const Value unit = power_of_ten(from - to);
    return scaled % unit == 0 ? std::optional(scaled / unit) : std::nullopt;
  }
  Value result = 0;
  return __builtin_mul_overflow(scaled, power_of_ten(to - from), &result) ? std::nullopt : std::optional(result);
}

Value finer_constant(Decimal number, unsigned places) {
  if (const std::optional<Value> scaled = rescaled(number.scaled, number.places, places)) return *scaled;
  throw BuildError(decimal_text(number.scaled, number.places) + " does not fit in 64 signed bits with " +
                   counted(places, "place"));
}

Folded with_scale(const Folded& term, unsigned places) {
  return {.value = term.value, .id = term.id, .note = term.note, .places = checked_places(places)};
}

bool is_constant_equal(const Folded& term, Value value) { return term.is_constant() && term.value == value; }

}  // namespace

std::uint8_t checked_places(Value places) {
  if (places < 0) throw BuildError("the number of places is negative: " + std::to_string(places));
  if (places > kMaxPlaces) {
    throw BuildError("this has more than the limit of " + std::to_string(kMaxPlaces) + " decimal places");
  }
  return static_cast<std::uint8_t>(places);
}

Variable decimal_variable(std::string name, Decimal min, Decimal max) {
  const unsigned places = checked_places(std::max(min.places, max.places));
  return {
      .name = std::move(name), .range = {finer_constant(min, places), finer_constant(max, places)}, .places = places};
}

void Decimals::require_rounded(const Folded& term) {
  if (!is_quotient(term)) return;
  throw BuildError(
      "'/' with a decimal operand is exact, so it must stand inside a 'round (e, k)', with only '+', '-', '*' and '/' "
      "between");
}

void Decimals::require_whole(const Folded& term, std::string_view subject) {
  require_rounded(term);
  if (term.places == 0) return;
  throw BuildError(std::string(subject) + " must be a whole number, but this has " + counted(term.places, "place") +
                   "; 'round (e, 0)' gives one");
}

Folded Decimals::apply_scaled(Op op, std::span<const Folded> operands, Value value) {
  unsigned marks = 0;
  for (const Folded& operand : operands) marks |= operand.marks;
  const bool divides_exactly = op == Op::Divide && (operands[0].places != 0 || operands[1].places != 0);
  const bool arithmetic = op == Op::Add || op == Op::Subtract || op == Op::Multiply || op == Op::Divide;
  Folded result;
  if (op == Op::Negate) {
    result = operands[0];
    const Folded negated = builder_->apply(op, {result});
    result.value = negated.value;
    result.id = negated.id;
    result.marks &= kQuotient;
  } else if (arithmetic && (divides_exactly || (marks & kQuotient) != 0)) {
    result = operands[0];
    for (const Folded& operand : operands.subspan(1)) result = combine_quotients(op, result, operand);
  } else {
    for (const Folded& operand : operands) require_rounded(operand);
    result = apply_rounded(op, operands, value);
    if (op == Op::Divide) result.marks |= kWholeDivision;
  }
  const bool is_branching = op == Op::If || op == Op::Select;
  for (const Folded& operand : operands.subspan(is_branching ? 1 : 0)) {
    if (!gives_truth(op) && op != Op::Element) result.marks |= operand.marks & kWholeDivision;
    if ((is_branching || op == Op::And || op == Op::Or) && finer_equation(operand) != nullptr &&
        !result.is_constant()) {
      result.marks |= kFinerEquation;
      result.extra = operand.extra;
    }
  }
  return result;
}

Folded Decimals::apply_rounded(Op op, std::span<const Folded> operands, Value value) {
  if (is_comparison(op)) return compare(op, operands[0], operands[1]);
  switch (op) {
    case Op::Multiply:
      return with_scale(builder_->apply(op, operands), operands[0].places + operands[1].places);
    case Op::Modulo:
      for (const Folded& operand : operands) require_whole(operand, "an operand of '%'");
      return with_scale(builder_->apply(op, operands), 0);
    case Op::Element:
      require_whole(operands[0], "an index");
      [[fallthrough]];
    case Op::Not:
    case Op::And:
    case Op::Or:
    case Op::Predicate:
      return with_scale(builder_->apply(op, operands, value), 0);
    case Op::Select:
      require_whole(operands[0], "an index");
      [[fallthrough]];
    case Op::If:
      return aligned(op, operands, 1, value);
    case Op::AllDifferent:
      return with_scale(aligned(op, operands, 0, value), 0);
    case Op::Table:
      return table(operands, value);
    default:
      return aligned(op, operands, 0, value);
  }
}

// The operands from `first` on, and the result, get the places of the finest of them.
Folded Decimals::aligned(Op op, std::span<const Folded> operands, std::size_t first, Value value) {
  std::uint8_t places = 0;
  for (const Folded& operand : operands.subspan(first)) places = std::max(places, operand.places);
  if (places == 0) return with_scale(builder_->apply(op, operands, value), 0);
  std::vector<Folded> scaled(operands.begin(), operands.end());
  for (Folded& operand : std::span(scaled).subspan(first)) operand = with_places(operand, places);
  return with_scale(builder_->apply(op, scaled, value), places);
}

Folded Decimals::with_places(const Folded& term, unsigned places) {
  if (term.places == places) return term;
  if (term.is_constant()) return with_scale({finer_constant({term.value, term.places}, places)}, places);
  Folded scaled = builder_->apply(Op::Multiply, {term, {power_of_ten(places - term.places)}});
  scaled.note = term.note;
  return with_scale(scaled, places);
}

Folded Decimals::compare(Op op, Folded a, Folded b) {
  // Zeros at the end of a constant would only hide the other side behind a product.
  for (const auto& [constant, other] : {std::pair(&a, &b), std::pair(&b, &a)}) {
    while (constant->is_constant() && constant->places > other->places && constant->value % 10 == 0) {
      constant->value /= 10;
      --constant->places;
    }
  }
  Folded result = with_scale(aligned(op, std::array{a, b}, 0, 0), 0);
  if (op != Op::Eq || a.places == b.places) return result;
  const bool left = a.places < b.places;
  const std::optional<std::size_t> stream = stream_given(left ? a : b);
  const std::optional<std::size_t> other = stream_given(left ? b : a);
  // Of two variables it is the left one that gets a value, unless only the right one is a local.
  const std::size_t first_local = builder_->model().variables.size();
  const auto yields_to = [&](std::size_t on_left, std::size_t on_right) {
    return on_left < first_local && on_right >= first_local;
  };
  if (!stream || (other && (left ? yields_to(*stream, *other) : !yields_to(*other, *stream)))) return result;
  result.marks = kFinerEquation;
  result.extra = static_cast<std::uint32_t>(equations_.size());
  equations_.push_back({left ? a : b, left ? b : a, *stream, result.id, left});
  return result;
}

// The stream `v` of a side that is `v`, `first v` or `next v`.
std::optional<std::size_t> Decimals::stream_given(const Folded& side) const {
  if (side.is_constant()) return std::nullopt;
  const ModelData& model = builder_->model();
  const Op op = model.node(side.id).op;
  const ExprId id = op == Op::First || op == Op::Next ? model.operands(side.id)[0] : side.id;
  return model.is_stream(id) ? std::optional(model.stream_of(id)) : std::nullopt;
}

std::string Decimals::warning(const FinerEquation& equation, std::string_view value) const {
  const Variable& variable = builder_->model().stream(equation.stream);
  return in_quotes(variable.name) + " has " + counted(variable.places, "place") + ", and this gives it a value with " +
         std::to_string(equation.value.places) +
         ", so the equation is false unless the further digits are 0; 'round (e, k)' keeps k places, so write "
         "'round (" +
         std::string(value) + ", " + std::to_string(variable.places) + ")'";
}

void Decimals::post(Constraint pattern, const Folded& holds, bool continues) {
  pattern.holds = builder_->node_of(holds);
  builder_->post(pattern, continues);
  const FinerEquation* equation = finer_equation(holds);
  if (equation == nullptr || equation->node != holds.id || pattern.assumed) return;
  const Value unit = power_of_ten(equation->value.places - equation->target.places);
  pattern.holds =
      builder_->apply(Op::Eq, {equation->target, builder_->apply(Op::Divide, {equation->value, {unit}})}).id;
  builder_->post(pattern, true);
}

// The rows take the places of the columns, so that the columns stay what they are. A row that has no such form goes.
Folded Decimals::table(std::span<const Folded> columns, Value rows) {
  std::vector<std::uint8_t> places(columns.size());
  std::ranges::transform(columns, places.begin(), &Folded::places);
  const TableRows& given = builder_->model().tables[rows];
  if (given.places == 0 && std::ranges::count(places, 0) == std::ssize(places)) {
    return builder_->apply(Op::Table, columns, rows);
  }
  auto known = fitted_tables_.find({rows, places});
  if (known == fitted_tables_.end()) {
    TableRows kept{given.arity, {}};
    for (std::size_t start = 0; start < given.cells.size(); start += given.arity) {
      const std::size_t size = kept.cells.size();
      for (std::size_t column = 0; column < given.arity; ++column) {
        if (const auto cell = rescaled(given.cells[start + column], given.places, places[column])) {
          kept.cells.push_back(*cell);
        }
      }
      if (kept.cells.size() != size + given.arity) kept.cells.resize(size);
    }
    known = fitted_tables_.emplace(std::pair(rows, places), builder_->add_table(std::move(kept))).first;
  }
  return builder_->apply(Op::Table, columns, known->second);
}

std::vector<Folded> Decimals::fitted(std::span<const Folded> streams, const std::vector<Variable>& variables) {
  std::vector<Folded> result(streams.begin(), streams.end());
  for (std::size_t index = 0; index < std::min(result.size(), variables.size()); ++index) {
    const Variable& variable = variables[index];
    require_rounded(result[index]);
    if (result[index].places > variable.places) {
      throw BuildError("the automaton's " + in_quotes(variable.name) + " has " + counted(variable.places, "place") +
                       ", and is given a stream with " + std::to_string(result[index].places) + "; write 'round (e, " +
                       std::to_string(variable.places) + ")'");
    }
    result[index] = with_places(result[index], checked_places(variable.places));
  }
  return result;
}

Folded Decimals::combine_quotients(Op op, const Folded& a, const Folded& b) {
  const Folded below_a = denominator_of(a);
  const Folded below_b = denominator_of(b);
  if (op == Op::Multiply) {
    return quotient(with_scale(times(a, b), a.places + b.places), times(below_a, below_b));
  }
  if (op == Op::Divide) {
    const Folded above = with_places(times(a, below_b), std::max(a.places, b.places));
    Folded below = times(below_a, b);
    // A divisor that divides by 0 is undefined, though turning it over moves that 0 into the numerator.
    if (builder_->range(below_b).contains(0)) below = times(below, builder_->apply(Op::Ne, {below_b, {0}}));
    return quotient(with_scale(above, above.places - b.places), below);
  }
  Folded factor_a = below_b;
  Folded factor_b = below_a;
  if (below_a.is_constant() && below_b.is_constant() && below_a.value > 0 && below_b.value > 0) {
    const Value shared = std::gcd(below_a.value, below_b.value);
    factor_a.value /= shared;
    factor_b.value /= shared;
  } else if (!below_a.is_constant() && below_a.id == below_b.id) {
    factor_a = factor_b = {1};
  }
  return quotient(aligned(op, std::array{times(a, factor_a), times(b, factor_b)}, 0, 0), times(below_a, factor_a));
}

Folded Decimals::quotient(Folded numerator, const Folded& denominator) {
  numerator.marks = kQuotient;
  numerator.extra = static_cast<std::uint32_t>(denominators_.size());
  denominators_.push_back(with_scale(denominator, 0));
  return numerator;
}

Folded Decimals::denominator_of(const Folded& term) const {
  return is_quotient(term) ? denominators_[term.extra] : Folded{1};
}

Folded Decimals::round(const Folded& term, Value places) {
  const unsigned wanted = checked_places(places);
  const Folded above = with_places(with_scale(term, term.places), std::max<unsigned>(term.places, wanted));
  const Folded below = times(denominator_of(term), {power_of_ten(above.places - wanted)});
  Folded result = above;
  if (!is_constant_equal(below, 1)) {
    // `/` rounds toward zero, so the numerator first moves away from zero by half the denominator.
    const Folded half =
        builder_->apply(Op::Divide, {builder_->range(below).min >= 0 ? below : builder_->apply(Op::Abs, {below}), {2}});
    const auto moved = [&](Op op) { return builder_->apply(op, {above, half}); };
    result =
        builder_->range(above).min >= 0 ? moved(Op::Add)
        : builder_->range(above).max <= 0
            ? moved(Op::Subtract)
            : builder_->apply(Op::If, {builder_->apply(Op::Lt, {above, {0}}), moved(Op::Subtract), moved(Op::Add)});
    result = builder_->apply(Op::Divide, {result, below});
  }
  result.note = result.is_constant() ? 0 : term.note;
  return with_scale(result, wanted);
}

// The product of the scaled values, with the places of `term`.
Folded Decimals::times(const Folded& term, const Folded& factor) {
  return with_scale(is_constant_equal(factor, 1) ? term
                    : is_constant_equal(term, 1) ? factor
                                                 : builder_->apply(Op::Multiply, {term, factor}),
                    term.places);
}

}  // namespace stcsp::detail

#include "reduce/bounds/range_program.hpp"

#include <algorithm>

#include "model/arithmetic.hpp"
#include "normalise/terms/walk.hpp"
#include "normalise/terms/wrapping.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

constexpr std::uint64_t kWorkToCompileOperand = 8;
constexpr std::uint64_t kWorkPerInstruction = 5;
constexpr std::uint64_t kLongestScannedArray = 64;

Range truth_range(bool surely, bool possibly) { return {surely ? 1 : 0, possibly ? 1 : 0}; }

Range nearest_places(Range index, std::size_t size) {
  const Value last = static_cast<Value>(size) - 1;
  return {std::clamp<Value>(index.min, 0, last), std::clamp<Value>(index.max, 0, last)};
}

}  // namespace

void RangeProgram::compile(std::span<const Term> roots, const std::vector<bool>& known) {
  visits_.resize(terms_.size());
  ++compilation_;
  code_.clear();
  operands_.clear();
  values_.clear();
  roots_.clear();
  const auto done = [&](Term term) { return visits_[number(term)].compilation == compilation_; };
  const auto parts = [&](Term term) { return terms_.operands(term); };
  for (const Term root : roots) {
    make_bottom_up(root, pending_, done, parts, [&](Term term) { add(term, known); });
    roots_.push_back(visits_[number(root)].place);
  }
}

void RangeProgram::add(Term term, const std::vector<bool>& known) {
  const Kind kind = terms_.kind(term);
  const std::span<const Term> parts = terms_.operands(term);
  work += kWorkToCompileOperand * (1 + parts.size());
  const bool leaf = kind == Kind::Register || kind == Kind::Input;
  const bool varies = leaf ? known[slot_of(terms_, term, registers_)]
                           : std::ranges::any_of(parts, [&](Term part) { return visits_[number(part)].varies; });
  const auto place = static_cast<Place>(values_.size());
  const Range range = terms_.range(term);
  Visit& own = visits_[number(term)];
  own = {compilation_, place, varies, varies || range == Range{0, 0}, varies || !range.contains(0)};
  const auto may_fail = [&](Term part) { return visits_[number(part)].may_fail; };
  const auto may_hold = [&](Term part) { return visits_[number(part)].may_hold; };
  if (kind == Kind::Or) own.may_fail = std::ranges::all_of(parts, may_fail);
  if (kind == Kind::And) own.may_hold = std::ranges::all_of(parts, may_hold);
  if (kind == Kind::And) own.may_fail = std::ranges::any_of(parts, may_fail);
  if (kind == Kind::Eq && parts[1] == Term::False) own.may_fail = may_hold(parts[0]);
  values_.push_back(range);
  if (!varies) return;
  if (leaf) return code_.push_back({kind, term, range, place, slot_of(terms_, term, registers_), 0});
  // One unknown truth value stands for all of them.
  const bool connective = kind == Kind::And || kind == Kind::Or;
  const auto first = static_cast<std::uint32_t>(operands_.size());
  bool has_unknown = false;
  for (const Term part : parts) {
    const Visit& visit = visits_[number(part)];
    if (connective && !visit.varies && std::exchange(has_unknown, true)) continue;
    operands_.push_back(visit.place);
  }
  code_.push_back({kind, term, range, place, first, static_cast<std::uint32_t>(operands_.size()) - first});
}

void RangeProgram::run(std::span<const Range> slots) {
  work += kWorkPerInstruction * code_.size() + operands_.size();
  for (const Instruction& instruction : code_) {
    const Range always = instruction.always;
    const Range found = overlap(instruction.count == 0 ? slots[instruction.first] : evaluate(instruction), always);
    values_[instruction.out] = is_empty(found) ? always : found;
  }
}

Range RangeProgram::evaluate(const Instruction& instruction) {
  const Range a = operand(instruction, 0);
  const Range b = operand(instruction, instruction.count > 1 ? 1 : 0);
  const auto fold = [&](auto combine) {
    Range result = a;
    for (std::size_t place = 1; place < instruction.count; ++place) {
      const Range next = operand(instruction, place);
      result = {combine(result.min, next.min), combine(result.max, next.max)};
    }
    return result;
  };
  const bool may_equal = !is_empty(overlap(a, b));
  const bool equal = is_single(a) && a == b;
  switch (instruction.kind) {
    case Kind::Add: {
      ExactRange total;
      for (std::size_t place = 0; place < instruction.count; ++place) total += operand(instruction, place);
      return fitted(total);
    }
    case Kind::Negate:
      return fitted(exact_range(Op::Subtract, {}, a));
    case Kind::Multiply:
      return fitted(exact_range(Op::Multiply, a, b));
    case Kind::Divide:
      return b.contains(0) ? kAnyValue : fitted(exact_range(Op::Divide, a, b));
    case Kind::Modulo:
      if (!is_single(a) || !is_single(b)) return kAnyValue;
      return {total_modulo(a.min, b.min), total_modulo(a.min, b.min)};
    case Kind::Abs:
      return fitted(range_of_abs(a));
    case Kind::Min:
    case Kind::And:
      return fold([](Value x, Value y) { return std::min(x, y); });
    case Kind::Max:
    case Kind::Or:
      return fold([](Value x, Value y) { return std::max(x, y); });
    case Kind::Eq:
      return truth_range(equal, may_equal);
    case Kind::Ne:
      return truth_range(!may_equal, !equal);
    case Kind::Le:
      return truth_range(a.max <= b.min, a.min <= b.max);
    case Kind::Lt:
      return truth_range(a.max < b.min, a.min < b.max);
    case Kind::If:
      return !is_single(a) ? joint_hull(b, operand(instruction, 2)) : operand(instruction, a.min != 0 ? 1 : 2);
    case Kind::Select: {
      const Range places = nearest_places(a, instruction.count - 1);
      Range result = operand(instruction, 1 + places.min);
      for (Value place = places.min; place < places.max; ++place)
        result = joint_hull(result, operand(instruction, 2 + place));
      return result;
    }
    case Kind::Lookup: {
      const std::vector<Value>& array = terms_.arrays[terms_.index(instruction.term)].values;
      const Range places = nearest_places(a, array.size());
      if (spread(places) >= kLongestScannedArray) return kAnyValue;
      work += spread(places);
      const auto [least, greatest] = std::minmax_element(array.begin() + places.min, array.begin() + places.max + 1);
      return {*least, *greatest};
    }
    default:
      return evaluate_relation(instruction);
  }
}

Range RangeProgram::evaluate_relation(const Instruction& instruction) {
  arguments_.clear();
  for (std::size_t place = 0; place < instruction.count; ++place) {
    if (is_single(operand(instruction, place))) arguments_.push_back(operand(instruction, place).min);
  }
  const bool exact = arguments_.size() == instruction.count;
  if (instruction.kind == Kind::AllDifferent) {
    std::ranges::sort(arguments_);
    const bool distinct = std::ranges::adjacent_find(arguments_) == arguments_.end();
    return truth_range(distinct && exact, distinct);
  }
  if (instruction.kind == Kind::Table) {
    const BoxTable& table = terms_.tables[terms_.index(instruction.term)];
    for (std::size_t row = 0; row < table.cells.size(); row += table.arity, work += 2) {
      std::size_t column = 0;
      while (column < table.arity && !is_empty(overlap(table.cells[row + column], operand(instruction, column))))
        ++column;
      if (column == table.arity) return truth_range(exact, true);
    }
    return {0, 0};
  }
  if (instruction.kind != Kind::Predicate || !exact) return kAnyValue;
  const Value answer = terms_.predicates[terms_.index(instruction.term)](arguments_);
  return {answer, answer};
}

}  // namespace stcsp::detail

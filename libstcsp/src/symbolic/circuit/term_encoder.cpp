#include "symbolic/circuit/term_encoder.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "model/arithmetic.hpp"
#include "normalise/terms/walk.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

// A count of truth values is compared by a sequential counter if that has at most this many cells.
constexpr std::uint64_t kMostCounterCells = 8192;
// From this many operands on, an `alldifferent` over few values says that each value is taken at most once.
constexpr std::size_t kFewestCountedOperands = 6;

}  // namespace

BitVector TermEncoder::word(Term term, Range range) {
  places_.resize(terms_.size());
  const auto done = [&](Term part) { return places_[number(part)] != 0; };
  const auto parts = [&](Term part) { return terms_.operands(part); };
  std::vector<Term> pending;
  make_bottom_up(term, pending, done, parts, [&](Term part) {
    words_.push_back(encode(part));
    places_[number(part)] = static_cast<std::uint32_t>(words_.size());
  });
  return logic_.fit(known(term), range);
}

Wire TermEncoder::truth(Term term) { return ~logic_.equal(word(term, terms_.range(term)), constant_word(0)); }

BitVector TermEncoder::encode(Term term) {
  const Range range = terms_.range(term);
  const std::span<const Term> parts = terms_.operands(term);
  const Kind kind = terms_.kind(term);
  switch (kind) {
    case Kind::Constant:
      return constant_word(range.min);
    case Kind::Input:
      return logic_.fit(inputs_[terms_.index(term)], range);
    case Kind::Register:
      return logic_.fit(registers_[terms_.index(term)], range);
    case Kind::Add:
    case Kind::Negate:
      return sum(term);
    case Kind::Multiply:
      return logic_.multiply(operand(term, 0), operand(term, 1), range);
    case Kind::Divide:
      return logic_.divide(operand(term, 0), operand(term, 1), range);
    case Kind::Modulo:
      return logic_.modulo(operand(term, 0), operand(term, 1), range);
    case Kind::Abs:
      return logic_.abs(operand(term, 0), range);
    case Kind::Min:
    case Kind::Max:
      return logic_.choose(negated_if(kind == Kind::Max, less(parts[0], parts[1])), operand(term, 0), operand(term, 1),
                           range);
    case Kind::And:
    case Kind::Or: {
      Wires wires;
      wires.reserve(parts.size());
      for (const Term part : parts) wires.push_back(known_truth(part));
      return truth_word(kind == Kind::And ? gates_.all(std::move(wires)) : gates_.any(std::move(wires)));
    }
    case Kind::Eq:
    case Kind::Ne:
      return truth_word(negated_if(kind == Kind::Ne, equal(parts[0], parts[1])));
    case Kind::Le:
      return truth_word(~less(parts[1], parts[0]));
    case Kind::Lt:
      return truth_word(less(parts[0], parts[1]));
    case Kind::If:
      return logic_.choose(known_truth(parts[0]), operand(term, 1), operand(term, 2), range);
    case Kind::Select:
      return indexed(operand(term, 0), parts.size() - 1, range, [&](std::size_t at) { return operand(term, at + 1); });
    case Kind::Lookup: {
      const std::vector<Value>& values = terms_.arrays[terms_.index(term)].values;
      return indexed(operand(term, 0), values.size(), range, [&](std::size_t at) { return constant_word(values[at]); });
    }
    case Kind::Table:
      return truth_word(table(term));
    case Kind::AllDifferent:
      return truth_word(all_different(term));
    default:
      throw UnsuitableEngine("a host's callback cannot be turned into gates, so only the explicit engine can answer");
  }
}

// Negations and constant factors of the summands go into the one sum.
BitVector TermEncoder::sum(Term term) {
  WordSum total(gates_);
  for (Term part : terms_.kind(term) == Kind::Add ? terms_.operands(term) : std::span<const Term>(&term, 1)) {
    std::uint64_t factor = 1;
    if (terms_.kind(part) == Kind::Negate) {
      factor = ~std::uint64_t{0};
      part = terms_.operand(part, 0);
    }
    if (terms_.kind(part) == Kind::Multiply && terms_.is_constant(terms_.operand(part, 1))) {
      factor *= static_cast<std::uint64_t>(terms_.value(terms_.operand(part, 1)));
      part = terms_.operand(part, 0);
    }
    total.add(known(part), factor);
  }
  return total.word(terms_.range(term));
}

// A tree of choices over the bits of the index, which is at most 64 deep.
BitVector TermEncoder::indexed(const BitVector& index, std::size_t size, Range range,
                               const std::function<BitVector(std::size_t)>& element) {
  const auto nearest = [&](ExactValue place) {
    return static_cast<std::size_t>(std::clamp<ExactValue>(std::min<ExactValue>(place, index.range.max), 0, size - 1));
  };
  const auto subtree = [&](const auto& self, ExactValue first, std::size_t bits) -> BitVector {
    if (nearest(first) == nearest(first + (ExactValue{1} << bits) - 1)) return element(nearest(first));
    const ExactValue middle = first + (ExactValue{1} << (bits - 1));
    BitVector low = self(self, first, bits - 1);
    if (middle > index.range.max) return low;
    return logic_.choose(index.bits[bits - 1], self(self, middle, bits - 1), low, range);
  };
  return logic_.fit(subtree(subtree, index.range.min, index.bits.size()), range);
}

std::optional<Wire> TermEncoder::count_exceeds(Term sum, Value bound, bool or_equals) {
  const Range range = terms_.range(sum);
  if (terms_.kind(sum) != Kind::Add || !is_overflow_safe(range) || !range.contains(bound)) return std::nullopt;
  Wires counted;
  for (const Term part : terms_.operands(sum)) {
    const Wires& bits = known(part).bits;
    if (bits.size() > 1) return std::nullopt;
    counted.insert(counted.end(), bits.begin(), bits.end());
  }
  const std::uint64_t count = spread({range.min, bound}) + (or_equals ? 0 : 1);
  if (counted.size() * std::min(count, counted.size() + 1 - count) > kMostCounterCells) return std::nullopt;
  return logic_.at_least(counted, count);
}

Wire TermEncoder::equal(Term a, Term b) {
  if (!terms_.is_constant(b)) return logic_.equal(known(a), known(b));
  const Value wanted = terms_.value(b);
  if (terms_.kind(a) == Kind::Lookup) {
    const std::vector<Value>& values = terms_.arrays[terms_.index(a)].values;
    const auto matches = [&](std::size_t at) { return constant_word(values[at] == wanted ? 1 : 0); };
    if (values.size() <= kMostCounterCells) return indexed(operand(a, 0), values.size(), kTruthValues, matches).bits[0];
  }
  const std::optional<Wire> enough = count_exceeds(a, wanted, true);
  const std::optional<Wire> too_many = count_exceeds(a, wanted, false);
  return enough && too_many ? gates_.both(*enough, ~*too_many) : logic_.equal(known(a), known(b));
}

Wire TermEncoder::less(Term a, Term b) {
  if (terms_.is_constant(a)) {
    if (const std::optional<Wire> more = count_exceeds(b, terms_.value(a), false)) return *more;
  } else if (terms_.is_constant(b)) {
    if (const std::optional<Wire> enough = count_exceeds(a, terms_.value(b), true)) return ~*enough;
  }
  return logic_.less(known(a), known(b));
}

Wire TermEncoder::table(Term term) {
  const BoxTable& boxes = terms_.tables[terms_.index(term)];
  std::vector<std::map<std::pair<Value, Value>, Wire>> tests(boxes.arity);
  Wires rows(boxes.size(), Wire::True);
  for (std::size_t at = 0; at < boxes.cells.size(); ++at) {
    const Range cell = boxes.cells[at];
    const auto [test, added] = tests[at % boxes.arity].try_emplace({cell.min, cell.max});
    if (added) test->second = logic_.inside(operand(term, at % boxes.arity), cell);
    rows[at / boxes.arity] = gates_.both(rows[at / boxes.arity], test->second);
  }
  return gates_.any(std::move(rows));
}

Wire TermEncoder::all_different(Term term) {
  const std::span<const Term> parts = terms_.operands(term);
  Range hull = terms_.range(parts[0]);
  for (const Term part : parts) hull = joint_hull(hull, terms_.range(part));
  Wires clashes;
  if (parts.size() >= kFewestCountedOperands && spread(hull) < 4 * parts.size()) {
    for (std::uint64_t offset = 0; offset <= spread(hull); ++offset) {
      const BitVector value = constant_word(hull.min + static_cast<Value>(offset));
      Wires takers;
      takers.reserve(parts.size());
      for (const Term part : parts) takers.push_back(logic_.equal(known(part), value));
      clashes.push_back(logic_.at_least(takers, 2));
    }
  } else {
    for (std::size_t second = 1; second < parts.size(); ++second) {
      for (const Term first : parts.first(second)) clashes.push_back(logic_.equal(known(first), known(parts[second])));
    }
  }
  return ~gates_.any(std::move(clashes));
}

}  // namespace stcsp::detail

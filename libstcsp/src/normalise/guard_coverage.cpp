#include "normalise/guard_coverage.hpp"

#include <algorithm>
#include <set>

#include "normalise/terms/linear.hpp"
#include "normalise/thresholds.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {

// The operands of `and`, `or` and `not`. Any other truth value is a test, and has none.
std::span<const Term> CoverageFinder::connected(Term term) const {
  const std::span<const Term> parts = terms_.operands(term);
  const Kind kind = terms_.kind(term);
  if (kind == Kind::And || kind == Kind::Or) return parts;
  return parts.first(kind == Kind::Eq && parts[1] == Term::False && terms_.is_boolean(parts[0]) ? 1 : 0);
}

// What the test compares with a constant, if that has few values. Else the test itself, or its negation.
Term CoverageFinder::subject_of(Term test) {
  for (std::size_t side = 0; side < 2 && is_comparison(terms_.kind(test)); ++side) {
    const Term subject = terms_.operand(test, side);
    if (terms_.is_constant(terms_.operand(test, 1 - side)) &&
        spread(terms_.range(subject)) < budget_.threshold(kMostGuardCases)) {
      return subject;
    }
  }
  return std::min(test, terms_.negation(test));
}

std::vector<Term> CoverageFinder::subjects_of(std::span<const Term> guards) {
  std::set<Term> subjects;
  Ticker ticker(budget_);
  visit_once(guards, [&](Term term) {
    ticker.tick();
    if (terms_.is_constant(term)) return kNoTerms;
    const std::span<const Term> parts = connected(term);
    if (parts.empty()) subjects.insert(subject_of(term));
    return parts;
  });
  return {subjects.begin(), subjects.end()};
}

// The points count through the values of the subjects, the first fastest.
CoverageFinder::TruthTable CoverageFinder::table_of_test(Term test, std::span<const Term> subjects,
                                                         std::size_t points) {
  TruthTable table(points);
  if (terms_.is_constant(test)) return test == Term::False ? table : table.flip();
  budget_.poll();
  const Term subject = subject_of(test);
  std::size_t stride = 1;
  for (std::size_t place = 0; subjects[place] != subject; ++place) stride *= spread(terms_.range(subjects[place])) + 1;
  const Range range = terms_.range(subject);
  const std::span<const Term> sides = terms_.operands(test);
  const bool compared = std::ranges::find(sides, subject) != sides.end();
  const auto passes = [&](Value value) {
    if (!compared) return (value != 0) == (test == subject);
    const auto side = [&](std::size_t place) { return sides[place] == subject ? value : terms_.value(sides[place]); };
    return compare(terms_.kind(test), side(0), side(1));
  };
  for (std::size_t point = 0; point < points; ++point) {
    table[point] = passes(range.min + static_cast<Value>(point / stride % (spread(range) + 1)));
  }
  return table;
}

Coverage CoverageFinder::operator()(std::span<const Term> guards) {
  const std::vector<Term> subjects = subjects_of(guards);
  std::size_t points = 1;
  for (const Term subject : subjects) {
    points *= spread(terms_.range(subject)) + 1;
    if (points > budget_.threshold(kMostGuardCases)) return {};
  }
  Recurrence<Term, TruthTable>& tables = tables_.try_emplace(subjects, budget_).first->second;
  const auto rule = [&](Term term) {
    const std::span<const Term> parts = connected(term);
    if (parts.empty()) return table_of_test(term, subjects, points);
    // A conjunction is the complement of the union of the complements.
    const Kind kind = terms_.kind(term);
    TruthTable some(points);
    for (const Term part : parts) {
      TruthTable table = tables.ask(part);
      if (!tables.waiting()) some |= kind == Kind::And ? table.flip() : table;
    }
    return kind == Kind::Or ? some : some.flip();
  };
  TruthTable covered(points);
  bool exclusive = true;
  for (const Term guard : guards) {
    const TruthTable table = tables.solve(guard, rule);
    exclusive = exclusive && !covered.intersects(table);
    covered |= table;
  }
  return {covered.all(), exclusive};
}

}  // namespace stcsp::detail

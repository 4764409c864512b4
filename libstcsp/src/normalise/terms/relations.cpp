// Building the terms that stay whole: indexing, tables, `alldifferent` and predicates.
#include <algorithm>
#include <array>

#include "normalise/terms/terms.hpp"
#include "normalise/terms/wrapping.hpp"

namespace stcsp::detail {
namespace {

// A longer stretch of an array takes the range of the whole.
constexpr std::size_t kScannedElements = 1024;

std::pair<std::size_t, std::size_t> places_in(Range index, std::size_t size) {
  return {nearest_place(index.min, size), nearest_place(index.max, size)};
}

}  // namespace

Term Terms::select(std::span<const Term> parts) {
  const std::span<const Term> choices = parts.subspan(1);
  const auto [first, last] = places_in(range(parts[0]), choices.size());
  if (first == last) return choices[first];
  if (all_constant(choices)) {
    std::vector<Value> values;
    for (const Term choice : choices) values.push_back(value(choice));
    return lookup(add_array(std::move(values)), parts[0]);
  }
  Range hull = range(choices[first]);
  for (const Term choice : choices.subspan(first, last - first + 1)) hull = joint_hull(hull, range(choice));
  return make(Kind::Select, parts, hull);
}

Term Terms::lookup(std::uint32_t array, Term place) {
  const std::span<const Value> values = arrays[array].values;
  const auto [first, last] = places_in(range(place), values.size());
  if (last - first >= kScannedElements) return make(Kind::Lookup, {{place}}, arrays[array].range, array);
  const auto [least, greatest] = std::ranges::minmax(values.subspan(first, last - first + 1));
  return make(Kind::Lookup, {{place}}, {least, greatest}, array);
}

Term Terms::table(std::uint32_t table, std::span<const Term> parts) {
  const BoxTable& boxes = tables[table];
  if (boxes.cells.empty()) return Term::False;
  if (!all_constant(parts)) return make(Kind::Table, parts, kTruthValues, table);
  for (std::size_t start = 0; start < boxes.cells.size(); start += boxes.arity) {
    const auto holds = [&](Range cell, Term part) { return cell.contains(value(part)); };
    if (std::ranges::equal(std::span(boxes.cells).subspan(start, boxes.arity), parts, holds)) return Term::True;
  }
  return Term::False;
}

Term Terms::all_different(std::span<const Term> parts) {
  std::vector<Term> sorted(parts.begin(), parts.end());
  std::ranges::sort(sorted);
  if (std::ranges::adjacent_find(sorted) != sorted.end()) return Term::False;
  if (sorted.size() < 2 || all_constant(sorted)) return Term::True;
  return make(Kind::AllDifferent, sorted, kTruthValues);
}

Term Terms::predicate(std::uint32_t predicate, std::span<const Term> parts) {
  if (!all_constant(parts)) return make(Kind::Predicate, parts, predicates[predicate].range, predicate);
  std::vector<Value> values;
  for (const Term part : parts) values.push_back(value(part));
  return constant(predicates[predicate](values));
}

Term Terms::descend(std::uint32_t trie, Term from, Term value, Range nodes) {
  return make(Kind::Descend, {{from, value}}, nodes, trie);
}

}  // namespace stcsp::detail

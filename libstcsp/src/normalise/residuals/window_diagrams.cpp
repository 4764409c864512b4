#include "normalise/residuals/window_diagrams.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "normalise/terms/linear.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kEffortOfAnOperand = 8;

constexpr bool is_associative(Kind kind) {
  return kind == Kind::Add || kind == Kind::And || kind == Kind::Or || kind == Kind::Min || kind == Kind::Max;
}

}  // namespace

const WindowDiagrams::Shape& WindowDiagrams::shape_of(Term term) {
  if (const auto found = shapes_.find(term); found != shapes_.end()) return found->second;
  const std::span<const Term> written = terms_.operands(term);
  Shape shape{terms_.kind(term), {written.begin(), written.end()}};
  if (shape.kind == Kind::AllDifferent) {
    // Pair by pair, a diagram needs the set of the values so far, and not their order.
    effort_.spend(written.size() * written.size() * kEffortOfAnOperand);
    shape = {Kind::And, {}};
    for (std::size_t second = 1; second < written.size(); ++second) {
      for (const Term first : written.first(second)) shape.operands.push_back(terms_.ne(first, written[second]));
    }
  } else if (is_associative(shape.kind)) {
    shape.operands = flat_operands(terms_, term);
  }
  effort_.spend(shape.operands.size() * kEffortOfAnOperand);
  if (is_associative(shape.kind)) {
    std::map<Value, std::vector<Term>> by_time;
    for (const Term part : std::exchange(shape.operands, {})) {
      (reads_one_time(part) ? by_time[timeline_.extent(part).latest] : shape.operands).push_back(part);
    }
    for (const auto& [time, parts] : by_time) shape.operands.push_back(join(terms_, shape.kind, parts));
    std::ranges::stable_sort(shape.operands, {}, [&](Term part) { return timeline_.extent(part).latest; });
  }
  return shapes_[term] = std::move(shape);
}

std::vector<Term> WindowDiagrams::atoms_of(std::span<const Term> formulas) {
  std::set<Term> atoms;
  visit_once(formulas, [&](Term term) -> std::span<const Term> {
    if (!reads_one_time(term)) return shape_of(term).operands;
    if (!terms_.is_constant(term)) atoms.insert(atom_of(term));
    return {};
  });
  return {atoms.begin(), atoms.end()};
}

Diagrams::Node WindowDiagrams::diagram_of(Term formula, const Alphabet& alphabet, Diagrams& diagrams) {
  return results_.solve(formula, [&](Term term) {
    if (terms_.is_constant(term)) return leaf_of(term);
    Diagrams::Row row;
    if (reads_one_time(term)) {
      for (const Term value : alphabet.values.at(atom_of(term))) row.push_back(leaf_of(value));
      return diagrams.postponed(diagrams.branch(row), static_cast<std::size_t>(timeline_.extent(term).latest));
    }
    const Shape& shape = shape_of(term);
    for (const Term part : shape.operands) row.push_back(results_.ask(part));
    if (results_.waiting()) return Diagrams::Node{};
    const std::span<const Diagrams::Node> operands(row.data(), row.size());
    return is_associative(shape.kind) ? fold(shape.kind, operands, diagrams) : apply(term, operands, diagrams);
  });
}

Diagrams::Node WindowDiagrams::fold(Kind kind, std::span<const Diagrams::Node> operands, Diagrams& diagrams) {
  const auto rule = [&](Diagrams::Node a, Diagrams::Node b) -> std::optional<Diagrams::Node> {
    if (Diagrams::is_leaf(b)) std::swap(a, b);
    if (!Diagrams::is_leaf(a)) return std::nullopt;
    if (kind == Kind::And) return a == leaf_of(Term::False) ? a : b;
    if (kind == Kind::Or) return a == leaf_of(Term::False) ? b : a;
    if (kind == Kind::Add && a == leaf_of(Term::False)) return b;
    if (!Diagrams::is_leaf(b)) return std::nullopt;
    return leaf_of(join(terms_, kind, {{constant_of(a), constant_of(b)}}));
  };
  Diagrams::Memo memo = diagrams.new_memo();
  Diagrams::Node result = operands[0];
  for (const Diagrams::Node operand : operands.subspan(1)) result = diagrams.combine(result, operand, memo, rule);
  return result;
}

// The leaves first collect the operands' values, as lists, and then become the operator's value for each list.
Diagrams::Node WindowDiagrams::apply(Term term, std::span<const Diagrams::Node> operands, Diagrams& diagrams) {
  ListTable<std::uint32_t> lists(effort_.budget());  // the list without its last value, and that value
  const auto append = [&](Diagrams::Node list, Diagrams::Node value) -> std::optional<Diagrams::Node> {
    if (!Diagrams::is_leaf(list) || !Diagrams::is_leaf(value)) return std::nullopt;
    return Diagrams::leaf(lists.number(std::array{list, value}));
  };
  Diagrams::Node result = operands[0];
  for (const Diagrams::Node operand : operands.subspan(1)) {
    Diagrams::Memo memo = diagrams.new_memo();
    result = diagrams.combine(result, operand, memo, append);
  }
  const std::size_t rows = terms_.kind(term) == Kind::Table ? terms_.tables[terms_.index(term)].size() : 0;
  TermList values(operands.size());
  Diagrams::Memo memo = diagrams.new_memo();
  return diagrams.map(result, memo, [&](Diagrams::Node list) {
    effort_.spend(rows + values.size());
    for (std::size_t place = values.size(); place-- > 1;) {
      const std::span<const std::uint32_t> pair = lists[Diagrams::payload(list)];
      values[place] = constant_of(pair[1]);
      list = pair[0];
    }
    values[0] = constant_of(list);
    return leaf_of(terms_.rebuild(term, span_of(values)));
  });
}

}  // namespace stcsp::detail

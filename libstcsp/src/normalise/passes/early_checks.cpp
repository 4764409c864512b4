// A relation is checked when its last column is known. Until then, a node would be made for every value of the others.
#include <algorithm>
#include <utility>

#include "normalise/formulas.hpp"
#include "normalise/thresholds.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {

void project_tables(Formulas& formulas, Budget& budget) {
  Terms& terms = formulas.terms;
  if (terms.tables.empty()) return;
  Ticker ticker(budget);
  // A projection joins the list, and is projected in its turn.
  for (std::size_t place = 0; place < formulas.always.size(); ++place) {
    const Term formula = formulas.always[place];
    if (terms.kind(formula) != Kind::Table) continue;
    const Value last = formulas.extent(formula).need();
    std::vector<std::size_t> columns;
    TermList earlier;
    double points = 1;
    for (std::size_t column = 0; column < terms.operands(formula).size(); ++column) {
      const Term value = terms.operand(formula, column);
      if (formulas.extent(value).need() == last) continue;
      columns.push_back(column);
      earlier.push_back(value);
      points *= static_cast<double>(spread(terms.range(value))) + 1;
    }
    const BoxTable& table = terms.tables[terms.index(formula)];
    if (columns.empty() || points <= budget.threshold(kTolerableNodesPerRow) * static_cast<double>(table.size()))
      continue;
    BoxTable projection{columns.size(), {}};
    for (std::size_t row = 0; row < table.size(); ++row) {
      ticker.tick();
      for (const std::size_t column : columns) projection.cells.push_back(table.cells[row * table.arity + column]);
    }
    formulas.always.push_back(terms.table(terms.add_table(std::move(projection)), span_of(earlier)));
  }
}

void project_all_different(Formulas& formulas, Budget& budget) {
  Terms& terms = formulas.terms;
  for (std::size_t place = 0, count = formulas.always.size(); place < count; ++place) {
    const Term formula = formulas.always[place];
    if (terms.kind(formula) != Kind::AllDifferent) continue;
    budget.poll();
    std::vector<Term> values(terms.operands(formula).begin(), terms.operands(formula).end());
    std::ranges::stable_sort(values, {}, [&](Term value) { return formulas.extent(value).need(); });
    for (std::size_t known = 2; known < std::min(values.size(), budget.threshold(kMostProjectedOperands)); ++known) {
      if (formulas.extent(values[known - 1]).need() == formulas.extent(values[known]).need()) continue;
      formulas.always.push_back(terms.all_different(std::span(values).first(known)));
    }
  }
}

}  // namespace stcsp::detail

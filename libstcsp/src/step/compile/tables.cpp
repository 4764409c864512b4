// Tables become walks down tries, and a walk that has left its trie fails at once.
#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "step/analyse/choices.hpp"
#include "step/analyse/focus.hpp"

namespace stcsp::detail {
namespace {

std::optional<std::uint32_t> cached_trie(const Terms& terms, std::uint32_t table,
                                         const std::vector<std::size_t>& columns, TrieCache& cache, Budget& budget) {
  const auto [entry, added] = cache.by_table_and_order.try_emplace({table, columns});
  if (!added) return entry->second;
  if (auto trie = build_trie(terms.tables[table], columns, !std::ranges::is_sorted(columns), budget)) {
    entry->second = static_cast<std::uint32_t>(cache.tries.size());
    cache.tries.push_back(std::move(*trie));
  }
  return entry->second;
}

bool is_walk(const Terms& terms, Term term) {
  return terms.kind(term) == Kind::Ne && terms.kind(terms.operand(term, 0)) == Kind::Descend;
}

// For a constraint that is a walk, perhaps under a guard: the same for each prefix of the walk.
void add_prefix_checks(Terms& terms, Term constraint, std::vector<Term>& constraints) {
  TermList alternatives{constraint};
  if (terms.kind(constraint) == Kind::Or)
    alternatives.assign(terms.operands(constraint).begin(), terms.operands(constraint).end());
  const auto walk = std::ranges::find_if(alternatives, [&](Term term) { return is_walk(terms, term); });
  if (walk == alternatives.end()) return;
  for (Term node = terms.operand(terms.operand(*walk, 0), 0); terms.kind(node) == Kind::Descend;
       node = terms.operand(node, 0)) {
    if (!terms.has(node, Kind::Input)) break;
    *walk = terms.truth(node);
    constraints.push_back(terms.any(span_of(alternatives)));
  }
}

}  // namespace

void walk_tables(Terms& terms, PhaseChoices& analysis, TrieCache& cache, Budget& budget) {
  if (terms.tables.empty()) return;
  Derived<std::uint32_t> levels = levels_of(terms, analysis.order);
  Rewriter walked(terms, budget, [&](Term term) {
    if (terms.kind(term) != Kind::Table) return term;
    const std::span<const Term> values = terms.operands(term);
    std::vector<std::size_t> columns(values.size());
    std::iota(columns.begin(), columns.end(), 0);
    std::ranges::stable_sort(columns, {}, [&](std::size_t column) { return levels[values[column]]; });
    std::optional<std::uint32_t> trie;
    while (!(trie = cached_trie(terms, terms.index(term), columns, cache, budget))) std::ranges::sort(columns);
    const Range nodes{0, static_cast<Value>(cache.tries[*trie].size()) - 1};
    Term node = terms.constant(cache.tries[*trie].root);
    for (const std::size_t column : columns) node = terms.descend(*trie, node, values[column], nodes);
    return terms.truth(node);
  });
  Phase& phase = analysis.phase;
  for (auto* list : {&phase.constraints, &phase.next, &phase.inputs}) {
    for (Term& term : *list) term = walked(term);
  }
  if (analysis.moves) analysis.moves->for_each_term([&](Term& term) { term = walked(term); });
  std::vector<Term> constraints = phase.constraints;
  for (const Term constraint : phase.constraints) add_prefix_checks(terms, constraint, constraints);
  phase.constraints = conjuncts(terms, constraints);
}

}  // namespace stcsp::detail

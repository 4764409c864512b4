// Quantifier elimination by cases. Constraints that share no input are treated apart, and so are the alternatives of
// an `or`. An input that an equation defines is replaced by its value. Only where none of that applies is an input's
// range split in two. For a protocol, the result is the disjunction of the guards of its moves.
#include "questions/verify/enabled.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <unordered_map>
#include <vector>

#include "normalise/terms/walk.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

// In rewritten terms. Past it the result would cost more on each node than to look for a child.
constexpr Threshold<std::uint64_t> kEliminationWork{"verify.elimination", 400'000, 2};
constexpr std::uint64_t kWorkForEachTerm = 32;
constexpr unsigned kDeepestCase = 400;

class InputEliminator {
 public:
  InputEliminator(Terms& terms, Budget& budget) : terms_(terms), budget_(budget), leaves_(terms, budget) {
    const std::uint64_t base = budget.threshold(kEliminationWork);
    most_work_ = base + std::min(base, kWorkForEachTerm) * terms.size() / 2;
  }

  [[nodiscard]] bool gave_up() const { return work_ > most_work_; }

  Term eliminate(Term term, unsigned depth = 0) {
    if (!terms_.has(term, Kind::Input)) return term;
    if (depth > kDeepestCase) work_ = most_work_ + 1;
    if (gave_up()) return Term::True;
    if (const auto known = results_.find(term); known != results_.end()) return known->second;
    const Term result = terms_.kind(term) == Kind::Or ? some_of(terms_.operands(term), depth) : all_of(term, depth);
    return results_[term] = result;
  }

 private:
  Term some_of(std::span<const Term> alternatives, unsigned depth) {
    TermList results;
    for (const Term alternative : alternatives) results.push_back(eliminate(alternative, depth + 1));
    return terms_.any(span_of(results));
  }

  Term all_of(Term term, unsigned depth) {
    const std::vector<Term> parts = conjuncts(terms_, {&term, 1});
    std::vector<std::size_t> group(parts.size());  // a union-find forest
    std::iota(group.begin(), group.end(), 0);
    const auto root = [&](std::size_t part) {
      while (group[part] != part) part = group[part] = group[group[part]];
      return part;
    };
    std::map<Term, std::vector<std::size_t>> readers;
    for (std::size_t part = 0; part < parts.size(); ++part) {
      for (const Term input : leaves_(parts[part], Kind::Input)) {
        ++work_;
        readers[input].push_back(part);
        const std::size_t own = root(part);
        group[own] = root(readers[input].front());
      }
    }
    std::map<std::size_t, TermList> groups;
    for (std::size_t part = 0; part < parts.size(); ++part) groups[root(part)].push_back(parts[part]);
    if (groups.size() > 1) {
      TermList results;
      for (const auto& [first, members] : groups) results.push_back(eliminate(terms_.all(span_of(members)), depth + 1));
      return terms_.all(span_of(results));
    }
    if (const std::optional<Solved> solved = find_equation(parts)) {
      const Term fits = terms_.inside(solved->value, terms_.range(solved->leaf));
      return eliminate(terms_.both(fits, replaced(term, solved->leaf, solved->value)), depth + 1);
    }
    const auto most_read = std::ranges::max_element(readers, {}, [&](const auto& entry) {
      return std::pair(entry.second.size(), ~spread(terms_.range(entry.first)));
    });
    return most_read == readers.end() ? terms_.all(parts) : by_halves(term, most_read->first, depth);
  }

  std::optional<Solved> find_equation(std::span<const Term> parts) {
    for (const Term part : parts) {
      for (const Solved& solved : solutions_of(terms_, part, [&](Term t) { return terms_.kind(t) == Kind::Input; })) {
        if (std::ranges::count(leaves_(solved.value, Kind::Input), solved.leaf) == 0) return solved;
      }
    }
    return std::nullopt;
  }

  // A narrower range already decides many comparisons, where trying each value would read the whole term each time.
  Term by_halves(Term term, Term input, unsigned depth) {
    const Range range = terms_.range(input);
    const Value middle = std::midpoint(range.min, range.max);
    Term result = Term::False;
    for (const Range half : {Range{middle + 1, range.max}, Range{range.min, middle}}) {
      if (result == Term::True) break;
      const Term narrowed = replaced(term, input, terms_.leaf(Kind::Input, terms_.index(input), 0, half));
      result = terms_.either(result, eliminate(narrowed, depth + 1));
    }
    return result;
  }

  Term replaced(Term term, Term input, Term value) {
    const auto replace = [&](Term part) {
      ++work_;
      return part == input ? value : part;
    };
    return Rewriter(terms_, budget_, replace, Kind::Input)(term);
  }

  Terms& terms_;
  Budget& budget_;
  LeafFinder leaves_;
  std::unordered_map<Term, Term> results_;
  std::uint64_t work_ = 0;
  std::uint64_t most_work_ = 0;
};

}  // namespace

std::optional<Term> enabled_term(Terms& terms, std::span<const Term> constraints, Budget& budget) {
  InputEliminator eliminator(terms, budget);
  const Term enabled = eliminator.eliminate(terms.all(constraints));
  return eliminator.gave_up() ? std::nullopt : std::optional(enabled);
}

}  // namespace stcsp::detail

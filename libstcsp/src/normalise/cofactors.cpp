#include "normalise/cofactors.hpp"

#include <algorithm>
#include <map>

#include "normalise/terms/literal.hpp"
#include "normalise/terms/walk.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {

CofactorTable::CofactorTable(Terms& terms, Term selector, Budget& budget)
    : terms_(terms),
      selector_(selector),
      domain_(terms.range(selector)),
      size_(static_cast<std::uint32_t>(spread(domain_) + 1)),
      budget_(budget),
      ticker_(budget) {}

bool CofactorTable::add(Term term, std::size_t most_operands) {
  ++calls_;
  const Kind kind = terms_.kind(term);
  const std::span<const Term> parts = terms_.operands(term);
  Cofactors result;
  if (term == selector_) {
    result.usual = terms_.constant(domain_.min);
    for (std::uint32_t place = 1; place < size_; ++place) {
      result.exceptions.push_back({place, terms_.constant(domain_.min + place)});
    }
  } else if ((kind == Kind::Eq || kind == Kind::Ne) && parts[0] == selector_ && terms_.is_constant(parts[1]) &&
             domain_.contains(terms_.value(parts[1]))) {
    const auto place = static_cast<std::uint32_t>(terms_.value(parts[1]) - domain_.min);
    result = kind == Kind::Eq ? Cofactors{Term::False, {{place, Term::True}}}
                              : Cofactors{Term::True, {{place, Term::False}}};
  } else if (kind == Kind::Predicate || !(kind == Kind::Table ? of_table(term, most_operands, result)
                                                              : of_operator(term, most_operands, result))) {
    return false;
  }
  make_commonest_usual(result);
  budget_.admit(result.exceptions.size() * sizeof(Cofactors::Exception));
  table_.emplace(term, std::move(result));
  return true;
}

bool CofactorTable::of_operator(Term term, std::size_t most_operands, Cofactors& result) {
  const Kind kind = terms_.kind(term);
  std::vector<Term> parts(terms_.operands(term).begin(), terms_.operands(term).end());
  changes_.clear();
  for (std::uint32_t operand = 0; operand < parts.size(); ++operand) {
    const Cofactors* const own = find(parts[operand]);
    if (own == nullptr) continue;
    parts[operand] = own->usual;
    for (const auto& [place, cofactor] : own->exceptions) changes_.push_back({place, operand, cofactor});
  }
  if (!std::ranges::is_sorted(changes_, {}, &Change::place)) std::ranges::stable_sort(changes_, {}, &Change::place);
  result.usual = terms_.rebuild(term, parts);

  // In a long sum or connective most operands usually vanish, and only the others are looked at for each value.
  const bool drops_neutral = kind == Kind::Add || kind == Kind::And || kind == Kind::Or;
  const auto neutral = [&](Term part) { return part == (kind == Kind::And ? Term::True : Term::False); };
  std::vector<std::uint32_t> present;
  for (std::uint32_t operand = 0; drops_neutral && operand < parts.size(); ++operand) {
    if (!neutral(parts[operand])) present.push_back(operand);
  }
  std::vector<Term> list;
  for (auto first = changes_.begin(); first != changes_.end();) {
    ticker_.tick();
    const std::uint32_t place = first->place;
    const auto end = std::find_if(first, changes_.end(), [&](const Change& change) { return change.place != place; });
    const std::span changed(first, end);
    first = end;
    list.clear();
    for (Change& change : changed) {
      if (drops_neutral && neutral(parts[change.operand])) list.push_back(change.term);
      std::swap(parts[change.operand], change.term);
    }
    for (const std::uint32_t operand : present) list.push_back(parts[operand]);
    const Term cofactor = terms_.rebuild(term, drops_neutral ? list : parts);
    for (const Change& change : changed) parts[change.operand] = change.term;
    effort += changed.size() + present.size();
    if (!fits(cofactor, most_operands)) return false;
    if (cofactor != result.usual) result.exceptions.push_back({place, cofactor});
  }
  return true;
}

// For each value, the rows that allow it become alternatives.
bool CofactorTable::of_table(Term term, std::size_t most_operands, Cofactors& result) {
  const std::span<const Term> parts = terms_.operands(term);
  const auto column = static_cast<std::size_t>(std::ranges::find(parts, selector_) - parts.begin());
  const auto depending = std::ranges::count_if(parts, [&](Term part) { return find(part) != nullptr; });
  const BoxTable& table = terms_.tables[terms_.index(term)];
  if (column == parts.size() || depending != 1 || table.size() > kMostRowsForAValue * size_) return false;
  std::map<std::uint32_t, TermList> rows;
  for (std::size_t start = 0; start < table.cells.size(); start += table.arity) {
    TermList cells;
    for (std::size_t other = 0; other < parts.size(); ++other) {
      const Range cell = table.cells[start + other];
      if (other == column || covers(cell, terms_.range(parts[other]))) continue;
      cells.push_back(cell.min == cell.max ? terms_.eq(parts[other], terms_.constant(cell.min))
                                           : terms_.inside(parts[other], cell));
    }
    const Term row = terms_.all(span_of(cells));
    const Range values = overlap(table.cells[start + column], domain_);
    for (std::uint64_t step = 0; values.min <= values.max && step <= spread(values); ++step) {
      ticker_.tick();
      TermList& allowed = rows[static_cast<std::uint32_t>(spread({domain_.min, values.min}) + step)];
      if (allowed.size() == kMostRowsForAValue * kMostRowsForAValue) return false;
      allowed.push_back(row);
    }
  }
  effort += rows.size() + table.cells.size();
  most_operands += table.cells.size();
  for (const auto& [place, allowed] : rows) {
    const Term cofactor = terms_.any(span_of(allowed));
    if (!fits(cofactor, most_operands)) return false;
    if (cofactor != result.usual) result.exceptions.push_back({place, cofactor});
  }
  return true;
}

bool CofactorTable::fits(Term cofactor, std::size_t& room) {
  const std::size_t operands = terms_.operands(cofactor).size();
  if (operands == 0) return true;
  if (counted_in_.size() <= number(cofactor)) counted_in_.resize(2 * terms_.size());
  if (std::exchange(counted_in_[number(cofactor)], calls_) == calls_) return true;
  if (operands > room) return false;
  room -= operands;
  return true;
}

// A majority vote finds the term that most values have, if there is one.
void CofactorTable::make_commonest_usual(Cofactors& cofactors) const {
  if (2 * cofactors.exceptions.size() <= size_) return;
  std::vector<Term> all(size_, cofactors.usual);
  for (const auto& [place, term] : cofactors.exceptions) all[place] = term;
  std::size_t lead = 0;
  for (const Term term : all) {
    if (lead == 0) cofactors.usual = term;
    lead = term == cofactors.usual ? lead + 1 : lead - 1;
  }
  std::vector<Cofactors::Exception> exceptions;
  for (std::uint32_t place = 0; place < size_; ++place) {
    if (all[place] != cofactors.usual) exceptions.push_back({place, all[place]});
  }
  cofactors.exceptions = std::move(exceptions);
}

}  // namespace stcsp::detail

#include "normalise/terms/linear.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>

#include "model/arithmetic.hpp"
#include "normalise/terms/walk.hpp"

namespace stcsp::detail {
namespace {

// The magnitudes of a form's parts add up to less than this.
constexpr double kLargestForm = 0x1p58;
// Longer comparisons keep their spelling, since their sums are likely to be shared.
constexpr std::size_t kLongestCanonicalOrder = 16;
// A longer equation keeps its sides, which say what its author meant it to define.
constexpr std::size_t kLongestCanonicalEquation = 2;

bool is_multiple(const Terms& terms, Term term) {
  return terms.kind(term) == Kind::Multiply && terms.is_constant(terms.operand(term, 1));
}

bool is_linear_operator(const Terms& terms, Term term) {
  return terms.kind(term) == Kind::Add || terms.kind(term) == Kind::Negate || is_multiple(terms, term);
}

void merge_equal_terms(std::vector<Summand>& summands) {
  std::ranges::sort(summands, {}, &Summand::term);
  for (std::size_t place = summands.size(); place-- > 1;) {
    if (summands[place - 1].term != summands[place].term) continue;
    summands[place - 1].factor += std::exchange(summands[place].factor, 0);
  }
  std::erase_if(summands, [](Summand summand) { return summand.factor == 0; });
}

Term plain_comparison(Terms& terms, Kind kind, Term a, Term b) {
  if (kind == Kind::Le) return terms.le(a, b);
  if (kind == Kind::Lt) return terms.lt(a, b);
  return kind == Kind::Eq ? terms.eq(a, b) : terms.ne(a, b);
}

}  // namespace

std::optional<LinearForm> difference(const Terms& terms, Term a, Term b, std::size_t most) {
  LinearForm form;
  double magnitude = 0;
  std::vector<Summand> pending{{a, 1}, {b, -1}};
  for (std::size_t visited = 0; !pending.empty(); ++visited) {
    const auto [term, factor] = pending.back();
    pending.pop_back();
    const double reach =
        static_cast<double>(greatest_magnitude(terms.range(term))) * static_cast<double>(std::abs(factor));
    if (visited > 4 * most + 8 || magnitude + reach >= kLargestForm) return std::nullopt;
    if (terms.kind(term) == Kind::Add) {
      for (const Term part : terms.operands(term)) pending.push_back({part, factor});
    } else if (terms.kind(term) == Kind::Negate) {
      pending.push_back({terms.operand(term, 0), -factor});
    } else if (is_multiple(terms, term)) {
      pending.push_back({terms.operand(term, 0), factor * terms.value(terms.operand(term, 1))});
    } else {
      magnitude += reach;
      if (terms.is_constant(term)) {
        form.constant += factor * terms.value(term);
      } else {
        form.summands.push_back({term, factor});
      }
    }
  }
  merge_equal_terms(form.summands);
  return form.summands.size() <= most ? std::optional(std::move(form)) : std::nullopt;
}

std::optional<LinearForm> compared_form(const Terms& terms, Term comparison, std::size_t most) {
  if (!is_comparison(terms.kind(comparison))) return std::nullopt;
  std::optional<LinearForm> form = difference(terms, terms.operand(comparison, 0), terms.operand(comparison, 1), most);
  if (form && terms.kind(comparison) == Kind::Lt) ++form->constant;
  return form;
}

// The factors become positive and coprime, and so does the constant wherever both sides have a summand.
Term canonical_comparison(Terms& terms, Kind kind, Term a, Term b) {
  const bool orders = kind == Kind::Le || kind == Kind::Lt;
  std::optional<LinearForm> form;
  if (is_linear_operator(terms, a) || is_linear_operator(terms, b)) {
    form = difference(terms, a, b, orders ? kLongestCanonicalOrder : kLongestCanonicalEquation);
  }
  if (!form) return plain_comparison(terms, kind, a, b);
  Value divisor = 0;
  for (const Summand summand : form->summands) divisor = std::gcd(divisor, summand.factor);
  divisor = std::max<Value>(divisor, 1);
  const Value whole = form->constant + (kind == Kind::Lt ? 1 : 0);
  if (!orders && whole % divisor != 0) return kind == Kind::Ne ? Term::True : Term::False;
  const Value constant = whole / divisor + (whole % divisor > 0 ? 1 : 0);
  TermList added;
  TermList subtracted;
  for (const auto [term, factor] : form->summands) {
    (factor > 0 ? added : subtracted).push_back(term_of(terms, {term, std::abs(factor) / divisor}));
  }
  const Term left = terms.sum(span_of(added));
  const Term right = terms.sum(span_of(subtracted));
  if (orders && constant == 1) return terms.lt(left, right);
  if (orders) kind = Kind::Le;
  if (added.empty() || (constant > 0 && !subtracted.empty())) {
    return plain_comparison(terms, kind, terms.add(left, constant), right);
  }
  return plain_comparison(terms, kind, left, terms.add(right, -constant));
}

void list_flat_operands(const Terms& terms, Term term, std::size_t most, std::vector<Term>& operands) {
  operands.clear();
  TermList pending{term};
  for (std::size_t opened = 0; !pending.empty();) {
    const Term part = pending.back();
    pending.pop_back();
    if (terms.kind(part) == terms.kind(term) && opened < most) {
      opened += terms.operands(part).size();
      pending.insert(pending.end(), terms.operands(part).rbegin(), terms.operands(part).rend());
    } else {
      operands.push_back(part);
    }
  }
}

std::vector<Term> flat_operands(const Terms& terms, Term term) {
  constexpr std::size_t kMostOperands = std::size_t{1} << 16;
  std::vector<Term> operands;
  list_flat_operands(terms, term, kMostOperands, operands);
  return operands;
}

Term sum_of(Terms& terms, const LinearForm& form) {
  TermList parts{terms.constant(form.constant)};
  for (const Summand summand : form.summands) parts.push_back(term_of(terms, summand));
  return terms.sum(span_of(parts));
}

Term join(Terms& terms, Kind kind, std::span<const Term> operands) {
  if (kind == Kind::Add) return terms.sum(operands);
  if (kind == Kind::And) return terms.all(operands);
  if (kind == Kind::Or) return terms.any(operands);
  Term extreme = operands[0];
  for (const Term operand : operands) {
    extreme = kind == Kind::Min ? terms.min(extreme, operand) : terms.max(extreme, operand);
  }
  return extreme;
}

}  // namespace stcsp::detail

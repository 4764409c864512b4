#include "step/analyse/focus.hpp"

#include <utility>

#include "normalise/terms/linear.hpp"

namespace stcsp::detail {

Derived<std::uint32_t> levels_of(const Terms& terms, std::span<const Term> order) {
  std::unordered_map<Term, std::uint32_t> chosen_at;
  for (std::uint32_t place = 0; place < order.size(); ++place) chosen_at[order[place]] = place + 1;
  return Derived<std::uint32_t>(
      [&terms, chosen_at = std::move(chosen_at)](Term term, const std::vector<std::uint32_t>& known) {
        std::uint32_t level = 0;
        if (terms.kind(term) == Kind::Input && chosen_at.contains(term)) level = chosen_at.at(term);
        for (const Term part : terms.operands(term)) level = std::max(level, known[number(part)]);
        return level;
      });
}

void Focus::turn_to(Term input, std::span<const Term> roots) {
  input_ = input;
  level_ = levels_[input];
  ++turn_;
  bounds_ = {};
  dependents_.clear();
  marks_.resize(terms_.size());
  std::vector<std::pair<Term, bool>> pending;  // with whether its operands are done
  for (const Term root : roots) pending.emplace_back(root, false);
  while (!pending.empty()) {
    ticker_.tick();
    const auto [term, ready] = pending.back();
    pending.pop_back();
    if (ready) {
      if (term != input && std::ranges::none_of(terms_.operands(term), [&](Term part) { return depends(part); }))
        continue;
      marks_[number(term)] = 2 * turn_ + 1;
      dependents_.push_back(term);
    } else if (marks_[number(term)] < 2 * turn_ && !known(term)) {
      marks_[number(term)] = 2 * turn_;
      pending.emplace_back(term, true);
      for (const Term part : terms_.operands(term)) pending.emplace_back(part, false);
    }
  }
}

TermRange Focus::bounds(Term term, unsigned depth) {
  if (known(term)) return {term, term};
  const Range range = terms_.range(term);
  const TermRange fixed{terms_.constant(range.min), terms_.constant(range.max)};
  if (depth > kDeepestAnalysis || !is_overflow_safe(range) || terms_.operands(term).empty()) return fixed;
  if (const auto found = bounds_.find(term); found != bounds_.end()) return found->second;
  ticker_.tick();
  boost::container::small_vector<TermRange, 4> parts;
  bool overflow_safe = true;
  for (const Term part : terms_.operands(term)) {
    parts.push_back(bounds(part, depth + 1));
    overflow_safe = overflow_safe && terms_.overflow_safe(part);
  }
  return bounds_[term] = overflow_safe ? derive(term, {parts.data(), parts.size()}) : fixed;
}

TermRange Focus::derive(Term term, std::span<const TermRange> parts) {
  Terms& t = terms_;
  const Kind kind = t.kind(term);
  const TermRange a = parts[0];
  const TermRange b = parts[std::min<std::size_t>(1, parts.size() - 1)];
  switch (kind) {
    case Kind::Add:
    case Kind::And:
    case Kind::Or: {
      TermList lows;
      TermList highs;
      for (const TermRange& part : parts) {
        lows.push_back(part.low);
        highs.push_back(part.high);
      }
      return {join(t, kind, span_of(lows)), join(t, kind, span_of(highs))};
    }
    case Kind::Negate:
      return {t.negate(a.high), t.negate(a.low)};
    case Kind::Abs:
      return {t.max(t.max(a.low, t.negate(a.high)), Term::False), t.max(a.high, t.negate(a.low))};
    case Kind::Min:
      return {t.min(a.low, b.low), t.min(a.high, b.high)};
    case Kind::Max:
      return {t.max(a.low, b.low), t.max(a.high, b.high)};
    case Kind::Le:
      return {t.le(a.high, b.low), t.le(a.low, b.high)};
    case Kind::Lt:
      return {t.lt(a.high, b.low), t.lt(a.low, b.high)};
    case Kind::Eq:
    case Kind::Ne: {
      const Term may_meet = t.both(t.le(a.low, b.high), t.le(b.low, a.high));
      const bool truth_values = t.is_boolean(t.operand(term, 0)) && t.operand(term, 1) == Term::False;
      const Term must_meet = truth_values ? t.negation(a.high) : Term::False;
      return kind == Kind::Eq ? TermRange{must_meet, may_meet} : TermRange{t.negation(may_meet), t.negation(must_meet)};
    }
    case Kind::If:
      if (a.low == a.high) return {t.choose(a.low, b.low, parts[2].low), t.choose(a.low, b.high, parts[2].high)};
      return {t.min(b.low, parts[2].low), t.max(b.high, parts[2].high)};
    case Kind::Multiply:
      if (t.range(t.operand(term, 0)).min >= 0 && t.range(t.operand(term, 1)).min >= 0) {
        return {t.multiply(a.low, b.low), t.multiply(a.high, b.high)};
      }
      if (!t.is_constant(t.operand(term, 1))) break;
      if (t.value(b.low) > 0) return {t.multiply(a.low, b.low), t.multiply(a.high, b.low)};
      return {t.multiply(a.high, b.low), t.multiply(a.low, b.low)};
    default:
      break;
  }
  return {t.constant(t.range(term).min), t.constant(t.range(term).max)};
}

}  // namespace stcsp::detail

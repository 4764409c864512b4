// A value that waits in a register for a comparison is cut down to what that comparison can tell apart.
//
// In `x + next y <= 7` with y in 0..3, every x up to 4 has the same future, and so has every x from 8 on. So the node
// holds x clamped to 4..8, whatever its range. A sum over many times is added up in their order and clamped after each.
// The same order is given to `min`, `max`, `and` and `or`, so that all their earlier operands wait as one value.
#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "normalise/formulas.hpp"
#include "normalise/terms/linear.hpp"
#include "normalise/terms/literal.hpp"
#include "normalise/thresholds.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

constexpr unsigned kDeepestClamping = 32;
constexpr std::size_t kLongestClampedSum = 4096;

class Clamper {
 public:
  Clamper(Formulas& formulas, Budget& budget)
      : formulas_(formulas),
        terms_(formulas.terms),
        budget_(budget),
        rewritten_(terms_, budget, [this](Term term) { return improve(term); }) {}

  void run(Clamped which) {
    const auto clamp = [&](Term& formula) {
      const Extent extent = formulas_.extent(formula);
      const bool far = recurs(terms_, formula) && extent.anchor > std::max<Value>(extent.latest, 0);
      if (!mixes_times(formula) || (which == Clamped::FarValues && !far)) return;
      formula = rewritten_(formula);
    };
    const std::set<Term> held_whole(formulas_.held_whole.begin(), formulas_.held_whole.end());
    for (Term* formula : formulas_.roots()) clamp(*formula);
    for (Register& residual : formulas_.residuals) clamp(residual.next);
    for (Term value : held_whole) {
      clamp(value);
      formulas_.held_whole.insert(value);
    }
  }

 private:
  // When a comparison is checked, and whether it is checked again and again.
  struct Check {
    Value time;
    bool recurring;
  };

  bool mixes_times(Term term) {
    const Extent extent = formulas_.extent(term);
    return extent.span() > 0 || (extent.anchor != kNever && (extent.anchor > 0 || recurs(terms_, term)));
  }

  Value known_at(Term term) { return formulas_.extent(term).need(); }

  bool waits(Term term, Check check) {
    return known_at(term) < check.time || (check.recurring && !recurs(terms_, term));
  }

  Term improve(Term term) {
    const Kind kind = terms_.kind(term);
    if (terms_.has(term, Kind::Register) || !mixes_times(term)) return term;
    if (is_comparison(kind)) return clamp_comparison(term);
    const bool associative = kind == Kind::Min || kind == Kind::Max || kind == Kind::And || kind == Kind::Or;
    return associative && formulas_.extent(term).span() >= 2 ? in_order_of_time(term) : term;
  }

  Term in_order_of_time(Term term) {
    const Kind kind = terms_.kind(term);
    const auto hides_earlier_operands = [&](Term part) {
      return terms_.kind(part) == kind && known_at(part) == known_at(term) && mixes_times(part);
    };
    if (std::ranges::none_of(terms_.operands(term), hides_earlier_operands)) return term;
    std::vector<Term> operands = flat_operands(terms_, term);
    if (operands.size() > budget_.threshold(kLongestReordering)) return term;
    std::ranges::stable_sort(operands, {}, [&](Term part) { return known_at(part); });
    return join(terms_, kind, operands);
  }

  Term clamp_comparison(Term comparison) {
    const Kind kind = terms_.kind(comparison);
    const std::span<const Term> sides = terms_.operands(comparison);
    if (terms_.is_boolean(sides[0]) && terms_.is_boolean(sides[1])) return comparison;
    const std::optional<LinearForm> form = compared_form(terms_, comparison, kLongestClampedSum);
    if (!form) return comparison;
    const bool orders = kind == Kind::Le || kind == Kind::Lt;
    const Check check{known_at(comparison), recurs(terms_, comparison)};
    // The sum of the summands matters between these values only.
    const Range telling{(orders ? 0 : -1) - form->constant, 1 - form->constant};
    Range total{0, 0};
    for (const Summand summand : form->summands) total = plus(total, terms_.range(term_of(terms_, summand)));
    const auto telling_for = [&](Range part) {
      return Range{telling.min - (total.max - part.max), telling.max - (total.min - part.min)};
    };

    changed_ = false;
    std::map<Value, std::vector<Term>> waiting;  // by time; what never changes comes first
    std::vector<Term> present;
    for (const Summand summand : form->summands) {
      const Term part = term_of(terms_, summand);
      if (waits(part, check)) {
        waiting[check.recurring && !recurs(terms_, part) ? kNever : known_at(part)].push_back(part);
      } else if (summand.factor == 1) {
        present.push_back(inside(part, telling_for(terms_.range(part)), check, 0));
      } else if (summand.factor == -1) {
        const Range mirrored = telling_for(terms_.range(part));
        present.push_back(terms_.negate(inside(summand.term, {-mirrored.max, -mirrored.min}, check, 0)));
      } else {
        present.push_back(part);
      }
    }
    Term past = Term::False;
    Range reach{0, 0};
    for (const auto& [time, parts] : waiting) {
      Range range{0, 0};
      for (const Term part : parts) range = plus(range, terms_.range(part));
      reach = plus(reach, range);
      const Term added = clamped(terms_.sum(parts), telling_for(range));
      if (check.recurring && time == kNever) {
        present.push_back(added);
        reach = {0, 0};
      } else if (past == Term::False) {
        past = added;
      } else {
        const Term sum = terms_.add(past, added);
        past = clamped_sum(sum, telling_for(reach));
        if (past != sum) formulas_.held_whole.insert(past);
      }
    }
    const auto has_waiting_part = [&](Term side) {
      const auto parts = terms_.kind(side) == Kind::Add ? terms_.operands(side) : std::span(&side, 1);
      return std::ranges::any_of(parts, [&](Term part) { return !terms_.is_constant(part) && waits(part, check); });
    };
    // Earlier values on both sides would wait apart.
    if (!changed_ && !std::ranges::all_of(sides, has_waiting_part)) return comparison;
    const Term left = terms_.sum(present);
    const Term right = terms_.negate(terms_.add(past, form->constant));
    if (orders) return terms_.le(left, right);
    return kind == Kind::Eq ? terms_.eq(left, right) : terms_.ne(left, right);
  }

  static Range plus(Range a, Range b) { return {a.min + b.min, a.max + b.max}; }

  // Clamps the waiting values that `term` may take as they are.
  Term inside(Term term, Range telling, Check check, unsigned depth) {
    if (waits(term, check)) return clamped(term, telling);
    const Kind kind = terms_.kind(term);
    if (kind != Kind::If && kind != Kind::Min && kind != Kind::Max) return term;
    if (depth == 0) visits_ = 0;
    if (depth == kDeepestClamping || ++visits_ > budget_.threshold(kLongestReordering) || !mixes_times(term))
      return term;
    TermList parts(terms_.operands(term).begin(), terms_.operands(term).end());
    for (std::size_t place = kind == Kind::If ? 1 : 0; place < parts.size(); ++place) {
      parts[place] = inside(parts[place], telling, check, depth + 1);
    }
    return terms_.rebuild(term, span_of(parts));
  }

  [[nodiscard]] Range kept_of(Term term, Range telling) const {
    const Range range = terms_.range(term);
    return {std::clamp(telling.min, range.min, range.max), std::clamp(telling.max, range.min, range.max)};
  }

  // Along a window, each value saved at each step multiplies.
  Term clamped_sum(Term sum, Range telling) {
    const Term result = terms_.clamp(sum, kept_of(sum, telling));
    changed_ = changed_ || result != sum;
    return result;
  }

  // Leaves `term` alone unless a bit is saved. A few values are told apart by comparisons, which the step turns into
  // ranges on its edges.
  Term clamped(Term term, Range telling) {
    const Range kept = kept_of(term, telling);
    if (spread(kept) >= spread(terms_.range(term)) / 2) return term;
    changed_ = true;
    if (spread(kept) > budget_.threshold(kMostComparedValues)) return terms_.clamp(term, kept);
    TermList steps{terms_.constant(kept.min)};
    for (Value value = kept.min; value < kept.max; ++value) steps.push_back(terms_.lt(terms_.constant(value), term));
    return terms_.sum(span_of(steps));
  }

  Formulas& formulas_;
  Terms& terms_;
  Budget& budget_;
  Rewriter rewritten_;
  bool changed_ = false;
  std::size_t visits_ = 0;
};

}  // namespace

void clamp_waiting_values(Formulas& formulas, Clamped which, Budget& budget) { Clamper(formulas, budget).run(which); }

}  // namespace stcsp::detail

// Until time 50, what is left of `a <= b @ 50` is "b @ 50 is at least the greatest `a` so far". So one register holds
// that greatest value, and nothing has to be guessed.
#include <algorithm>
#include <optional>
#include <vector>

#include "normalise/terms/linear.hpp"
#include "normalise/thresholds.hpp"
#include "normalise/timeline.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kLongestBoundedSum = 64;

class BoundKeeper {
 public:
  BoundKeeper(Formulas& formulas, Budget& budget)
      : formulas_(formulas), terms_(formulas.terms), budget_(budget), timeline_(formulas, budget) {}

  void run() {
    for (std::size_t place = 0, count = formulas_.always.size(); place < count; ++place) {
      const Term formula = formulas_.always[place];
      if (!terms_.has(formula, Kind::Anchor) || !terms_.has(formula, Kind::Stream)) continue;
      budget_.poll();
      if (const std::optional<FarBound> bound = as_far_bound(formula)) {
        const Term check = keep_greatest(*bound, formula);
        formulas_.always[place] = check;
      }
    }
  }

 private:
  // `negated_guard or value <= limit`, where only the limit reads a fixed time, and the others read time t alone.
  struct FarBound {
    Term negated_guard;
    Term value;
    Term limit;
  };

  std::optional<FarBound> as_far_bound(Term formula) {
    const Extent extent = timeline_.extent(formula);
    if (extent.anchor < 2 || extent.earliest != 0 || extent.latest != 0 || reads_time(terms_, formula)) return {};
    std::vector<Term> negated_guards =
        terms_.kind(formula) == Kind::Or ? flat_operands(terms_, formula) : std::vector{formula};
    const auto is_far = [&](Term term) { return terms_.has(term, Kind::Anchor); };
    if (std::ranges::count_if(negated_guards, is_far) != 1) return {};
    const Term comparison = *std::ranges::find_if(negated_guards, is_far);
    std::erase(negated_guards, comparison);
    if (terms_.kind(comparison) != Kind::Le && terms_.kind(comparison) != Kind::Lt) return {};
    const std::optional<LinearForm> form = compared_form(terms_, comparison, kLongestBoundedSum);
    if (!form) return {};
    std::vector<Term> near;
    std::vector<Term> far{terms_.constant(-form->constant)};
    for (const auto [term, factor] : form->summands) {
      if (is_far(term) && recurs(terms_, term)) return {};
      (is_far(term) ? far : near).push_back(term_of(terms_, {term, is_far(term) ? -factor : factor}));
    }
    const FarBound bound{terms_.any(negated_guards), terms_.sum(near), terms_.sum(far)};
    if (near.empty() || spread(terms_.range(bound.limit)) < budget_.threshold(kMostGuessedBounds)) return {};
    return bound;
  }

  Term keep_greatest(const FarBound& bound, Term formula) {
    const Value time = timeline_.extent(bound.limit).anchor;
    const Range range = terms_.range(bound.limit);
    const Term least = terms_.constant(range.min);
    const Term value = terms_.choose(bound.negated_guard, least, bound.value);
    formulas_.always.push_back(terms_.either(bound.negated_guard, terms_.le(bound.value, terms_.constant(range.max))));

    const Term known = terms_.either(formulas_.add_residual(kTruthValues, 0, formula),
                                     terms_.leaf(Kind::TimeIs, 0, time, kTruthValues));
    formulas_.residuals.back().next = known;
    const Term greatest = terms_.max(formulas_.add_residual(range, range.min, formula), value);
    formulas_.residuals.back().next = terms_.choose(known, least, terms_.min(greatest, terms_.constant(range.max)));
    // A formula about t + time is checked from that time on.
    return terms_.le(timeline_.shifted(greatest, time), bound.limit);
  }

  Formulas& formulas_;
  Terms& terms_;
  Budget& budget_;
  Timeline timeline_;
};

}  // namespace

void keep_running_bounds(Formulas& formulas, Budget& budget) { BoundKeeper(formulas, budget).run(); }

}  // namespace stcsp::detail

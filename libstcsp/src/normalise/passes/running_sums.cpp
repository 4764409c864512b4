#include "normalise/passes/running_sums.hpp"

#include <algorithm>
#include <optional>
#include <vector>

#include "normalise/terms/linear.hpp"
#include "normalise/thresholds.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kMostRunningSummands = 4096;

class RunningSumFinder {
 public:
  RunningSumFinder(Formulas& formulas, Budget& budget)
      : formulas_(formulas), terms_(formulas.terms), budget_(budget), timeline_(formulas, budget) {}

  std::optional<Term> value_of(const StreamRecurrence& recurrence) {
    const Extent extent = timeline_.extent(recurrence.later);
    if (extent.span() < 2 || std::max(extent.span(), extent.start) > budget_.threshold(kLongestInlinedLookBack))
      return std::nullopt;
    const Term step = timeline_.shifted(recurrence.later, recurrence.delayed ? -1 : 0);
    const std::optional<Term> window = window_of(timeline_.steady(step), formulas_.stream(recurrence.stream, -1));
    if (!window || timeline_.steady_from(step) > budget_.threshold(kLongestInlinedLookBack)) return std::nullopt;

    // Until the step is steady the values are spelled out. The last of them differs from the window by a constant.
    std::vector<Term> values{timeline_.instance(recurrence.start, 0)};
    for (Value t = 1; t < timeline_.steady_from(step); ++t) {
      Rewriter unrolled(terms_, budget_, nullptr);
      unrolled.define(formulas_.stream(recurrence.stream, t - 1), values.back());
      values.push_back(cancelled(unrolled(timeline_.instance(step, t))));
      if (reads(values.back(), recurrence.stream)) return std::nullopt;
    }
    const Value last = std::ssize(values) - 1;
    const std::optional<LinearForm> rest =
        difference(terms_, values.back(), timeline_.instance(*window, last), kMostRunningSummands);
    if (!rest || !rest->summands.empty()) return std::nullopt;
    Term value = terms_.add(*window, rest->constant);
    for (Value t = last; t-- > 0;) {
      const Term early = timeline_.shifted(values[static_cast<std::size_t>(t)], -t);
      value = terms_.choose(terms_.leaf(Kind::TimeIs, 0, t, kTruthValues), early, value);
    }
    return value;
  }

  std::vector<std::uint32_t> streams_in(Term formula) { return timeline_.variables(formula); }

 private:
  bool reads(Term formula, std::size_t stream) { return std::ranges::binary_search(streams_in(formula), stream); }

  Term cancelled(Term sum) {
    const std::optional<LinearForm> form = difference(terms_, sum, Term::False, kMostRunningSummands);
    return form ? sum_of(terms_, *form) : sum;
  }

  // The sum that grows by `step - before` in each step, if all that this adds is later taken away.
  std::optional<Term> window_of(Term step, Term before) {
    if (terms_.has(step, Kind::Anchor)) return std::nullopt;
    const std::optional<LinearForm> change = difference(terms_, step, before, kMostRunningSummands);
    if (!change || change->constant != 0) return std::nullopt;
    std::map<Term, std::map<Value, Value>> factors;  // of each item, by its offset
    for (const auto [term, factor] : change->summands) {
      if (!recurs(terms_, term)) return std::nullopt;
      const Value offset = timeline_.extent(term).latest;
      factors[timeline_.shifted(term, -offset)][offset] += factor;
    }
    TermList parts;
    for (auto& [item, by_offset] : factors) {
      Value factor = 0;
      for (Value offset = by_offset.rbegin()->first; offset >= by_offset.begin()->first; --offset) {
        budget_.poll();
        factor += by_offset[offset];
        if (factor != 0) parts.push_back(term_of(terms_, {timeline_.shifted(item, offset), factor}));
      }
      if (factor != 0) return std::nullopt;
    }
    return terms_.sum(span_of(parts));
  }

  Formulas& formulas_;
  Terms& terms_;
  Budget& budget_;
  Timeline timeline_;
};

}  // namespace

std::map<std::size_t, Term> find_running_sums(Formulas& formulas, std::span<const StreamRecurrence> recurrences,
                                              Budget& budget) {
  RunningSumFinder finder(formulas, budget);
  std::map<std::size_t, Term> found;
  for (const StreamRecurrence& recurrence : recurrences) {
    if (const std::optional<Term> value = finder.value_of(recurrence)) found[recurrence.stream] = *value;
  }
  std::map<std::size_t, Term> independent;
  for (const auto& [stream, value] : found) {
    const auto is_found = [&](std::uint32_t read) { return found.contains(read); };
    if (std::ranges::none_of(finder.streams_in(value), is_found)) independent[stream] = value;
  }
  return independent;
}

void replace_streams(Formulas& formulas, const std::map<std::size_t, Term>& values, Budget& budget) {
  if (values.empty()) return;
  Terms& terms = formulas.terms;
  Timeline timeline(formulas, budget);
  Rewriter replaced(terms, budget, [&](Term term) {
    const Kind kind = terms.kind(term);
    const auto found = kind == Kind::Stream || kind == Kind::Anchor ? values.find(terms.index(term)) : values.end();
    if (found == values.end()) return term;
    const Term value = timeline.shifted(terms.clamp(found->second, terms.range(term)), terms.value(term));
    return kind == Kind::Stream ? value : timeline.at_start(value);
  });
  for (Term* formula : formulas.roots()) *formula = replaced(*formula);
  for (const auto& [stream, value] : values) {
    Range& range = formulas.streams[stream];
    formulas.always.push_back(terms.inside(value, range));
    range.max = range.min;
  }
}

}  // namespace stcsp::detail

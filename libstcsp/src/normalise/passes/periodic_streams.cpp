// A stream that repeats a list of constants needs one counter, not a register for each constant.
#include <optional>
#include <utility>

#include "normalise/formulas.hpp"
#include "normalise/thresholds.hpp"

namespace stcsp::detail {
namespace {

// `term` at time t.
Term at_time(Terms& terms, Term term, Value t, Budget& budget) {
  const auto settle = [&](Term leaf) {
    return terms.kind(leaf) == Kind::TimeIs ? terms.constant(terms.value(leaf) == t ? 1 : 0) : leaf;
  };
  return Rewriter(terms, budget, settle, Kind::TimeIs)(term);
}

// The constants that `chain` takes before it goes on with `stream` from its start.
std::optional<std::vector<Value>> period_of(Formulas& formulas, Term stream, Term chain, Budget& budget) {
  Terms& terms = formulas.terms;
  std::vector<Value> values;
  const auto length = [&] { return static_cast<Value>(values.size()); };
  while (terms.kind(chain) == Kind::If && terms.kind(terms.operand(chain, 0)) == Kind::TimeIs &&
         terms.value(terms.operand(chain, 0)) == length() && terms.is_constant(terms.operand(chain, 1))) {
    values.push_back(terms.value(terms.operand(chain, 1)));
    chain = terms.operand(chain, 2);
  }
  if (values.size() < kShortestPeriod) return std::nullopt;
  // The last link of a Boolean chain is an `and` or an `or`.
  if (terms.has(chain, Kind::TimeIs)) {
    const std::vector<Term> times = LeafFinder(terms, budget)(chain, Kind::TimeIs);
    const Term last = at_time(terms, chain, length(), budget);
    if (times.size() != 1 || terms.value(times[0]) != length() || !terms.is_constant(last)) return std::nullopt;
    values.push_back(terms.value(last));
    chain = at_time(terms, chain, length(), budget);
  }
  if (chain != formulas.stream(terms.index(stream), -length())) return std::nullopt;
  return values;
}

}  // namespace

void fold_periodic_streams(Formulas& formulas, Budget& budget) {
  Terms& terms = formulas.terms;
  for (Term& constraint : formulas.always) {
    for (std::size_t side = 0; side < 2 && terms.kind(constraint) == Kind::Eq; ++side) {
      const Term stream = terms.operand(constraint, side);
      if (terms.kind(stream) != Kind::Stream || terms.value(stream) != 0) continue;
      auto values = period_of(formulas, stream, terms.operand(constraint, 1 - side), budget);
      if (!values) continue;
      const auto length = static_cast<Value>(values->size());
      const Term index = terms.leaf(Kind::Cycle, 0, length, {0, length - 1});
      constraint = terms.eq(stream, terms.lookup(terms.add_array(std::move(*values)), index));
    }
  }
}

}  // namespace stcsp::detail

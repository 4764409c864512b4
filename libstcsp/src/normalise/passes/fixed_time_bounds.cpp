// A constraint for each time costs all of them at every node; two look-ups by the clock do not.
#include <map>
#include <optional>
#include <utility>

#include "normalise/formulas.hpp"
#include "normalise/terms/literal.hpp"
#include "normalise/thresholds.hpp"

namespace stcsp::detail {
namespace {

// A constraint that confines one input at one time.
struct FixedTimeBound {
  std::size_t place;
  Value time;
  Literal literal;
};

// The time that `negated_guard` says it is not.
std::optional<Value> time_excluded_by(const Terms& terms, Term negated_guard, Term clock) {
  if (terms.kind(negated_guard) != Kind::Ne || terms.operand(negated_guard, 0) != clock) return std::nullopt;
  const Term time = terms.operand(negated_guard, 1);
  return terms.is_constant(time) ? std::optional(terms.value(time)) : std::nullopt;
}

std::optional<FixedTimeBound> as_fixed_time_bound(const TransitionSystem& system, std::size_t place, Term clock) {
  const Terms& terms = system.terms;
  const Term constraint = system.constraints[place];
  if (terms.kind(constraint) != Kind::Or || terms.operands(constraint).size() != 2) return std::nullopt;
  for (const std::size_t side : {0, 1}) {
    const std::optional<Value> time = time_excluded_by(terms, terms.operand(constraint, side), clock);
    const std::optional<Literal> literal = as_literal(terms, terms.operand(constraint, 1 - side));
    if (time && literal && terms.kind(literal->leaf) == Kind::Input) return FixedTimeBound{place, *time, *literal};
  }
  return std::nullopt;
}

}  // namespace

void merge_fixed_time_bounds(TransitionSystem& system, Budget& budget) {
  Terms& terms = system.terms;
  const Range times = system.registers[0].range;
  if (times.max < static_cast<Value>(kFewestFixedTimes)) return;
  const Term clock = terms.leaf(Kind::Register, 0, 0, times);
  Ticker ticker(budget);
  std::map<Term, std::vector<FixedTimeBound>> bounds_by_input;
  for (std::size_t place = 0; place < system.constraints.size(); ++place) {
    ticker.tick();
    if (const auto found = as_fixed_time_bound(system, place, clock))
      bounds_by_input[found->literal.leaf].push_back(*found);
  }
  for (const auto& [input, timed_bounds] : bounds_by_input) {
    budget.poll();
    // One more entry stands for all later times.
    const auto length = static_cast<std::size_t>(std::ranges::max(timed_bounds, {}, &FixedTimeBound::time).time) + 2;
    if (timed_bounds.size() < kFewestFixedTimes || length > kMostTimesPerBound * timed_bounds.size()) continue;
    budget.admit(2 * length * sizeof(Value));
    std::vector<Value> least(length, terms.range(input).min);
    std::vector<Value> greatest(length, terms.range(input).max);
    for (const auto& [place, time, literal] : timed_bounds) {
      const auto at = static_cast<std::size_t>(time);
      least[at] = std::max(least[at], literal.range.min);
      greatest[at] = std::min(greatest[at], literal.range.max);
      system.constraints[place] = Term::True;
    }
    system.constraints.push_back(terms.le(terms.lookup(terms.add_array(std::move(least)), clock), input));
    system.constraints.push_back(terms.le(input, terms.lookup(terms.add_array(std::move(greatest)), clock)));
  }
  if (!bounds_by_input.empty()) std::erase(system.constraints, Term::True);
}

}  // namespace stcsp::detail

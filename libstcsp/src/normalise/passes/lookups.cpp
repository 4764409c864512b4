// Cases over one subject cost their number at every node, and a look-up by that subject does not. Three passes find
// such cases: in the chain of `fby` that a periodic stream repeats, in constraints on fixed times, and in chains of
// `else if`.
#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <unordered_map>

#include "normalise/formulas.hpp"
#include "normalise/literals.hpp"
#include "normalise/pass_list.hpp"
#include "normalise/thresholds.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

using Cases = std::map<Value, Value>;

// The value of the case that `subject` equals, or else `rest`. One array has an entry for each value of `span`, which
// holds all cases; a subject outside it reads as its nearest end. If that array would have more than `sparseness`
// entries for each case, the case is found by bisection.
Term look_up(Terms& terms, Term subject, Range span, const Cases& cases, Term rest, std::size_t sparseness,
             Budget& budget) {
  std::vector<Value> keys;
  std::vector<Value> values;
  if (spread(span) > sparseness * cases.size()) {
    for (const auto& [key, value] : cases) {
      keys.push_back(key);
      values.push_back(value);
    }
    const std::uint32_t sorted = terms.add_array(std::move(keys));
    Term place = Term::False;
    for (auto stride = static_cast<Value>(std::bit_floor(cases.size())); stride > 0; stride /= 2) {
      const Term further = terms.add(place, stride);
      place = terms.choose(terms.le(terms.lookup(sorted, further), subject), further, place);
    }
    const Term listed = terms.eq(terms.lookup(sorted, place), subject);
    return terms.choose(listed, terms.lookup(terms.add_array(std::move(values)), place), rest);
  }
  budget.admit(2 * spread(span) * sizeof(Value));
  values.assign(spread(span) + 1, terms.is_constant(rest) ? terms.value(rest) : cases.begin()->second);
  std::vector<Value> listed(values.size());
  for (const auto& [key, value] : cases) {
    values[spread({span.min, key})] = value;
    listed[spread({span.min, key})] = 1;
  }
  const Term place = terms.add(subject, -span.min);
  const Term found = terms.lookup(terms.add_array(std::move(values)), place);
  return terms.is_constant(rest) ? found
                                 : terms.choose(terms.lookup(terms.add_array(std::move(listed)), place), found, rest);
}

// The constants that `chain` takes before it goes on with `stream` from its start. Empty if it does anything else.
Cases period_of(Formulas& formulas, Term stream, Term chain, Budget& budget) {
  Terms& terms = formulas.terms;
  Cases values;
  while (terms.has(chain, Kind::TimeIs)) {
    const Value time = std::ssize(values);
    std::array<Term, 3> link{};  // a test of the time, the value until then, and the rest
    if (terms.kind(chain) == Kind::If) {
      std::ranges::copy(terms.operands(chain), link.begin());
    } else if (values.size() < budget.threshold(kShortestPeriod)) {
      return {};
    } else {
      // The last link of a Boolean chain is an `and` or an `or`.
      const std::vector<Term> tests = LeafFinder(terms, budget)(chain, Kind::TimeIs);
      if (tests.size() != 1) return {};
      const auto where = [&](Term outcome) {
        return Rewriter(
            terms, budget, [&](Term term) { return term == tests[0] ? outcome : term; }, Kind::TimeIs)(chain);
      };
      link = {tests[0], where(Term::True), where(Term::False)};
    }
    if (terms.kind(link[0]) != Kind::TimeIs || !terms.is_constant(link[1]) ||
        time_test_at(terms, link[0], time) != Term::True)
      return {};
    for (Value t = time; t <= terms.value(link[0]); ++t) values[t] = terms.value(link[1]);
    chain = link[2];
  }
  return chain == formulas.stream(terms.index(stream), -std::ssize(values)) ? values : Cases{};
}

// Reads `constraint` as "at this time, an input lies in this range".
std::optional<std::pair<Value, Literal>> as_fixed_time_bound(const Terms& terms, Term constraint, Term clock) {
  if (terms.kind(constraint) != Kind::Or || terms.operands(constraint).size() != 2) return std::nullopt;
  for (const std::size_t side : {0, 1}) {
    const Term other_time = terms.operand(constraint, side);
    if (terms.kind(other_time) != Kind::Ne || terms.operand(other_time, 0) != clock) continue;
    const Term time = terms.operand(other_time, 1);
    const std::optional<Literal> literal = as_literal(terms, terms.operand(constraint, 1 - side));
    if (terms.is_constant(time) && literal && terms.kind(literal->leaf) == Kind::Input)
      return {{terms.value(time), *literal}};
  }
  return std::nullopt;
}

class Condenser {
 public:
  Condenser(TransitionSystem& system, Budget& budget)
      : system_(system), terms_(system.terms), budget_(budget), results_(budget) {}

  // Top down, so that a chain is taken from its head.
  Term operator()(Term root) {
    return results_.solve(root, [&](Term term) {
      const auto [entry, added] = condensed_.try_emplace(term);
      if (added)
        entry->second = terms_.kind(term) == Kind::Or ? tabulate_alternatives(terms_, term, budget_) : as_lookup(term);
      const Term condensed = entry->second;
      TermList parts;
      for (const Term part : terms_.operands(condensed)) parts.push_back(results_.ask(part));
      return results_.waiting() ? term : terms_.rebuild(condensed, span_of(parts));
    });
  }

 private:
  // The term that `link` compares with a constant, to give a constant.
  [[nodiscard]] std::optional<Term> subject_of(Term link) const {
    if (terms_.kind(link) != Kind::If || !terms_.is_constant(terms_.operand(link, 1))) return std::nullopt;
    const Term test = terms_.operand(link, 0);
    if (terms_.kind(test) != Kind::Eq || !terms_.is_constant(terms_.operand(test, 1))) return std::nullopt;
    return terms_.operand(test, 0);
  }

  Term as_lookup(Term head) {
    const std::optional<Term> subject = subject_of(head);
    if (!subject || !terms_.overflow_safe(*subject)) return head;
    Cases cases;
    Term rest = head;
    for (; subject_of(rest) == subject; rest = terms_.operand(rest, 2)) {
      cases.emplace(terms_.value(terms_.operand(terms_.operand(rest, 0), 1)), terms_.value(terms_.operand(rest, 1)));
    }
    if (cases.size() < budget_.threshold(kShortestChain)) return head;
    const Range span{cases.begin()->first - 1, cases.rbegin()->first + 1};
    const std::size_t sparseness = budget_.threshold(kMostEntriesPerLink);
    if (spread(span) > sparseness * cases.size() && selects_moves(*subject)) return head;
    return look_up(terms_, *subject, span, cases, rest, sparseness, budget_);
  }

  bool selects_moves(Term subject) {
    if (terms_.kind(subject) != Kind::Input || !system_.passes.enabled(kMovesPass)) return false;
    if (spread(terms_.range(subject)) >= kMostSelectorValues) return false;
    if (readers_.empty()) {
      readers_.resize(system_.inputs.size());
      LeafFinder leaves(terms_, budget_);
      for (const Register& held : system_.registers) {
        for (const Term input : leaves(held.next, Kind::Input)) ++readers_[terms_.index(input)];
      }
    }
    return readers_[terms_.index(subject)] >= std::max(kFewestSelectedValues, std::ranges::max(readers_));
  }

  const TransitionSystem& system_;
  Terms& terms_;
  Budget& budget_;
  Recurrence<Term> results_;
  std::unordered_map<Term, Term> condensed_;
  std::vector<std::size_t> readers_;  // for each input, the next values that read it
};

}  // namespace

void fold_periodic_streams(Formulas& formulas, Budget& budget) {
  Terms& terms = formulas.terms;
  for (Term& constraint : formulas.always) {
    for (std::size_t side = 0; side < 2 && terms.kind(constraint) == Kind::Eq; ++side) {
      const Term stream = terms.operand(constraint, side);
      if (terms.kind(stream) != Kind::Stream || terms.value(stream) != 0) continue;
      const Cases values = period_of(formulas, stream, terms.operand(constraint, 1 - side), budget);
      if (values.size() < budget.threshold(kShortestPeriod)) continue;
      const Range phases{0, std::ssize(values) - 1};
      const Term phase = terms.leaf(Kind::Cycle, 0, phases.max + 1, phases);
      constraint = terms.eq(stream, look_up(terms, phase, phases, values, Term::False, 1, budget));
    }
  }
}

void merge_fixed_time_bounds(TransitionSystem& system, Budget& budget) {
  struct Bounds {
    std::vector<Term*> constraints;
    Cases least;
    Cases greatest;
  };
  Terms& terms = system.terms;
  const Range times = system.registers[0].range;
  if (spread(times) < budget.threshold(kFewestFixedTimes)) return;
  const Term clock = terms.leaf(Kind::Register, 0, 0, times);
  Ticker ticker(budget);
  std::map<Term, Bounds> by_input;
  for (Term& constraint : system.constraints) {
    ticker.tick();
    const auto found = as_fixed_time_bound(terms, constraint, clock);
    if (!found) continue;
    const auto& [time, literal] = *found;
    Bounds& bounds = by_input[literal.leaf];
    bounds.constraints.push_back(&constraint);
    Value& least = bounds.least.try_emplace(time, literal.range.min).first->second;
    Value& greatest = bounds.greatest.try_emplace(time, literal.range.max).first->second;
    least = std::max(least, literal.range.min);
    greatest = std::min(greatest, literal.range.max);
  }
  std::vector<Term> merged;
  for (const auto& [input, bounds] : by_input) {
    if (bounds.constraints.size() < budget.threshold(kFewestFixedTimes)) continue;
    for (Term* constraint : bounds.constraints) *constraint = Term::True;
    const auto by_time = [&](const Cases& cases, Value otherwise) {
      // One more entry stands for all later times.
      return look_up(terms, clock, {0, cases.rbegin()->first + 1}, cases, terms.constant(otherwise),
                     budget.threshold(kMostTimesPerBound), budget);
    };
    merged.push_back(terms.le(by_time(bounds.least, terms.range(input).min), input));
    merged.push_back(terms.le(input, by_time(bounds.greatest, terms.range(input).max)));
  }
  if (!merged.empty()) std::erase(system.constraints, Term::True);
  system.constraints.insert(system.constraints.end(), merged.begin(), merged.end());
}

void condense_chains(TransitionSystem& system, Budget& budget) {
  Condenser condensed(system, budget);
  for (Term& constraint : system.constraints) constraint = condensed(constraint);
  for (Register& held : system.registers) held.next = condensed(held.next);
}

}  // namespace stcsp::detail

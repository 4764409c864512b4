// A long chain costs its length at every node; a look-up or a table does not.
#include <algorithm>
#include <bit>
#include <map>
#include <optional>
#include <utility>

#include "normalise/formulas.hpp"
#include "normalise/literals.hpp"
#include "normalise/thresholds.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

class Condenser {
 public:
  Condenser(Terms& terms, Budget& budget) : terms_(terms), results_(budget) {}

  // Top down, so that a chain is taken from its head.
  Term operator()(Term root) {
    return results_.solve(root, [&](Term term) {
      const auto [entry, added] = condensed_.try_emplace(term);
      if (added) entry->second = terms_.kind(term) == Kind::Or ? tabulate_alternatives(terms_, term) : as_lookup(term);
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
    std::map<Value, Value> cases;
    Term rest = head;
    for (; subject_of(rest) == subject; rest = terms_.operand(rest, 2)) {
      cases.emplace(terms_.value(terms_.operand(terms_.operand(rest, 0), 1)), terms_.value(terms_.operand(rest, 1)));
    }
    if (cases.size() < kShortestChain) return head;
    const Range span{cases.begin()->first - 1, cases.rbegin()->first + 1};
    if (spread(span) > 8 * cases.size()) return search(*subject, {cases.begin(), cases.end()}, rest);
    const Value otherwise = terms_.is_constant(rest) ? terms_.value(rest) : cases.begin()->second;
    std::vector<Value> values(spread(span) + 1, otherwise);
    std::vector<Value> listed(values.size());
    for (const auto& [key, value] : cases) {
      values[spread({span.min, key})] = value;
      listed[spread({span.min, key})] = 1;
    }
    const Term place = terms_.add(*subject, -span.min);
    const Term found = terms_.lookup(terms_.add_array(std::move(values)), place);
    if (terms_.is_constant(rest)) return found;
    return terms_.choose(terms_.lookup(terms_.add_array(std::move(listed)), place), found, rest);
  }

  // Sparse cases are found by bisection.
  Term search(Term subject, const std::vector<std::pair<Value, Value>>& cases, Term rest) {
    std::vector<Value> keys;
    std::vector<Value> values;
    for (const auto& [key, value] : cases) {
      keys.push_back(key);
      values.push_back(value);
    }
    const std::uint32_t sorted = terms_.add_array(std::move(keys));
    Term place = Term::False;
    for (auto stride = static_cast<Value>(std::bit_floor(cases.size())); stride > 0; stride /= 2) {
      const Term further = terms_.add(place, stride);
      place = terms_.choose(terms_.le(terms_.lookup(sorted, further), subject), further, place);
    }
    return terms_.choose(terms_.eq(terms_.lookup(sorted, place), subject),
                         terms_.lookup(terms_.add_array(std::move(values)), place), rest);
  }

  Terms& terms_;
  Recurrence<Term> results_;
  std::unordered_map<Term, Term> condensed_;
};

}  // namespace

void condense_chains(TransitionSystem& system, Budget& budget) {
  Condenser condensed(system.terms, budget);
  for (Term& constraint : system.constraints) constraint = condensed(constraint);
  for (Register& held : system.registers) held.next = condensed(held.next);
}

}  // namespace stcsp::detail

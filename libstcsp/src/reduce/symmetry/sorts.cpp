#include "reduce/symmetry/sorts.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

constexpr std::uint64_t kMostNames = 1024;

bool passes_on(Kind kind) { return kind == Kind::If || kind == Kind::Select; }

// Union-find over terms. Constants stay alone, and the set of Term::False holds all that is no sort.
class TermSets {
 public:
  explicit TermSets(const Terms& terms) : terms_(terms), parents_(terms.size()) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  std::uint32_t find(Term term) {
    auto at = static_cast<std::uint32_t>(term);
    while (parents_[at] != at) at = parents_[at] = parents_[parents_[at]];
    return at;
  }
  void join(Term a, Term b) {
    if (!terms_.is_constant(a) && !terms_.is_constant(b)) link(find(a), find(b));
  }
  void exclude(Term term) { link(0, find(term)); }

 private:
  void link(std::uint32_t a, std::uint32_t b) { parents_[std::max(a, b)] = std::min(a, b); }

  const Terms& terms_;
  std::vector<std::uint32_t> parents_;
};

}  // namespace

std::size_t Sorts::first_name(Term term) const {
  const Kind kind = terms_.kind(term);
  if (kind == Kind::Eq || kind == Kind::Ne || kind == Kind::AllDifferent) return 0;
  return passes_on(kind) ? 1 : terms_.operands(term).size();
}

std::uint32_t Sorts::of_names(Term term) const {
  if (passes_on(terms_.kind(term))) return of(term);
  for (const Term part : terms_.operands(term).subspan(first_name(term))) {
    if (!terms_.is_constant(part)) return of(part);
  }
  return kNone;
}

Sorts::Sorts(const LaterStep& step, Budget& budget) : terms_(step.terms()) {
  std::vector<Term> members = step.used;
  for (std::size_t index = 0; index < step.registers(); ++index) members.push_back(step.leaf(index));
  TermSets sets(terms_);
  Ticker ticker(budget);
  for (const Term term : step.used) {
    ticker.tick();
    const std::span<const Term> parts = terms_.operands(term);
    if (parts.empty()) continue;
    const Kind kind = terms_.kind(term);
    const auto is_constant = [&](Term part) { return terms_.is_constant(part); };
    const bool indexes =
        kind == Kind::Select || kind == Kind::Lookup || (kind == Kind::Le && std::ranges::any_of(parts, is_constant));
    Term leader = passes_on(kind) ? term : Term::False;
    if (!passes_on(kind)) sets.exclude(term);
    for (std::size_t place = 0; place < parts.size(); ++place) {
      if (place >= first_name(term)) {
        if (is_constant(leader)) leader = parts[place];
        sets.join(leader, parts[place]);
      } else if (!indexes) {
        sets.exclude(parts[place]);
      }
    }
  }
  for (const Term constraint : step.constraints) sets.exclude(constraint);
  sets.exclude(step.cost);
  for (std::size_t index = 0; index < step.registers(); ++index) {
    const Register& held = step.system->registers[index];
    sets.join(step.leaf(index), step.next[index]);
    if (index == 0 || held.owes_until || held.counts_round) sets.exclude(step.leaf(index));
  }

  std::map<std::uint32_t, Range> hulls;
  for (const Term term : members) {
    if (terms_.is_constant(term) || sets.find(term) == 0) continue;
    const Range range = terms_.range(term);
    Range& hull = hulls.try_emplace(sets.find(term), range).first->second;
    hull = joint_hull(hull, range);
  }
  std::vector<std::uint32_t> numbers(terms_.size(), kNone);
  for (const auto& [leader, hull] : hulls) {
    // Operators on truth values are simplified in ways that hide a renaming.
    if (spread(hull) < 2 || spread(hull) >= kMostNames || !is_overflow_safe(hull)) continue;
    numbers[leader] = static_cast<std::uint32_t>(ranges_.size());
    ranges_.push_back(hull);
  }
  sorts_.assign(terms_.size(), kNone);
  for (const Term term : members) sorts_[number(term)] = numbers[sets.find(term)];
}

}  // namespace stcsp::detail

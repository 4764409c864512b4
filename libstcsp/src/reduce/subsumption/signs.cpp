#include <algorithm>
#include <bit>
#include <utility>

#include "reduce/subsumption/orders.hpp"

namespace stcsp::detail {
namespace {

// For 64 registers, whether a term may rise, and whether it may fall, when that register alone rises.
struct Signs {
  std::uint64_t rises = 0;
  std::uint64_t falls = 0;

  Signs operator|(Signs other) const { return {rises | other.rises, falls | other.falls}; }
  // Through a function that never falls, never rises, or may do either.
  [[nodiscard]] Signs through(bool never_falls, bool never_rises) const {
    return (never_rises ? Signs() : *this) | (never_falls ? Signs() : Signs{falls, rises});
  }
  [[nodiscard]] Signs times(Range factor) const { return through(factor.min >= 0, factor.max <= 0); }
};

class SignPass {
 public:
  SignPass(const Terms& terms, std::size_t first_register)
      : terms_(terms), first_(first_register), signs_(terms.size()) {}

  void visit(Term term) { signs_[number(term)] = derive(term); }
  Signs operator[](Term term) const { return signs_[number(term)]; }

 private:
  [[nodiscard]] Signs derive(Term term) const {
    const std::span<const Term> parts = terms_.operands(term);
    const Kind kind = terms_.kind(term);
    if (kind == Kind::Register && terms_.index(term) - first_ < 64) {
      return {std::uint64_t{1} << (terms_.index(term) - first_), 0};
    }
    Signs all;
    for (const Term part : parts) all = all | (*this)[part];
    const Signs unknown = all.through(false, false);
    if (unknown.rises == 0 || !terms_.overflow_safe(term)) return unknown;
    const auto of = [&](std::size_t place) { return (*this)[parts[place]]; };
    const auto range = [&](std::size_t place) { return terms_.range(parts[place]); };
    switch (kind) {
      case Kind::Add:
      case Kind::Min:
      case Kind::Max:
      case Kind::And:
      case Kind::Or:
        return all;
      case Kind::Negate:
        return all.through(false, true);
      case Kind::Multiply:
        return of(0).times(range(1)) | of(1).times(range(0));
      case Kind::Divide:
        return range(1).min > 0 ? of(0) | of(1).times(range(0)).through(false, true) : unknown;
      case Kind::Abs:
        return all.times(range(0));
      case Kind::Le:
      case Kind::Lt:
        return of(0).through(false, true) | of(1);
      case Kind::Eq:
      case Kind::Ne:
        if (!terms_.is_constant(parts[1])) return unknown;
        return all.through(range(1).min == range(0).max, range(1).min == range(0).min)
            .through(kind == Kind::Eq, kind == Kind::Ne);
      case Kind::If:
        return of(0).through(range(1).min >= range(2).max, range(1).max <= range(2).min) | of(1) | of(2);
      case Kind::Select:
        return all | of(0).through(false, false);
      case Kind::Lookup: {
        const std::vector<Value>& values = terms_.arrays[terms_.index(term)].values;
        return all.through(std::ranges::is_sorted(values), std::ranges::is_sorted(values, std::greater{}));
      }
      default:
        return unknown;
    }
  }

  const Terms& terms_;
  std::size_t first_;
  std::vector<Signs> signs_;
};

}  // namespace

Claims possible_claims(const LaterStep& step) {
  // With a negative cost it may pay to meet a goal later.
  const Better for_goals = step.terms().range(step.cost).min < 0 ? Better::Equal : Better::Less;
  Claims claims;
  for (const Register& held : step.system->registers) {
    const bool fixed = claims.empty() || held.counts_round || held.range.min == held.range.max;
    claims.push_back(fixed ? Better::Equal : held.owes_until ? for_goals : Better::Any);
  }
  return claims;
}

Job prove_by_signs(const LaterStep& step, Claims& claims, Budget& budget) {
  constexpr std::uint64_t kWorkPerOperand = 10;
  struct Reader {
    std::size_t first_register;
    Signs signs;
  };
  std::vector<std::vector<Reader>> readers(step.registers());  // how each next value moves with the registers
  std::vector<std::pair<std::size_t, Better>> dropped;
  // `reader` must not move in the direction `way`.
  const auto forbid = [&](const Reader& reader, Better way) {
    for (const Better claim : {Better::More, Better::Less}) {
      std::uint64_t moved = claim == way ? reader.signs.rises : reader.signs.falls;
      for (; moved != 0; moved &= moved - 1) {
        const std::size_t index = reader.first_register + static_cast<std::size_t>(std::countr_zero(moved));
        if (includes(claims[index], claim)) dropped.emplace_back(index, claim);
        claims[index] = without(claims[index], claim);
      }
    }
  };
  for (std::size_t index = 0; index < claims.size(); ++index) {
    if (!includes(claims[index], Better::More)) dropped.emplace_back(index, Better::More);
    if (!includes(claims[index], Better::Less)) dropped.emplace_back(index, Better::Less);
  }
  for (std::size_t first = 0; first < step.registers(); first += 64) {
    const std::uint64_t work = (step.size + step.terms().size() / 4) * kWorkPerOperand;
    co_yield work;
    budget.spend(work);
    Ticker ticker(budget);
    SignPass signs(step.terms(), first);
    for (const Term term : step.used) {
      ticker.tick();
      signs.visit(term);
    }
    for (const Term constraint : step.constraints) forbid({first, signs[constraint]}, Better::Less);
    forbid({first, signs[step.cost]}, Better::More);
    for (std::size_t index = 0; index < step.registers(); ++index) {
      const Signs next = signs[step.next[index]];
      if ((next.rises | next.falls) != 0) readers[index].push_back({first, next});
    }
  }
  while (!dropped.empty()) {
    const std::pair<std::size_t, Better> claim = dropped.back();
    dropped.pop_back();
    for (const Reader& reader : readers[claim.first]) forbid(reader, claim.second);
  }
}

}  // namespace stcsp::detail

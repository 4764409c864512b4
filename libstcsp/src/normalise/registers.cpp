// From formulas about a time t to a machine that reads one time after another.
#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "normalise/recurring_goals.hpp"
#include "normalise/register_allocator.hpp"
#include "normalise/thresholds.hpp"
#include "stcsp/error.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

struct OwedUntil {
  Term constraint;
  Term still_owed;
};

struct Machine {
  std::vector<Register> registers;
  std::vector<Term> constraints;
  std::vector<OwedUntil> untils;
  std::optional<RoundCounter> round_counter;
  std::optional<std::uint64_t> goal_lag;
  std::size_t bits = 0;
  std::set<HeldValue> held;
  Term clock = Term::False;
};

class MachineBuilder {
 public:
  MachineBuilder(Formulas& formulas, bool align_untils, Budget& budget)
      : formulas_(formulas), terms_(formulas.terms), align_(align_untils), budget_(budget) {}

  std::optional<Machine> build(HoldPolicy policy, std::size_t most_bits) {
    RegisterAllocator allocator(formulas_, std::move(policy), budget_);
    Machine machine;
    for (const Term formula : formulas_.always) {
      if (allocator.bits > most_bits) return std::nullopt;
      machine.constraints.push_back(check(formula, allocator));
    }
    Value longest = 0;
    for (const Until& until : formulas_.untils) longest = std::max(longest, formulas_.delay(until.holds, until.goal));
    if (align_ && !formulas_.untils.empty()) machine.goal_lag = static_cast<std::uint64_t>(longest);
    for (const Until& until : formulas_.untils) {
      machine.untils.push_back(owe(until, align_ ? longest : formulas_.delay(until.holds, until.goal), allocator));
    }
    if (!formulas_.responses.empty()) machine.round_counter = add_round_counter(formulas_, allocator);
    if (!allocator.finish(most_bits)) return std::nullopt;
    machine.registers = std::move(allocator.registers);
    machine.bits = allocator.bits;
    machine.held = std::move(allocator.held);
    machine.clock = allocator.clock;
    return machine;
  }

 private:
  Term check(Term formula, RegisterAllocator& allocator) {
    if (terms_.is_constant(formula)) return formula;
    const Value delay = formulas_.delay(formula);
    const bool once = !recurs(terms_, formula);
    const Term negated_guard = once ? terms_.negation(allocator.clock_is(delay)) : allocator.clock_below(delay);
    return terms_.either(negated_guard, once ? allocator.at_anchor(formula) : allocator.recall(formula, delay));
  }

  OwedUntil owe(const Until& until, Value delay, RegisterAllocator& allocator) {
    const Term holds = allocator.recall(until.holds, delay);
    const Term goal = allocator.recall(until.goal, delay);
    const Term too_early = allocator.clock_below(delay);
    const Term owed =
        allocator.add_register({kTruthValues, 1, Term::False, true, {RegisterMeaning::Role::Until, until.goal}});
    const Term still_owed = terms_.both(owed, terms_.either(too_early, terms_.negation(goal)));
    allocator.registers.back().next = still_owed;
    return {terms_.any({{too_early, terms_.negation(owed), goal, holds}}), still_owed};
  }

  Formulas& formulas_;
  Terms& terms_;
  bool align_;
  Budget& budget_;
};

Machine narrowest_useful_machine(Formulas& formulas, bool align_untils, Budget& budget) {
  MachineBuilder builder(formulas, align_untils, budget);
  std::optional<Machine> by_leaves = builder.build({.hold_leaves_only = true, .held_anyway = {}}, kMaxKeyBits);
  const std::size_t affordable =
      by_leaves ? std::max(budget.threshold(kFreeBits), budget.threshold(kWorthwhileWidening) * by_leaves->bits)
                : kMaxKeyBits;
  std::optional<Machine> whole = builder.build({}, kMaxKeyBits);
  if (whole && !whole->held.empty()) whole = builder.build({.held_anyway = whole->held}, kMaxKeyBits);
  if (whole && whole->bits <= affordable) return std::move(*whole);
  if (by_leaves) return std::move(*by_leaves);
  throw InputError("the model has to remember more than the limit of " + std::to_string(kMaxKeyBits) +
                   " bits from one time to the next");
}

// What only an `until` reads is cleared once that is met, so that equal futures get equal keys.
void forget_after_goals(Machine& machine, Terms& terms, Budget& budget) {
  Ticker ticker(budget);
  std::vector<std::size_t> last_visit;
  std::size_t visit = 0;
  std::vector<bool> needed(machine.registers.size());
  needed[0] = true;
  const auto read_by = [&](std::vector<Term> pending) {
    std::vector<std::size_t> found;
    last_visit.resize(terms.size());
    for (++visit; !pending.empty(); ticker.tick()) {
      const Term term = pending.back();
      pending.pop_back();
      if (!terms.has(term, Kind::Register) || std::exchange(last_visit[number(term)], visit) == visit) continue;
      pending.insert(pending.end(), terms.operands(term).begin(), terms.operands(term).end());
      if (terms.kind(term) != Kind::Register || needed[terms.index(term)]) continue;
      found.push_back(terms.index(term));
      pending.push_back(machine.registers[terms.index(term)].next);
    }
    return found;
  };
  const Term counter = machine.round_counter ? machine.round_counter->leaf : Term::True;
  for (const std::size_t index : read_by({terms.all(machine.constraints), counter})) needed[index] = true;
  std::vector<TermList> readers(machine.registers.size());
  for (const OwedUntil& until : machine.untils) {
    for (const std::size_t index : read_by({until.constraint, until.still_owed})) {
      readers[index].push_back(until.still_owed);
    }
    machine.constraints.push_back(until.constraint);
  }
  for (std::size_t index = 0; index < needed.size(); ++index) {
    Register& held = machine.registers[index];
    if (needed[index] || held.owes_until) continue;
    held.next = terms.choose(terms.any(span_of(readers[index])), held.next, terms.constant(held.initial));
  }
}

// The rounds before the last `until` is met decide nothing, and counting them would multiply the nodes.
void count_rounds_after_goals(Machine& machine, Terms& terms) {
  if (!machine.round_counter) return;
  TermList owed;
  for (const OwedUntil& until : machine.untils) owed.push_back(until.still_owed);
  const Term any_owed = terms.any(span_of(owed));
  Register& counter = machine.registers[terms.index(machine.round_counter->leaf)];
  counter.next = terms.choose(any_owed, terms.constant(0), counter.next);
  for (Term& unmet : machine.round_counter->unmet_goals) unmet = terms.both(terms.negation(any_owed), unmet);
}

}  // namespace

bool has_recurring_goals(const TransitionSystem& system) {
  return std::ranges::any_of(system.registers, &Register::counts_round);
}

Term accepting_term(TransitionSystem& system) {
  Terms& terms = system.terms;
  TermList cleared;
  for (std::size_t index = 0; index < system.registers.size(); ++index) {
    const Register& held = system.registers[index];
    if (!held.owes_until && !held.counts_round) continue;
    cleared.push_back(terms.eq(terms.leaf(Kind::Register, index, 0, held.range), terms.constant(0)));
  }
  return terms.all(span_of(cleared));
}

TransitionSystem assign_registers(Formulas formulas, bool align_untils, Budget& budget) {
  Machine machine = narrowest_useful_machine(formulas, align_untils, budget);
  Terms& terms = formulas.terms;
  forget_after_goals(machine, terms, budget);
  count_rounds_after_goals(machine, terms);

  const Range times = machine.registers[0].range;
  const Term clock = terms.leaf(Kind::Register, 0, 0, times);
  Rewriter bounded(terms, budget, nullptr, Kind::Register);
  bounded.define(machine.clock, clock);
  for (Term& constraint : machine.constraints) constraint = bounded(constraint);
  for (Register& held : machine.registers) held.next = bounded(held.next);
  std::vector<Term> unmet_goals;
  if (machine.round_counter) unmet_goals = std::move(machine.round_counter->unmet_goals);
  for (Term& unmet : unmet_goals) unmet = bounded(unmet);
  machine.registers[0].next = terms.min(terms.add(clock, 1), terms.constant(times.max));

  return {.terms = std::move(terms),
          .inputs = std::move(formulas.streams),
          .pinned = std::move(formulas.pinned),
          .registers = std::move(machine.registers),
          .constraints = std::move(machine.constraints),
          .goal_lag = machine.goal_lag,
          .unmet_goals = std::move(unmet_goals)};
}

}  // namespace stcsp::detail

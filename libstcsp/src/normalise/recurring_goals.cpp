#include "normalise/recurring_goals.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

// Whether the trigger and the goal were true at the latest time for which both are known.
Response seen_now(const Response& response, Formulas& formulas, RegisterAllocator& allocator) {
  Terms& terms = formulas.terms;
  const Value delay = formulas.delay(response.trigger, response.goal);
  const Term known = terms.negation(allocator.clock_below(delay));
  return {terms.both(known, allocator.recall(response.trigger, delay)),
          terms.both(known, allocator.recall(response.goal, delay))};
}

}  // namespace

Term add_waiting_register(const Response& response, Formulas& formulas, RegisterAllocator& allocator) {
  Terms& terms = formulas.terms;
  const Response seen = seen_now(response, formulas, allocator);
  const Term waiting =
      allocator.add_register({.range = kTruthValues, .meaning = {RegisterMeaning::Role::Waiting, response.goal}});
  allocator.registers.back().next = terms.both(terms.either(waiting, seen.trigger), terms.negation(seen.goal));
  return waiting;
}

// The counter shows k while it waits for the k-th goal. At 0 it waits for the first too.
RoundCounter add_round_counter(Formulas& formulas, RegisterAllocator& allocator) {
  Terms& terms = formulas.terms;
  std::vector<Term> unmet;
  for (const Response& response : formulas.responses) {
    if (response.trigger == Term::True) {
      // What the goal seems to be before it is known decides nothing, so no clock multiplies the nodes of its window.
      const Value delay = formulas.delay(response.goal);
      unmet.push_back(terms.negation(allocator.recall(response.goal, delay)));
    } else {
      const Term waiting = add_waiting_register(response, formulas, allocator);
      unmet.push_back(allocator.registers[terms.index(waiting)].next);
    }
  }
  const auto goals = static_cast<Value>(unmet.size());
  const Term counter =
      allocator.add_register({.range = {0, goals}, .meaning = {RegisterMeaning::Role::Round}, .counts_round = true});
  Term next = terms.constant(0);
  for (Value goal = goals; goal > 0; --goal) {
    const Term awaited = terms.le(counter, terms.constant(goal));
    next = terms.choose(terms.both(awaited, unmet[static_cast<std::size_t>(goal - 1)]), terms.constant(goal), next);
  }
  allocator.registers.back().next = next;
  return {counter, std::move(unmet)};
}

// A bit is 1 while the round waits for its goal. When all are 0, the next round begins.
std::optional<std::vector<Register>> registers_with_goal_bits(TransitionSystem& system, std::size_t least_goals) {
  const std::size_t goals = system.unmet_goals.size();
  if (goals < least_goals || !has_recurring_goals(system)) return std::nullopt;
  std::size_t bits = goals;
  for (const Register& held : system.registers) bits += bits_for(held.range);
  if (bits > kMaxKeyBits) return std::nullopt;

  std::vector<Register> registers = system.registers;
  Terms& terms = system.terms;
  std::ranges::find_if(registers, &Register::counts_round)->next = terms.constant(0);
  std::vector<Term> awaited;
  awaited.reserve(goals);
  for (std::size_t goal = 0; goal < goals; ++goal) {
    awaited.push_back(terms.leaf(Kind::Register, system.registers.size() + goal, 0, kTruthValues));
  }
  const Term round_begins = terms.negation(terms.any(awaited));
  for (std::size_t goal = 0; goal < goals; ++goal) {
    registers.push_back({.range = kTruthValues,
                         .next = terms.both(terms.either(round_begins, awaited[goal]), system.unmet_goals[goal]),
                         .meaning = {RegisterMeaning::Role::Round},
                         .counts_round = true});
  }
  return registers;
}

}  // namespace stcsp::detail

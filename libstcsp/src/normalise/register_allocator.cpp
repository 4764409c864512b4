#include "normalise/register_allocator.hpp"

#include <algorithm>

#include "normalise/terms/linear.hpp"
#include "normalise/thresholds.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

constexpr Value kForEver = kAnyValue.max;

}  // namespace

RegisterAllocator::RegisterAllocator(Formulas& formulas, HoldPolicy policy, Budget& budget)
    : registers(1),
      clock(formulas.terms.leaf(Kind::Register, 0, 0, {0, kForEver})),
      formulas_(formulas),
      terms_(formulas.terms),
      policy_(std::move(policy)),
      budget_(budget),
      leaves_(terms_, budget),
      readings_(budget),
      first_changes_([this](Term term, const std::vector<Value>& known) {
        Value first = kForEver;
        if (terms_.kind(term) == Kind::TimeIs)
          first = terms_.value(term) + (terms_.index(term) == kAlsoEarlier ? 1 : 0);
        for (const Term part : terms_.operands(term)) first = std::min(first, known[number(part)]);
        return first;
      }),
      before_any_change_(without_streams(-1)) {
  for (const Register& residual : formulas.residuals) {
    unfinished_.emplace_back(add_register(residual), Reading{residual.next, 0, false});
  }
}

Term RegisterAllocator::clock_is(Value time) {
  registers[0].range.max = std::max(registers[0].range.max, time + 1);
  return terms_.eq(clock, terms_.constant(time));
}

Term RegisterAllocator::clock_below(Value time) {
  registers[0].range.max = std::max(registers[0].range.max, time);
  return terms_.lt(clock, terms_.constant(time));
}

Term RegisterAllocator::add_register(Register added) {
  registers.push_back(added);
  bits += bits_for(added.range);
  return terms_.leaf(Kind::Register, registers.size() - 1, 0, added.range);
}

Term RegisterAllocator::resolve(const Reading& root) {
  return readings_.solve(root, [&](const Reading& reading) { return read(reading); });
}

Term RegisterAllocator::read(const Reading& reading) {
  const Term formula = reading.formula;
  if (terms_.is_constant(formula)) return formula;
  if (!recurs(terms_, formula)) {
    if (!reading.once || formulas_.extent(formula).anchor < reading.delay) return read_constant(reading);
  } else if (reads_steps(terms_, formula) && formulas_.extent(formula).need() < reading.delay &&
             holds_whole(formula, reading.delay)) {
    return delayed(formula, reading.delay);
  }
  return terms_.operands(formula).empty() ? read_leaf(reading) : read_operands(reading);
}

Term RegisterAllocator::read_leaf(const Reading& reading) {
  const Term leaf = reading.formula;
  const Value value = terms_.value(leaf);
  if (terms_.kind(leaf) == Kind::TimeIs) {
    return terms_.index(leaf) == kAlsoEarlier ? clock_below(value + reading.delay + 1)
                                              : clock_is(value + reading.delay);
  }
  if (terms_.kind(leaf) != Kind::Cycle) {
    const Kind kind = terms_.kind(leaf) == Kind::Register ? Kind::Register : Kind::Input;
    return terms_.leaf(kind, terms_.index(leaf), 0, terms_.range(leaf));
  }
  const auto [entry, added] = cycles_.try_emplace(value);
  const auto ahead = [&, &cycle = entry->second](Value steps) {
    return terms_.modulo(terms_.add(cycle, steps), terms_.constant(value));
  };
  if (added) {
    entry->second = add_register({.range = terms_.range(leaf), .meaning = {RegisterMeaning::Role::Past, leaf}});
    registers.back().next = ahead(1);
  }
  return ahead((value - reading.delay % value) % value);
}

Term RegisterAllocator::read_operands(const Reading& reading) {
  const Kind kind = terms_.kind(reading.formula);
  const auto ask = [&](Term part) { return readings_.ask({part, reading.delay, reading.once}); };
  const std::span<const Term> operands = terms_.operands(reading.formula);
  TermList parts;
  if (kind != Kind::Add && kind != Kind::And && kind != Kind::Or) {
    for (const Term part : operands) parts.push_back(ask(part));
    return readings_.waiting() ? Term::False : terms_.rebuild(reading.formula, span_of(parts));
  }
  // The operands from the past can share one register.
  TermList past;
  for (const Term part : operands) {
    const Value need = formulas_.extent(part).need();
    if (need != kNever && need < reading.delay && formulas_.extent(reading.formula).need() == reading.delay) {
      past.push_back(part);
    } else {
      parts.push_back(ask(part));
    }
  }
  if (past.size() > budget_.threshold(kMostFlatOperands)) {
    std::map<Value, TermList> by_time;
    for (const Term part : past) by_time[formulas_.extent(part).need()].push_back(part);
    past.clear();
    for (const auto& [time, group] : by_time) {
      past.insert(past.end(), group.begin(), group.end());
      past = {join(terms_, kind, span_of(past))};
    }
  }
  if (!past.empty()) parts.push_back(ask(join(terms_, kind, span_of(past))));
  return readings_.waiting() ? Term::False : join(terms_, kind, span_of(parts));
}

// A value that does not change with time is captured once.
Term RegisterAllocator::read_constant(const Reading& reading) {
  const Term formula = reading.formula;
  const Value known_at = formulas_.extent(formula).anchor;
  const auto [entry, added] = captures_.try_emplace(formula);
  Capture& capture = entry->second;
  if (added) {
    const Range range = terms_.range(formula);
    capture = {
        add_register({.range = range, .initial = range.min, .meaning = {RegisterMeaning::Role::Captured, formula}}),
        known_at};
    unfinished_.emplace_back(capture.leaf, Reading{formula, known_at, true});
  }
  capture.last_use = std::max(capture.last_use, reading.once ? reading.delay : kForEver);
  if (known_at < reading.delay) return capture.leaf;
  const Term fresh = readings_.ask({formula, known_at, true});
  return terms_.choose(clock_is(known_at), fresh, capture.leaf);
}

bool RegisterAllocator::holds_whole(Term formula, Value delay) {
  const std::span<const Term> operands = terms_.operands(formula);
  if (operands.empty()) return true;
  if (formulas_.held_whole.contains(formula) && (delay == 1 || delay == formulas_.extent(formula).need() + 1))
    return true;
  if (policy_.hold_leaves_only) return false;
  // These lose nothing of their operand, which other formulas may hold too.
  const Kind kind = terms_.kind(formula);
  const bool with_constant = operands.size() == 2 && terms_.is_constant(operands[1]);
  if (kind == Kind::Negate || (with_constant && (kind == Kind::Add || kind == Kind::Multiply))) return false;
  if (with_constant && kind == Kind::Eq && terms_.is_boolean(operands[0])) return false;
  if (policy_.held_anyway.empty() || terms_.has(formula, Kind::Anchor) || reads_time(terms_, formula)) return true;
  return !std::ranges::all_of(leaves_(formula, Kind::Stream), [&](Term leaf) {
    return policy_.held_anyway.contains({terms_.index(leaf), delay - terms_.value(leaf)});
  });
}

Term RegisterAllocator::delayed(Term formula, Value delay) {
  if (terms_.kind(formula) == Kind::Stream) {
    delay -= terms_.value(formula);
    formula = formulas_.stream(terms_.index(formula), 0);
    held.emplace(terms_.index(formula), delay);
  }
  const auto [entry, added] = delays_.try_emplace({formula, delay});
  if (added) {
    const Range range = terms_.range(formula);
    entry->second = add_register({.range = range,
                                  .initial = delay > 0 ? range.min : before_start(formula, -delay),
                                  .meaning = {RegisterMeaning::Role::Past, formula, delay}});
    unfinished_.emplace_back(entry->second, Reading{formula, delay - 1, false});
  }
  return entry->second;
}

// The value at time t of a formula all of whose streams lie before time 0.
Value RegisterAllocator::before_start(Term formula, Value t) {
  // The partial results of a long window are each read before any of their tests of the time changes.
  const bool unchanged =
      !terms_.has(formula, Kind::Cycle) && (!terms_.has(formula, Kind::TimeIs) || t < first_changes_[formula]);
  return terms_.value(unchanged ? before_any_change_(formula) : without_streams(t)(formula));
}

Rewriter RegisterAllocator::without_streams(Value t) {
  return {terms_, budget_, [this, t](Term term) {
            if (terms_.kind(term) == Kind::TimeIs) return time_test_at(terms_, term, t);
            if (terms_.kind(term) == Kind::Cycle) return terms_.constant(t % terms_.value(term));
            return terms_.constant(terms_.range(term).min);
          }};
}

bool RegisterAllocator::finish(std::size_t most_bits) {
  for (std::size_t done = 0; done < unfinished_.size() && bits <= most_bits; ++done) {
    const auto [leaf, reading] = unfinished_[done];
    // A register of one value has no leaf, and needs no next value.
    if (terms_.is_constant(leaf)) continue;
    const Term next = resolve(reading);
    registers[terms_.index(leaf)].next = next;
  }
  if (bits > most_bits) return false;
  for (const auto& [formula, capture] : captures_) {
    const Term in_use = capture.last_use == kForEver ? Term::True : clock_below(capture.last_use);
    const Term captures_now = clock_is(formulas_.extent(formula).anchor);
    Register& holder = registers[terms_.index(capture.leaf)];
    holder.next =
        terms_.choose(captures_now, holder.next, terms_.choose(in_use, capture.leaf, terms_.constant(holder.initial)));
  }
  return true;
}

}  // namespace stcsp::detail

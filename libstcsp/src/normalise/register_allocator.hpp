// Reading formulas from inputs and registers.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "normalise/formulas.hpp"

namespace stcsp::detail {

// A variable, and how many steps ago it was read.
using HeldValue = std::pair<std::uint32_t, Value>;

// A part of a formula that lies wholly in the past can be held as one value, or computed from its leaves. One value
// never gives more nodes, and may take more bits.
struct HoldPolicy {
  bool hold_leaves_only = false;
  std::set<HeldValue> held_anyway;
};

// Makes the registers that formulas need. Register 0 is the clock.
class RegisterAllocator {
 public:
  RegisterAllocator(Formulas& formulas, HoldPolicy policy, Budget& budget);

  // The value of `formula` at `delay` steps before the present. It means nothing until that many steps have passed.
  Term recall(Term formula, Value delay) { return resolve({formula, delay, false}); }
  // The value of a formula that does not recur, at the time of its latest anchor.
  Term at_anchor(Term formula) { return resolve({formula, formulas_.extent(formula).anchor, true}); }
  Term clock_is(Value time);
  Term clock_below(Value time);
  Term add_register(Register added);
  // Gives each register its next value. Returns false, early, once the registers are wider than `most_bits`.
  bool finish(std::size_t most_bits);

  std::vector<Register> registers;
  std::size_t bits = 0;
  std::set<HeldValue> held;
  Term clock;  // has no upper bound, unlike its register

 private:
  struct Reading {
    Term formula;
    Value delay;
    bool once;  // the clock shows `delay`
    friend bool operator==(const Reading&, const Reading&) = default;
  };
  struct ReadingHash {
    std::size_t operator()(const Reading& reading) const {
      return number(reading.formula) * 2 + (reading.once ? 1 : 0) +
             static_cast<std::size_t>(reading.delay) * 0x9E3779B1;
    }
  };
  struct Capture {
    Term leaf;
    Value last_use;
  };

  Term resolve(const Reading& root);
  Term read(const Reading& reading);
  Term read_leaf(const Reading& reading);
  Term read_operands(const Reading& reading);
  Term read_constant(const Reading& reading);
  bool holds_whole(Term formula, Value delay);
  Term delayed(Term formula, Value delay);
  Value before_start(Term formula, Value t);
  Rewriter without_streams(Value t);

  Formulas& formulas_;
  Terms& terms_;
  HoldPolicy policy_;
  Budget& budget_;
  LeafFinder leaves_;
  Recurrence<Reading, Term, ReadingHash> readings_;
  Derived<Value> first_changes_;  // the first t at which a test of the time differs from what it was before
  Rewriter before_any_change_;
  std::map<std::pair<Term, Value>, Term> delays_;
  std::map<Term, Capture> captures_;
  std::map<Value, Term> cycles_;
  std::vector<std::pair<Term, Reading>> unfinished_;  // registers, and what they take next
};

}  // namespace stcsp::detail

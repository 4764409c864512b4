// A model as formulas about a time t, and the passes that reshape them. Each pass keeps the solutions.
#pragma once

#include <algorithm>
#include <unordered_set>
#include <vector>

#include "normalise/terms/walk.hpp"
#include "normalise/transition_system.hpp"

namespace stcsp::detail {

struct Until {
  Term holds;
  Term goal;
};

// Whenever `trigger` is true, `goal` is true then or later. `always eventually goal` has the trigger Term::True.
struct Response {
  Term trigger;
  Term goal;
};

inline constexpr Value kNever = kAnyValue.min;

// The times that a formula reads.
struct Extent {
  Value earliest = kAnyValue.max;  // the least and greatest offset of a stream or a residual
  Value latest = kNever;
  Value anchor = kNever;  // the latest fixed time
  Value start = 0;        // from this t on, no TimeIs is true

  // By how many steps a check must trail the time that it speaks of.
  [[nodiscard]] Value need() const { return std::max(latest, anchor); }
  // By how many steps the first stream precedes the last.
  [[nodiscard]] Value span() const { return latest == kNever ? 0 : latest - earliest; }
  void include(const Extent& other) {
    *this = {std::min(earliest, other.earliest), std::max(latest, other.latest), std::max(anchor, other.anchor),
             std::max(start, other.start)};
  }
};

// A formula may name a stream before time 0, but its value never depends on that.
struct Formulas {
  Terms terms;
  std::vector<Range> streams;  // the declared variables, and then the guesses
  std::vector<Term> always;
  std::vector<Until> untils;
  std::vector<Response> responses;
  std::unordered_set<Term> held_whole;  // values that are worth a register of their own, whatever else is held
  // Registers for what is left of constraints, numbered from 1. Their next values are formulas about the present.
  std::vector<Register> residuals;
  std::vector<bool> pinned;
  std::vector<Extent> extents;  // of the first terms

  Extent extent(Term formula) {
    while (extents.size() <= number(formula)) {
      const auto term = static_cast<Term>(extents.size());
      const Kind kind = terms.kind(term);
      Extent own;
      if (kind == Kind::Stream || kind == Kind::Register) own.earliest = own.latest = terms.value(term);
      if (kind == Kind::Anchor) own.anchor = terms.value(term);
      if (kind == Kind::TimeIs) own.start = terms.value(term) + 1;
      for (const Term part : terms.operands(term)) own.include(extents[number(part)]);
      extents.push_back(own);
    }
    return extents[number(formula)];
  }
  // By how many steps a check of both formulas trails the time that they speak of.
  Value delay(Term formula, Term other = Term::False) {
    return std::max({Value{0}, extent(formula).need(), extent(other).need()});
  }
  // The places of all formulas but those of the residuals.
  std::vector<Term*> roots() {
    std::vector<Term*> places;
    for (Term& formula : always) places.push_back(&formula);
    for (Until& until : untils) places.insert(places.end(), {&until.holds, &until.goal});
    for (Response& response : responses) places.insert(places.end(), {&response.trigger, &response.goal});
    return places;
  }
  // Later passes take time for every term, used or not. This renumbers the terms, so there must be no residual yet.
  void forget_unused_terms(Budget& budget) {
    terms.keep_only(roots(), budget);
    extents = std::vector<Extent>();
  }
  Term stream(std::size_t variable, Value offset) {
    return terms.leaf(Kind::Stream, variable, offset, streams[variable]);
  }
  Term anchor(std::size_t variable, Value time) { return terms.leaf(Kind::Anchor, variable, time, streams[variable]); }
  // In a formula, the leaf's `value` is an offset like that of a stream.
  Term add_residual(Range range, Value initial, Term constraint) {
    residuals.push_back({.range = range, .initial = initial, .meaning = {RegisterMeaning::Role::Pending, constraint}});
    return terms.leaf(Kind::Register, residuals.size(), 0, range);
  }
};

inline bool reads_time(const Terms& terms, Term term) {
  return terms.has(term, Kind::TimeIs) || terms.has(term, Kind::Cycle);
}

inline bool reads_steps(const Terms& terms, Term term) {
  return terms.has(term, Kind::Stream) || terms.has(term, Kind::Register);
}

// Whether the value may change with t.
inline bool recurs(const Terms& terms, Term term) { return reads_steps(terms, term) || reads_time(terms, term); }

// A TimeIs leaf with this index is true until its time, and not only at it.
inline constexpr std::uint32_t kAlsoEarlier = 1;

// The truth value of a TimeIs leaf at time t.
inline Term time_test_at(const Terms& terms, Term leaf, Value t) {
  return t == terms.value(leaf) || (t < terms.value(leaf) && terms.index(leaf) == kAlsoEarlier) ? Term::True
                                                                                                : Term::False;
}

// Pushes the temporal operators down to the variables, and spells out what is undefined.
Formulas lower(const ModelData& model, const NormaliseOptions& options, Budget& budget);
// Turns `x == 1 fby 2 fby ... fby x` into a look-up by time.
void fold_periodic_streams(Formulas& formulas, Budget& budget);
// Turns the effects of a selector's moves, and their frame axioms, into a definition of each next value.
void define_by_effects(Formulas& formulas, Budget& budget);
// Turns each large family of clauses over the same few values into a table.
void tabulate(Formulas& formulas, Budget& budget);
// Checks the earlier columns of a sparse table on their own too.
void project_tables(Formulas& formulas, Budget& budget);
// Checks an `alldifferent` over several times at each of them, on the values known so far.
void project_all_different(Formulas& formulas, Budget& budget);
// Keeps the greatest value so far for a bound by a wide value from a far time.
void keep_running_bounds(Formulas& formulas, Budget& budget);
// Replaces a value from a far time by a guess, which is checked when that time comes.
void guess_far_values(Formulas& formulas, Budget& budget);
// Finds the variables whose next value follows from the present, so that a node holds that value alone.
void find_transitions(Formulas& formulas, Budget& budget);
// Replaces constraints over a window of times by their smallest automaton, where that is small.
void compile_windows(Formulas& formulas, bool align_untils, Budget& budget);
// Replaces constraints over a window of times by counters of what they still owe.
void keep_debts(Formulas& formulas, bool align_untils, Budget& budget);
enum class Clamped { FarValues, All };
// Clamps each value that waits for a comparison to the range in which it matters.
void clamp_waiting_values(Formulas& formulas, Clamped which, Budget& budget);
// Checks each formula as soon as all that it reads is known, and keeps its earlier parts in registers.
TransitionSystem assign_registers(Formulas formulas, bool align_untils, Budget& budget);
// Turns many constraints like `x @ 7 == 3` on one variable into a look-up by time.
void merge_fixed_time_bounds(TransitionSystem& system, Budget& budget);
// Turns long chains of `else if` and `or` into look-ups and tables.
void condense_chains(TransitionSystem& system, Budget& budget);

}  // namespace stcsp::detail

/// @file
/// Questions about an automaton. They work on the ranges of its edges, and never list the letters.
/// Each runs in the caller's task arena, and throws Stopped at a limit.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "stcsp/automaton.hpp"
#include "stcsp/export.h"
#include "stcsp/limits.hpp"
#include "stcsp/values.hpp"

namespace stcsp {

/// The smallest automaton with the same solutions. It is unique: automata with the same variables and solutions
/// give the same states, numbers and edges. A state on no cycle is not accepting.
/// With recurring goals it only merges the states that accept and move alike, so a smaller one may exist.
STCSP_API Automaton minimize(const Automaton& automaton, const Limits& limits = {});

/// For each variable, the values that it takes in some solution, as ascending ranges with gaps between them.
STCSP_API std::vector<std::vector<Range>> values_taken(const Automaton& automaton, const Limits& limits = {});

/// The places of the named variables, in the order of `names` and each once. The name of an array, or of one of its
/// rows, stands for its elements. Throws InputError for an unknown name.
STCSP_API std::vector<std::size_t> find_variables(const std::vector<Variable>& variables,
                                                  const std::vector<std::string>& names);

/// The exact number of combinations that the named variables or arrays take together, at any time of any solution,
/// in decimal. Throws InputError for an unknown name.
STCSP_API std::string count_values(const Automaton& automaton, const std::vector<std::string>& names,
                                   const Limits& limits = {});

/// A set of finite traces: the beginnings of the solutions.
struct Prefixes {
  std::uint64_t length = 0;  ///< The number of time points.
  bool goal_met = false;     ///< Keeps only those that end in an accepting state, which may lag behind the goal.
};

/// The exact number of the prefixes, in decimal.
STCSP_API std::string count(const Automaton& automaton, const Prefixes& prefixes, const Limits& limits = {});

/// `how_many` independent, uniform draws from the prefixes; none if there is no such prefix.
/// The same automaton and seed give the same traces on every platform.
STCSP_API std::vector<Trace> sample(const Automaton& automaton, const Prefixes& prefixes, std::uint64_t how_many,
                                    std::uint64_t seed, const Limits& limits = {});

/// What check() says of a trace.
enum class Verdict {
  Solution,   ///< The trace has a loop, and is a solution.
  Prefix,     ///< The trace has no loop, and some solution begins with it.
  Violation,  ///< No solution begins like the trace.
  NeverMet,   ///< Every beginning of the trace begins a solution, but a goal is put off for ever.
};

/// The result of check().
struct Check {
  Verdict verdict = Verdict::Violation;  ///< What the trace is.
  std::uint64_t time = 0;  ///< For a violation, the first time that no solution shares; it may lie in a later lap.

  /// Whether the trace is a solution or a prefix of one.
  [[nodiscard]] bool accepted() const { return verdict == Verdict::Solution || verdict == Verdict::Prefix; }
};

/// Runs a trace through the automaton. Throws InputError if a letter has the wrong number of values.
STCSP_API Check check(const Automaton& automaton, const Trace& trace, const Limits& limits = {});

/// How the variables of two automata are paired. Their declared ranges may differ.
enum class Matching {
  ByName,      ///< Both have the same names, in any order.
  ByPosition,  ///< Both have equally many variables.
};

/// A solution of exactly one of two automata.
struct Difference {
  bool in_first = false;  ///< Whether it is a solution of the first; if not, it is one of the second.
  Trace trace;            ///< Has a loop. Its letters follow the variables of the first automaton.
};

/// None if both have the same solutions. Throws InputError if the variables do not match.
STCSP_API std::optional<Difference> find_difference(const Automaton& first, const Automaton& second,
                                                    Matching matching = Matching::ByName, const Limits& limits = {});

/// A solution of `second` that `first` lacks, over the variables of `first`; none if `first` includes `second`.
/// `first` may have fewer variables. It then leaves the others free, and each letter ends with their values, in the
/// order of `second`. Throws InputError if the variables do not match.
STCSP_API std::optional<Trace> find_missing(const Automaton& first, const Automaton& second,
                                            Matching matching = Matching::ByName, const Limits& limits = {});

/// A strategy that turns every stream of inputs into a solution; none if the opponent can prevent that.
/// It has one answer to each input, and reaches an accepting state as early as can be forced.
/// The name of an array stands for all its elements. Throws InputError for an input that is no variable, and for an
/// automaton with assumptions, whose game needs the model; see control.hpp.
STCSP_API std::optional<Automaton> control(const Automaton& automaton, const Game& game, const Limits& limits = {});

}  // namespace stcsp

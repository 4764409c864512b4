// Every rewrite between a model and its compiled step, about in the order in which they run, and then the reductions.
// A pass keeps the answers, so switching an optional one off changes only the cost.
#pragma once

#include <string>
#include <vector>

#include "normalise/pass_selection.hpp"

namespace stcsp::detail {

inline constexpr Pass kLowerPass{
    "lower", "Pushes temporal operators down to the variables, and spells out undefined values", false};
inline constexpr Pass kLocalsPass{
    "locals", "Replaces a local that names or sums earlier values by those, so that a node holds only what is read"};
inline constexpr Pass kPeriodicPass{
    "periodic", "Turns `x == 1 fby 2 fby ... fby x` into a look-up by time, which needs one register"};
inline constexpr Pass kEffectsPass{
    "effects", "Turns the effects of moves and their frame axioms into a definition of each next value"};
inline constexpr Pass kTabulatePass{
    "tabulate", "Turns many clauses or alternatives over a few values into a table, so that a node costs its degree"};
inline constexpr Pass kProjectTablesPass{
    "project-tables", "Checks the earlier columns of a sparse table alone, so that dead nodes are never made"};
inline constexpr Pass kProjectAllDifferentPass{
    "project-alldifferent", "Checks an `alldifferent` over several times at each of them, for the same reason"};
inline constexpr Pass kRunningBoundsPass{
    "running-bounds", "Keeps the greatest `a` so far for `a <= b @ 50`, where `b` has too many values to guess"};
inline constexpr Pass kGuessPass{
    "guess", "Guesses a value from a far time and checks it then, where waiting would take more bits"};
inline constexpr Pass kTransitionsPass{
    "transitions", "Finds next values that follow from the present, so that a node holds them and not their operands"};
inline constexpr Pass kWindowsPass{
    "windows", "Compiles constraints over three or more times into their smallest automaton, so equal futures meet"};
inline constexpr Pass kDebtsPass{
    "debts", "Keeps larger windows as counters of what each instance still owes, and not as the values seen"};
inline constexpr Pass kClampPass{"clamp", "Clamps a value that waits for a comparison to the range in which it matters",
                                 true, "saturate"};
inline constexpr Pass kRegistersPass{
    "registers", "Checks each formula as soon as all that it reads is known, and keeps its earlier parts in registers",
    false};
inline constexpr Pass kFixedTimesPass{
    "fixed-times", "Turns many constraints like `x @ 7 == 3` on one variable into a look-up by time"};
inline constexpr Pass kChainsPass{"chains", "Turns long chains of `else if` and `or` into look-ups and tables"};

// The passes of the step.
inline constexpr Pass kDefinePass{
    "define", "Replaces each variable that an equation defines, in each phase, so that it is no choice", false};
inline constexpr Pass kTightenPass{
    "tighten",
    "Narrows ranges before the search: bounds to a fixpoint, counting for `alldifferent`, and cycles of differences",
    true, "bounds"};
inline constexpr Pass kOrderPass{"order", "Puts the other variables in an order of choice", false};
inline constexpr Pass kMovesPass{
    "moves", "Specialises the step for each value of a selector, so that an edge costs what its move reads and writes"};
inline constexpr Pass kEquationsPass{
    "equations", "Solves linear equations inside alternatives, so that a wide variable is not scanned for them"};
inline constexpr Pass kNarrowPass{"narrow", "Solves the constraints for each choice, given the earlier ones", false};
inline constexpr Pass kRangesPass{"ranges", "Gives one edge to a range of values that all lead to the same child",
                                  false};
inline constexpr Pass kPropagatePass{
    "propagate", "Propagates at run time too, where a sample shows that most of the values tried give no child"};

// The reductions, which spare a search its nodes.
inline constexpr Pass kProjectionsPass{
    "projections", "Solves small parts of the model whole, to drop dead nodes early and to head for the goal"};
inline constexpr Pass kSubsumptionPass{"subsumption",
                                       "Drops a node if another can follow all its runs at no greater cost"};
inline constexpr Pass kSymmetryPass{"symmetry", "Keeps one of the nodes that differ only by a swap of like parts"};

inline constexpr Pass kPasses[] = {
    kLowerPass,
    kLocalsPass,
    kPeriodicPass,
    kEffectsPass,
    kTabulatePass,
    kProjectTablesPass,
    kProjectAllDifferentPass,
    kRunningBoundsPass,
    kGuessPass,
    kTransitionsPass,
    kWindowsPass,
    kDebtsPass,
    kClampPass,
    kRegistersPass,
    kFixedTimesPass,
    kChainsPass,
    kDefinePass,
    kTightenPass,
    kOrderPass,
    kMovesPass,
    kEquationsPass,
    kNarrowPass,
    kRangesPass,
    kPropagatePass,
    kProjectionsPass,
    kSubsumptionPass,
    kSymmetryPass,
};

// Throws InputError unless each is the name, or the former name, of an optional pass.
void check_pass_names(const std::vector<std::string>& names);

}  // namespace stcsp::detail

// Every rewrite between a model and its compiled step, in the order in which they run, each with its thresholds.
// A pass keeps the solutions, so switching an optional one off changes only the cost.
#pragma once

#include <cstddef>
#include <cstdint>

#include "normalise/pass_selection.hpp"

namespace stcsp::detail {

inline constexpr Pass kLowerPass{
    "lower", "Pushes temporal operators down to the variables, and spells out undefined values", false};

inline constexpr Pass kPeriodicPass{
    "periodic", "Turns `x == 1 fby 2 fby ... fby x` into a look-up by time, which needs one register"};
inline constexpr std::size_t kShortestPeriod = 4;

inline constexpr Pass kTabulatePass{
    "tabulate", "Turns many clauses over the same few values into one table, so that a node costs its degree"};
inline constexpr std::size_t kSmallestFamily = 48;
inline constexpr std::size_t kWidestFamily = 8;

inline constexpr Pass kProjectTablesPass{
    "project-tables", "Checks the earlier columns of a sparse table alone, so that dead nodes are never made"};
inline constexpr double kTolerableNodesPerRow = 16;

inline constexpr Pass kProjectAllDifferentPass{
    "project-alldifferent", "Checks an `alldifferent` over several times at each of them, for the same reason"};
// The projections together grow with the square of the operands.
inline constexpr std::size_t kMostProjectedOperands = 256;

inline constexpr Pass kRunningBoundsPass{
    "running-bounds", "Keeps the greatest `a` so far for `a <= b @ 50`, where `b` has too many values to guess"};
inline constexpr std::size_t kMostGuessedBounds = 16;

inline constexpr Pass kGuessPass{
    "guess", "Guesses a value from a far time and checks it then, where waiting would take more bits"};
// Remembering this many bits is cheaper than determinising afterwards.
inline constexpr double kCheapBits = 4;

inline constexpr Pass kTransitionsPass{
    "transitions", "Finds next values that follow from the present, so that a node holds them and not their operands"};
// A next value may be defined through others, this many deep.
inline constexpr int kDefinitionRounds = 8;
// Definitions are put into constraints that look this many steps ahead.
inline constexpr int kDeepestUnrolling = 8;
// Guarded equations are one definition if their guards cover all of at most this many cases.
inline constexpr std::size_t kMostGuardCases = 4096;

inline constexpr Pass kWindowsPass{
    "windows", "Compiles constraints over three or more times into their smallest automaton, so equal futures meet"};
inline constexpr int kLongestCompiledWindow = 256;
inline constexpr std::size_t kMostLetterSamples = 1024;
inline constexpr std::size_t kMostLetters = 256;
inline constexpr std::size_t kMostFeatureCombinations = 4096;
inline constexpr std::size_t kMostWindowStates = 1 << 14;
inline constexpr std::size_t kMostWindowsTriedApart = 64;
// A unit is about one edge of a diagram.
inline constexpr std::size_t kEffortOnAWindow = 1 << 21;
inline constexpr std::size_t kEffortOnAllWindows = 1 << 23;

inline constexpr Pass kDebtsPass{
    "debts", "Keeps larger windows as counters of what each instance still owes, and not as the values seen"};
inline constexpr int kLongestDebtWindow = 4096;
inline constexpr int kLongestLookBack = 400;  // the first instances together grow with its cube
inline constexpr std::size_t kMostDebtClauses = 4096;
inline constexpr std::size_t kMostDebtBits = 16384;
inline constexpr std::size_t kMostSummandsBesideAnExtreme = 8;
inline constexpr std::size_t kMostThresholds = 32;

// It runs before `guess` too, on the formulas with a far value.
inline constexpr Pass kSaturatePass{"saturate",
                                    "Clamps a value that waits for a comparison to the range in which it matters"};
inline constexpr std::size_t kMostComparedValues = 8;
inline constexpr std::size_t kLongestReordering = 512;

inline constexpr Pass kRegistersPass{
    "registers", "Checks each formula as soon as all that it reads is known, and keeps its earlier parts in registers",
    false};
// Holding whole values in place of their operands may widen a node to this many bits, or by this factor.
inline constexpr std::size_t kFreeBits = 64;
inline constexpr std::size_t kWorthwhileWidening = 4;

inline constexpr Pass kFixedTimesPass{
    "fixed-times", "Turns many constraints like `x @ 7 == 3` on one variable into a look-up by time"};
inline constexpr std::size_t kFewestFixedTimes = 8;
inline constexpr std::size_t kMostTimesPerBound = 256;

inline constexpr Pass kChainsPass{"chains", "Turns long chains of `else if` and `or` into look-ups and tables"};
inline constexpr std::size_t kShortestChain = 8;
inline constexpr std::size_t kFewestRows = 48;
inline constexpr std::size_t kWidestRow = 16;

inline constexpr Pass kPasses[] = {
    kLowerPass,         kPeriodicPass,  kTabulatePass,    kProjectTablesPass, kProjectAllDifferentPass,
    kRunningBoundsPass, kGuessPass,     kTransitionsPass, kWindowsPass,       kDebtsPass,
    kSaturatePass,      kRegistersPass, kFixedTimesPass,  kChainsPass,
};

}  // namespace stcsp::detail

// Every rewrite between a model and its compiled step, in the order in which they run, each with its thresholds.
// A pass keeps the solutions, so switching an optional one off changes only the cost.
#pragma once

#include <cstddef>
#include <cstdint>

#include "normalise/pass_selection.hpp"

namespace stcsp::detail {

inline constexpr Pass kLowerPass{
    "lower", "Pushes temporal operators down to the variables, and spells out undefined values", false};

// It runs inside `lower`.
inline constexpr Pass kLocalsPass{
    "locals", "Replaces a local that names or sums earlier values by those, so that a node holds only what is read"};
inline constexpr int kLongestInlinedLookBack = 256;

inline constexpr Pass kPeriodicPass{
    "periodic", "Turns `x == 1 fby 2 fby ... fby x` into a look-up by time, which needs one register"};
inline constexpr std::size_t kShortestPeriod = 4;

inline constexpr Pass kTabulatePass{
    "tabulate", "Turns many clauses or alternatives over a few values into a table, so that a node costs its degree"};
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

inline constexpr Pass kDefinePass{
    "define", "Replaces each variable that an equation defines, in each phase, so that it is no choice", false};
inline constexpr int kSimplifyingRounds = 24;
// An `alldifferent` also becomes its pairs, which narrow each choice in the straight-line code.
inline constexpr std::size_t kLargestSplitAllDifferent = 64;
inline constexpr std::size_t kLongestSplitGuard = 8;

inline constexpr Pass kBoundsPass{
    "bounds",
    "Narrows ranges before the search: bounds to a fixpoint, counting for `alldifferent`, and cycles of differences"};
// In revisions of every term. Beyond these a chain of comparisons may take this much more effort.
inline constexpr std::uint64_t kRoundsBeforeCycleCheck = 8;
inline constexpr std::uint64_t kMostPropagationRounds = 64;
inline constexpr std::uint64_t kMostChainEffort = std::uint64_t{1} << 24;
// Where a range is wide, each alternative is also tried alone, for this much effort in all.
inline constexpr std::uint64_t kMostProbingEffort = std::uint64_t{1} << 17;
inline constexpr std::size_t kWidestDifferenceRow = 6;
inline constexpr std::size_t kMostPropagatedElements = 1024;
inline constexpr std::size_t kSmallestClique = 4;
inline constexpr std::size_t kCliqueEffortPerPair = 16;

inline constexpr Pass kOrderPass{"order", "Puts the other variables in an order of choice", false};
// A constraint with more open inputs says too little about any of them.
inline constexpr std::size_t kWidestWeighedScope = 64;
inline constexpr std::uint64_t kWideDomain = 1024;

inline constexpr Pass kMovesPass{
    "moves", "Specialises the step for each value of a selector, so that an edge costs what its move reads and writes"};
inline constexpr std::uint64_t kFewestMoves = 4;
inline constexpr std::uint64_t kMostMoves = 65536;
// The code that depends on the selector, in operands, must be this large, and not far smaller than the moves are many.
inline constexpr std::size_t kLeastMoveCode = 96;
inline constexpr std::size_t kMostMovesPerOperand = 4;
// What one test or write of a move costs, in instructions on one lane.
inline constexpr std::size_t kScalarCost = 8;
// A term whose cofactors are together this many times its size stays in the straight-line code.
inline constexpr std::size_t kMostCofactorGrowth = 16;
inline constexpr std::size_t kMostCofactorEffort = std::size_t{1} << 25;
inline constexpr std::size_t kLargestSolvedForSelector = 64;
inline constexpr std::size_t kMostListEntriesPerMove = 32;

inline constexpr Pass kEquationsPass{
    "equations", "Solves linear equations inside alternatives, so that a wide variable is not scanned for them"};
inline constexpr std::uint64_t kNarrowestEliminatedFor = 32;
inline constexpr std::size_t kMostEliminationConstraints = 16;
inline constexpr std::size_t kMostEliminationTerms = 1024;
inline constexpr std::size_t kMostEliminationCases = 96;

inline constexpr Pass kNarrowPass{"narrow", "Solves the constraints for each choice, given the earlier ones", false};
// Analysing a term once for each of its inputs takes time with the square of its size.
inline constexpr std::size_t kMostAnalysedInputs = 3000;
inline constexpr std::size_t kMostNarrowingEffort = 8192;
inline constexpr std::size_t kMostSolvedOccurrences = 4;
inline constexpr std::size_t kMostSpans = 1024;
inline constexpr std::size_t kMostCrossedSpans = 64;

inline constexpr Pass kRangesPass{"ranges", "Gives one edge to a range of values that all lead to the same child",
                                  false};
// Past this many uses of an input, asking whether it matters costs more than it is likely to save.
inline constexpr std::size_t kMostRangeDependents = 2048;
inline constexpr std::uint64_t kLeastSplitDomain = 1024;
inline constexpr std::size_t kMostThresholdCases = 256;
inline constexpr std::size_t kMostThresholdCasesInAll = 4096;

inline constexpr Pass kPropagatePass{
    "propagate", "Propagates at run time too, where a sample shows that most of the values tried give no child"};
inline constexpr std::size_t kFewestPropagatedBits = 10;
// A lane is propagated if the work wasted below it is this many times what that costs.
inline constexpr double kWastePerPropagation = 16;
// A sample ends once it stands for this many lanes.
inline constexpr double kMostSampledLanes = 1 << 28;
// After propagation has left a choice one value, the next is propagated too, unless it keeps this many.
inline constexpr std::uint64_t kWidestForcedChoice = 1024;

// A slow run is blamed only on a register or a choice with this many values.
inline constexpr std::uint64_t kNarrowestCause = 512;
inline constexpr std::uint64_t kLanesBeforeNamingACause = std::uint64_t{1} << 18;
inline constexpr std::size_t kMostWatchedRegisters = 64;

inline constexpr Pass kPasses[] = {
    kLowerPass,         kLocalsPass,     kPeriodicPass,    kTabulatePass, kProjectTablesPass, kProjectAllDifferentPass,
    kRunningBoundsPass, kGuessPass,      kTransitionsPass, kWindowsPass,  kDebtsPass,         kSaturatePass,
    kRegistersPass,     kFixedTimesPass, kChainsPass,      kDefinePass,   kBoundsPass,        kOrderPass,
    kMovesPass,         kEquationsPass,  kNarrowPass,      kRangesPass,   kPropagatePass,
};

}  // namespace stcsp::detail

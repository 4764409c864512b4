// The passes of the step, which follow those of normalise/pass_list.hpp, each with its thresholds.
#pragma once

#include <cstddef>
#include <cstdint>

#include "normalise/pass_selection.hpp"

namespace stcsp::detail {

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

inline constexpr Pass kStepPasses[] = {
    kDefinePass, kBoundsPass, kOrderPass, kMovesPass, kEquationsPass, kNarrowPass, kRangesPass, kPropagatePass,
};

}  // namespace stcsp::detail

// The sizes and efforts at which the passes of the step change their method.
#pragma once

#include <cstddef>
#include <cstdint>

#include "support/threshold.hpp"

namespace stcsp::detail {

// `define`
// An `alldifferent` also becomes its pairs, which narrow each choice in the straight-line code.
inline constexpr std::size_t kLargestSplitAllDifferent = 64;
inline constexpr std::size_t kLongestSplitGuard = 8;

// `tighten`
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

// `order`
// A constraint with more open inputs says too little about any of them.
inline constexpr std::size_t kWidestWeighedScope = 64;
inline constexpr std::uint64_t kWideDomain = 1024;

// `moves`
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

// `equations`
inline constexpr std::uint64_t kNarrowestEliminatedFor = 32;
inline constexpr std::size_t kMostEliminationConstraints = 16;
inline constexpr std::size_t kMostEliminationTerms = 1024;
inline constexpr std::size_t kMostEliminationCases = 96;

// `narrow`
// Analysing a term once for each of its inputs takes time with the square of its size.
inline constexpr std::size_t kMostAnalysedInputs = 3000;
inline constexpr std::size_t kMostNarrowingEffort = 8192;
inline constexpr std::size_t kMostSolvedOccurrences = 4;
inline constexpr std::size_t kMostSpans = 1024;
inline constexpr std::size_t kMostCrossedSpans = 64;

// `ranges`
// Past this many uses of an input, asking whether it matters costs more than it is likely to save.
inline constexpr std::size_t kMostRangeDependents = 2048;
inline constexpr std::uint64_t kLeastSplitDomain = 1024;
inline constexpr std::size_t kMostThresholdCases = 256;
inline constexpr std::size_t kMostThresholdCasesInAll = 4096;

// `propagate`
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

}  // namespace stcsp::detail

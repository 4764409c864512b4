// The sizes and efforts at which the passes of the step change their method.
#pragma once

#include <cstddef>
#include <cstdint>

#include "support/threshold.hpp"

namespace stcsp::detail {

// `define`
// An `alldifferent` also becomes its pairs, which narrow each choice in the straight-line code.
inline constexpr Threshold<std::size_t> kLargestSplitAllDifferent{"step.largest-split-all-different", 64, 2};
inline constexpr Threshold<std::size_t> kLongestSplitGuard{"step.longest-split-guard", 8, 1};

// `tighten`
// In revisions of every term. Beyond these a chain of comparisons may take this much more effort.
inline constexpr Threshold<std::uint64_t> kRoundsBeforeCycleCheck{"step.rounds-before-cycle-check", 8, 0};
inline constexpr Threshold<std::uint64_t> kMostPropagationRounds{"step.most-propagation-rounds", 64, 1};
inline constexpr Threshold<std::uint64_t> kMostChainEffort{"step.most-chain-effort", std::uint64_t{1} << 24, 0};
// Where a range is wide, each alternative is also tried alone, for this much effort in all.
inline constexpr Threshold<std::uint64_t> kMostProbingEffort{"step.most-probing-effort", std::uint64_t{1} << 17, 20};
inline constexpr Threshold<std::size_t> kWidestDifferenceRow{"step.widest-difference-row", 6, 2};
inline constexpr Threshold<std::size_t> kMostPropagatedElements{"step.most-propagated-elements", 1024, 2};
inline constexpr Threshold<std::size_t> kSmallestClique{"step.smallest-clique", 4, 3};
inline constexpr Threshold<std::size_t> kCliqueEffortPerPair{"step.clique-effort-per-pair", 16, 2};

// `order`
// A constraint with more open inputs says too little about any of them.
inline constexpr Threshold<std::size_t> kWidestWeighedScope{"step.widest-weighed-scope", 64, 2};
inline constexpr Threshold<std::uint64_t> kWideDomain{"step.wide-domain", 1024, 3};

// `moves`
inline constexpr Threshold<std::uint64_t> kFewestMoves{"step.fewest-moves", 4, 2};
inline constexpr Threshold<std::uint64_t> kMostMoves{"step.most-moves", 65536, 16};
// The code that depends on the selector, in operands, must be this large, and not far smaller than the moves are many.
inline constexpr Threshold<std::size_t> kLeastMoveCode{"step.least-move-code", 96, 1};
inline constexpr Threshold<std::size_t> kMostMovesPerOperand{"step.most-moves-per-operand", 4, 1};
// What one test or write of a move costs, in instructions on one lane.
inline constexpr Threshold<std::size_t> kScalarCost{"step.scalar-cost", 8, 0};
// A term whose cofactors are together this many times its size stays in the straight-line code.
inline constexpr Threshold<std::size_t> kMostCofactorGrowth{"step.most-cofactor-growth", 16, 4};
inline constexpr Threshold<std::size_t> kMostCofactorEffort{"step.most-cofactor-effort", std::size_t{1} << 25, 100};
inline constexpr Threshold<std::size_t> kLargestSolvedForSelector{"step.largest-solved-for-selector", 64, 2};
inline constexpr Threshold<std::size_t> kMostListEntriesPerMove{"step.most-list-entries-per-move", 32, 1};
inline constexpr Threshold<std::size_t> kFewestMovesInATree{"step.tree.fewest-moves", 512, 1};
inline constexpr Threshold<std::size_t> kMovesPerRegisterInATree{"step.tree.moves-per-register", 12, 0};
inline constexpr Threshold<std::size_t> kFewestMovesInABranch{"step.tree.fewest-moves-in-a-branch", 6, 1};
inline constexpr unsigned kDeepestTree = 16;

// `equations`
inline constexpr Threshold<std::uint64_t> kNarrowestEliminatedFor{"step.narrowest-eliminated-for", 32, 1};
inline constexpr Threshold<std::size_t> kMostEliminationConstraints{"step.most-elimination-constraints", 16, 2};
inline constexpr Threshold<std::size_t> kMostEliminationTerms{"step.most-elimination-terms", 1024, 16};
inline constexpr Threshold<std::size_t> kMostEliminationCases{"step.most-elimination-cases", 96, 2};

// `narrow`
// Analysing a term once for each of its inputs takes time with the square of its size.
inline constexpr Threshold<std::size_t> kMostAnalysedInputs{"step.most-analysed-inputs", 3000, 2};
inline constexpr Threshold<std::size_t> kMostNarrowingEffort{"step.most-narrowing-effort", 8192, 4};
inline constexpr Threshold<std::size_t> kMostSolvedOccurrences{"step.most-solved-occurrences", 4, 1};
inline constexpr Threshold<std::size_t> kMostSpans{"step.most-spans", 1024, 2};
inline constexpr Threshold<std::size_t> kMostCrossedSpans{"step.most-crossed-spans", 64, 2};

// `ranges`
// Past this many uses of an input, asking whether it matters costs more than it is likely to save.
inline constexpr Threshold<std::size_t> kMostRangeDependents{"step.most-range-dependents", 2048, 4};
inline constexpr Threshold<std::uint64_t> kLeastSplitDomain{"step.least-split-domain", 1024, 2};
inline constexpr Threshold<std::size_t> kMostCutCases{"step.most-cut-cases", 256, 4};
inline constexpr Threshold<std::size_t> kMostCutCasesInAll{"step.most-cut-cases-in-all", 4096, 4};

// `propagate`
inline constexpr Threshold<std::size_t> kFewestPropagatedBits{"step.fewest-propagated-bits", 10, 1};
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

// The sizes and efforts at which the passes before the transition system change their method.
#pragma once

#include <cstddef>
#include <cstdint>

#include "stcsp/values.hpp"
#include "support/threshold.hpp"

namespace stcsp::detail {

// `lower`
// In a model with a longer `prev`, each `prev` tests the time once, and not once for each step.
inline constexpr Threshold<Value> kLongestUnrolledDelay{"normalise.longest-unrolled-delay", 64, 1};

// `locals`
inline constexpr Threshold<int> kLongestInlinedLookBack{"normalise.longest-inlined-look-back", 256, 2};

// `periodic`
inline constexpr Threshold<std::size_t> kShortestPeriod{"normalise.shortest-period", 4, 2};

// `effects`
// With fewer moves, `transitions` finds most definitions.
inline constexpr Threshold<std::size_t> kFewestEffectMoves{"normalise.fewest-effect-moves", 16, 2};
inline constexpr Threshold<std::size_t> kFewestEffectTargets{"normalise.fewest-effect-targets", 2, 1};
inline constexpr std::size_t kMostSelectorValues = 65536;
// For one move and one variable.
inline constexpr std::size_t kMostEffectCases = 8;
inline constexpr std::size_t kMostEffectEffort = std::size_t{1} << 24;

// `tabulate`
inline constexpr Threshold<std::size_t> kSmallestFamily{"normalise.smallest-family", 48, 2};
inline constexpr Threshold<std::size_t> kWidestFamily{"normalise.widest-family", 8, 3};

// `project-tables`
inline constexpr Threshold<double> kTolerableNodesPerRow{"normalise.tolerable-nodes-per-row", 16, 0};

// `project-alldifferent`
// The projections together grow with the square of the operands.
inline constexpr Threshold<std::size_t> kMostProjectedOperands{"normalise.most-projected-operands", 256, 3};

// `running-bounds`
inline constexpr Threshold<std::size_t> kMostGuessedBounds{"normalise.most-guessed-bounds", 16, 1};

// `guess`
// Remembering this many bits is cheaper than determinising afterwards.
inline constexpr Threshold<double> kCheapBits{"normalise.cheap-bits", 4, 0};

// `transitions`
// A next value may be defined through others, this many deep.
inline constexpr Threshold<int> kDefinitionRounds{"normalise.definition-rounds", 8, 1};
// Definitions are put into constraints that look this many steps ahead.
inline constexpr Threshold<int> kDeepestUnrolling{"normalise.deepest-unrolling", 8, 2};
// Guarded equations are one definition if their guards cover all of at most this many cases.
inline constexpr Threshold<std::size_t> kMostGuardCases{"normalise.most-guard-cases", 4096, 4};

// `windows`
inline constexpr Threshold<int> kLongestCompiledWindow{"normalise.longest-compiled-window", 256, 3};
inline constexpr Threshold<std::size_t> kMostLetterSamples{"normalise.most-letter-samples", 1024, 4};
inline constexpr Threshold<std::size_t> kMostLetters{"normalise.most-letters", 256, 3};
inline constexpr Threshold<std::size_t> kMostFeatureCombinations{"normalise.most-feature-combinations", 4096, 4};
inline constexpr Threshold<std::size_t> kMostWindowStates{"normalise.most-window-states", 16384, 6};
inline constexpr Threshold<std::size_t> kMostWindowsTriedApart{"normalise.most-windows-tried-apart", 64, 2};
// A unit is about one edge of a diagram.
inline constexpr Threshold<std::size_t> kEffortOnAWindow{"normalise.effort-on-a-window", 1 << 21, 300};
inline constexpr Threshold<std::size_t> kEffortOnAllWindows{"normalise.effort-on-all-windows", 1 << 23, 1000};

// `debts`
inline constexpr Threshold<int> kLongestDebtWindow{"normalise.longest-debt-window", 4096, 4};
// For a window whose first instances must be spelled out one by one.
inline constexpr Threshold<int> kLongestLookBack{"normalise.longest-look-back", 400, 2};
inline constexpr Threshold<std::size_t> kMostDebtClauses{"normalise.most-debt-clauses", 4096, 3};
inline constexpr Threshold<std::size_t> kMostDebtBits{"normalise.most-debt-bits", 16384, 6};
inline constexpr Threshold<std::size_t> kMostSummandsBesideAnExtreme{"normalise.most-summands-beside-an-extreme", 8, 1};
inline constexpr Threshold<std::size_t> kMostValuesBesideAnExtreme{"normalise.most-values-beside-an-extreme", 32, 2};

// `clamp`
inline constexpr Threshold<std::size_t> kMostComparedValues{"normalise.most-compared-values", 8, 1};
inline constexpr Threshold<std::size_t> kLongestReordering{"normalise.longest-reordering", 512, 3};

// `registers`
// Holding whole values in place of their operands may widen a node to this many bits, or by this factor.
inline constexpr Threshold<std::size_t> kFreeBits{"normalise.free-bits", 64, 0};
inline constexpr Threshold<std::size_t> kWorthwhileWidening{"normalise.worthwhile-widening", 4, 1};
// More earlier operands of a sum or a connective are nested by time, so that the partial results share their terms.
inline constexpr Threshold<std::size_t> kMostFlatOperands{"normalise.most-flat-operands", 64, 2};

// `fixed-times`
inline constexpr Threshold<std::size_t> kFewestFixedTimes{"normalise.fewest-fixed-times", 8, 1};
inline constexpr Threshold<std::size_t> kMostTimesPerBound{"normalise.most-times-per-bound", 256, 1};

// `chains`
inline constexpr Threshold<std::size_t> kShortestChain{"normalise.shortest-chain", 8, 2};
inline constexpr Threshold<std::size_t> kMostEntriesPerLink{"normalise.most-entries-per-link", 8, 1};
// An input that this many next values read is left to `moves`, which cannot see through a bisection.
inline constexpr std::size_t kFewestSelectedValues = 4;
inline constexpr Threshold<std::size_t> kFewestRows{"normalise.fewest-rows", 48, 2};
inline constexpr Threshold<std::size_t> kWidestRow{"normalise.widest-row", 16, 2};

// `define`
inline constexpr Threshold<int> kSimplifyingRounds{"normalise.simplifying-rounds", 24, 2};
inline constexpr Threshold<std::size_t> kMostFollowedDefinitions{"normalise.followed-definitions", 256, 1};

}  // namespace stcsp::detail

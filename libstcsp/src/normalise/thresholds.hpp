// The sizes and efforts at which the passes before the transition system change their method.
#pragma once

#include <cstddef>
#include <cstdint>

#include "support/threshold.hpp"

namespace stcsp::detail {

// `locals`
inline constexpr int kLongestInlinedLookBack = 256;

// `periodic`
inline constexpr std::size_t kShortestPeriod = 4;

// `tabulate`
inline constexpr std::size_t kSmallestFamily = 48;
inline constexpr std::size_t kWidestFamily = 8;

// `project-tables`
inline constexpr double kTolerableNodesPerRow = 16;

// `project-alldifferent`
// The projections together grow with the square of the operands.
inline constexpr std::size_t kMostProjectedOperands = 256;

// `running-bounds`
inline constexpr std::size_t kMostGuessedBounds = 16;

// `guess`
// Remembering this many bits is cheaper than determinising afterwards.
inline constexpr double kCheapBits = 4;

// `transitions`
// A next value may be defined through others, this many deep.
inline constexpr int kDefinitionRounds = 8;
// Definitions are put into constraints that look this many steps ahead.
inline constexpr int kDeepestUnrolling = 8;
// Guarded equations are one definition if their guards cover all of at most this many cases.
inline constexpr std::size_t kMostGuardCases = 4096;

// `windows`
inline constexpr int kLongestCompiledWindow = 256;
inline constexpr std::size_t kMostLetterSamples = 1024;
inline constexpr std::size_t kMostLetters = 256;
inline constexpr std::size_t kMostFeatureCombinations = 4096;
inline constexpr std::size_t kMostWindowStates = 1 << 14;
inline constexpr std::size_t kMostWindowsTriedApart = 64;
// A unit is about one edge of a diagram.
inline constexpr std::size_t kEffortOnAWindow = 1 << 21;
inline constexpr std::size_t kEffortOnAllWindows = 1 << 23;

// `debts`
inline constexpr int kLongestDebtWindow = 4096;
inline constexpr int kLongestLookBack = 400;  // the first instances together grow with its cube
inline constexpr std::size_t kMostDebtClauses = 4096;
inline constexpr std::size_t kMostDebtBits = 16384;
inline constexpr std::size_t kMostSummandsBesideAnExtreme = 8;
inline constexpr std::size_t kMostThresholds = 32;

// `clamp`
inline constexpr std::size_t kMostComparedValues = 8;
inline constexpr std::size_t kLongestReordering = 512;

// `registers`
// Holding whole values in place of their operands may widen a node to this many bits, or by this factor.
inline constexpr std::size_t kFreeBits = 64;
inline constexpr std::size_t kWorthwhileWidening = 4;

// `fixed-times`
inline constexpr std::size_t kFewestFixedTimes = 8;
inline constexpr std::size_t kMostTimesPerBound = 256;

// `chains`
inline constexpr std::size_t kShortestChain = 8;
inline constexpr std::size_t kFewestRows = 48;
inline constexpr std::size_t kWidestRow = 16;

// `define`
inline constexpr Threshold<int> kSimplifyingRounds{"normalise.simplifying-rounds", 24, 2};
inline constexpr Threshold<std::size_t> kMostFollowedDefinitions{"normalise.followed-definitions", 256, 1};

}  // namespace stcsp::detail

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

inline constexpr Pass kGuessPass{
    "guess", "Guesses a value from a far time and checks it then, where waiting would take more bits"};
// Remembering this many bits is cheaper than determinising afterwards.
inline constexpr double kCheapBits = 4;

inline constexpr Pass kTransitionsPass{
    "transitions", "Finds next values that follow from the present, so that a node holds them and not their operands"};
// A next value may be defined through others, this many deep.
inline constexpr int kDefinitionRounds = 8;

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
    kLowerPass, kPeriodicPass,    kTabulatePass,  kProjectTablesPass, kProjectAllDifferentPass,
    kGuessPass, kTransitionsPass, kRegistersPass, kFixedTimesPass,    kChainsPass,
};

}  // namespace stcsp::detail

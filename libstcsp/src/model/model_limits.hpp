// The largest models that we take. docs/limits.md states each of these.
#pragma once

#include <cstddef>
#include <cstdint>

namespace stcsp::detail {

inline constexpr std::size_t kMaxModelVariables = 65'536;     // with the locals
inline constexpr std::size_t kMaxModelOperands = 10'000'000;  // of one operator
inline constexpr std::size_t kMaxModelSize = 200'000'000;     // operators, operands, constants and constraints
inline constexpr std::size_t kMaxNameLength = 1'000;
inline constexpr std::size_t kMaxNesting = 100'000;   // of brackets, or of loops
inline constexpr std::size_t kMaxHeaderNesting = 16;  // of loop ranges and table rows within others
inline constexpr std::size_t kMaxArrayDimensions = 16;
inline constexpr std::size_t kMaxLoopRounds = 10'000'000;
inline constexpr std::size_t kMaxCalls = 10'000'000;  // of a model's own functions
inline constexpr std::int64_t kMaxShift = 1'000'000;  // of `next (e, k)` and `prev (e, k, d)`
inline constexpr unsigned kMaxPlaces = 18;            // after a decimal point
inline constexpr std::size_t kMaxExpansionSteps = 1'000'000'000;

}  // namespace stcsp::detail

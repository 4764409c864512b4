// Checks of invariants. They are live in the sanitizer builds and cost nothing in others, so a condition must have no
// side effect, and must never stand in for a check of a user's input.
#pragma once

#ifdef STCSP_ASSERTIONS
#include <stdexcept>
#include <string>

namespace stcsp::detail {
[[noreturn]] inline void assertion_failed(const char* condition, const char* file, int line) {
  throw std::logic_error(std::string(file) + ":" + std::to_string(line) + ": assertion failed: " + condition);
}
}  // namespace stcsp::detail

#define STCSP_ASSERT(condition) \
  ((condition) ? void() : ::stcsp::detail::assertion_failed(#condition, __FILE__, __LINE__))
#else
#define STCSP_ASSERT(condition) static_cast<void>(sizeof(!(condition)))
#endif

// One line on standard error that a long run keeps rewriting.
#pragma once

#include <functional>

#include "stcsp/limits.hpp"

namespace stcsp::tools {

// For Limits::progress: silent for the first second, and empty unless standard error is a terminal.
std::function<void(const Progress&)> progress_line();

// Call it before printing anything else.
void erase_progress_line() noexcept;

}  // namespace stcsp::tools

// The progress of a long run on standard error: one line that a terminal keeps rewriting, or else a line now and then.
#pragma once

#include <chrono>
#include <functional>
#include <optional>

#include "stcsp/limits.hpp"

namespace stcsp::tools {

// For Limits::progress: a line every `interval` seconds. By default a terminal gets four a second after the first
// second, and anything else one a minute.
std::function<void(const Progress&)> progress_line(
    std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now(),
    std::optional<double> interval = {});

// Call it before printing anything else.
void erase_progress_line() noexcept;

}  // namespace stcsp::tools

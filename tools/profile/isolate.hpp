#pragma once

#include <functional>

#include "profile/sample.hpp"

namespace stcsp::profile {

// Measures in a new process, which no earlier run has left memory to, and whose crash becomes Sample::failure.
// The caller must never have started a thread. Throws Stopped on Ctrl-C.
Sample in_own_process(const std::function<Sample()>& measure);

}  // namespace stcsp::profile

// Shows that a run can go on for ever without walking its loop.
#pragma once

#include <cstdint>

#include "symbolic/circuit/circuit.hpp"

namespace stcsp::detail {

// Whether `work` suffices to prove that a solution goes on from this state after the first step. False proves nothing.
bool goes_on_for_ever(const Circuit& circuit, const StateBits& state, std::uint64_t work, Budget& budget);

}  // namespace stcsp::detail

// Finds the edges of known nodes again. The step gives a node the same children in the same order every time, so they
// are the edges that the search saw.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

#include "automaton/state_run.hpp"
#include "step/step.hpp"

namespace stcsp::cluster {

// Sets a target for each of up to kMaxChildren keys.
using TargetNamer = std::function<void(const std::uint64_t* keys, std::size_t count, std::uint64_t* targets)>;

// Gives `run` an entry of `first_edge` for each of `keys`, and their edges. With no `run.layout` it gets no labels.
void expand_again(const detail::Step& step, detail::Stepper& stepper, std::span<const std::uint64_t> keys,
                  const TargetNamer& name, detail::StateRun& run, detail::Budget& budget);

}  // namespace stcsp::cluster

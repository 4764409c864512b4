// Finds bounds for a search, a little more each time that it is given effort.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "reduce/bounds/bounds.hpp"

namespace stcsp::detail {

class BoundFinder {
 public:
  // With no `objective` it looks for dead ends alone. Does no work yet. The system and its step must outlive it.
  BoundFinder(TransitionSystem& system, const Step& step, std::optional<Objective> objective);
  ~BoundFinder();

  // Works on all threads for about `effort` nanoseconds in all, and takes what it overdraws from the next call. It
  // keeps what says most about `samples`, which are keys of the search. Returns the best bounds so far; null if it
  // has none, or too little effort to look for more. The result and the work are the same for every thread count.
  std::shared_ptr<const Bounds> improve(std::span<const std::uint64_t> samples, std::uint64_t effort, Budget& budget);
  // The work of all calls.
  [[nodiscard]] std::uint64_t work() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace stcsp::detail

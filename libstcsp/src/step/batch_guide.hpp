// Lets a caller follow and steer a stepper. The stepper works through a tree of batches of partial children, depth
// first. That tree depends on the expanded keys alone, so a caller can count work, resume, or split it among threads.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "step/step.hpp"

namespace stcsp::detail {

class BatchGuide {
 public:
  enum class Order : std::uint8_t {
    Run,
    Skip,  // the batch and all below it; no other batch changes
    Stop,  // Stepper::expand() returns false
  };

  virtual ~BatchGuide() = default;

  // Asked before each batch. One of depth 0 holds expanded nodes; any other extends the last one of the depth before.
  // `work` estimates its time, in units of about one look-up in a store.
  virtual Order before_batch(std::size_t depth, std::uint64_t work) = 0;
};

// `guide` must outlive the stepper.
std::unique_ptr<Stepper> make_guided_stepper(const Step& step, BatchGuide* guide, Budget& budget);

}  // namespace stcsp::detail

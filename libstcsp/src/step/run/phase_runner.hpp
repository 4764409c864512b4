// One thread's working memory for the code of one phase.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "step/batch_guide.hpp"
#include "step/program.hpp"
#include "step/step.hpp"

namespace stcsp::detail {

class PhaseRunner {
 public:
  virtual ~PhaseRunner() = default;
  // As Stepper::expand(), for the keys from place `first` to place `end`.
  virtual bool expand(const std::uint64_t* keys, std::size_t first, std::size_t end, const ChildSink& sink) = 0;
};

// `guide` may be null.
std::unique_ptr<PhaseRunner> make_phase_runner(const Step& step, const PhaseCode& phase, BatchGuide* guide,
                                               Budget& budget);

}  // namespace stcsp::detail

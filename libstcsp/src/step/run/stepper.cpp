// Sends each node to the code of its phase.
#include <algorithm>
#include <utility>

#include "step/batch_guide.hpp"
#include "step/run/lookahead.hpp"
#include "step/run/phase_runner.hpp"
#include "step/run/register_watch.hpp"
#include "step/step.hpp"

namespace stcsp::detail {
namespace {

class ProgramStepper final : public Stepper {
 public:
  ProgramStepper(const Step& step, BatchGuide* guide, Budget& budget)
      : step_(step),
        program_(*step.program),
        guide_(guide),
        budget_(budget),
        runners_(program_.phases.size()),
        watch_(step, budget) {}

  bool expand(std::span<const std::uint64_t> keys, const ChildSink& sink) override {
    const std::size_t count = keys.size() / step_.key_words;
    watch_.see(keys);
    const auto phase_at = [&](std::size_t place) {
      const Value time = program_.fields[0].read(&keys[place * step_.key_words]);
      std::size_t phase = runners_.size() - 1;
      while (program_.phases[phase].first_time > time) --phase;
      return phase;
    };
    for (std::size_t first = 0; first < count;) {
      const std::size_t phase = phase_at(first);
      std::size_t end = first + 1;
      while (end < count && phase_at(end) == phase) ++end;
      if (!runner(phase).expand(keys.data(), first, end, sink)) return false;
      first = end;
    }
    return true;
  }

 private:
  PhaseRunner& runner(std::size_t phase) {
    std::unique_ptr<PhaseRunner>& made = runners_[phase];
    if (!made) made = make_phase_runner(step_, program_.phases[phase], guide_, budget_);
    return *made;
  }

  const Step& step_;
  const LaneProgram& program_;
  BatchGuide* guide_;
  Budget& budget_;
  std::vector<std::unique_ptr<PhaseRunner>> runners_;
  RegisterWatch watch_;
};

}  // namespace

std::unique_ptr<Stepper> make_stepper(const Step& step, Budget& budget) {
  return make_guided_stepper(step, nullptr, budget);
}

std::unique_ptr<Stepper> make_guided_stepper(const Step& step, BatchGuide* guide, Budget& budget) {
  if (step.prefix <= 1 && !step.dead_ends) return std::make_unique<ProgramStepper>(step, guide, budget);
  std::vector<std::unique_ptr<Stepper>> steppers(std::min(step.prefix, kLongestPrefix));
  for (std::unique_ptr<Stepper>& stepper : steppers) {
    stepper = std::make_unique<ProgramStepper>(step, std::exchange(guide, nullptr), budget);
  }
  return with_lookahead(step, std::move(steppers));
}

}  // namespace stcsp::detail

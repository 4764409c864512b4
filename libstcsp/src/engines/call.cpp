#include "engines/call.hpp"

#include <algorithm>
#include <new>
#include <utility>

#include "normalise/pass_list.hpp"
#include "stcsp/error.hpp"
#include "stcsp/inspect.hpp"
#include "step/print/step_text.hpp"
#include "support/machine.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {

Statistics run_call(const Options& options, const std::function<void(Budget&, Statistics&)>& work) {
  constexpr unsigned kMostThreads = 4096;
  if (options.prefix == 0) throw InputError("the prefix must be at least 1");
  if (options.threads > kMostThreads)
    throw InputError("the number of threads must be at most " + std::to_string(kMostThreads));
  check_pass_names(options.disabled_passes);
  Budget budget(options.limits);
  Statistics statistics;
  const auto completed = [&] {
    statistics.nodes = budget.nodes();
    // Each node but the first was the target of one edge that was not dominated.
    statistics.dominated = statistics.edges + 1 - std::clamp<std::uint64_t>(statistics.nodes, 1, statistics.edges + 1);
    statistics.peak_bytes = peak_resident_bytes();
    statistics.phases = budget.phases();
    statistics.passes = budget.passes();
    return std::move(statistics);
  };
  try {
    in_arena(options.threads, [&] {
      statistics.threads = worker_count();
      work(budget, statistics);
    });
  } catch (const Stopped& stop) {
    throw Stopped(stop.reason(), stop.what(), completed());
  } catch (const std::bad_alloc&) {
    throw Stopped(StopReason::MemoryLimit, "out of memory", completed());
  }
  return completed();
}

Step compile_with_causes(TransitionSystem& system, const ModelData& model, const StepOptions& stepping,
                         Budget& budget) {
  budget.begin_phase("compile");
  CauseTexts causes = cause_texts(system, model, budget);
  Step step = compile(system, stepping, budget);
  step.causes = std::move(causes);
  return step;
}

Step prepare_step(const ModelData& model, const NormaliseOptions& normalising, const StepOptions& stepping,
                  Budget& budget) {
  budget.begin_phase("normalise");
  TransitionSystem system = normalise(model, normalising, budget);
  return compile_with_causes(system, model, stepping, budget);
}

}  // namespace stcsp::detail

const char* stcsp::version() { return STCSP_VERSION; }

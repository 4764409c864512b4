// The library's door to its scheduler, opening on the simulated machine instead of oneTBB.
#include "support/parallel.hpp"

#include <algorithm>
#include <exception>
#include <optional>
#include <utility>

#include "machine.hpp"

namespace stcsp::detail {

using bench::SimulatedMachine;

unsigned worker_count() { return SimulatedMachine::current->core_count(); }

unsigned worker_index() { return SimulatedMachine::current->running_core(); }

unsigned core_count() { return worker_count(); }

// A symbolic engine has a real thread, and there a machine of its own.
void in_arena(unsigned /*threads*/, const std::function<void()>& work) {
  std::optional<SimulatedMachine> own;
  if (SimulatedMachine::current == nullptr) own.emplace(1);
  work();
}

struct TaskGroup::State {
  bench::Crew crew;
  std::exception_ptr error;

  void guard(const std::function<void()>& task) noexcept {
    try {
      task();
    } catch (...) {
      if (!error) error = std::current_exception();
    }
  }
};

TaskGroup::TaskGroup() : state_(std::make_unique<State>()) {}
TaskGroup::~TaskGroup() = default;

void TaskGroup::spawn(std::function<void()> task) {
  SimulatedMachine::current->spawn(state_->crew, [this, work = std::move(task)] { state_->guard(work); });
}

void TaskGroup::run_and_wait(const std::function<void()>& first) {
  SimulatedMachine::current->run_and_wait(state_->crew, [&] { state_->guard(first); });
  if (state_->error) std::rethrow_exception(std::exchange(state_->error, nullptr));
}

// Every long task asks this between two pieces of work, which makes it the place to change cores.
bool TaskGroup::failed() const {
  SimulatedMachine::current->yield();
  return state_->error != nullptr;
}

void parallel_for(std::size_t count, std::size_t grain, Budget& budget,
                  const std::function<void(std::size_t, std::size_t)>& body) {
  const std::size_t runs = (count + grain - 1) / grain;
  std::size_t next = 0;
  TaskGroup group;
  const auto claim_runs = [&] {
    while (!group.failed() && next < runs) {
      const std::size_t begin = next++ * grain;
      budget.poll();
      body(begin, std::min(count, begin + grain));
    }
  };
  if (runs <= 1) return claim_runs();
  group.run_and_wait([&] {
    for (std::size_t core = 1; core < std::min<std::size_t>(runs, worker_count()); ++core) group.spawn(claim_runs);
    claim_runs();
  });
}

}  // namespace stcsp::detail

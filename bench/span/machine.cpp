#include "machine.hpp"

#include <algorithm>
#include <ctime>
#include <utility>

namespace stcsp::bench {
namespace {

// By the wall clock, one interruption of this thread would hold up every simulated core.
double processor_seconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

}  // namespace

SimulatedMachine::SimulatedMachine(unsigned cores) : cores_(cores) {
  constexpr std::size_t kStackBytes = std::size_t{4} << 20;
  for (unsigned index = 1; index < cores; ++index) {
    Core& core = cores_[index];
    core.stack = std::make_unique_for_overwrite<char[]>(kStackBytes);
    getcontext(&core.context);
    core.context.uc_stack = {.ss_sp = core.stack.get(), .ss_flags = 0, .ss_size = kStackBytes};
    makecontext(&core.context, serve_for_ever, 0);
  }
  cores_[0].asleep = false;
  current = this;
  charged_until_ = processor_seconds();
}

double SimulatedMachine::now() {
  const double start = std::exchange(charged_until_, processor_seconds());
  const double seconds = charged_until_ - start;
  work_seconds += seconds;
  if (open_regions_ == 0) serial_seconds += seconds;
  return cores_[running_].clock += seconds;
}

void SimulatedMachine::yield() {
  now();
  const auto earliest = std::min_element(cores_.begin(), cores_.end(), [](const Core& a, const Core& b) {
    return std::pair(a.asleep, a.clock) < std::pair(b.asleep, b.clock);
  });
  Core& before = cores_[std::exchange(running_, static_cast<unsigned>(earliest - cores_.begin()))];
  if (&before != &*earliest) swapcontext(&before.context, &earliest->context);
  charged_until_ = processor_seconds();
}

void SimulatedMachine::spawn(Crew& crew, std::function<void()> task) {
  ++crew.unfinished;
  const double time = now();
  tasks_.push_back({&crew, std::move(task), running_, time});
  const auto taker = std::find_if(cores_.begin(), cores_.end(), [&](const Core& core) {
    return core.asleep && (core.waits_for == nullptr || core.waits_for == &crew);
  });
  if (taker != cores_.end()) {
    taker->asleep = false;
    taker->clock = std::max(taker->clock, time);
  }
  charged_until_ = processor_seconds();
}

void SimulatedMachine::run_and_wait(Crew& crew, const std::function<void()>& first) {
  Core& core = cores_[running_];
  now();
  ++open_regions_;
  first();
  const Crew* const outer = std::exchange(core.waits_for, &crew);
  while (crew.unfinished != 0) run_a_task_or_sleep();
  core.waits_for = outer;
  core.clock = std::max(now(), crew.finished_at);
  --open_regions_;
}

void SimulatedMachine::serve_for_ever() {
  current->charged_until_ = processor_seconds();
  for (;;) current->run_a_task_or_sleep();
}

void SimulatedMachine::run_a_task_or_sleep() {
  Core& core = cores_[running_];
  const auto found = std::find_if(tasks_.begin(), tasks_.end(), [&](const Task& task) {
    return core.waits_for == nullptr || core.waits_for == task.crew;
  });
  if (found == tasks_.end()) {
    core.asleep = true;
    return yield();
  }
  const Task task = std::move(*found);
  tasks_.erase(found);
  core.clock = std::max(now(), task.spawned_at) + (task.spawner == running_ ? 0 : kHandOverSeconds);
  task.body();
  yield();
  task.crew->finished_at = std::max(task.crew->finished_at, core.clock);
  if (--task.crew->unfinished != 0) return;
  for (Core& waiter : cores_) waiter.asleep &= waiter.waits_for != task.crew;
}

}  // namespace stcsp::bench

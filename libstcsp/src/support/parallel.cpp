#include "support/parallel.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <utility>
#include <vector>

#include "stcsp/machine.hpp"

// Null unless the program has ThreadSanitizer's runtime.
extern "C" [[gnu::weak]] void __tsan_release(void* token);
extern "C" [[gnu::weak]] void __tsan_acquire(void* token);

namespace stcsp::detail {
namespace {

void hand_over(void* token) {
  if (__tsan_release != nullptr) __tsan_release(token);
}

void take_over(void* token) {
  if (__tsan_acquire != nullptr) __tsan_acquire(token);
}

// An arena of one has a second slot, for another thread of the host or for a worker that serves enqueue(). While that
// worker is about, max_concurrency() says 2, so the size that the arena was given has to be read from it.
struct CallersArena : tbb::task_arena {
  CallersArena() : tbb::task_arena(tbb::attach{}) {}
  [[nodiscard]] bool is_for_one() const { return my_max_concurrency == 1; }
};

}  // namespace

unsigned worker_count() {
  const int size = tbb::this_task_arena::max_concurrency();
  return size == 2 && CallersArena().is_for_one() ? 1 : static_cast<unsigned>(size);
}

unsigned worker_index() {
  const int slot = tbb::this_task_arena::current_thread_index();
  return slot <= 0 || (slot == 1 && worker_count() == 1) ? 0 : static_cast<unsigned>(slot);
}

unsigned core_count() {
  const unsigned workers = worker_count();
  return workers == 1 ? 1 : std::min(workers, usable_cores());
}

void in_arena(unsigned threads, const std::function<void()>& work) {
  if (threads == 0) return work();
  // Asked for more than the process allows, oneTBB would print a warning.
  const std::size_t allowed = tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  tbb::task_arena(static_cast<int>(std::min<std::size_t>(threads, allowed))).execute(work);
}

struct TaskGroup::State {
  tbb::task_group_context context{tbb::task_group_context::isolated};
  tbb::task_group tasks{context};
  // A lone worker keeps its tasks from oneTBB, where a thread in the arena's second slot could steal them.
  const bool alone = worker_count() == 1;
  std::vector<std::function<void()>> waiting;
  std::atomic<bool> failed{false};
  std::exception_ptr error;

  void guard(const std::function<void()>& task) noexcept {
    try {
      task();
    } catch (...) {
      if (!failed.exchange(true)) error = std::current_exception();
    }
  }
};

TaskGroup::TaskGroup() : state_(std::make_unique<State>()) {}
TaskGroup::~TaskGroup() = default;

void TaskGroup::spawn(std::function<void()> task) {
  if (state_->alone) return state_->waiting.push_back(std::move(task));
  // The task owns this from the start: run() throws after queueing it when it cannot start a thread.
  auto* const work = new std::function<void()>(std::move(task));
  hand_over(work);
  state_->tasks.run([state = state_.get(), work] {
    take_over(work);
    state->guard(*work);
    delete work;
    hand_over(state);
  });
}

// Isolation keeps a waiting thread from taking up the host's tasks, which could delay a stop for any time.
void TaskGroup::run_and_wait(const std::function<void()>& first) {
  if (state_->alone) {
    state_->guard(first);
    while (!state_->waiting.empty()) {
      const std::function<void()> task = std::move(state_->waiting.back());
      state_->waiting.pop_back();
      state_->guard(task);
    }
  } else {
    tbb::this_task_arena::isolate([&] { state_->tasks.run_and_wait([&] { state_->guard(first); }); });
    take_over(state_.get());
  }
  if (state_->failed.exchange(false)) std::rethrow_exception(std::exchange(state_->error, nullptr));
}

bool TaskGroup::failed() const { return state_->failed.load(std::memory_order_relaxed); }

void parallel_for(std::size_t count, std::size_t grain, Budget& budget,
                  const std::function<void(std::size_t, std::size_t)>& body) {
  const auto run = [&](std::size_t index) {
    budget.poll();
    body(index * grain, std::min(count, (index + 1) * grain));
  };
  const std::size_t runs = (count + grain - 1) / grain;
  const std::size_t threads = runs <= 1 ? 1 : std::min<std::size_t>(runs, worker_count());
  if (threads == 1) {
    for (std::size_t index = 0; index < runs; ++index) run(index);
    return;
  }
  // Runs are claimed in order, so that a sweep sees most of what earlier runs wrote.
  std::atomic<std::size_t> next{0};
  TaskGroup group;
  const auto claim_runs = [&] {
    for (std::size_t index = next++; index < runs && !group.failed(); index = next++) run(index);
  };
  group.run_and_wait([&] {
    for (std::size_t thread = 1; thread < threads; ++thread) group.spawn(claim_runs);
    claim_runs();
  });
}

}  // namespace stcsp::detail

// The library's one door to oneTBB's scheduler. It also tells ThreadSanitizer of the order that the scheduler keeps,
// which it cannot see inside a oneTBB that was built without it.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

#include "support/budget.hpp"

namespace stcsp::detail {

// The size of the caller's arena, and the caller's place in it.
unsigned worker_count();
unsigned worker_index();
// How many of those workers can run at once.
unsigned core_count();

// Runs `work` in a new arena of that many threads, or with 0 in the caller's.
void in_arena(unsigned threads, const std::function<void()>& work);

// Calls `body(begin, end)` for each run of `grain` numbers below `count`, so `begin / grain` numbers the runs.
// Polls the budget before each run, and passes on the first exception.
void parallel_for(std::size_t count, std::size_t grain, Budget& budget,
                  const std::function<void(std::size_t, std::size_t)>& body);

// Tasks that idle threads steal. Every task runs, even after one has thrown or the host has cancelled its own tasks.
class TaskGroup {
 public:
  TaskGroup();
  TaskGroup(const TaskGroup&) = delete;
  TaskGroup& operator=(const TaskGroup&) = delete;
  ~TaskGroup();

  // A task may call this too.
  void spawn(std::function<void()> task);
  // Runs `first` here, helps until no task is left, and passes on the first exception.
  void run_and_wait(const std::function<void()>& first);
  // Whether a task has thrown.
  [[nodiscard]] bool failed() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace stcsp::detail

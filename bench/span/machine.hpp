// A machine of many cores, simulated on one thread. Each core is a fiber with a clock that advances by the processor
// time that the fiber takes, and the core whose clock is earliest goes next.
#pragma once

#include <ucontext.h>

#include <cstddef>
#include <deque>
#include <functional>
#include <memory>
#include <vector>

namespace stcsp::bench {

// Tasks that are waited for together.
struct Crew {
  std::size_t unfinished = 0;
  double finished_at = 0;
};

// There is one at a time, and the code that makes it runs on core 0.
class SimulatedMachine {
 public:
  // What one core is assumed to take to pick up the task of another.
  static constexpr double kHandOverSeconds = 5e-6;
  static inline thread_local SimulatedMachine* current = nullptr;

  explicit SimulatedMachine(unsigned cores);
  SimulatedMachine(const SimulatedMachine&) = delete;
  SimulatedMachine& operator=(const SimulatedMachine&) = delete;
  ~SimulatedMachine() { current = nullptr; }

  [[nodiscard]] unsigned core_count() const { return static_cast<unsigned>(cores_.size()); }
  [[nodiscard]] unsigned running_core() const { return running_; }

  // Tasks must not throw.
  void spawn(Crew& crew, std::function<void()> task);
  void run_and_wait(Crew& crew, const std::function<void()>& first);
  // Lets the cores that are behind catch up. The caller must hold no lock.
  void yield();

  // The running core's clock.
  double now();
  double work_seconds = 0;    // of all cores together
  double serial_seconds = 0;  // outside every run_and_wait()

 private:
  struct Core {
    ucontext_t context{};
    std::unique_ptr<char[]> stack;
    double clock = 0;
    bool asleep = true;
    const Crew* waits_for = nullptr;  // then it takes only that crew's tasks
  };
  struct Task {
    Crew* crew;
    std::function<void()> body;
    unsigned spawner;
    double spawned_at;
  };

  static void serve_for_ever();
  void run_a_task_or_sleep();

  std::vector<Core> cores_;
  std::deque<Task> tasks_;
  unsigned running_ = 0;
  unsigned open_regions_ = 0;
  double charged_until_ = 0;
};

}  // namespace stcsp::bench

#include "engines/race.hpp"

#include <pthread.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <exception>
#include <limits>
#include <mutex>
#include <new>
#include <optional>
#include <string>
#include <utility>

#include "stcsp/error.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

// In units of work, each about a nanosecond.
constexpr double kHeadStartWork = 6e7;
constexpr std::uint64_t kWorkPerTurn = 8'000'000;
constexpr double kLateShareFactor = 3;
constexpr double kEndOfTime = std::numeric_limits<double>::infinity();

// With this many cores the engines do not wait for their shares. That changes when they finish, but not who wins.
constexpr unsigned kSpareCores = 6;
constexpr std::size_t kEngineStackBytes = std::size_t{64} << 20;

// Ends the work of whoever has lost.
struct Cancelled {};

// The clock at which an engine's share covers `work`.
double clock_for(std::uint64_t work, double share, double long_work) {
  const double early = kHeadStartWork + static_cast<double>(work) / share;
  return early <= long_work ? early : long_work + (early - long_work) / kLateShareFactor;
}

class Scheduler {
 public:
  Scheduler(const Race& race, Budget& budget)
      : race_(race), budget_(budget), takes_turns_(worker_count() == 1), runs_ahead_(core_count() >= kSpareCores) {}
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;
  ~Scheduler() { stop(); }

  // None if the search won.
  std::optional<Engine> with_search() {
    budget_.set_pacer([this](std::uint64_t work) { pace_search(work * race_.work_factor); });
    try {
      pace_search(race_.first_work);
      race_.search();
      if (race_.rule != RaceRule::LeastWork || work_ <= static_cast<std::uint64_t>(kHeadStartWork)) return std::nullopt;
    } catch (const Cancelled&) {
      if (race_.rule != RaceRule::LeastWork) return leader();
    } catch (const Stopped& stopped) {
      const bool ids_ran_out = stopped.reason() == StopReason::NodeLimit && budget_.limits().max_nodes == 0;
      if (stopped.reason() != StopReason::MemoryLimit && !ids_ran_out) throw;
      return without_search(std::current_exception());
    } catch (const std::bad_alloc&) {
      return without_search(std::current_exception());
    }
    catch_up();
    return leader();
  }

  // Rethrows `failure` if no engine answers; if there is none, the error of the engine.
  Engine without_search(const std::exception_ptr& failure) {
    budget_.set_pacer(nullptr);
    if (!failure) {
      most_nodes_ = budget_.limits().max_nodes;
    } else if (const std::optional<Engine> engine = leader()) {
      return *engine;
    } else if (any_failed()) {
      stop();  // the memory that it lacked is free now
    }
    budget_.begin_phase(race_.entrants.size() == 1 ? engine_name(race_.entrants[0].engine) : "sat and bdd");
    std::unique_lock lock(mutex_);
    start();
    const bool in_turn = takes_turns_ && threads_.size() > 1;
    while (first_done() == nullptr && !std::ranges::all_of(threads_, &EngineThread::ended)) {
      if (in_turn) {
        set_clock(std::max(clock_, kHeadStartWork) + kWorkPerTurn, lock);
      } else {
        clock_ = kEndOfTime;
        for (EngineThread& thread : threads_) release(thread, clock_);
        changed_.wait_for(lock, std::chrono::milliseconds(20));
      }
      lock.unlock();
      budget_.poll();
      lock.lock();
    }
    if (const EngineThread* thread = first_done()) return thread->job.engine;
    std::rethrow_exception(failure ? failure : threads_[0].error);
  }

  void stop() {
    {
      const std::lock_guard lock(mutex_);
      over_ = true;
    }
    changed_.notify_all();
    for (EngineThread& thread : threads_) {
      if (thread.started) pthread_join(thread.handle, nullptr);
    }
    budget_.set_pacer(nullptr);
    threads_.clear();
    over_ = false;
  }

 private:
  struct EngineThread {
    EngineThread(Scheduler& owner, const EngineJob& who) : scheduler(owner), job(who) {}
    [[nodiscard]] double needed_clock() const { return clock_for(work, job.share, scheduler.race_.long_work); }

    Scheduler& scheduler;
    const EngineJob& job;
    pthread_t handle{};
    bool started = false;
    std::atomic<std::uint64_t> work{0};
    std::atomic<double> limit{0};  // the clock up to which it may run
    bool ended = false;
    bool answered = false;
    bool waiting = false;
    std::exception_ptr error;
  };

  void start() {
    for (std::size_t place = threads_.size(); place < race_.entrants.size(); ++place) {
      EngineThread& thread = threads_.emplace_back(*this, race_.entrants[place]);
      const auto enter = [](void* argument) -> void* {
        static_cast<EngineThread*>(argument)->scheduler.run(*static_cast<EngineThread*>(argument));
        return nullptr;
      };
      pthread_attr_t attributes;
      pthread_attr_init(&attributes);
      pthread_attr_setstacksize(&attributes, kEngineStackBytes);
      thread.started = pthread_create(&thread.handle, &attributes, enter, &thread) == 0;
      pthread_attr_destroy(&attributes);
      thread.ended = !thread.started;
      if (thread.ended) thread.error = std::make_exception_ptr(std::bad_alloc());
    }
  }

  void run(EngineThread& thread) noexcept {
    std::exception_ptr error;
    try {
      const Limits& limits = budget_.limits();
      Budget budget({limits.deadline, limits.memory_bytes, most_nodes_, limits.cancel, nullptr, limits.tuning});
      budget.set_pacer([&](std::uint64_t work) { pace_engine(thread, work); });
      budget.spend(0);
      in_arena(1, [&] { thread.job.run(budget); });
    } catch (...) {
      error = std::current_exception();
    }
    const std::lock_guard lock(mutex_);
    thread.ended = true;
    thread.answered = !error;
    thread.error = std::move(error);
    if (thread.answered) any_answered_ = true;
    changed_.notify_all();
  }

  void pace_engine(EngineThread& thread, std::uint64_t work) {
    thread.work.store(thread.work.load(std::memory_order_relaxed) + work, std::memory_order_relaxed);
    if (!over_ && thread.needed_clock() <= thread.limit) return;
    std::unique_lock lock(mutex_);
    thread.waiting = true;
    changed_.notify_all();
    changed_.wait(lock, [&] { return over_ || thread.needed_clock() <= thread.limit; });
    thread.waiting = false;
    if (over_) throw Cancelled{};
  }

  void pace_search(std::uint64_t work) {
    std::uint64_t now = work_.fetch_add(work, std::memory_order_relaxed) + work;
    if (race_.rule == RaceRule::Elapsed) {
      now = static_cast<std::uint64_t>(std::chrono::nanoseconds(std::chrono::steady_clock::now() - began_).count());
    }
    if (now < next_turn_.load(std::memory_order_relaxed) && !any_answered_) return;
    std::unique_lock lock(mutex_);
    next_turn_.store(now + kWorkPerTurn, std::memory_order_relaxed);
    const auto before = std::chrono::steady_clock::now();
    set_clock(std::max(clock_, static_cast<double>(now)), lock);
    if (takes_turns_ && race_.rule == RaceRule::Elapsed) began_ += std::chrono::steady_clock::now() - before;
    if (first_done() != nullptr) throw Cancelled{};
  }

  void set_clock(double clock, std::unique_lock<std::mutex>& lock) {
    clock_ = clock;
    start();
    for (EngineThread& thread : threads_) {
      // NOLINTNEXTLINE(bugprone-narrowing-conversions): it takes infinity for a value that a double cannot hold
      release(thread, runs_ahead_ ? kEndOfTime : clock_);
      if (takes_turns_) wait_for(thread, lock);
    }
  }

  void release(EngineThread& thread, double limit) {
    thread.limit = limit;
    changed_.notify_all();
  }

  void wait_for(EngineThread& thread, std::unique_lock<std::mutex>& lock) {
    changed_.wait(lock, [&] { return thread.ended || (thread.waiting && thread.needed_clock() > thread.limit); });
  }

  // Lets each engine reach the clock, or that of the best answer so far.
  void catch_up() {
    std::unique_lock lock(mutex_);
    clock_ = static_cast<double>(work_);
    start();
    const auto bound = [&] {
      const EngineThread* best = first_done();
      return best != nullptr ? best->needed_clock() : clock_;
    };
    for (EngineThread& thread : threads_) {
      for (EngineThread& other : threads_) {
        if (!takes_turns_ || &other == &thread) release(other, bound());
      }
      wait_for(thread, lock);
    }
    lock.unlock();
    budget_.set_pacer(nullptr);
    // An engine that was cancelled might have won.
    for (const EngineThread& thread : threads_) rethrow_if_fatal(thread);
  }

  void rethrow_if_fatal(const EngineThread& thread) {
    const std::lock_guard lock(mutex_);
    try {
      if (thread.error) std::rethrow_exception(thread.error);
    } catch (const Stopped& stopped) {
      if (stopped.reason() == StopReason::Cancelled) throw;
    } catch (const InputError&) {
      return;
    } catch (const std::bad_alloc&) {
      return;
    }
  }

  [[nodiscard]] const EngineThread* first_done() const {
    const EngineThread* best = nullptr;
    for (const EngineThread& thread : threads_) {
      const bool counts = thread.answered && (race_.rule != RaceRule::LeastWork || thread.needed_clock() <= clock_);
      if (counts && (best == nullptr || thread.needed_clock() < best->needed_clock())) best = &thread;
    }
    return best;
  }

  std::optional<Engine> leader() {
    const std::lock_guard lock(mutex_);
    const EngineThread* best = first_done();
    return best != nullptr ? std::optional(best->job.engine) : std::nullopt;
  }

  bool any_failed() {
    const std::lock_guard lock(mutex_);
    return std::ranges::any_of(threads_, &EngineThread::ended);
  }

  const Race& race_;
  Budget& budget_;
  bool takes_turns_;
  bool runs_ahead_;
  std::uint64_t most_nodes_ = 0;
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
  std::atomic<std::uint64_t> work_{0};
  std::atomic<std::uint64_t> next_turn_{static_cast<std::uint64_t>(kHeadStartWork)};
  std::atomic<bool> any_answered_{false};
  std::atomic<bool> over_{false};
  std::mutex mutex_;
  std::condition_variable changed_;
  double clock_ = 0;
  std::deque<EngineThread> threads_;
};

}  // namespace

Engine run_race(const Race& race, Engine chosen, Budget& budget, Statistics& statistics) {
  Engine winner = Engine::Explicit;
  if (chosen == Engine::Explicit || (chosen == Engine::Auto && race.entrants.empty())) {
    race.search();
  } else if (chosen == Engine::Auto) {
    winner = Scheduler(race, budget).with_search().value_or(Engine::Explicit);
  } else {
    const auto job = std::ranges::find(race.entrants, chosen, &EngineJob::engine);
    const std::string name(engine_name(chosen));
    if (job == race.entrants.end()) throw InputError("the engine '" + name + "' cannot answer this question");
    statistics.engine = name;
    const Race alone{.entrants = {*job}, .rule = RaceRule::FirstDone};
    winner = Scheduler(alone, budget).without_search(nullptr);
  }
  statistics.engine = engine_name(winner);
  if (winner != Engine::Explicit) budget.begin_phase(engine_name(winner));
  return winner;
}

}  // namespace stcsp::detail

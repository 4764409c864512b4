#include "engines/race.hpp"

#include <pthread.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <ctime>
#include <deque>
#include <exception>
#include <limits>
#include <mutex>
#include <new>
#include <optional>
#include <string>
#include <utility>

#include "stcsp/error.hpp"
#include "support/machine.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

// Clocks, times and work are all in nanoseconds, or about that.
constexpr Threshold<double> kHeadStart{"engines.head-start", 6e7, 0};
constexpr Threshold<double> kWaitBeforeNote{"engines.wait-before-note", 1e9, 0};
constexpr double kTurn = 8e6;
constexpr std::uint64_t kWorkBetweenTimeReadings = 200'000;
constexpr double kEndOfTime = std::numeric_limits<double>::infinity();

// Each sign that the search will lose multiplies the shares by this.
constexpr double kFactorPerSign = 3;
constexpr double kLeastFactorOnOneThread = 2.5;
// A search that has come this far will seldom end soon. With many choices, that is clear earlier.
constexpr double kLongSearch = 6e9;
constexpr double kLongSearchWithManyChoices = 0.5e9;
// A search that takes this long for a node will not come far.
constexpr double kSlowNode = 2e5;
// The search may take this much before it has to wait for engines that are behind their shares.
constexpr std::uint64_t kUnhinderedBytesPerCore = std::uint64_t{128} << 20;

// With this many cores the engines do not wait for their shares. That changes when they finish, but not who wins.
constexpr unsigned kSpareCores = 6;
constexpr std::size_t kEngineStackBytes = std::size_t{64} << 20;

// Ends the work of whoever has lost.
struct Cancelled {};

double time_on(clockid_t clock) {
  timespec now{};
  clock_gettime(clock, &now);
  return static_cast<double>(now.tv_sec) * 1e9 + static_cast<double>(now.tv_nsec);
}

double wall_time() { return time_on(CLOCK_MONOTONIC); }

class Scheduler {
 public:
  Scheduler(const Race& race, const Options& options, Budget& budget)
      : race_(race), options_(options), budget_(budget) {}
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;
  ~Scheduler() { stop(); }

  Engine with_search() {
    budget_.set_pacer([this](std::uint64_t work) { pace_search(work * race_.work_factor); });
    try {
      pace_search(race_.first_work);
      race_.search();
      if (race_.is_final(Engine::Explicit) || counted_work() <= head_start_) return Engine::Explicit;
    } catch (const Cancelled&) {
      const std::lock_guard lock(mutex_);
      if (final_ != nullptr) return final_->job.engine;
    } catch (const Stopped& stopped) {
      const bool ids_ran_out = stopped.reason() == StopReason::NodeLimit && budget_.limits().max_nodes == 0;
      if (stopped.reason() != StopReason::MemoryLimit && !ids_ran_out) throw;
      return without_search(std::current_exception());
    } catch (const std::bad_alloc&) {
      return without_search(std::current_exception());
    }
    return catch_up();
  }

  // Rethrows `failure` if no engine answers; if there is none, the error of the engine.
  Engine without_search(const std::exception_ptr& failure) {
    budget_.set_pacer(nullptr);
    if (!failure) most_nodes_ = budget_.limits().max_nodes;
    budget_.begin_phase(race_.jobs.size() == 1 ? engine_name(race_.jobs[0].engine) : "symbolic");
    std::unique_lock lock(mutex_);
    if (first_answered() == nullptr && std::ranges::any_of(threads_, &EngineThread::ended)) {
      lock.unlock();
      stop();  // the memory that it lacked is free now
      lock.lock();
    }
    start();
    const bool in_turn = takes_turns_ && threads_.size() > 1;
    while (first_answered() == nullptr && !std::ranges::all_of(threads_, &EngineThread::ended)) {
      clock_ = in_turn ? std::max(clock_, head_start_) + kTurn : kEndOfTime;
      for (EngineThread& thread : threads_) {
        release(thread, clock_);
        if (in_turn) wait_until(thread, clock_, lock);
      }
      if (!in_turn) changed_.wait_for(lock, std::chrono::milliseconds(20));
      lock.unlock();
      budget_.poll();
      lock.lock();
    }
    if (const EngineThread* thread = first_answered()) return thread->job.engine;
    std::rethrow_exception(failure ? failure : threads_[0].error);
  }

 private:
  struct EngineThread {
    EngineThread(Scheduler& owner, const EngineJob& what) : scheduler(owner), job(what), clock(owner.head_start_) {}

    Scheduler& scheduler;
    const EngineJob& job;
    pthread_t handle{};
    bool started = false;
    std::atomic<double> clock;     // at which its share covers what it has used
    std::atomic<double> limit{0};  // the clock up to which it may run
    std::atomic<double> time{0};   // on the processor, when it last looked
    std::uint64_t work_since_time = 0;
    bool ended = false;
    bool answered = false;
    std::exception_ptr error;
  };
  using Lock = std::unique_lock<std::mutex>;

  [[nodiscard]] double counted_work() const { return static_cast<double>(work_.load(std::memory_order_relaxed)); }

  // For an engine that is charged by work, this depends on nothing but the model and the clock.
  [[nodiscard]] double share_factor(double clock, bool by_work) const {
    double factor = 1;
    for (const bool sign : {race_.many_choices, race_.many_choices && clock > kLongSearchWithManyChoices,
                            clock > kLongSearch, !by_work && search_lags_.load(std::memory_order_relaxed)}) {
      if (sign && race_.reads_signs) factor *= kFactorPerSign;
    }
    // Engines that take turns with the search get more of the time, unless a plan would have to wait for that.
    return takes_turns_ && !any_by_work_ ? std::max(2 * factor, kLeastFactorOnOneThread) : factor;
  }

  void start() {
    if (threads_.empty()) bytes_at_start_ = resident_bytes();
    for (std::size_t place = threads_.size(); place < race_.jobs.size(); ++place) {
      EngineThread& thread = threads_.emplace_back(*this, race_.jobs[place]);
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
    final_ = best_ = nullptr;
    over_ = false;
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
    if (thread.answered) record_answer(thread);
    changed_.notify_all();
  }

  void record_answer(const EngineThread& thread) {
    if (race_.is_final(thread.job.engine)) {
      if (final_ == nullptr) final_ = &thread;
      winning_clock_ = 0;
    } else if (thread.job.by_work) {
      if (best_ == nullptr) waiting_since_ = wall_time();
      const auto rank = [](const EngineThread& one) { return std::pair(one.clock.load(), one.job.engine); };
      if (best_ == nullptr || rank(thread) < rank(*best_)) best_ = &thread;
      winning_clock_ = std::min(winning_clock_.load(), best_->clock.load());
    }
  }

  void pace_engine(EngineThread& thread, std::uint64_t work) {
    double used = thread.job.by_work ? static_cast<double>(work) : 0;
    if (work == 0 || (thread.work_since_time += work) > kWorkBetweenTimeReadings) {
      const double now = time_on(CLOCK_THREAD_CPUTIME_ID);
      if (!thread.job.by_work) used = now - thread.time;
      thread.time = now;
      thread.work_since_time = 0;
    }
    double clock = thread.clock.load(std::memory_order_relaxed);
    clock += used / (thread.job.share * share_factor(clock, thread.job.by_work));
    thread.clock.store(clock, std::memory_order_relaxed);
    if (!over_ && clock <= thread.limit) return;
    Lock lock(mutex_);
    changed_.notify_all();
    changed_.wait(lock, [&] { return over_ || clock <= thread.limit; });
    if (over_) throw Cancelled{};
  }

  // Any worker calls this, at least every 20 ms or so. So a long expansion that reports no work still moves the clock.
  void pace_search(std::uint64_t work) {
    const auto counted = static_cast<double>(work_.fetch_add(work, std::memory_order_relaxed) + work);
    if (counted >= winning_clock_) throw Cancelled{};
    if (counted < next_turn_work_ && wall_time() < next_turn_time_) return;
    const std::lock_guard turn(turn_mutex_);
    if (counted >= next_turn_work_ || wall_time() >= next_turn_time_) give_turn();
    if (counted >= winning_clock_) throw Cancelled{};
  }

  void give_turn() {
    Lock lock(mutex_);
    // The search has had the cores since its last turn, but for the time that the engines took. The head start counts
    // once.
    const double wall = wall_time() - turn_began_;
    search_time_ += threads_.empty() ? wall : std::max(wall * cores_ - (engine_time() - engine_time_), wall / 2);
    const std::uint64_t nodes = budget_.nodes();
    const std::uint64_t expanded = budget_.expanded();
    search_lags_ = nodes > 0 && (3 * expanded <= nodes || search_time_ > kSlowNode * static_cast<double>(expanded));
    start();
    const bool search_waits = !takes_turns_ && must_wait_for_engines();
    for (EngineThread& thread : threads_) {
      if (search_waits) wait_until(thread, std::min(clock_, thread.limit.load()), lock);
    }
    clock_ = std::max({clock_, search_time_, any_by_work_ ? counted_work() : 0});
    for (EngineThread& thread : threads_) {
      release(thread, cores_ >= kSpareCores ? limit_of(thread, kEndOfTime) : limit_of(thread, clock_));
      if (takes_turns_) wait_until(thread, thread.limit, lock);
    }
    if (best_ != nullptr) note_long_wait(lock);
    engine_time_ = engine_time();
    turn_began_ = wall_time();
    next_turn_work_ = counted_work() + kTurn;
    next_turn_time_ = turn_began_ + kTurn;
  }

  [[nodiscard]] double engine_time() const {
    double total = 0;
    for (const EngineThread& thread : threads_) total += thread.time;
    return total;
  }

  // An engine has one thread, so it may be unable to use its share. A search that seems to be losing then waits for it,
  // if the two compete for a core or the search has grown large.
  [[nodiscard]] bool must_wait_for_engines() const {
    if (share_factor(clock_, false) == 1) return false;
    const auto running = std::ranges::count(threads_, false, &EngineThread::ended);
    return running >= cores_ || resident_bytes() > bytes_at_start_ + kUnhinderedBytesPerCore * cores_;
  }

  // Once there is an answer that needs a rival's work to beat it, nobody has to go further than that.
  [[nodiscard]] double limit_of(const EngineThread& thread, double clock) const {
    if (best_ == nullptr) return clock;
    return thread.job.by_work ? std::min(clock, best_->clock.load()) : 0;
  }

  void release(EngineThread& thread, double limit) {
    thread.limit = limit;
    changed_.notify_all();
  }

  [[nodiscard]] bool has_passed(const EngineThread& thread, double clock) const {
    return final_ != nullptr || thread.ended || thread.clock > clock;
  }

  // An engine that may run past `clock` does not signal when it gets there.
  void wait_until(const EngineThread& thread, double clock, Lock& lock) {
    while (!has_passed(thread, clock)) changed_.wait_for(lock, std::chrono::milliseconds(2));
  }

  void note_long_wait(Lock& lock) {
    if (noted_ || !options_.notice || wall_time() - waiting_since_ < budget_.threshold(kWaitBeforeNote)) return;
    noted_ = true;
    lock.unlock();
    options_.notice(
        "one engine has its answer, and waits for the others so that every thread count gives the same; "
        "--first-answer does not wait");
    lock.lock();
  }

  // Lets each engine that is charged by work reach the clock of the search, or that of the best answer so far.
  Engine catch_up() {
    budget_.set_pacer(nullptr);
    Lock lock(mutex_);
    if (best_ == nullptr) waiting_since_ = wall_time();
    clock_ = counted_work();
    start();
    for (const EngineThread& thread : threads_) {
      while (thread.job.by_work && !has_passed(thread, limit_of(thread, clock_))) {
        for (EngineThread& other : threads_) {
          const bool runs = other.job.by_work && (!takes_turns_ || &other == &thread);
          release(other, runs ? limit_of(other, clock_) : 0);
        }
        note_long_wait(lock);
        if (!thread.ended) changed_.wait_for(lock, std::chrono::milliseconds(5));
      }
    }
    // An engine that was cancelled might have won.
    for (const EngineThread& thread : threads_) rethrow_if_fatal(thread.error);
    if (final_ != nullptr) return final_->job.engine;
    return best_ != nullptr && best_->clock <= clock_ ? best_->job.engine : Engine::Explicit;
  }

  static void rethrow_if_fatal(const std::exception_ptr& error) {
    try {
      if (error) std::rethrow_exception(error);
    } catch (const Stopped& stopped) {
      if (stopped.reason() == StopReason::Cancelled) throw;
    } catch (const InputError&) {
      return;
    } catch (const std::bad_alloc&) {
      return;
    }
  }

  [[nodiscard]] const EngineThread* first_answered() const {
    const auto thread = std::ranges::find_if(threads_, &EngineThread::answered);
    return thread != threads_.end() ? &*thread : nullptr;
  }

  const Race& race_;
  const Options& options_;
  Budget& budget_;
  const bool takes_turns_ = worker_count() == 1;
  const bool any_by_work_ = std::ranges::any_of(race_.jobs, &EngineJob::by_work);
  const unsigned cores_ = core_count();
  const double head_start_ = budget_.threshold(kHeadStart);
  std::uint64_t most_nodes_ = 0;

  // Read without a lock.
  std::atomic<std::uint64_t> work_{0};
  std::atomic<double> next_turn_work_{head_start_};
  std::atomic<double> next_turn_time_{wall_time() + head_start_};
  std::atomic<double> winning_clock_{kEndOfTime};  // the search has lost once its counted work is there
  std::atomic<bool> search_lags_{false};           // its frontier only grows, or its nodes are slow
  std::atomic<bool> over_{false};

  std::mutex turn_mutex_;  // holds the other workers while one gives the engines their turn
  std::mutex mutex_;
  std::condition_variable changed_;
  double clock_ = 0;
  double search_time_ = 0;
  double turn_began_ = wall_time();
  double engine_time_ = 0;  // when the turn began
  std::uint64_t bytes_at_start_ = 0;
  double waiting_since_ = 0;
  bool noted_ = false;
  std::deque<EngineThread> threads_;
  const EngineThread* final_ = nullptr;  // its answer counts at once
  const EngineThread* best_ = nullptr;   // of those that are charged by work, it has answered at the earliest clock
};

}  // namespace

Engine run_race(const Race& race, const Options& options, Budget& budget, Statistics& statistics) {
  Engine winner = Engine::Explicit;
  if (options.engine == Engine::Explicit || (options.engine == Engine::Auto && race.jobs.empty())) {
    race.search();
  } else if (options.engine == Engine::Auto) {
    winner = Scheduler(race, options, budget).with_search();
  } else {
    const auto job = std::ranges::find(race.jobs, options.engine, &EngineJob::engine);
    const std::string name(engine_name(options.engine));
    if (job == race.jobs.end()) throw InputError("the engine '" + name + "' cannot answer this question");
    statistics.engine = name;
    const Race alone{.search = nullptr, .jobs = {*job}, .is_final = race.is_final};
    winner = Scheduler(alone, options, budget).without_search(nullptr);
  }
  statistics.engine = engine_name(winner);
  if (winner != Engine::Explicit) budget.begin_phase(engine_name(winner));
  return winner;
}

}  // namespace stcsp::detail

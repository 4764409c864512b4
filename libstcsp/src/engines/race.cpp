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
struct Overtaken {};

// The clock at which an engine's share covers `work`.
double clock_for(std::uint64_t work, double share, double long_work) {
  const double early = kHeadStartWork + static_cast<double>(work) / share;
  return early <= long_work ? early : long_work + (early - long_work) / kLateShareFactor;
}

class Track {
 public:
  Track(const Race& race, Budget& budget)
      : race_(race), budget_(budget), takes_turns_(worker_count() == 1), runs_ahead_(core_count() >= kSpareCores) {}
  Track(const Track&) = delete;
  Track& operator=(const Track&) = delete;
  ~Track() { stop(); }

  // None if the search won.
  std::optional<Engine> with_search() {
    budget_.set_pacer([this](std::uint64_t work) { pace_search(work * race_.work_factor); });
    try {
      pace_search(race_.first_work);
      race_.search();
      if (race_.rule != RaceRule::LeastWork || work_ <= static_cast<std::uint64_t>(kHeadStartWork)) return std::nullopt;
    } catch (const Overtaken&) {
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
    const bool in_turn = takes_turns_ && lanes_.size() > 1;
    while (first_done() == nullptr && !std::ranges::all_of(lanes_, &Lane::ended)) {
      if (in_turn) {
        set_clock(std::max(clock_, kHeadStartWork) + kWorkPerTurn, lock);
      } else {
        clock_ = kEndOfTime;
        for (Lane& lane : lanes_) release(lane, clock_);
        changed_.wait_for(lock, std::chrono::milliseconds(20));
      }
      lock.unlock();
      budget_.poll();
      lock.lock();
    }
    if (const Lane* lane = first_done()) return lane->entrant.engine;
    std::rethrow_exception(failure ? failure : lanes_[0].error);
  }

  void stop() {
    {
      const std::lock_guard lock(mutex_);
      over_ = true;
    }
    changed_.notify_all();
    for (Lane& lane : lanes_) {
      if (lane.has_thread) pthread_join(lane.thread, nullptr);
    }
    budget_.set_pacer(nullptr);
    lanes_.clear();
    over_ = false;
  }

 private:
  struct Lane {
    Lane(Track& owner, const Entrant& who) : track(owner), entrant(who) {}
    [[nodiscard]] double needed_clock() const { return clock_for(work, entrant.share, track.race_.long_work); }

    Track& track;
    const Entrant& entrant;
    pthread_t thread{};
    bool has_thread = false;
    std::atomic<std::uint64_t> work{0};
    std::atomic<double> limit{0};  // the clock up to which it may run
    bool ended = false;
    bool answered = false;
    bool waiting = false;
    std::exception_ptr error;
  };

  void start() {
    for (std::size_t place = lanes_.size(); place < race_.entrants.size(); ++place) {
      Lane& lane = lanes_.emplace_back(*this, race_.entrants[place]);
      const auto enter = [](void* argument) -> void* {
        static_cast<Lane*>(argument)->track.run(*static_cast<Lane*>(argument));
        return nullptr;
      };
      pthread_attr_t attributes;
      pthread_attr_init(&attributes);
      pthread_attr_setstacksize(&attributes, kEngineStackBytes);
      lane.has_thread = pthread_create(&lane.thread, &attributes, enter, &lane) == 0;
      pthread_attr_destroy(&attributes);
      lane.ended = !lane.has_thread;
      if (lane.ended) lane.error = std::make_exception_ptr(std::bad_alloc());
    }
  }

  void run(Lane& lane) noexcept {
    std::exception_ptr error;
    try {
      const Limits& limits = budget_.limits();
      Budget budget({limits.deadline, limits.memory_bytes, most_nodes_, limits.cancel, nullptr, limits.tuning});
      budget.set_pacer([&](std::uint64_t work) { pace_engine(lane, work); });
      budget.spend(0);
      in_arena(1, [&] { lane.entrant.run(budget); });
    } catch (...) {
      error = std::current_exception();
    }
    const std::lock_guard lock(mutex_);
    lane.ended = true;
    lane.answered = !error;
    lane.error = std::move(error);
    if (lane.answered) any_answered_ = true;
    changed_.notify_all();
  }

  void pace_engine(Lane& lane, std::uint64_t work) {
    lane.work.store(lane.work.load(std::memory_order_relaxed) + work, std::memory_order_relaxed);
    if (!over_ && lane.needed_clock() <= lane.limit) return;
    std::unique_lock lock(mutex_);
    lane.waiting = true;
    changed_.notify_all();
    changed_.wait(lock, [&] { return over_ || lane.needed_clock() <= lane.limit; });
    lane.waiting = false;
    if (over_) throw Overtaken{};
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
    if (first_done() != nullptr) throw Overtaken{};
  }

  void set_clock(double clock, std::unique_lock<std::mutex>& lock) {
    clock_ = clock;
    start();
    for (Lane& lane : lanes_) {
      // NOLINTNEXTLINE(bugprone-narrowing-conversions): it takes infinity for a value that a double cannot hold
      release(lane, runs_ahead_ ? kEndOfTime : clock_);
      if (takes_turns_) wait_for(lane, lock);
    }
  }

  void release(Lane& lane, double limit) {
    lane.limit = limit;
    changed_.notify_all();
  }

  void wait_for(Lane& lane, std::unique_lock<std::mutex>& lock) {
    changed_.wait(lock, [&] { return lane.ended || (lane.waiting && lane.needed_clock() > lane.limit); });
  }

  // Lets each engine reach the clock, or that of the best answer so far.
  void catch_up() {
    std::unique_lock lock(mutex_);
    clock_ = static_cast<double>(work_);
    start();
    const auto bound = [&] {
      const Lane* best = first_done();
      return best != nullptr ? best->needed_clock() : clock_;
    };
    for (Lane& lane : lanes_) {
      for (Lane& other : lanes_) {
        if (!takes_turns_ || &other == &lane) release(other, bound());
      }
      wait_for(lane, lock);
    }
    lock.unlock();
    budget_.set_pacer(nullptr);
    // An engine that was cancelled might have won.
    for (const Lane& lane : lanes_) rethrow_if_fatal(lane);
  }

  void rethrow_if_fatal(const Lane& lane) {
    const std::lock_guard lock(mutex_);
    try {
      if (lane.error) std::rethrow_exception(lane.error);
    } catch (const Stopped& stopped) {
      if (stopped.reason() == StopReason::Cancelled) throw;
    } catch (const InputError&) {
      return;
    } catch (const std::bad_alloc&) {
      return;
    }
  }

  [[nodiscard]] const Lane* first_done() const {
    const Lane* best = nullptr;
    for (const Lane& lane : lanes_) {
      const bool counts = lane.answered && (race_.rule != RaceRule::LeastWork || lane.needed_clock() <= clock_);
      if (counts && (best == nullptr || lane.needed_clock() < best->needed_clock())) best = &lane;
    }
    return best;
  }

  std::optional<Engine> leader() {
    const std::lock_guard lock(mutex_);
    const Lane* best = first_done();
    return best != nullptr ? std::optional(best->entrant.engine) : std::nullopt;
  }

  bool any_failed() {
    const std::lock_guard lock(mutex_);
    return std::ranges::any_of(lanes_, &Lane::ended);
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
  std::deque<Lane> lanes_;
};

}  // namespace

std::string_view engine_name(Engine engine) {
  switch (engine) {
    case Engine::Explicit:
      return "explicit";
    case Engine::Sat:
      return "sat";
    case Engine::Bdd:
      return "bdd";
    default:
      return "auto";
  }
}

Engine run_race(const Race& race, Engine chosen, Budget& budget, Statistics& statistics) {
  Engine winner = Engine::Explicit;
  if (chosen == Engine::Explicit || (chosen == Engine::Auto && race.entrants.empty())) {
    race.search();
  } else if (chosen == Engine::Auto) {
    winner = Track(race, budget).with_search().value_or(Engine::Explicit);
  } else {
    const auto entrant = std::ranges::find(race.entrants, chosen, &Entrant::engine);
    const std::string name(engine_name(chosen));
    if (entrant == race.entrants.end()) throw InputError("the engine '" + name + "' cannot answer this question");
    statistics.engine = name;
    const Race alone{.entrants = {*entrant}, .rule = RaceRule::FirstDone};
    winner = Track(alone, budget).without_search(nullptr);
  }
  statistics.engine = engine_name(winner);
  if (winner != Engine::Explicit) budget.begin_phase(engine_name(winner));
  return winner;
}

}  // namespace stcsp::detail

std::optional<stcsp::Engine> stcsp::engine_named(std::string_view name) {
  for (const Engine engine : {Engine::Auto, Engine::Explicit, Engine::Sat, Engine::Bdd}) {
    if (detail::engine_name(engine) == name) return engine;
  }
  return std::nullopt;
}

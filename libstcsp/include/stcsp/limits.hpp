/// @file
/// How a caller bounds, watches and cancels long work.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace stcsp {

namespace detail {
class Tuning;
}

/// A snapshot of running work.
struct Progress {
  std::string_view phase;            ///< The running phase, such as `explore`.
  std::uint64_t nodes = 0;           ///< Nodes found so far.
  std::uint64_t frontier = 0;        ///< Nodes found and not yet expanded.
  std::uint64_t resident_bytes = 0;  ///< The resident memory of the process.
  double seconds = 0;                ///< Time since the call began.
  /// What makes the search slow: a pause or a full scratch disk, and the one variable or register that stands out, with
  /// its source line. Empty if there is no such thing.
  std::string_view cause{};
  std::optional<double> best{};      ///< In plan(), the cost of the best plan so far, or with no cost its goal time.
  std::optional<double> bound{};     ///< In plan(), the value that no plan can beat.
  std::optional<double> fraction{};  ///< How much of a phase that finds no nodes is done, from 0 to 1.
};

/// Bounds on a call. A call that meets one throws Stopped.
struct Limits {
  /// When to give up. One deadline can span several calls.
  std::optional<std::chrono::steady_clock::time_point> deadline;
  /// The most resident memory for the whole process. 0 follows the machine and its cgroup.
  std::uint64_t memory_bytes = 0;
  /// The most nodes that a search may find; for a forced engine, BDD nodes or SAT variables. 0 sets no bound.
  std::uint64_t max_nodes = 0;
  /// The call stops soon after this turns true. Any thread or a signal handler may set it.
  const std::atomic<bool>* cancel = nullptr;
  /// Called as each phase begins and up to 50 times a second, from any thread of the call but never from two at once.
  /// An exception that it throws ends the call and reaches the caller.
  std::function<void(const Progress&)> progress;
  /// For the library's own tests, which lower its thresholds.
  const detail::Tuning* tuning = nullptr;
};

/// The wall-clock time of one phase.
struct PhaseTime {
  std::string phase;   ///< Its name, as in Progress.
  double seconds = 0;  ///< How long it took.
};

/// What a search did.
struct Statistics {
  std::uint64_t nodes = 0;        ///< Distinct nodes found.
  std::uint64_t expanded = 0;     ///< Nodes expanded by this call: fewer than `nodes` after a resume or a stop.
  std::uint64_t edges = 0;        ///< Children generated.
  std::uint64_t dominated = 0;    ///< Children that equalled a known node.
  std::uint64_t failures = 0;     ///< Nodes with no child.
  std::uint64_t pruned = 0;       ///< Nodes that lead to no solution.
  std::uint64_t states = 0;       ///< States of the result.
  std::uint64_t transitions = 0;  ///< Edges of the result.
  unsigned threads = 0;           ///< Threads that the search could use.
  std::string store;              ///< The dominance store that ran.
  std::uint64_t store_bytes = 0;  ///< The memory of that store when the search ended.
  double collision_chance = 0;    ///< The chance that a lossy store merged two nodes; 0 for an exact one.
  std::uint64_t peak_bytes = 0;   ///< The peak resident memory of the process.
  std::vector<PhaseTime> phases;  ///< In the order in which they began.
  /// The engine that answered: `explicit`, `sat`, `bdd` or `pdr`. The counts are those of the explicit search.
  std::string engine = "explicit";
  std::vector<std::string> passes{};  ///< The optional passes that changed something.
  std::uint64_t bounded = 0;          ///< Children dropped because a bound showed them dead or too costly.
  std::uint64_t subsumed = 0;         ///< Nodes dropped because another could follow all their runs.
  std::uint64_t symmetric = 0;        ///< Children that a symmetry replaced by their representative.
  /// From plan(), until it has the best plan: a cost that no plan can beat, or with no cost such a goal time.
  std::optional<std::int64_t> bound{};
  /// The name of a rule of dominance from a plug-in, if the answer rests on one.
  std::string unproved_dominance{};
};

}  // namespace stcsp

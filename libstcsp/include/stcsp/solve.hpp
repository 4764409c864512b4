/// @file
/// Solving: all solutions, one solution, or the reason why there is none.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "stcsp/automaton.hpp"
#include "stcsp/export.h"
#include "stcsp/limits.hpp"
#include "stcsp/model.hpp"
#include "stcsp/store.hpp"

namespace stcsp {

/// A method for the questions that need no automaton. All give the same verdicts, counts and goal times.
enum class Engine {
  Auto,      ///< The explicit search, and the others beside it once it runs long. They add up to three threads.
  Explicit,  ///< Visits the nodes one by one.
  Sat,       ///< A SAT solver over a growing horizon, for one solution.
  Bdd,       ///< Sets of nodes as binary decision diagrams.
  Pdr,       ///< Property-directed reachability and induction, which prove that there is no solution.
};

/// The engine with this name: `auto`, `explicit`, `sat`, `bdd` or `pdr`.
STCSP_API std::optional<Engine> engine_named(std::string_view name);

struct DominanceType;
struct Witness;

/// A host's lower bound for plan(). It gets the value of each variable at some time before the goal time, or at it.
/// It returns what every plan with these values must still cost from that time on, or none if no plan has them. With
/// `maximize` it is the most that a plan can still gain, and with no cost the fewest steps to the goal time.
/// Threads call it at once. It is not checked, so a bound that is too strong can lose the best plan.
using HostBound = std::function<std::optional<Value>(std::span<const Value> values)>;

/// How to search. No option changes the solutions, except the choice of a lossy store.
struct Options {
  /// The size of a task arena of the call's own. 0 runs in the arena that the caller is in.
  /// oneTBB gives an arena no more threads than cores unless the process has raised that cap.
  unsigned threads = 0;
  /// Prefix-k consistency: a node is made only if it can go on for `prefix - 1` more time points.
  unsigned prefix = 1;
  /// The dominance store; with none, `auto` picks an exact one.
  std::optional<StoreType> store;
  /// When false, solve() finds the verdict and the automaton's size, and spends no memory on labels.
  bool build_automaton = true;
  /// Where solve() saves its search: every `checkpoint_seconds`, at a limit, and when it is whole. Empty for nowhere.
  std::string checkpoint_file;
  /// The time between two checkpoints.
  double checkpoint_seconds = 600;
  /// A checkpoint of the same model for solve() to go on from. Empty to start afresh.
  /// A predicate() is compared on a sample of its arguments, so do not count on a refusal after you change one.
  std::string resume_file;
  /// Bounds on the call.
  Limits limits;
  /// Names from optional_passes() that must not run.
  std::vector<std::string> disabled_passes{};
  /// Receives a line about what the call does unasked, as when it searches again for a checkpoint of an older release.
  std::function<void(const std::string&)> notice{};
  /// What answers exists(), plan(), explain(), control() and count_values().
  /// A call throws InputError if the engine cannot answer it; only the explicit search builds an automaton.
  Engine engine = Engine::Auto;
  /// Under Engine::Auto, takes the answer of whichever engine finishes first. The verdict, goal time and cost stay the
  /// same, but a trace or strategy may then differ between runs.
  bool first_answer = false;
  /// When false, exists() and plan() may return a trace with no loop. It reaches the goal time, and is proved to go on
  /// for ever. That spares them a loop that is too long to walk, as of a 32-bit counter.
  bool needs_loop = true;
  /// For plan(), beside the bounds that it finds itself. It is not used if a goal reads a later value, or if the cost
  /// reads more than one step ahead. If the cost may be negative, only its "none" is used.
  HostBound bound{};
  /// Hears of each plan that plan() finds before it has proved one the best. Each is better than the one before.
  std::function<void(const Witness&)> better_plan{};
  /// A rule of dominance from a plug-in, in place of those that the solver proves. See dominance.hpp.
  std::shared_ptr<const DominanceType> dominance{};
};

/// What solve() found.
struct Result {
  bool satisfiable = false;  ///< Whether there is a solution.
  Automaton automaton;       ///< Accepts exactly the solutions, if Options::build_automaton is set.
  Statistics statistics;     ///< What the search did.
};

/// Finds all solutions. The automaton is the same for every thread count and exact store. Throws Stopped at a limit.
STCSP_API Result solve(const Model& model, const Options& options = {});

/// The cost of a plan, as the exact fraction `total / steps`.
struct STCSP_API PlanCost {
  Value total = 0;          ///< The sum over the times before the goal time, or with no `until`, over the loop.
  std::uint64_t steps = 1;  ///< With no `until`, the length of the loop. Otherwise 1.
  unsigned places = 0;      ///< The decimal places by which `total` is scaled, as in Variable.

  /// The fraction as a JSON number, like `17` or `3.25`.
  [[nodiscard]] std::string text() const;
};

/// One solution, if there is any.
struct Witness {
  std::optional<Trace> trace;              ///< A solution; none if the model is unsatisfiable.
  std::optional<std::uint64_t> goal_time;  ///< From plan(): when the last `until` is met, if the model has one.
  Statistics statistics;                   ///< What the search did.
  std::optional<PlanCost> cost{};          ///< From plan(), if the model has a cost.
  bool maximized = false;                  ///< Whether that cost is the model's `maximize`.
  /// False in a plan for Options::better_plan. Then Statistics::bound says how far from the best it can be.
  bool optimal = true;
};

/// Stops at the first solution that it meets, and builds no automaton.
STCSP_API Witness exists(const Model& model, const Options& options = {});

/// Finds a solution whose last `until` is met as early as possible, and explores no deeper than that needs.
/// With a `minimize`, it finds the cheapest way to the goal instead, and of those the earliest; or with no `until`, a
/// loop of the least mean cost. `maximize` is the same for the greatest. Throws InputError for a cost with a recurring
/// goal and no `until`, and for one that is unbounded. Throws Stopped at a limit, even if it has some plan by then.
STCSP_API Witness plan(const Model& model, const Options& options = {});

/// The earliest time by which a finite run meets every `until`, leaving out the constraints that read later times.
/// If an unsatisfiable model has one, it only lacks a way to go on from its goal, such as an idle move.
/// None if there is no such run, if finding it takes more than about `most_edges` of search, and for a model that has
/// no `until`, or has a recurring goal or an `@` in an `until`.
STCSP_API std::optional<std::uint64_t> finite_goal_time(const Model& model, const Options& options = {},
                                                        std::uint64_t most_edges = UINT64_MAX);

/// What count_values() found for a model.
struct ValueCount {
  std::string count;      ///< In decimal.
  Statistics statistics;  ///< What the search did.
};

/// The exact number of combinations that the named variables or arrays take together, at any time of any solution.
/// It needs no automaton. Throws InputError for an unknown name.
STCSP_API ValueCount count_values(const Model& model, const std::vector<std::string>& names,
                                  const Options& options = {});

/// A constraint as it was written.
struct SourceConstraint {
  std::size_t index = 0;  ///< Its place among the model's constraints, from 0.
  std::size_t line = 0;   ///< Its first line, from 1; 0 if it was built in C++.
  std::string text;       ///< Its text, with the loop indices that were in force.
  std::string file{};     ///< The file that it stands in; empty if it was built in C++.
};

/// Constraints that have no solution together, and have one as soon as any is dropped. Empty for a satisfiable model.
STCSP_API std::vector<SourceConstraint> explain(const Model& model, const Options& options = {});

/// The library's version, like `1.2.3`.
STCSP_API const char* version();

}  // namespace stcsp

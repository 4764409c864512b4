/// @file
/// A model that is compiled once and asked for many plans.
///
///     const stcsp::Solver solver(model);
///     stcsp::PlanQuery query;
///     query.prices.push_back({.variable = 0, .rows = duals});
///     const stcsp::Witness cheapest = solver.plan(query);
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "stcsp/automaton.hpp"
#include "stcsp/export.h"
#include "stcsp/monitor.hpp"
#include "stcsp/solve.hpp"

namespace stcsp {

namespace detail {
class SolverData;
}

/// Keeps one variable within a range at one time, or out of it.
struct Restriction {
  std::uint64_t time = 0;    ///< When it holds, before or after the goal time.
  std::size_t variable = 0;  ///< A place in Solver::variables().
  Range values;              ///< The values that are allowed, or with `excluded` those that are not.
  bool excluded = false;     ///< Whether `values` are forbidden.
};

/// What each value of one variable costs at each time. Later times and other values cost 0.
struct Prices {
  std::size_t variable = 0;       ///< A place in Solver::variables().
  std::vector<Value> rows;        ///< A price for each value at time 0, then for each at time 1, and so on.
  std::optional<Range> values{};  ///< The values that a row covers; by default the variable's whole range.
};

/// What one call asks beside the model. All its times count from the plan's first row.
struct PlanQuery {
  /// A monitor from this solver's monitor(). The plan then starts with the monitor's next letter, and its goal time and
  /// cost count from there. If the goal was met earlier, both are 0.
  const Monitor* from = nullptr;
  /// The rows with which the plan begins. They count for its goal time and cost.
  std::vector<Letter> after{};
  /// All of them must hold.
  std::vector<Restriction> restrictions{};
  /// At most one table for each variable. Prices may be negative. They add to the model's cost, so they count at the
  /// times before the goal time. If the model has no `until`, it must have no cost, and all prices count.
  std::vector<Prices> prices{};
  /// The decimal places by which the prices are scaled.
  unsigned price_places = 0;
  /// Only a plan that is strictly better: in its cost, or with neither cost nor prices in its goal time.
  std::optional<Decimal> below{};
};

/// The query for a plan that begins with the rows of a CSV file; `-` is standard input. A variable that the model
/// defines from the others needs no column. Throws InputError.
STCSP_API PlanQuery load_history(const std::string& path, const Model& model, const Limits& limits = {});

/// How to compile a Solver.
struct SolverOptions {
  /// The passes, the prefix and the store. Its limits hold for the compiling only.
  Options search{};
  /// The most memory for the nodes and edges that are kept. A call that leaves more behind has them all dropped.
  std::uint64_t cache_bytes = std::uint64_t{256} << 20;
};

/// A compiled model, with the nodes, edges and bounds that its calls have found so far. A call makes only the nodes
/// that it needs, and its answer does not depend on earlier calls. Copies are cheap and share all that; so may threads.
class STCSP_API Solver {
 public:
  /// Compiles the model. Throws InputError where plan() would, and Stopped at a limit.
  explicit Solver(const Model& model, const SolverOptions& options = {});
  /// Plans within an automaton. Its goal is met on first reaching an accepting state. If it accepts every infinite
  /// run, it has no goal, like a model with no `until`.
  explicit Solver(const Automaton& automaton, const SolverOptions& options = {});
  /// A copy. Moving copies too, so a solver is always usable.
  Solver(const Solver& other) = default;
  /// Becomes a copy of `other`.
  Solver& operator=(const Solver& other) = default;
  ~Solver() = default;

  /// The variables of each row.
  [[nodiscard]] const std::vector<Variable>& variables() const;

  /// The best plan that fits the query, as by stcsp::plan(); no trace if there is none.
  /// Throws InputError for a query that does not fit the model or a cost that is unbounded, and Stopped at a limit.
  [[nodiscard]] Witness plan(const PlanQuery& query = {}, const Limits& limits = {}) const;
  /// The `count` best plans, best first, or all if there are fewer. No two have the same rows up to and including their
  /// goal time. With no `until`, the query must have prices, and no two have the same rows at the priced times.
  [[nodiscard]] std::vector<Witness> plans(std::size_t count, const PlanQuery& query = {},
                                           const Limits& limits = {}) const;

  /// A monitor before time 0, for PlanQuery::from. It also holds what the goal time and the cost depend on, which a
  /// Monitor that is made from the model does not.
  [[nodiscard]] Monitor monitor(const Limits& limits = {}) const;
  /// The memory of what is kept now.
  [[nodiscard]] std::uint64_t cached_bytes() const;

 private:
  std::shared_ptr<detail::SolverData> data_;
};

}  // namespace stcsp

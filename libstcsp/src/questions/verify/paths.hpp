// Searches and replays in the system of a model from FiniteRuns::model_of().
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "normalise/transition_system.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::detail {

using Path = std::vector<Letter>;

// The searches of one question. Each is a call of its own, under the same limits.
class Searches {
 public:
  // Leaves out the options that speak of the nodes or the plans of the caller's own model.
  explicit Searches(Options given);

  // Whether some path ends in a letter that breaks a claim, or with `deadlock` has a node with no child.
  // In the latter case can_state_deadlock() must hold.
  bool has_failure(const ModelData& model, bool deadlock);
  // A shortest such path. After a node with no child it has one more letter, which is no step.
  std::optional<Path> shortest_failure(const ModelData& model, bool deadlock);
  bool can_state_deadlock(const ModelData& model);
  // True only if the terms alone show that every node after time 0 has a child.
  bool never_gets_stuck(const ModelData& model);
  // A shortest path to a node with no child, by the explicit search alone.
  std::optional<Path> shortest_dead_end(const ModelData& model);

  struct Attempt {
    bool decided = false;
    std::optional<Path> path{};
  };
  // As shortest_failure() with no deadlock. Given a bound on the edges, only the explicit search runs.
  Attempt try_shortest_failure(const ModelData& model, std::uint64_t most_edges);

  // These two take any model with no cost.
  bool has_solution(const ModelData& model);
  // The same for every thread count. Each letter is cut to `width` values.
  std::optional<Trace> find_solution(const ModelData& model, std::size_t width);

  Options options;
  Budget budget;          // for the work between the searches
  Statistics statistics;  // their sums

 private:
  std::optional<Path> ask_engines(const ModelData& model, bool deadlock, bool shortest);
  void add(const Statistics& search);
};

// Follows a path for as long as it keeps the constraints and the claims.
class Replay {
 public:
  Replay(const ModelData& model, std::span<const Letter> path, Budget& budget);

  [[nodiscard]] std::size_t letters_taken() const { return taken_; }
  // Whether no letter at all can follow those.
  bool is_stuck() &&;

 private:
  Budget& budget_;
  TransitionSystem system_;
  std::vector<Value> node_;
  std::size_t taken_ = 0;
};

}  // namespace stcsp::detail

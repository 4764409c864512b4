// The paths that a call builds through the kept graph, and what their edges cost.
//
// The step sees a goal `goal_lag` edges after its time, and a cost `cost_lag` edges after its time. Prices and the
// rows that tell plans apart end at the goal time itself. So a path guesses that time. Its *phase* is 0 before it, and
// then counts the edges taken since. A wrong guess dies, because the edge that sees the goal must come at just the
// right phase. In the last phase every cost that counts has been seen, and the path is *whole*.
#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>
#include <limits>
#include <vector>

#include "questions/reuse/ways_on.hpp"
#include "support/grow.hpp"

namespace stcsp::detail::reuse {

inline constexpr std::uint32_t kNoPath = std::numeric_limits<std::uint32_t>::max();

struct Path {
  Value cost = 0;
  std::uint32_t length = 0;
  std::uint32_t node = 0;
  std::uint32_t parent = kNoPath;
  std::uint32_t label = 0;  // of its last edge
  std::uint32_t phase = 0;
  std::uint32_t letter = kNoPath;  // in PathTree::letters, unless that edge reads its cheapest letter
};

// The cheaper plan is the better one, and then the earlier.
struct PathRank {
  Value cost = 0;
  std::uint64_t length = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): the 0 is in the code that the compiler writes
  friend auto operator<=>(const PathRank&, const PathRank&) = default;
};

struct PathTree {
  std::vector<Path> paths;
  std::vector<Letter> letters;

  void make_room(std::size_t more, Budget& budget) {
    if (more >= kNoPath - paths.size()) throw Stopped(StopReason::NodeLimit, "the search has run out of node ids");
    detail::make_room(paths, more, &budget);
  }
  std::uint32_t add(const Path& path, Budget& budget) {
    make_room(1, budget);
    paths.push_back(path);
    return static_cast<std::uint32_t>(paths.size() - 1);
  }
};

struct PathRules {
  bool has_goal = false;  // if not, a path is whole after the priced times, and has phase 0 throughout
  std::uint32_t goal_lag = 0;
  std::uint32_t cost_lag = 0;
  std::uint32_t past_costs = 0;  // this many first edges bear the costs of times before the plan
  Value cost_factor = 0;         // for the last variable of a label; 0 if that is no cost
  bool negative_costs = false;

  [[nodiscard]] std::uint32_t last_phase() const { return has_goal ? std::max(goal_lag + 1, cost_lag) : 0; }
  // Whether the edges into this phase are those to nodes that owe no goal.
  [[nodiscard]] bool sees_goal(std::uint32_t phase) const { return phase > goal_lag; }
  // The model's cost on an edge at `time` into `phase`.
  [[nodiscard]] Value cost(const KeptGraph& graph, std::uint32_t label, std::size_t time, std::uint32_t phase) const {
    if (cost_factor == 0 || time < past_costs || phase > cost_lag) return 0;
    return scale_cost(graph.step().layout.variables.back().min.read(graph.label(label)), cost_factor);
  }
  // Calls `visit` with each phase that can follow `phase`.
  template <class Visit>
  void for_each_next_phase(std::uint32_t phase, const Visit& visit) const {
    if (phase == 0) visit(phase);
    if (phase < last_phase()) visit(phase + 1);
  }
};

}  // namespace stcsp::detail::reuse

// The graph of a system's actions on some of its registers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "reduce/bounds/actions.hpp"

namespace stcsp::detail {

struct Projection {
  struct Edge {
    std::uint32_t source;
    std::uint32_t label;
  };
  struct Label {
    std::uint32_t group;
    Weight extra;  // of the parts of the cost that the projection sees
  };
  // Actions that the pattern cannot tell apart.
  struct Group {
    std::vector<std::uint32_t> actions;
    bool loops = false;  // whether one may leave the state as it is; with a goal, such edges are not kept
  };
  // This label and its group have no action, and cost nothing. See `add_slack` in projection.cpp.
  static constexpr std::uint32_t kSlack = 0;

  [[nodiscard]] std::size_t size() const { return goals.size(); }
  [[nodiscard]] std::span<const Edge> edges_into(std::size_t state) const {
    return std::span(edges).subspan(first_edge[state], first_edge[state + 1] - first_edge[state]);
  }
  // Of one pass over the graph, in about nanoseconds.
  [[nodiscard]] std::uint64_t work() const { return 20 * size() + 4 * edges.size() + 3 * actions; }

  Pattern pattern;
  std::vector<bool> goals;  // for each state; if the system has no goal, those from which a path goes on for ever
  std::vector<std::uint32_t> first_edge;
  std::vector<Edge> edges;  // by target
  std::vector<Label> labels;
  std::vector<Group> groups;
  std::size_t actions = 0;                // in all groups
  std::vector<std::uint32_t> cost_parts;  // those that it sees
};

// Numbers the states of a pattern.
class StateNumbers {
 public:
  StateNumbers(const Pattern& pattern, const TransitionSystem& system);

  [[nodiscard]] std::size_t of_key(const std::uint64_t* key, const Step& step) const;
  [[nodiscard]] Value value(std::size_t state, std::size_t place) const {
    return ranges[place].min + static_cast<Value>(state % strides[place + 1] / strides[place]);
  }

  const Pattern& pattern;
  std::vector<Range> ranges;
  std::vector<std::size_t> strides{1};  // the last is the number of states
};

// How many states the pattern has.
double count_states(const Pattern& pattern, const TransitionSystem& system);

// None if that takes more than `most_work`. Either way its work is added to `program.work`.
std::optional<Projection> project(const Pattern& pattern, const TransitionSystem& system, const ActionSystem& actions,
                                  std::uint64_t most_work, RangeProgram& program, Budget& budget);

}  // namespace stcsp::detail

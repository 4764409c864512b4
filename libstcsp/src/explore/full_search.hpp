// A search for all nodes. Search is the faster, OrderedSearch takes far less memory, and PlannedSearch picks.
#pragma once

#include <chrono>
#include <optional>

#include "explore/search_graph.hpp"

namespace stcsp::detail {

class FullSearch {
 public:
  using Clock = std::chrono::steady_clock;

  virtual ~FullSearch() = default;

  // Begins at the step's initial node.
  virtual void start() = 0;
  // Returns true once all nodes are expanded, or false soon after `pause`; then it can be called again.
  virtual bool run(std::optional<Clock::time_point> pause) = 0;

  // These are for when no run() is under way, which may have ended in an exception.
  [[nodiscard]] virtual const NodeSet& nodes() const = 0;
  virtual void describe(Statistics& statistics) const = 0;

  // Hands the finished search over.
  [[nodiscard]] virtual SearchGraph into_graph() && = 0;
};

}  // namespace stcsp::detail

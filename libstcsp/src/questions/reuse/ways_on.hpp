// Whether a solution goes on from a node, within the restrictions that are still to come.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <unordered_set>
#include <vector>

#include "questions/reuse/conditions.hpp"
#include "questions/reuse/kept_bounds.hpp"
#include "questions/reuse/kept_graph.hpp"

namespace stcsp::detail::reuse {

// What all parts of one call to a solver work with.
struct QueryCall {
  KeptGraph& graph;
  KeptBounds& bounds;
  const Conditions& conditions;
  const Options& options;
  Budget& budget;
  Statistics& statistics;

  // The node, which is expanded if it was not.
  [[nodiscard]] const KeptNode& expanded(std::uint32_t id) const {
    if (!graph.node(id).expanded()) graph.expand({&id, 1}, budget, statistics);
    return graph.node(id);
  }
};

struct WayOn {
  std::vector<std::uint32_t> labels;  // up to the last restriction
  const Trace* rest = nullptr;        // in the graph; its letters may end with the cost
};

// The answer for a node and a time depends on nothing else.
class WaysOn {
 public:
  explicit WaysOn(const QueryCall& call);
  ~WaysOn();

  std::optional<WayOn> from(std::uint32_t node, std::size_t time);

 private:
  struct Lassos;

  const Trace* unrestricted(std::uint32_t node);

  const QueryCall& call_;
  std::unordered_set<std::uint64_t> dead_;  // a time and a node in each
  std::unique_ptr<Lassos> lassos_;
};

}  // namespace stcsp::detail::reuse

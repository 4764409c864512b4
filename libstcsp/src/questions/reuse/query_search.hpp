// Answers one query: layer by layer while the query says something, and then by the model's cost alone.
#pragma once

#include <cstddef>
#include <vector>

#include "questions/reuse/compiled_model.hpp"
#include "questions/reuse/layers.hpp"
#include "questions/reuse/open_end.hpp"
#include "questions/reuse/unrolled_graph.hpp"

namespace stcsp::detail::reuse {

// One call's working memory for one graph, which the next call may use again unless this one throws.
struct QueryMemory {
  explicit QueryMemory(const KeptGraph&) {}
  [[nodiscard]] std::size_t bytes() const;

  PathTree tree;
  UnrolledGraph unrolled;
  Layers layers;
  PathsByNode table;
};

// Up to `count` plans, best first, without their statistics. A monitor must be one of the model's own.
std::vector<Witness> find_plans(const CompiledModel& compiled, const PlanQuery& query, std::size_t count,
                                KeptGraph& graph, KeptBounds& bounds, QueryMemory& memory, Budget& budget,
                                Statistics& statistics);

}  // namespace stcsp::detail::reuse

// A small graph, unrolled over the priced times.
//
// A host that brings new prices thousands of times mostly has a small model, where the layers spend more on finding
// their nodes and edges than on adding prices. Those are the same under all prices, so they are listed once. A call is
// then one pass over an array of edges, and it makes paths only for the ends that it needs.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "questions/reuse/best_path.hpp"

namespace stcsp::detail::reuse {

class UnrolledGraph {
 public:
  // As Layers::run(), from one path of no length. It returns none, and has done nothing, unless the query has prices
  // and the unrolled graph is small. That depends on no earlier call.
  std::optional<std::vector<std::uint32_t>> run(std::uint32_t start, std::size_t length, PathTree& tree,
                                                const PathRules& rules, const QueryCall& call, BestPath& best);
  [[nodiscard]] std::size_t bytes() const {
    return vertices_.size() * (sizeof(Vertex) + sizeof(Value)) + arcs_.size() * sizeof(Arc) +
           slots_.size() * (sizeof(Slot) + sizeof(Value));
  }

 private:
  struct Vertex {
    std::uint32_t node = 0;
    std::uint32_t time = 0;
    std::uint32_t phase = 0;
    std::uint32_t first_arc = 0;  // of those into it
  };
  struct Arc {
    std::uint32_t from = 0;
    std::uint32_t to = 0;
    std::uint32_t slot = 0;
  };
  // The arcs with one label, time and phase, which have one price.
  struct Slot {
    const std::uint64_t* words = nullptr;
    std::uint32_t label = 0;
    std::uint32_t time = 0;
    std::uint32_t phase = 0;
  };

  bool unroll(const PathRules& rules, const QueryCall& call);
  bool price_slots(const PathRules& rules, const QueryCall& call);
  std::uint32_t path_to(std::uint32_t vertex, std::uint32_t start, PathTree& tree, Budget& budget) const;

  Path shape_{.length = kNoPath};  // the node and phase of the start, and the length, that it is unrolled for
  std::size_t most_arcs_ = 0;
  bool small_ = false;
  std::vector<Vertex> vertices_;
  std::vector<Arc> arcs_;  // by target
  std::vector<Slot> slots_;
  std::vector<std::uint32_t> ends_;  // the vertices of whole paths, and those of the last layer
  std::vector<Value> cells_;
  std::vector<Value> prices_;  // for each slot
  std::vector<Value> costs_;   // for each vertex
  std::vector<std::pair<Value, std::uint32_t>> whole_;
};

}  // namespace stcsp::detail::reuse

#include "explore/search_graph.hpp"

#include <utility>

#include "support/parallel.hpp"

namespace stcsp::detail {

SearchGraph::SearchGraph(std::vector<const EdgeBlock*> blocks, std::size_t id_bound, Budget& budget)
    : blocks_(std::move(blocks)), places_(id_bound, budget), kinds_(id_bound, budget) {
  constexpr std::size_t kSmallGraph = std::size_t{1} << 14;
  for (const EdgeBlock* block : blocks_) targets_.push_back(block->targets.data());
  parallel_for(blocks_.size(), id_bound < kSmallGraph ? blocks_.size() + 1 : 1, budget,
               [&](std::size_t begin, std::size_t end) {
                 for (std::size_t block = begin; block < end; ++block) {
                   std::uint32_t first = 0;
                   for (const ExpandedNode& node : blocks_[block]->nodes) {
                     places_[node.id] = {static_cast<std::uint32_t>(block), first, node.degree()};
                     kinds_[node.id] = node.accepting() ? NodeKind::Accepting : NodeKind::Owing;
                     first += node.degree();
                   }
                 }
               });
}

}  // namespace stcsp::detail

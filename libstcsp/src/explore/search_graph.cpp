#include "explore/search_graph.hpp"

#include <algorithm>
#include <atomic>
#include <utility>

#include "support/shared_buffer.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kSmallGraph = std::size_t{1} << 14;

}  // namespace

SearchGraph::SearchGraph(std::vector<EdgeBlock> blocks, std::size_t id_bound, Budget& budget)
    : blocks_(std::move(blocks)),
      places_(shared_buffer<Place>(id_bound, budget)),
      kinds_(shared_buffer<NodeKind>(id_bound, budget)),
      id_bound_(id_bound) {
  for (const EdgeBlock& block : blocks_) {
    targets_.push_back(block.targets.data());
    unreleased_.push_back(block.nodes.size());
    edge_count_ += block.edges;
  }
  const std::size_t grain = id_bound < kSmallGraph ? blocks_.size() + 1 : 1;
  std::atomic<bool> has_dead_end{false};
  parallel_for(blocks_.size(), grain, budget, [&](std::size_t begin, std::size_t end) {
    for (std::size_t block = begin; block < end; ++block) {
      std::uint32_t first = 0;
      for (const ExpandedNode& node : std::exchange(blocks_[block].nodes, {})) {
        if (node.degree() == 0 && !has_dead_end) has_dead_end = true;
        places_[node.id] = {static_cast<std::uint32_t>(block), first, node.degree()};
        kinds_[node.id] = node.accepting() ? NodeKind::Accepting : NodeKind::Owing;
        first += node.degree();
      }
    }
  });
  has_dead_end_ = has_dead_end;
}

SearchGraph::SearchGraph(std::unique_ptr<BlockLog> log, Buffer<NodeKind> kinds, std::uint64_t edge_count,
                         bool has_dead_end)
    : kinds_(std::move(kinds)),
      edge_count_(edge_count),
      id_bound_(log->blocks.item_count()),
      has_dead_end_(has_dead_end),
      log_(std::move(log)),
      unpackers_(worker_count()) {}

BlockLogReader& SearchGraph::own_reader(Budget& budget) const {
  std::unique_ptr<BlockLogReader>& reader = unpackers_[worker_index()].reader;
  if (!reader) reader = std::make_unique<BlockLogReader>(*log_, id_bound_, budget);
  return *reader;
}

const StateRun& SearchGraph::unpack(std::span<const NodeId> nodes, Budget& budget) const {
  StateRun& run = unpackers_[worker_index()].run;
  own_reader(budget).load(nodes, run);
  return run;
}

void SearchGraph::prefetch_edges(std::span<const NodeId> nodes, std::size_t place) const {
  if (place + 2 * kNodesAhead >= nodes.size()) return;
  prefetch_successors(nodes[place + 2 * kNodesAhead]);
  const Place& far = places_[nodes[place + 2 * kNodesAhead]];
  const Place& near = places_[nodes[place + kNodesAhead]];
  if (far.degree != 0) blocks_[far.block].labels.prefetch_own(far.first, far.degree);
  if (near.degree != 0) blocks_[near.block].labels.prefetch_row(near.first);
}

void SearchGraph::load(std::span<const NodeId> nodes, StateRun& run, Budget& budget) const {
  if (log_) return own_reader(budget).load(nodes, run);
  run.first_edge.resize(nodes.size() + 1);
  std::uint64_t edges = run.first_edge[0] = 0;
  for (std::size_t place = 0; place < nodes.size(); ++place)
    run.first_edge[place + 1] = edges += places_[nodes[place]].degree;
  run.resize_edges(edges, budget);
  const std::size_t words = run.layout->words;
  // Nodes that follow one another in a block are copied together.
  for (std::size_t begin = 0, end = 1; begin < nodes.size(); begin = end++) {
    prefetch_edges(nodes, begin);
    const Place& from = places_[nodes[begin]];
    const std::size_t to = run.first_edge[begin];
    while (end < nodes.size() && places_[nodes[end]].block == from.block &&
           places_[nodes[end]].first == from.first + (run.first_edge[end] - to)) {
      ++end;
    }
    const std::size_t count = run.first_edge[end] - to;
    std::copy_n(targets_[from.block] + from.first, count, run.targets.data() + to);
    blocks_[from.block].labels.read(from.first, count, words, run.labels.data() + to * words);
  }
}

void SearchGraph::release(std::span<const NodeId> nodes) {
  if (log_) return;
  for (std::size_t begin = 0, end = 1; begin < nodes.size(); begin = end++) {
    const std::uint32_t block = places_[nodes[begin]].block;
    while (end < nodes.size() && places_[nodes[end]].block == block) ++end;
    // The thread that frees a block must come after all that read it.
    if (std::atomic_ref(unreleased_[block]).fetch_sub(end - begin, std::memory_order_acq_rel) == end - begin) {
      blocks_[block].free_edges();
    }
  }
}

void SearchGraph::free_edges(Budget& budget) {
  constexpr std::size_t kBlocksPerTask = 4;
  parallel_for(blocks_.size(), id_bound() < kSmallGraph ? blocks_.size() + 1 : kBlocksPerTask, budget,
               [&](std::size_t begin, std::size_t end) {
                 for (std::size_t block = begin; block < end; ++block) blocks_[block].free_edges();
               });
}

}  // namespace stcsp::detail

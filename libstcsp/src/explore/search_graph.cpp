#include "explore/search_graph.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <utility>

#include "explore/reexpansion.hpp"
#include "support/shared_buffer.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kSmallGraph = std::size_t{1} << 14;

}  // namespace

// A store turns keys into ids, so the way back needs a table.
class SearchGraph::Expander {
 public:
  Expander(std::unique_ptr<NodeSet> nodes, const Step& step, Budget& budget)
      : step_(step),
        nodes_(std::move(nodes)),
        keys_(nodes_->id_bound() * step.key_words, budget),
        workers_(worker_count()) {
    Ticker ticker(budget);
    nodes_->store().for_each([&](const std::uint64_t* key, NodeId id) {
      ticker.tick();
      std::copy_n(key, step.key_words, &keys_[id * step.key_words]);
    });
  }

  StateRun& own_run() { return workers_[worker_index()].run; }

  void expand(std::span<const NodeId> nodes, StateRun& run, Budget& budget) {
    const unsigned index = worker_index();
    Worker& worker = workers_[index];
    if (!worker.stepper) worker.stepper = make_stepper(step_, budget);
    const std::size_t words = step_.key_words;
    worker.keys.resize(nodes.size() * words);
    for (std::size_t place = 0; place < nodes.size(); ++place) {
      for (std::size_t word = 0; word < words; ++word)
        worker.keys[place * words + word] = keys_[nodes[place] * words + word];
    }
    const auto look_up = [&](const std::uint64_t* keys, std::size_t count, std::uint64_t* targets) {
      nodes_->find(index, keys, count, worker.ids.data());
      std::copy_n(worker.ids.begin(), count, targets);
    };
    expand_again(step_, *worker.stepper, worker.keys, std::cref(look_up), run, budget);
  }

 private:
  struct Worker {
    StateRun run;
    std::unique_ptr<Stepper> stepper;
    std::vector<std::uint64_t> keys;
    std::array<NodeId, kMaxChildren> ids{};
  };

  const Step& step_;
  std::unique_ptr<NodeSet> nodes_;
  Buffer<std::uint64_t> keys_;  // by id
  std::vector<Worker> workers_;
};

SearchGraph::SearchGraph(std::vector<EdgeBlock> blocks, std::size_t id_bound, Budget& budget)
    : blocks_(std::move(blocks)),
      places_(shared_buffer<Place>(id_bound, budget)),
      kinds_(shared_buffer<NodeKind>(id_bound, budget)) {
  index(budget);
}

SearchGraph::SearchGraph(std::vector<EdgeBlock> blocks, std::unique_ptr<NodeSet> nodes, const Step& step,
                         Budget& budget)
    : blocks_(std::move(blocks)), kinds_(nodes->id_bound(), budget) {
  index(budget);
  expander_ = std::make_unique<Expander>(std::move(nodes), step, budget);
}

SearchGraph::SearchGraph(SearchGraph&& other) noexcept = default;
SearchGraph::~SearchGraph() = default;

void SearchGraph::index(Budget& budget) {
  for (const EdgeBlock& block : blocks_) {
    targets_.push_back(block.targets.data());
    unreleased_.push_back(block.nodes.size());
    edge_count_ += block.edges;
  }
  const std::size_t grain = id_bound() < kSmallGraph ? blocks_.size() + 1 : 1;
  parallel_for(blocks_.size(), grain, budget, [&](std::size_t begin, std::size_t end) {
    for (std::size_t block = begin; block < end; ++block) {
      std::uint32_t first = 0;
      for (const ExpandedNode& node : std::exchange(blocks_[block].nodes, {})) {
        if (!places_.empty()) places_[node.id] = {static_cast<std::uint32_t>(block), first, node.degree()};
        kinds_[node.id] = node.accepting() ? NodeKind::Accepting : NodeKind::Owing;
        first += node.degree();
      }
    }
  });
}

const StateRun& SearchGraph::expand(std::span<const NodeId> nodes, Budget& budget) const {
  StateRun& run = expander_->own_run();
  expander_->expand(nodes, run, budget);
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
  if (expander_) return expander_->expand(nodes, run, budget);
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
  if (expander_) return;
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

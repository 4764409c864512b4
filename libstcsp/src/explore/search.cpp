#include "explore/search.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "support/memory_room.hpp"

namespace stcsp::detail {
namespace {

// Less work than this is done sooner than another thread could take it over. The more tasks run, the more is asked
// of a new one, so that a narrow search is not cut into batches too small for the step.
constexpr std::uint64_t kFewestSharedEdges = 256;
// A task beyond the cores runs only by taking turns with another, which pays for nothing but a wide search.
constexpr std::uint64_t kFewestEdgesBeyondCores = 1 << 12;
constexpr std::size_t kMostUnstartedTasks = 1;
// The memory of fewer nodes is freed sooner than another thread could begin.
constexpr std::uint64_t kFewNodes = 1 << 16;

}  // namespace

Search::Search(const Step& step, const std::optional<StoreType>& store, Budget& budget)
    : step_(step),
      budget_(budget),
      cores_(core_count()),
      expanders_(worker_count()),
      nodes_(std::make_unique<NodeSet>(step, store, worker_count(), budget)) {}

void Search::start() {
  nodes_->restore(step_.initial_key.data(), &kRootNode, 1);
  paused_.emplace_back(step_.key_words).push(kRootNode, step_.initial_key.data());
}

bool Search::run(std::optional<Clock::time_point> pause) {
  if (paused_.empty()) return true;
  std::vector<Frontier> frontiers = std::exchange(paused_, {});
  tasks_ = 1;
  unstarted_ = 0;
  TaskGroup tasks;
  tasks.run_and_wait([&] {
    for (Frontier& frontier : std::span(frontiers).subspan(1)) spawn(std::move(frontier), tasks, pause);
    work(frontiers[0], tasks, pause);
  });
  return paused_.empty();
}

void Search::spawn(Frontier frontier, TaskGroup& tasks, std::optional<Clock::time_point> pause) {
  ++tasks_;
  ++unstarted_;
  tasks.spawn([this, &tasks, pause, own = std::make_shared<Frontier>(std::move(frontier))] {
    --unstarted_;
    work(*own, tasks, pause);
  });
}

// A task that nobody has taken yet shows that the threads which seem idle have no core to run on.
bool Search::worth_sharing(std::size_t nodes, std::uint64_t degree) const {
  const std::size_t tasks = tasks_.load(std::memory_order_relaxed);
  const std::uint64_t fewest = std::max(tasks * kFewestSharedEdges, tasks < cores_ ? 0 : kFewestEdgesBeyondCores);
  return tasks < expanders_.size() && nodes / 2 * degree >= fewest &&
         unstarted_.load(std::memory_order_relaxed) < kMostUnstartedTasks;
}

void Search::work(Frontier& frontier, TaskGroup& tasks, std::optional<Clock::time_point> pause) {
  const unsigned worker = worker_index();
  if (!expanders_[worker]) {
    const auto threads_idle = [this] { return tasks_.load(std::memory_order_relaxed) < cores_; };
    expanders_[worker] = std::make_unique<NodeExpander>(step_, *nodes_, worker, budget_, threads_idle);
  }
  NodeExpander& expander = *expanders_[worker];
  NodeBatch batch;
  while (frontier.size() != 0 && !tasks.failed()) {
    frontier.pop(batch);
    expander.expand(batch, frontier);
    if (pause && frontier.size() != 0 && Clock::now() >= *pause) {
      const std::lock_guard lock(mutex_);
      paused_.push_back(std::move(frontier));
      break;
    }
    if (worth_sharing(frontier.size(), 1 + expander.edges / expander.expanded)) spawn(frontier.split(), tasks, pause);
  }
  --tasks_;
}

std::uint64_t Search::edge_bytes() const {
  std::uint64_t bytes = 0;
  for (const std::unique_ptr<NodeExpander>& expander : expanders_) {
    if (!expander) continue;
    for (const EdgeBlock& block : expander->log.blocks) {
      bytes += block.edge_bytes() / block.targets.size() * block.edges + block.nodes.size() * sizeof(ExpandedNode);
    }
  }
  return bytes;
}

SearchGraph Search::into_graph() && {
  std::vector<EdgeBlock> blocks;
  for (std::unique_ptr<NodeExpander>& expander : expanders_) {
    if (expander) std::ranges::move(expander->log.blocks, std::back_inserter(blocks));
    expander.reset();
  }
  const std::size_t id_bound = nodes_->id_bound();
  if (budget_.nodes() < kFewNodes) {
    nodes_.reset();
    return {std::move(blocks), id_bound, budget_};
  }
  std::optional<SearchGraph> graph;
  // Unless memory is short, the store is freed while the other threads index.
  if (memory_room(budget_) < 2 * nodes_->bytes()) nodes_.reset();
  TaskGroup tasks;
  tasks.run_and_wait([&] {
    tasks.spawn([&] { graph.emplace(std::move(blocks), id_bound, budget_); });
    nodes_.reset();
  });
  return std::move(*graph);  // NOLINT(bugprone-unchecked-optional-access): the task has run
}

void Search::describe(Statistics& statistics) const {
  nodes_->describe(statistics);
  statistics.expanded = statistics.edges = statistics.failures = 0;
  for (const std::unique_ptr<NodeExpander>& expander : expanders_) {
    if (!expander) continue;
    statistics.expanded += expander->expanded;
    statistics.edges += expander->edges;
    statistics.failures += expander->failures;
  }
}

}  // namespace stcsp::detail

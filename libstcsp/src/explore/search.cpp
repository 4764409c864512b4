#include "explore/search.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "support/assert.hpp"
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
      nodes_(std::make_unique<NodeSet>(step, store, worker_count(), budget)),
      earlier_(step.layout, budget) {}

void Search::start() {
  nodes_->restore(step_.initial_key.data(), &kRootNode, 1);
  paused_.emplace_back(step_.key_words).push(kRootNode, step_.initial_key.data());
}

void Search::start(EdgeLog done, Frontier waiting) {
  earlier_ = std::move(done);
  if (waiting.size() != 0) paused_.push_back(std::move(waiting));
}

bool Search::run(std::optional<Clock::time_point> pause) {
  if (keeps_edges() && nodes_->exact()) {
    if (fits_in_memory([&] { run_tasks(pause); })) return paused_.empty();
    drop_edges();
    find_frontier();
  }
  return run_tasks(pause);
}

bool Search::run_tasks(std::optional<Clock::time_point> pause) {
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
    expanders_[worker] = std::make_unique<NodeExpander>(step_, *nodes_, new_log(), worker, budget_, threads_idle);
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

std::vector<const EdgeBlock*> Search::blocks() const {
  std::vector<const EdgeBlock*> all;
  const auto add = [&](const EdgeLog& log) {
    for (const EdgeBlock& block : log.blocks) all.push_back(&block);
  };
  add(earlier_);
  for (const std::unique_ptr<NodeExpander>& expander : expanders_) {
    if (expander) add(expander->log);
  }
  return all;
}

// The edges give way a little before the limit, since the budget sees the memory only now and then.
EdgeLog Search::new_log() const {
  constexpr std::uint64_t kMostSpareBytes = std::uint64_t{256} << 20;
  EdgeLog log(step_.layout, budget_,
              nodes_->exact() ? std::min(kMostSpareBytes, budget_.limits().memory_bytes / 16) : 0);
  if (!keeps_edges()) log.drop_edges();
  return log;
}

void Search::gather_logs() {
  for (std::unique_ptr<NodeExpander>& expander : expanders_) {
    if (!expander) continue;
    std::vector<EdgeBlock>& blocks = expander->log.blocks;
    earlier_.blocks.reserve(earlier_.blocks.size() + blocks.size());
    std::ranges::move(blocks, std::back_inserter(earlier_.blocks));
    expanded_earlier_ += expander->expanded;
    expander.reset();
  }
}

void Search::drop_edges() {
  STCSP_ASSERT(nodes_->exact());
  earlier_.drop_edges();
  for (const std::unique_ptr<NodeExpander>& expander : expanders_) {
    if (expander) expander->log.drop_edges();
  }
  gather_logs();
}

// An exception loses the tasks' frontiers, but they held just the stored nodes that no log has.
void Search::find_frontier() {
  constexpr std::string_view kPause = "memory is short, so the search pauses to drop its edges";
  budget_.name_cause(kPause);
  paused_.clear();
  Buffer<bool> expanded(nodes_->id_bound(), budget_);
  for (const EdgeBlock& block : earlier_.blocks) {
    budget_.poll();
    for (const ExpandedNode& node : block.nodes) expanded[node.id] = true;
  }
  Frontier waiting(step_.key_words);
  std::uint64_t stored = 0;
  Ticker ticker(budget_);
  nodes_->store().for_each([&](const std::uint64_t* key, NodeId id) {
    ticker.tick();
    ++stored;
    if (!expanded[id]) waiting.push(id, key);
  });
  if (waiting.size() != 0) paused_.push_back(std::move(waiting));
  budget_.withdraw_cause(kPause);
  // A store that throws does not say how many keys it has added.
  budget_.count_nodes(stored - std::min(stored, budget_.nodes()), 0);
}

// With edges the later stages need no store, and without them they need it and a table of the keys.
bool Search::fits_only_without_edges(bool copied) const {
  constexpr std::uint64_t kNumberingBytes = 28;  // for each node: its status, its state, its degree and the like
  constexpr std::uint64_t kIndexBytes = 12;
  std::uint64_t edge_bytes = 0;
  for (const EdgeBlock& block : earlier_.blocks) edge_bytes += block.edge_bytes();
  const std::uint64_t room = memory_room(budget_);
  const std::uint64_t common = nodes_->id_bound() * kNumberingBytes + (copied ? edge_bytes : 0);
  return common + nodes_->id_bound() * kIndexBytes > room + nodes_->bytes() &&
         common + nodes_->id_bound() * step_.key_words * sizeof(std::uint64_t) <= room + edge_bytes;
}

SearchGraph Search::into_graph(bool copied) && {
  gather_logs();
  const bool few = budget_.nodes() < kFewNodes;
  if (!few && keeps_edges() && nodes_->exact() && fits_only_without_edges(copied)) drop_edges();
  if (!keeps_edges()) return {std::move(earlier_.blocks), std::move(nodes_), step_, budget_};
  const std::size_t id_bound = nodes_->id_bound();
  if (few) {
    nodes_.reset();
    return {std::move(earlier_.blocks), id_bound, budget_};
  }
  std::optional<SearchGraph> graph;
  // Unless memory is short, the store is freed while the other threads index.
  if (memory_room(budget_) < 2 * nodes_->bytes()) nodes_.reset();
  TaskGroup tasks;
  tasks.run_and_wait([&] {
    tasks.spawn([&] { graph.emplace(std::move(earlier_.blocks), id_bound, budget_); });
    nodes_.reset();
  });
  return std::move(*graph);  // NOLINT(bugprone-unchecked-optional-access): the task has run
}

void Search::describe(Statistics& statistics) const {
  nodes_->describe(statistics);
  statistics.expanded = expanded_earlier_;
  statistics.edges = statistics.failures = 0;
  for (const EdgeBlock& block : earlier_.blocks) {
    statistics.edges += block.edges;
    for (const ExpandedNode& node : block.nodes) statistics.failures += node.degree() == 0 ? 1 : 0;
  }
  for (const std::unique_ptr<NodeExpander>& expander : expanders_) {
    if (!expander) continue;
    statistics.expanded += expander->expanded;
    statistics.edges += expander->edges;
    statistics.failures += expander->failures;
  }
}

}  // namespace stcsp::detail

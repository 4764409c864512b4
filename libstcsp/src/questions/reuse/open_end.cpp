// Dijkstra's algorithm, which becomes A* once there are bounds. If costs may be negative it is Bellman and Ford's: the
// same loop with the shortest path first.
//
// A path is only ever replaced by a better one. So if it passes a node twice, the cycle between has a negative cost.
// The cost is then unbounded if some plan goes on from that node, and otherwise all that the node leads to is of no
// use.
#include "questions/reuse/open_end.hpp"

#include <algorithm>
#include <functional>
#include <tuple>
#include <unordered_set>
#include <utility>

namespace stcsp::detail::reuse {
namespace {

class OpenEndSearch {
 public:
  OpenEndSearch(PathTree& tree, PathsByNode& table, const PathRules& rules, const QueryCall& call, BestPath& best,
                std::shared_ptr<const Bounds> bounds)
      : tree_(tree),
        table_(table),
        rules_(rules),
        call_(call),
        best_(best),
        bounds_(std::move(bounds)),
        first_(tree.paths.size()) {
    table_.resize(rules.last_phase() + 1);
  }

  void start_from(const std::vector<std::uint32_t>& starts) {
    for (const std::uint32_t start : starts) reach(Path(tree_.paths[start]));
    open_reached();
  }

  // Returns false if it has paused, because it has made that many paths.
  bool run(std::uint64_t most_paths) {
    Ticker ticker(call_.budget);
    for (; !open_.empty(); ++turn_, ticker.tick()) {
      if (tree_.paths.size() - first_ >= most_paths) return false;
      std::ranges::pop_heap(open_, std::greater());
      const auto [rank, nearness, id] = open_.back();
      open_.pop_back();
      const Path path = tree_.paths[id];
      if (!rules_.negative_costs && !best_.beats(rank)) break;
      if (table_[path.phase][path.node] != id || is_useless(path)) continue;
      if (path.phase == rules_.last_phase()) {
        if (best_.offer(id) && !rules_.negative_costs) break;
        continue;
      }
      if (rules_.negative_costs && turn_ >= next_check_) {
        next_check_ = turn_ + path.length;
        if (has_cycle(id)) drop_all_after(path);
      }
      extend(path, id);
    }
    return true;
  }

 private:
  // The least rank, the steps that are left at that rank, and the path.
  using Entry = std::tuple<PathRank, std::uint32_t, std::uint32_t>;

  // The step is fastest on many nodes at once, so those near the top of the heap come along.
  static constexpr std::size_t kExpandedAhead = 127;

  static std::uint64_t place_of(std::uint32_t phase, std::uint32_t node) { return std::uint64_t{phase} << 32 | node; }
  [[nodiscard]] bool is_useless(const Path& path) const {
    return !useless_.empty() && useless_.contains(place_of(path.phase, path.node));
  }

  void reach(const Path& path) {
    std::vector<std::uint32_t>& row = table_[path.phase];
    if (path.node >= row.size()) extend_within(row, call_.graph.node_count(), call_.budget, kNoPath);
    std::uint32_t& id = row[path.node];
    if (id >= first_ && id < tree_.paths.size()) {
      const Path& known = tree_.paths[id];
      const bool same_end = known.node == path.node && known.phase == path.phase;
      if (same_end && PathRank{known.cost, known.length} <= PathRank{path.cost, path.length}) return;
    }
    id = tree_.add(path, call_.budget);
    reached_.push_back(id);
  }

  void open_reached() {
    weights_.assign(reached_.size(), 0);
    if (bounds_) {
      std::vector<std::uint32_t> nodes;
      nodes.reserve(reached_.size());
      for (const std::uint32_t id : reached_) nodes.push_back(tree_.paths[id].node);
      const std::vector<std::uint64_t> keys = call_.graph.keys_of(nodes);
      for (std::size_t done = 0; done < nodes.size(); done += kMaxChildren) {
        bounds_->estimate(&keys[done * call_.graph.step().key_words], std::min(kMaxChildren, nodes.size() - done),
                          &weights_[done]);
      }
    }
    make_room(open_, reached_.size(), &call_.budget);
    for (std::size_t place = 0; place < reached_.size(); ++place) {
      const Path& path = tree_.paths[reached_[place]];
      const Weight weight = weights_[place];
      if (weight == kDeadEnd) {
        ++call_.statistics.bounded;
        continue;
      }
      PathRank rank = rules_.negative_costs ? PathRank{0, path.length} : best_.least_rank(path);
      rank.cost = add_costs(rank.cost, scale_cost(least_cost(weight), rules_.cost_factor));
      rank.length = std::max(rank.length, path.length + static_cast<std::uint64_t>(least_steps(weight)));
      open_.emplace_back(rank, static_cast<std::uint32_t>(rank.length - path.length), reached_[place]);
      std::ranges::push_heap(open_, std::greater());
    }
    reached_.clear();
  }

  void extend(const Path& path, std::uint32_t id) {
    const KeptNode& node = call_.graph.node(path.node);
    if (!node.expanded()) {
      std::vector<std::uint32_t> batch{path.node};
      for (const Entry& entry : std::span(open_).first(std::min(open_.size(), kExpandedAhead))) {
        const Path& other = tree_.paths[std::get<2>(entry)];
        const bool needed = other.phase != rules_.last_phase() && table_[other.phase][other.node] == std::get<2>(entry);
        if (needed && !call_.graph.node(other.node).expanded()) batch.push_back(other.node);
      }
      call_.graph.expand(batch, call_.budget, call_.statistics);
    }
    rules_.for_each_next_phase(path.phase, [&](std::uint32_t phase) {
      for (const KeptEdge& edge : node.edges(rules_.sees_goal(phase))) {
        const Value cost = add_costs(path.cost, rules_.cost(call_.graph, edge.label, path.length, phase));
        reach({cost, path.length + 1, edge.to, id, edge.label, phase});
      }
    });
    open_reached();
  }

  [[nodiscard]] bool has_cycle(std::uint32_t id) const {
    std::unordered_set<std::uint64_t> seen;
    for (; id != kNoPath && id >= first_; id = tree_.paths[id].parent) {
      if (!seen.insert(place_of(tree_.paths[id].phase, tree_.paths[id].node)).second) return true;
    }
    return false;
  }

  // The path has passed a negative cycle.
  void drop_all_after(const Path& start) {
    WaysOn ways(call_);
    useless_.insert(place_of(start.phase, start.node));
    Ticker ticker(call_.budget);
    for (std::vector<Path> ends{start}; !ends.empty(); ticker.tick()) {
      const Path end = ends.back();
      ends.pop_back();
      if (end.phase == rules_.last_phase() && ways.from(end.node, start.length)) {
        throw InputError("the cost is unbounded: a plan can repeat a cycle that improves it, and then reach the goal");
      }
      rules_.for_each_next_phase(end.phase, [&](std::uint32_t phase) {
        for (const KeptEdge& edge : call_.expanded(end.node).edges(rules_.sees_goal(phase))) {
          if (useless_.insert(place_of(phase, edge.to)).second) ends.push_back({.node = edge.to, .phase = phase});
        }
      });
    }
  }

  PathTree& tree_;
  PathsByNode& table_;
  const PathRules& rules_;
  const QueryCall& call_;
  BestPath& best_;
  std::shared_ptr<const Bounds> bounds_;  // may be null
  std::size_t first_;                     // of the paths that this search has made
  std::vector<Entry> open_;               // a heap
  std::vector<std::uint32_t> reached_;    // the paths that are still to go into it
  std::vector<Weight> weights_;
  std::size_t turn_ = 0;
  std::size_t next_check_ = 0;  // a check for a cycle takes as long as the path is, so checks lie that far apart
  std::unordered_set<std::uint64_t> useless_;
};

}  // namespace

void search_open_end(const std::vector<std::uint32_t>& starts, PathTree& tree, PathsByNode& table,
                     const PathRules& rules, const QueryCall& call, BestPath& best) {
  const std::size_t kept = tree.paths.size();
  std::optional<OpenEndSearch> search(std::in_place, tree, table, rules, call, best, nullptr);
  search->start_from(starts);
  // Where there are bounds, a search ends with the first path that `best` takes. So none that is dropped here is
  // needed.
  for (unsigned level = 0; !search->run(call.bounds.paths_before(level, call.budget)); ++level) {
    std::shared_ptr<const Bounds> bounds = call.bounds.at(level, call.budget);
    if (!bounds) continue;
    tree.paths.resize(kept);
    search.emplace(tree, table, rules, call, best, std::move(bounds)).start_from(starts);
  }
}

}  // namespace stcsp::detail::reuse

// Dijkstra's algorithm, or if costs may be negative, Bellman and Ford's: the same loop with the shortest path first.
//
// A path is only ever replaced by a better one. So if it passes a node twice, the cycle between has a negative cost.
// The cost is then unbounded if some plan goes on from that node, and otherwise all that the node leads to is of no
// use.
#include "questions/reuse/open_end.hpp"

#include <algorithm>
#include <functional>
#include <unordered_set>
#include <utility>

namespace stcsp::detail::reuse {
namespace {

class OpenEndSearch {
 public:
  OpenEndSearch(PathTree& tree, PathTable& table, const PathRules& rules, const QueryCall& call, BestPath& best)
      : tree_(tree), table_(table), rules_(rules), call_(call), best_(best), first_(tree.paths.size()) {
    table_.resize(rules.last_phase() + 1);
  }

  void run(const std::vector<std::uint32_t>& starts) {
    for (const std::uint32_t start : starts) reach(Path(tree_.paths[start]));
    std::ranges::make_heap(open_, std::greater());
    ordered_ = true;
    Ticker ticker(call_.budget);
    for (std::size_t turn = 1; !open_.empty(); ++turn, ticker.tick()) {
      std::ranges::pop_heap(open_, std::greater());
      const auto [rank, id] = open_.back();
      open_.pop_back();
      const Path path = tree_.paths[id];
      if (!rules_.negative_costs && !best_.beats(rank)) return;
      if (table_[path.phase][path.node] != id || is_useless(path)) continue;
      if (path.phase == rules_.last_phase()) {
        best_.offer(id);
        continue;
      }
      if (rules_.negative_costs && turn >= next_check_) {
        next_check_ = turn + path.length;
        if (has_cycle(id)) drop_all_after(path);
      }
      extend(path, id);
    }
  }

 private:
  using Entry = std::pair<PathRank, std::uint32_t>;

  // The step is fastest on many nodes at once, so those near the top of the heap come along.
  static constexpr std::size_t kExpandedAhead = 127;

  static std::uint64_t place_of(std::uint32_t phase, std::uint32_t node) { return std::uint64_t{phase} << 32 | node; }
  [[nodiscard]] bool is_useless(const Path& path) const {
    return !useless_.empty() && useless_.contains(place_of(path.phase, path.node));
  }

  void reach(const Path& path) {
    std::vector<std::uint32_t>& row = table_[path.phase];
    if (path.node >= row.size()) {
      reserve_more(row, call_.graph.node_count() - row.size(), call_.budget);
      row.resize(call_.graph.node_count(), kNoPath);
    }
    std::uint32_t& id = row[path.node];
    if (id >= first_ && id < tree_.paths.size()) {
      const Path& known = tree_.paths[id];
      const bool same_end = known.node == path.node && known.phase == path.phase;
      if (same_end && PathRank{known.cost, known.length} <= PathRank{path.cost, path.length}) return;
    }
    const PathRank rank = rules_.negative_costs ? PathRank{0, path.length} : best_.least_rank(path);
    id = tree_.add(path, call_.budget);
    reserve_more(open_, 1, call_.budget);
    open_.emplace_back(rank, id);
    if (ordered_) std::ranges::push_heap(open_, std::greater());
  }

  void extend(const Path& path, std::uint32_t id) {
    const KeptNode& node = call_.graph.node(path.node);
    if (!node.expanded()) {
      std::vector<std::uint32_t> batch{path.node};
      for (const Entry& entry : std::span(open_).first(std::min(open_.size(), kExpandedAhead))) {
        const Path& other = tree_.paths[entry.second];
        const bool needed = other.phase != rules_.last_phase() && table_[other.phase][other.node] == entry.second;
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
  PathTable& table_;
  const PathRules& rules_;
  const QueryCall& call_;
  BestPath& best_;
  std::size_t first_;        // of the paths that this search has made
  std::vector<Entry> open_;  // a heap, once `ordered_`
  bool ordered_ = false;
  std::size_t next_check_ = 0;  // a check for a cycle takes as long as the path is, so checks lie that far apart
  std::unordered_set<std::uint64_t> useless_;
};

}  // namespace

void search_open_end(const std::vector<std::uint32_t>& starts, PathTree& tree, PathTable& table, const PathRules& rules,
                     const QueryCall& call, BestPath& best) {
  OpenEndSearch(tree, table, rules, call, best).run(starts);
}

}  // namespace stcsp::detail::reuse

// GR(1) games (Piterman, Pnueli and Sa'ar 2006), by attractors. An attractor is all from which a player can force a set
// of nodes. It is found level by level, each level in parallel.
//
// For one guarantee the controller wins the attractor of that guarantee, then the nodes on which it can keep the play
// while an assumption stays false, then their attractor, and so on. What is left is a trap: there the opponent meets
// every assumption and avoids the guarantee. The trap and its attractor are lost, and the guarantees take turns on
// the rest until none leaves a trap. With no assumption this is the usual algorithm for Büchi games.
#include "questions/game/explicit/ranks.hpp"

#include <algorithm>
#include <atomic>
#include <utility>

#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

using NodeList = std::vector<StateId>;

StateId peek(StateId& cell) { return std::atomic_ref(cell).load(std::memory_order_relaxed); }
StateId count_up(StateId& cell) { return std::atomic_ref(cell).fetch_add(1, std::memory_order_relaxed) + 1; }
// True for the one caller that changes the cell.
bool change_to(StateId& cell, StateId value) {
  return std::atomic_ref(cell).exchange(value, std::memory_order_relaxed) != value;
}

class Ranker {
 public:
  Ranker(const Arena& arena, const GameGraph& graph, RankOptions options, Budget& budget)
      : arena_(arena), graph_(graph), options_(options), budget_(budget), lost_moves_(arena.nodes(), budget) {
    ranks_.lost = fresh();
    if (!options.only_guarantee.empty()) guarantees_ = {options.only_guarantee};
    ranks_.to_guarantee.resize(guarantees_.size());
    for (std::size_t count = options.for_opponent ? graph.assumptions.size() : 0; count > 0; --count) {
      ranks_.to_assumption.push_back(fresh());
    }
  }

  Ranks run() && {
    lose(nodes_where([&](StateId node) {
      if (!options_.forbidden.empty() && holds(options_.forbidden, node)) return true;
      return arena_.successors(node).empty() || (node == graph_.controller_broke && !options_.may_break_assumptions);
    }));
    const std::size_t guarantees = guarantees_.size();
    for (std::size_t guarantee = 0, settled = 0; settled < guarantees; guarantee = (guarantee + 1) % guarantees) {
      if (is_lost(graph_.initial) && options_.ends_once_start_is_lost) break;
      Buffer<StateId>& ranks = ranks_.to_guarantee[guarantee] = fresh();
      win(guarantees_[guarantee], ranks);
      NodeList trap = nodes_where([&](StateId node) { return ranks[node] == 0 && !is_lost(node); });
      settled = trap.empty() ? settled + 1 : 0;
      if (trap.empty()) continue;
      if (options_.for_opponent) rank_trap(trap, ranks);
      lose(std::move(trap));
    }
    return std::move(ranks_);
  }

 private:
  Buffer<StateId> fresh() { return {arena_.nodes(), budget_}; }
  [[nodiscard]] bool is_lost(StateId node) const { return ranks_.lost[node] != 0; }
  [[nodiscard]] bool holds(StateSet condition, StateId node) const {
    return node < arena_.states() && condition[node] != 0;
  }
  [[nodiscard]] std::size_t degree(StateId node) const { return arena_.successors(node).size(); }

  // Joins the lists that `visit(place, found)` fills for the places below `count`.
  template <class Visit>
  NodeList gather(std::size_t count, const Visit& visit) {
    constexpr std::size_t kGrain = 1024;
    constexpr std::uint64_t kWorkOfAVisit = 4;
    budget_.spend(kWorkOfAVisit * count);
    NodeList all;
    if (count <= kGrain) {
      budget_.poll();
      for (std::size_t place = 0; place < count; ++place) visit(place, all);
      return all;
    }
    std::vector<NodeList> parts((count + kGrain - 1) / kGrain);
    parallel_for(count, kGrain, budget_, [&](std::size_t begin, std::size_t end) {
      NodeList found;
      for (std::size_t place = begin; place < end; ++place) visit(place, found);
      parts[begin / kGrain] = std::move(found);
    });
    std::size_t total = 0;
    for (const NodeList& part : parts) total += part.size();
    make_room(all, total, &budget_);
    for (const NodeList& part : parts) all.insert(all.end(), part.begin(), part.end());
    return all;
  }

  template <class Test>
  NodeList nodes_where(const Test& test) {
    return gather(arena_.nodes(), [&](std::size_t node, NodeList& found) {
      if (test(static_cast<StateId>(node))) found.push_back(static_cast<StateId>(node));
    });
  }

  template <class Test>
  NodeList those_where(const NodeList& nodes, const Test& test) {
    return gather(nodes.size(), [&](std::size_t place, NodeList& found) {
      if (test(nodes[place])) found.push_back(nodes[place]);
    });
  }

  // The sources of the moves into `nodes` that `takes` accepts. It is asked once for each move, on any thread.
  template <class Takes>
  NodeList step_back(const NodeList& nodes, const Takes& takes) {
    return gather(nodes.size(), [&](std::size_t place, NodeList& found) {
      for (const StateId source : arena_.predecessors(nodes[place])) {
        if (takes(source)) found.push_back(source);
      }
    });
  }

  void append(NodeList& all, const NodeList& more) { append_within(all, more, budget_); }

  // Ranks `layer` after `level`, and then its attractor. `forced(node)` counts one more move of a node into the ranked
  // ones, and says whether that attracts it. The nodes are added to `all`, if there is such a list.
  template <class Forced>
  void attract(NodeList layer, Buffer<StateId>& ranks, StateId& level, const Forced& forced, NodeList* all = nullptr) {
    for (const StateId node : layer) ranks[node] = level + 1;
    while (!layer.empty()) {
      const StateId next = ++level + 1;
      if (all != nullptr) append(*all, layer);
      layer = step_back(layer, [&](StateId source) {
        return peek(ranks[source]) == 0 && forced(source) && change_to(ranks[source], next);
      });
    }
  }

  void lose(NodeList nodes) {
    attract(std::move(nodes), ranks_.lost, lost_level_, [&](StateId node) {
      return !arena_.controller_moves(node) || count_up(lost_moves_[node]) == degree(node);
    });
  }

  // Where the opponent moves and the node is not lost, no successor is.
  void win(StateSet guarantee, Buffer<StateId>& ranks) {
    Buffer<StateId> won_moves = fresh();
    StateId level = 0;
    const std::size_t assumptions = graph_.assumptions.size();
    NodeList won;
    const auto add = [&](NodeList nodes) {
      const auto forced = [&](StateId node) {
        return !is_lost(node) && (arena_.controller_moves(node) || count_up(won_moves[node]) == degree(node));
      };
      attract(std::move(nodes), ranks, level, forced, assumptions != 0 ? &won : nullptr);
    };
    add(nodes_where([&](StateId node) { return holds(guarantee, node) && !is_lost(node); }));
    if (assumptions == 0) return;

    Region region{fresh(), fresh()};
    std::vector<std::size_t> seen(assumptions);  // how many nodes were won after each one's last turn
    for (std::size_t turn = 0, idle = 0; idle < assumptions; ++turn) {
      const std::size_t assumption = turn % assumptions;
      const auto is_open = [&](StateId node) {
        return ranks[node] == 0 && !is_lost(node) && !holds(graph_.assumptions[assumption], node);
      };
      // After the first turn, only the nodes that lead to newly won ones can have changed.
      const NodeList open =
          turn < assumptions
              ? nodes_where([&](StateId node) { return is_open(node) && change_to(region.member[node], 1); })
              : leading_to({won.data() + seen[assumption], won.data() + won.size()}, is_open, region);
      NodeList kept = keep_inside(open, ranks, region);
      seen[assumption] = won.size() + kept.size();
      idle = kept.empty() ? idle + 1 : 0;
      add(std::move(kept));
    }
  }

  // A set of nodes, and for each of the controller's the moves that stay in the set or are won.
  struct Region {
    Buffer<StateId> member;
    Buffer<StateId> good_moves;
  };

  // Puts the open nodes into `region` that lead to `layer` through their like.
  template <class IsOpen>
  NodeList leading_to(NodeList layer, const IsOpen& is_open, Region& region) {
    NodeList all;
    while (!layer.empty()) {
      layer = step_back(layer, [&](StateId source) { return is_open(source) && change_to(region.member[source], 1); });
      append(all, layer);
    }
    return all;
  }

  // Those of the region's nodes from which the controller can stay in it or reach a won one. Empties the region.
  NodeList keep_inside(const NodeList& members, const Buffer<StateId>& ranks, Region& region) {
    NodeList leaving = those_where(members, [&](StateId node) {
      const auto good = static_cast<StateId>(std::ranges::count_if(
          arena_.successors(node), [&](StateId target) { return region.member[target] != 0 || ranks[target] != 0; }));
      region.good_moves[node] = good;
      return arena_.controller_moves(node) ? good == 0 : good < degree(node);
    });
    for (const StateId node : leaving) region.member[node] = 0;
    while (!leaving.empty()) {
      leaving = step_back(leaving, [&](StateId source) {
        if (peek(region.member[source]) == 0) return false;
        const bool last = std::atomic_ref(region.good_moves[source]).fetch_sub(1, std::memory_order_relaxed) == 1;
        return (last || !arena_.controller_moves(source)) && change_to(region.member[source], 0);
      });
    }
    return those_where(members, [&](StateId node) { return std::exchange(region.member[node], 0) != 0; });
  }

  // In a trap the opponent can force each assumption, unless the controller moves to what was lost before.
  void rank_trap(const NodeList& trap, const Buffer<StateId>& won) {
    for (std::size_t assumption = 0; assumption < graph_.assumptions.size(); ++assumption) {
      Buffer<StateId> closer_moves = fresh();
      StateId level = 0;
      attract(those_where(trap, [&](StateId node) { return holds(graph_.assumptions[assumption], node); }),
              ranks_.to_assumption[assumption], level, [&](StateId node) {
                if (won[node] != 0 || is_lost(node)) return false;
                return !arena_.controller_moves(node) ||
                       count_up(closer_moves[node]) + lost_moves_[node] == degree(node);
              });
    }
  }

  const Arena& arena_;
  const GameGraph& graph_;
  std::vector<StateSet> guarantees_ = graph_.guarantees;
  RankOptions options_;
  Budget& budget_;
  Ranks ranks_;
  Buffer<StateId> lost_moves_;  // for each of the controller's nodes that is not lost
  StateId lost_level_ = 0;
};

}  // namespace

Ranks rank_nodes(const Arena& arena, const GameGraph& graph, RankOptions options, Budget& budget) {
  return Ranker(arena, graph, options, budget).run();
}

}  // namespace stcsp::detail

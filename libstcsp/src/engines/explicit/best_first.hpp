// The best-first search through the nodes that owe an `until`. It lists the *goals*, the first nodes that owe none.
//
// It works in *waves*. A wave takes the best open nodes and cuts them into *units*, which threads expand at once. Where
// several find a shorter path to the same child, the shortest keeps it, and of those the one with the earliest parent.
// The sizes of waves and units follow from the work so far and never from the threads. So the goals, the paths to them
// and the counted work are the same for every thread count.
//
// A wave may hold nodes that are not the very best, and a bound may fall by more than an edge costs. So a node can get
// a shorter path after it was expanded, and is then expanded again.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "engines/explicit/guidance.hpp"
#include "engines/explicit/path_table.hpp"
#include "explore/expansion/expansion_driver.hpp"
#include "explore/node_set.hpp"

namespace stcsp::detail {

// Some nodes of a search, to judge a bound by.
struct NodeSamples {
  std::vector<std::uint64_t> keys;
  std::vector<PathLength> paths;  // for the first keys, which were expanded; the others are open
};

// The least length of a whole path that begins with `path` and has `rest` still to go, which is not kDeadEnd.
PathLength whole_length(const PathLength& path, Weight rest);

class BestFirstSearch {
 public:
  struct Node {
    NodeId id = 0;
    std::vector<std::uint64_t> key;
  };

  // The start owes an `until`. `nodes` has a worker for each thread of the arena, and others may use it too.
  BestFirstSearch(const Step& step, std::span<const std::uint64_t> start, Guidance guidance, SearchOrder order,
                  NodeSet& nodes, Statistics& statistics, Budget& budget);

  [[nodiscard]] bool exhausted() const { return open_.empty() && unfinished_.empty(); }
  void run_wave();
  // One for each edge, and the estimates of the step and the bounds.
  [[nodiscard]] std::uint64_t work() const { return work_; }
  [[nodiscard]] std::uint64_t expanded() const { return expanded_; }
  // The next goal, once no open node can lead to a better one or if the search is to end `now`.
  std::optional<Node> take_goal(bool now);
  // No path to a goal that is still to be taken is shorter. None in an order that does not show this.
  [[nodiscard]] std::optional<PathLength> lower_bound() const;
  // For the nodes that it finds from now on.
  void use(std::shared_ptr<const Bounds> bounds) { guidance_.bounds = std::move(bounds); }
  void want_below(const PathLength& length);

  // With negative costs: open nodes whose path passes a loop of negative cost. It takes a pass over all nodes.
  [[nodiscard]] std::vector<Node> behind_negative_loops();
  void mark_dead(NodeId id) { paths_.mark_dead(id); }

  // The nodes from the start to this one, with the lengths of their paths.
  [[nodiscard]] std::vector<std::pair<NodeId, PathLength>> path_to(NodeId id);
  // The letters of that path. None if the search is large, or if its nodes only stand for real ones.
  [[nodiscard]] std::optional<std::vector<Letter>> kept_letters(NodeId id);
  [[nodiscard]] NodeSamples samples() const;
  [[nodiscard]] const Guidance& guidance() const { return guidance_; }
  // Replaces children by the keys that stand for them in the store. Returns how many a symmetry has changed.
  std::size_t reduce(std::uint64_t* keys, std::size_t count) const;

 private:
  struct Candidate {
    NodeId id;
    NodeId parent;
    PathLength path;
  };
  struct Run {
    Rank rank;
    bool goals = false;
    OpenList::Entries entries{};
  };
  struct Counts {
    std::uint64_t work = 0, edges = 0, expanded = 0, failures = 0, repeats = 0, bounded = 0, subsumed = 0,
                  symmetric = 0;
  };
  struct alignas(64) Unit {
    // As they left the open list, and the path of each part that has one rank.
    OpenList::Entries entries;
    std::vector<std::pair<std::size_t, PathLength>> parts;  // the words of each
    PathLength best;                                        // the first rank
    // The nodes among those that are still worth expanding.
    std::vector<Candidate> parents;
    std::vector<std::uint64_t> keys;
    BatchPath position;  // not empty after a pause
    std::uint64_t earlier_work = 0;
    std::size_t fertile = 0;  // parents with a child
    std::size_t last_fertile = 0;
    // The children with a shorter path than they had.
    std::vector<Candidate> children;
    std::vector<std::uint64_t> child_keys;
    std::vector<std::uint64_t> child_labels;  // if they are kept
    std::vector<Weight> rests;                // their bounds
    std::size_t offers = 0;                   // of such paths, with those that another has claimed already
    std::size_t first_claim = 0;
    std::vector<unsigned> shards;  // of the parents or children; kSubsumed for one that is
    std::vector<Run> runs;
    Counts counts;
  };
  struct alignas(64) Worker {
    std::unique_ptr<ExpansionDriver> expander;
    std::vector<std::uint64_t> keys;
    std::vector<Weight> rests;
    std::vector<std::uint32_t> run_by_hash;
  };
  static constexpr unsigned kSubsumed = ~0U;

  [[nodiscard]] bool by_levels() const { return order_.kind == SearchOrder::Kind::Beam || guidance_.negative_costs(); }
  // A greedy search needs no earliest run.
  [[nodiscard]] Value front_time(const PathLength& path) const {
    return order_.kind == SearchOrder::Kind::Greedy ? 0 : path.steps;
  }
  [[nodiscard]] std::size_t entry_words() const { return 1 + step_.key_words; }
  template <class Work>
  void for_each_unit(const Work& work);

  void fill_wave();
  Unit& next_unit();
  void sample(const Unit& unit);
  [[nodiscard]] std::optional<Value> find_common_steps() const;
  void select_parents(Unit& unit);
  void drop_superseded_parents();
  void expand(Unit& unit);
  void take_children(Children children, Unit& unit, Worker& worker, unsigned place);
  std::size_t claim_at_once(std::span<const NodeId> ids, Unit& unit, std::uint32_t* places);
  std::size_t find_shorter(const Children& children, const NodeId* ids, Unit& unit, std::uint32_t* places);
  [[nodiscard]] PathLength path_of(const Children& children, std::size_t child, const Unit& unit) const;
  [[nodiscard]] bool improves(const PathLength& path, NodeId id, PathTable::Link link);
  [[nodiscard]] Weight host_estimate(const std::uint64_t* label, Value cost) const;
  [[nodiscard]] PathTable::Link claim_of(const Unit& unit) const;
  void claim(const Unit& unit);
  [[nodiscard]] bool labels_fit(const Unit& unit) const;
  void grow_or_drop_labels();
  void keep_winners(Unit& unit);
  void apply_bounds(Unit& unit, Worker& worker);
  void drop_subsumed_children();
  void make_runs(Unit& unit);
  static Run& run_for(const Rank& rank, bool goals, Unit& unit, std::vector<std::uint32_t>& run_by_hash);
  [[nodiscard]] Rank rank_of(const PathLength& path, Weight rest) const;
  void finish_wave();

  const Step& step_;
  Guidance guidance_;
  SearchOrder order_;
  NodeSet& nodes_;
  Statistics& statistics_;
  Budget& budget_;
  NodeId start_ = 0;
  PathTable paths_;
  std::size_t kept_words_ = 0;    // of a label; 0 once the search keeps none
  Buffer<std::uint64_t> labels_;  // by id, of the last edge of each path
  OpenList open_;
  OpenList goals_;
  std::vector<std::unique_ptr<Fronts>> fronts_;  // by shard; none once they have proved not to pay
  std::uint64_t opened_ = 0;
  std::uint64_t subsumed_ = 0;
  std::uint64_t bounded_ = 0;

  std::vector<Worker> workers_;
  // For a wave of one unit, which idle threads may help with.
  ExpansionDriver shared_expander_{step_, budget_, [] { return true; }};
  std::vector<Unit> units_;
  std::size_t wave_units_ = 0;
  std::optional<Value> common_steps_;  // of all the wave's children, if their paths are equal
  std::vector<Unit> unfinished_;

  std::uint64_t work_ = 0;
  std::uint64_t node_work_ = 1;  // what a node took of late
  std::uint64_t expanded_ = 0;
  std::uint64_t repeats_ = 0;  // expansions that a shorter path has made void
  std::size_t lookahead_ = 1;  // how many nodes a wave may hold that are not of the best rank
  Value level_ = 0;            // of a beam, and how many of its nodes were taken
  std::size_t level_nodes_ = 0;

  NodeSamples samples_;
  std::uint64_t sample_stride_ = 1;
  std::uint64_t until_sample_ = 0;
};

}  // namespace stcsp::detail

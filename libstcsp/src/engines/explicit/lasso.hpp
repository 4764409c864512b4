// The search for a run that ends in a loop through an accepting node: a nested depth-first search (Schwoon and
// Esparza 2005, with the "all red" rule of Gaiser and Schwoon 2009).
//
// The outer search reports an edge back to its path that closes a loop with an accepting node. When it leaves an
// accepting node, an inner search looks for any way from there back to the path. Nodes that the inner search has
// passed, and nodes with only such children, are *dead*: they lead to no accepting loop. Without recurring
// goals the children of an accepting node are dead when it is left, so no inner search ever runs.
//
// With a Dominance the search goes from representative to representative. A node that a dead one subsumes is dead, and
// a node that subsumes one on the path closes a loop too. Such a loop is walked until the true run repeats a node.
// One bad choice can bury such a search in dead nodes, so it often starts again with its children in another order.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <tuple>
#include <unordered_map>
#include <utility>
#include <vector>

#include "engines/explicit/work_limit.hpp"
#include "explore/expansion/expansion_driver.hpp"
#include "explore/node_set.hpp"
#include "reduce/dominance.hpp"
#include "stcsp/values.hpp"

namespace stcsp::detail {

// The least letter of a label.
Letter first_letter(const LabelLayout& layout, const std::uint64_t* label);

class LassoSearch {
 public:
  // Counts its work in `statistics`. `nodes` has a worker for each thread of the arena, and others may use it too.
  LassoSearch(const Step& step, NodeSet& nodes, Statistics& statistics, Budget& budget,
              const Dominance* dominance = nullptr);

  // A call after one that found nothing does not search the same nodes again.
  std::optional<Trace> from(const std::uint64_t* key);
  // The same within a limit. After a pause, a call with the same node goes on from there.
  SearchEnd advance(NodeId id, const std::uint64_t* key, const WorkLimit& limit);
  // The run that was found.
  [[nodiscard]] Trace trace() const { return trace_; }
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  // A node of the outer search's path is marked with its depth, from 1.
  using Mark = std::uint32_t;
  static constexpr Mark kNew = 0;
  static constexpr Mark kDead = ~Mark{0};
  static constexpr Mark kLeft = kDead - 1;

  // A node may have very many children, so they are listed in parts that double.
  struct Listing {
    BatchPath position;
    std::uint64_t children = 0;  // of the earlier parts
    std::uint64_t work = 0;      // likewise
  };

  // A node on the path, with a part of its children on top of the stacks.
  struct Frame {
    NodeId id = 0;
    Mark last_accepting = kNew;  // the depth of the last accepting node up to this one
    bool complete = false;       // whether that part is the last
    bool inner = false;          // whether the inner search has reached it
    bool all_dead = true;        // of the children that were tried
    std::size_t first = 0;       // of those children
    std::size_t next = 0;        // the one after the child that the path takes
    std::unique_ptr<Listing> rest;
    Mark earlier_in_group = kNew;  // the depth of the last node before it that it may subsume
  };

  Mark& mark(NodeId id);
  void enter(NodeId id, const std::uint64_t* key, bool inner);
  [[nodiscard]] bool closes_loop(NodeId child) const;
  bool try_child(std::size_t child);
  bool closes_by_subsuming(const std::uint64_t* key);
  void read_trace(Mark loop_start);
  bool unfold_trace(Mark loop_start, bool in_step);
  void leave();
  [[nodiscard]] bool is_stuck() const;
  void start_again();
  [[nodiscard]] double danger(std::size_t child) const;
  bool list_children(const WorkLimit& limit);
  void order_children();
  void drop_children();
  [[nodiscard]] std::size_t owed(std::size_t child) const;
  [[nodiscard]] std::span<const std::uint64_t> last_key() const { return std::span(path_keys_).last(step_.key_words); }

  const Step& step_;
  NodeSet& nodes_;
  Statistics& statistics_;
  Budget& budget_;
  const Dominance* dominance_;
  std::unique_ptr<Fronts> dead_;                           // if nodes are ordered
  std::unordered_map<std::uint64_t, Mark> last_in_group_;  // on the path, if so
  std::uint64_t work_unfolding_ = 0;
  std::uint64_t restarts_ = 0;
  std::uint64_t dead_since_restart_ = 0;
  Trace trace_;
  ExpansionDriver expander_;
  std::uint64_t work_ = 0;
  std::vector<Mark> marks_;
  std::vector<Frame> path_;
  std::vector<std::uint64_t> path_keys_;
  std::vector<NodeId> ids_;
  std::vector<std::uint64_t> keys_;
  std::vector<std::uint64_t> plain_keys_;  // with a symmetry, the children that keys_ represent
  std::vector<std::uint64_t> labels_;
  std::vector<std::size_t> order_;  // the places of the children, in the order in which to try them
  std::vector<std::tuple<std::size_t, double, std::size_t>> ranks_;
  // The part that is being listed, if one is.
  bool listing_now_ = false;
  Listing listing_;
  std::uint64_t part_start_ = 0;  // the work when it began
};

}  // namespace stcsp::detail

// A breadth-first search through the nodes that owe an `until`. It lists the *goals*, the first nodes that owe none.
//
// Nodes are numbered in the order in which one thread finds them, and each level is cut into *units* of consecutive
// nodes. Several threads expand a wave of units at once, and keep the children that have no number yet. A child then
// goes to the earliest unit that has it. So the goals, the paths to them and the work counted up to each are the same
// for every thread count. A unit that proves too long for a wave is done alone, with the other threads inside the step.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <span>
#include <vector>

#include "engines/explicit/rows.hpp"
#include "engines/explicit/work_limit.hpp"
#include "explore/expansion/expansion_driver.hpp"
#include "explore/node_set.hpp"
#include "stcsp/values.hpp"
#include "support/pages.hpp"

namespace stcsp::detail {

class LevelSearch {
 public:
  struct Goal {
    NodeId id = 0;
    std::uint64_t work = 0;  // of this search when it found the goal
    std::size_t parent = 0;
    std::vector<std::uint64_t> key;
    std::vector<std::uint64_t> label;
  };

  // The start owes an `until`. `nodes` has a worker for each thread of the arena, and others may use it too.
  LevelSearch(const Step& step, NodeId id, const std::uint64_t* key, NodeSet& nodes, Statistics& statistics,
              Budget& budget);

  [[nodiscard]] bool exhausted() const { return next_ == numbered_; }
  // Does some more of the search, and stops not far beyond the limit or a new goal.
  void go_on(const WorkLimit& limit);
  [[nodiscard]] std::uint64_t work() const { return work_; }
  [[nodiscard]] std::vector<Letter> path_to(const Goal& goal) const;

  std::deque<Goal> goals;  // in the order found; the caller takes them out

 private:
  struct alignas(64) Worker {
    std::unique_ptr<ExpansionDriver> expander;
    std::vector<std::uint64_t> keys;
  };
  struct alignas(64) Unit {
    // For each child with no number that is no goal: its id and parent in one word, its key and its label.
    std::vector<std::uint64_t> children;
    std::vector<Goal> goals;  // with the work since the unit began
    std::uint64_t work = 0;
    std::uint64_t edges = 0;
    std::size_t first_number = 0;
  };

  void begin_level();
  [[nodiscard]] std::size_t wave_size(const WorkLimit& limit) const;
  void copy_keys(std::size_t first, std::vector<std::uint64_t>& keys) const;
  [[nodiscard]] Goal make_goal(const Children& children, std::size_t child, NodeId id, std::size_t first,
                               std::uint64_t work) const;
  void expand_alone(const WorkLimit& limit);
  void expand_wave(std::size_t count, const WorkLimit& limit);
  bool expand_unit(std::size_t index, const std::atomic<std::size_t>& kept, const WorkLimit& limit);
  void keep_earliest(std::span<Unit> wave);
  void number_children(std::span<Unit> wave);
  void write_node(std::size_t number, std::size_t parent, const std::uint64_t* key, const std::uint64_t* label);
  void finish_nodes(std::size_t count);

  [[nodiscard]] bool seen(NodeId id) const { return id / 64 < seen_.size() && (seen_[id / 64] >> id % 64 & 1) != 0; }
  bool see_first(NodeId id);
  [[nodiscard]] std::size_t child_words() const { return 1 + step_.key_words + step_.layout.words; }

  const Step& step_;
  NodeSet& nodes_;
  Statistics& statistics_;
  Budget& budget_;
  std::uint64_t work_ = 0;

  // By number. Keys are kept until their nodes are expanded; a link is the parent's number and the edge's label.
  Rows keys_;
  Rows links_;
  std::size_t numbered_ = 0;
  std::size_t next_ = 0;             // the first node that is not wholly expanded
  std::vector<std::uint64_t> seen_;  // by id, a bit for the numbered nodes and the goals

  std::size_t level_begin_ = 0;
  std::size_t level_end_ = 1;
  std::uint64_t level_start_ = 0;  // the work before the level
  std::size_t unit_nodes_ = 1;
  std::uint64_t node_work_ = 1;  // what a node took of late

  // Of the unit that is expanded alone.
  ExpansionDriver expander_;
  std::vector<std::uint64_t> unit_keys_;
  BatchPath position_;
  std::uint64_t unit_start_ = 0;
  bool alone_next_ = false;

  std::vector<Worker> workers_;
  std::vector<Unit> units_;
  Buffer<std::uint32_t> claims_;  // by id; the earlier the unit, the greater its claim
};

}  // namespace stcsp::detail

// Spells the edges of a state in the one way that depends only on where each letter leads.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "automaton/box_cutter.hpp"
#include "automaton/edge_boxes.hpp"
#include "automaton/minimize/split_labels.hpp"

namespace stcsp::detail {

// The letters of each target are cut on their own, so one target's ranges never split those of another.
// The edges come in the order of their least letters, and have leaders as targets. Each thread has its own.
class alignas(64) CanonicalCutter {
 public:
  CanonicalCutter(const AutomatonData& automaton, const Buffer<StateId>& leaders, const SplitLabels& split,
                  Budget& budget);

  void cut(std::size_t state, EdgeList& out);

 private:
  struct Link {
    BoxId edge = 0;      // its place in `labels_`
    StateId target = 0;  // kNoState once it is merged into another
    BoxId next = 0;      // the next link with this target; 0 for none
    bool is_first = true;
  };

  std::uint64_t* label(const Link& link) { return labels_.data() + link.edge * words_; }
  bool join_one_run(const StateId* targets, BoxId count, EdgeList& out);
  void sort_links();
  bool link_by_target();
  void merge_targets(std::size_t first_edge);
  bool join_along_one_variable(BoxId first);
  void cut_anew(std::size_t first_edge, BoxId first);

  const AutomatonData& automaton_;
  const Buffer<StateId>& leaders_;
  const SplitLabels& split_;
  std::size_t words_;
  Budget& budget_;
  Ticker ticker_;
  std::vector<std::uint64_t> source_labels_;
  std::vector<std::uint64_t> labels_;
  std::vector<Link> links_;
  std::vector<BoxId> slots_;

  // For the targets whose edges differ in several variables.
  std::vector<std::size_t> group_;
  EdgeBoxes boxes_;
  BoxCutter cutter_;
  EdgeList pieces_;
};

}  // namespace stcsp::detail

// The depth-first search for a run that ends in an accepting loop.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "explore/node_set.hpp"
#include "stcsp/values.hpp"

namespace stcsp::detail {

// The least letter of a label.
Letter first_letter(const LabelLayout& layout, const std::uint64_t* label);

class LassoSearch {
 public:
  // Counts its work in `statistics`.
  LassoSearch(const Step& step, NodeSet& nodes, Statistics& statistics, Budget& budget);

  // A call after one that found nothing does not search the same nodes again.
  std::optional<Trace> from(NodeId id, const std::uint64_t* key);

 private:
  enum class Visit : std::uint8_t { None, OnPath, Done };

  // A node on the path, with some of its children on top of the stacks.
  struct Frame {
    NodeId id = 0;
    std::size_t first = 0;   // of those children
    std::size_t next = 0;    // the one after the child that the path takes
    std::size_t listed = 0;  // how many of the node's children have been on the stacks
    bool complete = false;
  };

  Visit& visit(NodeId id);
  void enter(NodeId id, const std::uint64_t* key);
  void list_children();
  void drop_children();
  [[nodiscard]] std::size_t owed(std::size_t child) const;
  [[nodiscard]] Trace trace_back_to(NodeId id) const;

  const Step& step_;
  NodeSet& nodes_;
  Statistics& statistics_;
  Budget& budget_;
  std::unique_ptr<Stepper> stepper_;
  std::vector<Visit> visits_;
  std::vector<Frame> path_;
  std::vector<std::uint64_t> path_keys_;
  std::vector<NodeId> ids_;
  std::vector<std::uint64_t> keys_;
  std::vector<std::uint64_t> labels_;
  std::vector<std::size_t> order_;  // the places of the children, in the order in which to try them
};

}  // namespace stcsp::detail

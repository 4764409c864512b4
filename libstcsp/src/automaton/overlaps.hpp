// Finds the boxes that share a letter, without cutting any.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "automaton/boxes.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// Parts the boxes wherever a value of some dimension runs between them, and compares only those that stay together.
// That takes the labels of a search tree apart completely, in whatever order the search chose its variables.
class OverlapFinder {
 public:
  explicit OverlapFinder(Budget& budget) : ticker_(budget) {}

  // Gets a pair that overlaps, with the lower id first, and returns whether to go on.
  using Found = std::function<bool(BoxId, BoxId)>;

  void find(const Boxes& boxes, const Found& found);

 private:
  struct Group {
    std::span<BoxId> members;
    std::size_t dimension = 0;  // the first to try
  };

  bool part(const Boxes& boxes, std::span<BoxId> members, std::size_t dimension);
  bool compare_all(const Boxes& boxes, std::span<BoxId> members, const Found& found);
  void sort_along(const Boxes& boxes, std::span<BoxId> members, std::size_t dimension);

  Ticker ticker_;
  std::vector<BoxId> ids_;
  std::vector<Group> groups_;
};

}  // namespace stcsp::detail

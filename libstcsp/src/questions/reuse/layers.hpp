// The search through the times at which a query says something: a dynamic program with one layer of paths for each
// time. A layer has the cheapest path to each node in each phase, so prices may be negative.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "questions/reuse/best_path.hpp"

namespace stcsp::detail::reuse {

// It keeps its memory from one call to the next, and must be dropped after an exception.
class Layers {
 public:
  // Offers `best` each whole path up to that length, and returns the other paths that have at least that length.
  std::vector<std::uint32_t> run(std::vector<std::uint32_t> starts, std::size_t length, PathTree& tree,
                                 const PathRules& rules, const QueryCall& call, BestPath& best);
  [[nodiscard]] std::size_t bytes() const {
    return arrivals_.size() * (sizeof(Arrival) + sizeof(std::uint32_t)) + prices_.size() * sizeof(LabelPrice);
  }

 private:
  static constexpr Value kUnreached = std::numeric_limits<Value>::max();

  // The cheapest edge into a node so far, in the layer that is being made.
  struct Arrival {
    Value cost = kUnreached;
    std::uint64_t via = 0;  // the parent, and the label in the upper half
  };
  struct LabelPrice {
    Value price = 0;  // kUnreached if no letter is allowed
    std::uint64_t round = 0;
  };

  void expand(const PathTree& tree, const QueryCall& call);
  void advance(const std::vector<std::uint32_t>& parents, std::uint32_t phase, PathTree& tree, const PathRules& rules,
               const QueryCall& call);

  std::vector<std::vector<std::uint32_t>> now_;  // the paths of each phase
  std::vector<std::vector<std::uint32_t>> next_;
  std::vector<Arrival> arrivals_;       // for each node
  std::vector<std::uint32_t> reached_;  // the nodes with an arrival, in the order of their first
  std::vector<LabelPrice> prices_;      // for each label
  std::uint64_t round_ = 0;
  std::vector<std::uint32_t> unexpanded_;
};

}  // namespace stcsp::detail::reuse

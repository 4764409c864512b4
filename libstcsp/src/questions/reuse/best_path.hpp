// The best whole path so far, and what it rules out.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "questions/reuse/paths.hpp"

namespace stcsp::detail::reuse {

class BestPath {
 public:
  // Only a path below `limit` counts.
  BestPath(const PathTree& tree, const PathRules& rules, const QueryCall& call, WaysOn& ways,
           std::optional<PathRank> limit)
      : tree_(tree), rules_(rules), call_(call), ways_(ways), limit_(limit) {}

  // Takes a whole path if it is better and a solution goes on from it. Returns whether it did.
  bool offer(std::uint32_t path) {
    const Path& end = tree_.paths[path];
    if (!beats({end.cost, end.length})) return false;
    std::optional<WayOn> way = ways_.from(end.node, end.length);
    if (!way) return false;
    path_ = path;
    way_ = std::move(*way);
    limit_ = {end.cost, end.length};
    return true;
  }

  [[nodiscard]] bool beats(PathRank rank) const { return !limit_ || rank < *limit_; }
  [[nodiscard]] bool rules_out_any() const { return limit_ && !rules_.negative_costs; }

  // At most the rank of each whole path that goes on from this one, unless the model's costs may be negative.
  PathRank least_rank(const Path& path) {
    Value cost = path.cost;
    if (path.phase == 0 && path.length < call_.conditions.priced_times()) {
      if (least_prices_.empty()) least_prices_ = call_.conditions.least_sums();
      cost = add_costs(cost, least_prices_[path.length]);
    }
    return {cost, std::uint64_t{path.length} + rules_.last_phase() - path.phase};
  }

  [[nodiscard]] std::uint32_t path() const { return path_; }  // or kNoPath
  [[nodiscard]] const WayOn& way_on() const { return way_; }

 private:
  const PathTree& tree_;
  const PathRules& rules_;
  const QueryCall& call_;
  WaysOn& ways_;
  std::optional<PathRank> limit_;
  std::uint32_t path_ = kNoPath;
  WayOn way_;
  std::vector<Value> least_prices_;
};

}  // namespace stcsp::detail::reuse

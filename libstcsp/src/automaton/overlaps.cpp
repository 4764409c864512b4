#include "automaton/overlaps.hpp"

#include <algorithm>
#include <numeric>

#include "automaton/builder.hpp"
#include "support/ranges.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kFewBoxes = 6;

// Where the boxes are thinnest for their extent, a sweep holds the fewest at once.
std::size_t thinnest_dimension(const Boxes& boxes, std::span<const BoxId> members) {
  std::size_t best = 0;
  double least_depth = 0;
  for (std::size_t dimension = 0; dimension < boxes.dimensions(); ++dimension) {
    Range extent = boxes[members.front()][dimension];
    double widths = 0;
    for (const BoxId box : members) {
      const Range range = boxes[box][dimension];
      extent = joint_hull(extent, range);
      widths += static_cast<double>(spread(range)) + 1;
    }
    const double depth = widths / (static_cast<double>(spread(extent)) + 1);
    if (dimension == 0 || depth < least_depth) {
      best = dimension;
      least_depth = depth;
    }
  }
  return best;
}

}  // namespace

void OverlapFinder::find(const Boxes& boxes, const Found& found) {
  ids_.resize(next_state_id(boxes.size()));
  std::iota(ids_.begin(), ids_.end(), 0);
  groups_.assign(1, {ids_, 0});
  while (!groups_.empty()) {
    const Group group = groups_.back();
    groups_.pop_back();
    bool parted = false;
    for (std::size_t tried = 0; !parted && group.members.size() > kFewBoxes && tried < boxes.dimensions(); ++tried) {
      parted = part(boxes, group.members, (group.dimension + tried) % boxes.dimensions());
    }
    if (!parted && !compare_all(boxes, group.members, found)) return;
  }
}

// Ties go by id, so that the pairs come in the same order with every standard library.
void OverlapFinder::sort_along(const Boxes& boxes, std::span<BoxId> members, std::size_t dimension) {
  std::sort(members.begin(), members.end(), [&](BoxId left, BoxId right) {
    ticker_.tick();
    return std::pair(boxes[left][dimension].min, left) < std::pair(boxes[right][dimension].min, right);
  });
}

bool OverlapFinder::part(const Boxes& boxes, std::span<BoxId> members, std::size_t dimension) {
  Range shared = boxes[members.front()][dimension];
  for (const BoxId box : members) {
    ticker_.tick();
    shared = overlap(shared, boxes[box][dimension]);
  }
  if (shared.min <= shared.max) return false;
  sort_along(boxes, members, dimension);
  std::size_t begin = 0;
  Value reach = boxes[members.front()][dimension].max;
  for (std::size_t at = 1; at < members.size(); ++at) {
    if (boxes[members[at]][dimension].min > reach) {
      if (at - begin > 1) groups_.push_back({members.subspan(begin, at - begin), dimension + 1});
      begin = at;
    }
    reach = std::max(reach, boxes[members[at]][dimension].max);
  }
  if (begin != 0) groups_.push_back({members.subspan(begin), dimension + 1});
  return begin != 0;
}

bool OverlapFinder::compare_all(const Boxes& boxes, std::span<BoxId> members, const Found& found) {
  const bool sweeps = members.size() > kFewBoxes && boxes.dimensions() != 0;
  const std::size_t along = sweeps ? thinnest_dimension(boxes, members) : 0;
  if (sweeps) sort_along(boxes, members, along);
  for (std::size_t at = 0; at < members.size(); ++at) {
    for (const BoxId other : members.subspan(at + 1)) {
      ticker_.tick();
      if (sweeps && boxes[other][along].min > boxes[members[at]][along].max) break;
      if (!boxes_meet(boxes[members[at]], boxes[other])) continue;
      if (!found(std::min(members[at], other), std::max(members[at], other))) return false;
    }
  }
  return true;
}

}  // namespace stcsp::detail

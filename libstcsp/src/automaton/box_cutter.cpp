#include "automaton/box_cutter.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

namespace stcsp::detail {
namespace {

constexpr std::size_t kManyBoxes = 256;

}  // namespace

// The sweeps form an explicit stack, because there may be any number of dimensions.
void BoxCutter::cut(const Boxes& boxes, const Tagger& tagger) {
  pieces_.reset(boxes.dimensions());
  tags_.clear();
  everything_.resize(next_state_id(boxes.size()));
  std::iota(everything_.begin(), everything_.end(), 0);
  if (everything_.empty()) return;
  if (boxes.dimensions() == 0) return add_piece({}, 0, tagger(everything_));
  if (sweeps_.size() < boxes.dimensions()) sweeps_.resize(boxes.dimensions());
  begin_sweep(boxes, 0, everything_);
  for (std::size_t depth = 1; depth != 0;) {
    ticker_.tick();
    const std::vector<BoxId>& active = sweeps_[depth - 1].active;
    if (!active.empty()) join_with_earlier_slice(depth - 1);
    if (!next_slice(boxes, depth - 1)) {
      --depth;
    } else if (active.size() == 1 || depth == boxes.dimensions()) {
      add_piece(boxes[active.front()], depth, tagger(active));
    } else {
      begin_sweep(boxes, depth++, active);
    }
  }
}

void BoxCutter::begin_sweep(const Boxes& boxes, std::size_t dimension, std::span<const BoxId> members) {
  Sweep& sweep = sweeps_[dimension];
  sweep.waiting.assign(members.begin(), members.end());
  const auto starts_earlier = [&](BoxId left, BoxId right) {
    ticker_.tick();
    return boxes[left][dimension].min < boxes[right][dimension].min;
  };
  if (!std::is_sorted(sweep.waiting.begin(), sweep.waiting.end(), starts_earlier)) {
    std::sort(sweep.waiting.begin(), sweep.waiting.end(), starts_earlier);
  }
  sweep.next = 0;
  sweep.active.clear();
  sweep.earlier_pieces = pieces_.size();
}

bool BoxCutter::next_slice(const Boxes& boxes, std::size_t dimension) {
  Sweep& sweep = sweeps_[dimension];
  if (sweep.active.size() >= kManyBoxes) budget_.poll();
  std::erase_if(sweep.active, [&](BoxId box) { return boxes[box][dimension].max == sweep.slice.max; });
  if (sweep.active.empty() && sweep.next == sweep.waiting.size()) return false;
  const Value start = sweep.active.empty() ? boxes[sweep.waiting[sweep.next]][dimension].min : sweep.slice.max + 1;
  Value end = std::numeric_limits<Value>::max();
  for (; sweep.next < sweep.waiting.size(); ++sweep.next) {
    const Value least = boxes[sweep.waiting[sweep.next]][dimension].min;
    if (least > start) {
      end = least - 1;
      break;
    }
    sweep.active.push_back(sweep.waiting[sweep.next]);
  }
  for (const BoxId box : sweep.active) end = std::min(end, boxes[box][dimension].max);
  sweep.slice = {start, end};
  sweep.slice_pieces = pieces_.size();
  return true;
}

void BoxCutter::add_piece(Box rest, std::size_t swept, StateId tag) {
  if (tag == kNoState) return;
  // The pieces may outnumber the boxes by any factor.
  make_room(tags_, 1, &budget_);
  pieces_.make_room(budget_);
  tags_.push_back(tag);
  const std::span<Range> piece = pieces_.add();
  for (std::size_t at = 0; at < piece.size(); ++at) piece[at] = at < swept ? sweeps_[at].slice : rest[at];
}

void BoxCutter::join_with_earlier_slice(std::size_t dimension) {
  Sweep& sweep = sweeps_[dimension];
  const std::size_t earlier = sweep.earlier_pieces;
  const std::size_t later = sweep.slice_pieces;
  const std::size_t count = pieces_.size() - later;
  bool alike = count != 0 && count == later - earlier && pieces_[earlier][dimension].max == sweep.slice.min - 1;
  for (std::size_t at = 0; alike && at < count; ++at) {
    alike = tags_[earlier + at] == tags_[later + at] && std::ranges::equal(pieces_[earlier + at].subspan(dimension + 1),
                                                                           pieces_[later + at].subspan(dimension + 1));
  }
  if (!alike) {
    sweep.earlier_pieces = later;
    return;
  }
  for (std::size_t at = earlier; at < later; ++at) pieces_[at][dimension].max = sweep.slice.max;
  pieces_.truncate(later);
  tags_.resize(later);
}

}  // namespace stcsp::detail

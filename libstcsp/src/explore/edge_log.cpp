#include "explore/edge_log.hpp"

#include <algorithm>
#include <utility>

#include "support/assert.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kFewestBlockEdges = 1024;
constexpr std::uint64_t kLargeSearch = 1 << 14;
constexpr std::size_t kUsualBlockEdges = std::size_t{1} << 19;
constexpr std::size_t kUsualBlockLabelWords = std::size_t{1} << 23;

}  // namespace

// The edges of a node stay together, so those of an open one move along.
void EdgeLog::move_open_edges(EdgeBlock& block) const {
  constexpr std::size_t kEdgesPerMove = 1024;
  std::vector<std::uint64_t> labels(std::min(open_, kEdgesPerMove) * layout_->words);
  for (std::size_t moved = 0; moved < open_; moved += kEdgesPerMove) {
    budget_->poll();
    const EdgeBlock& old = blocks.back();
    const std::size_t run = std::min(kEdgesPerMove, open_ - moved);
    std::copy_n(&old.targets[old.edges + moved], run, &block.targets[moved]);
    old.labels.read(old.edges + moved, run, layout_->words, labels.data());
    block.labels.append(moved, run, labels.data(), *budget_);
  }
}

void EdgeLog::add_block(std::size_t count) {
  if (!keeps_edges_) {
    const std::size_t expected = blocks.empty() ? 0 : blocks.back().nodes.size();
    blocks.emplace_back().nodes.reserve(std::min(expected, kNodesPerBareBlock));
    return;
  }
  const std::size_t usual =
      std::min(kUsualBlockEdges, kUsualBlockLabelWords / std::max<std::size_t>(layout_->words, 1));
  // Blocks of the usual size lie on huge pages, which are cheaper than the small blocks on the way to them.
  const std::size_t grown = blocks.empty()                    ? kFewestBlockEdges
                            : budget_->nodes() < kLargeSearch ? 4 * blocks.back().targets.size()
                                                              : usual;
  const std::size_t capacity = std::max(std::min(grown, usual), 2 * open_ + count);
  if (capacity >= usual) budget_->admit(spare_bytes_);
  EdgeBlock block{{}, 0, {capacity, *budget_}, {*layout_, capacity, *budget_}};
  move_open_edges(block);
  if (!blocks.empty()) block.nodes.reserve(blocks.back().nodes.size() + blocks.back().nodes.size() / 8);
  if (!blocks.empty() && blocks.back().nodes.empty()) blocks.pop_back();
  blocks.push_back(std::move(block));
}

NodeId* EdgeLog::append(std::size_t count, const std::uint64_t* labels) {
  STCSP_ASSERT(keeps_edges_);
  if (blocks.empty() || blocks.back().edges + open_ + count > blocks.back().targets.size()) add_block(count);
  EdgeBlock& block = blocks.back();
  const std::size_t first = block.edges + open_;
  block.labels.append(first, count, labels, *budget_);
  open_ += count;
  return block.targets.data() + first;
}

void EdgeLog::drop_edges() {
  for (EdgeBlock& block : blocks) block.free_edges();
  keeps_edges_ = false;
  open_ = 0;
}

}  // namespace stcsp::detail

#include "explore/edge_log.hpp"

#include <algorithm>
#include <utility>

namespace stcsp::detail {
namespace {

constexpr std::size_t kFewestBlockEdges = 1024;
constexpr std::uint64_t kLargeSearch = 1 << 14;
constexpr std::size_t kUsualBlockEdges = std::size_t{1} << 19;
constexpr std::size_t kMostBlockGrowth = 512;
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
  if (!blocks.empty()) logged_ += blocks.back().edges;
  // A block takes a few of the process's 65,000 mappings, so those of a long log grow with it.
  const std::size_t least =
      std::min(kUsualBlockEdges, kUsualBlockLabelWords / std::max<std::size_t>(layout_->words, 1));
  const std::size_t usual = least * std::clamp<std::size_t>(logged_ / least / 8, 1, kMostBlockGrowth);
  // Blocks of the usual size lie on huge pages, which are cheaper than the small blocks on the way to them.
  const std::size_t grown = blocks.empty()                    ? kFewestBlockEdges
                            : budget_->nodes() < kLargeSearch ? 4 * blocks.back().targets.size()
                                                              : usual;
  const std::size_t capacity = std::max(std::min(grown, usual), 2 * open_ + count);
  EdgeBlock block{{}, 0, {capacity, *budget_}, {*layout_, capacity, *budget_}};
  move_open_edges(block);
  if (!blocks.empty()) block.nodes.reserve(blocks.back().nodes.size() + blocks.back().nodes.size() / 4);
  if (!blocks.empty() && blocks.back().nodes.empty()) blocks.pop_back();
  blocks.push_back(std::move(block));
}

NodeId* EdgeLog::append(std::size_t count, const std::uint64_t* labels) {
  if (blocks.empty() || blocks.back().edges + open_ + count > blocks.back().targets.size()) add_block(count);
  EdgeBlock& block = blocks.back();
  const std::size_t first = block.edges + open_;
  block.labels.append(first, count, labels, *budget_);
  open_ += count;
  return block.targets.data() + first;
}

}  // namespace stcsp::detail

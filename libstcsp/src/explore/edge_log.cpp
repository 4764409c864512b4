#include "explore/edge_log.hpp"

#include <algorithm>
#include <utility>

#include "stcsp/error.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kFewestBlockEdges = 1024;
constexpr std::uint64_t kLargeSearch = 1 << 14;
constexpr std::size_t kUsualBlockEdges = std::size_t{1} << 19;
constexpr std::size_t kUsualBlockLabelWords = std::size_t{1} << 21;
constexpr std::size_t kGreatestDegree = (std::size_t{1} << 31) - 1;

}  // namespace

// The edges of a node stay together, so those of an open one move along.
void EdgeLog::add_block(std::size_t count) {
  const std::size_t usual = std::min(kUsualBlockEdges, kUsualBlockLabelWords / std::max<std::size_t>(label_words_, 1));
  // Blocks of the usual size lie on huge pages, which are cheaper than the small blocks on the way to them.
  const std::size_t grown = blocks.empty()                    ? kFewestBlockEdges
                            : budget_->nodes() < kLargeSearch ? 4 * blocks.back().targets.size()
                                                              : usual;
  const std::size_t capacity = std::max(std::min(grown, usual), 2 * open_ + count);
  EdgeBlock block{{}, 0, {capacity, *budget_}, {capacity * label_words_, *budget_}};
  for (std::size_t moved = 0; moved < open_; moved += kUsualBlockEdges) {
    budget_->poll();
    const EdgeBlock& old = blocks.back();
    const std::size_t run = std::min(kUsualBlockEdges, open_ - moved);
    std::copy_n(&old.targets[old.edges + moved], run, &block.targets[moved]);
    std::copy_n(old.labels.data() + (old.edges + moved) * label_words_, run * label_words_,
                block.labels.data() + moved * label_words_);
  }
  if (!blocks.empty()) block.nodes.reserve(blocks.back().nodes.size() + blocks.back().nodes.size() / 8);
  if (!blocks.empty() && blocks.back().nodes.empty()) blocks.pop_back();
  blocks.push_back(std::move(block));
}

EdgeLog::Room EdgeLog::append(std::size_t count) {
  if (open_ + count > kGreatestDegree) {
    throw Stopped(StopReason::MemoryLimit, "a node has more than the limit of 2,147,483,647 edges");
  }
  if (blocks.empty() || blocks.back().edges + open_ + count > blocks.back().targets.size()) add_block(count);
  EdgeBlock& block = blocks.back();
  const std::size_t first = block.edges + open_;
  open_ += count;
  return {block.targets.data() + first, block.labels.data() + first * label_words_};
}

}  // namespace stcsp::detail

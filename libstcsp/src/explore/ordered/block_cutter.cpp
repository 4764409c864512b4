#include "explore/ordered/block_cutter.hpp"

#include <algorithm>
#include <utility>

namespace stcsp::detail {

BlockCutter::BlockCutter(BlockLog& log, ChunkQueue& queue)
    : log_(log), queue_(queue), most_edges_(edges_per_cached_run(log.variables)) {}

BlockCutter::Block& BlockCutter::free_block() {
  const auto found =
      std::ranges::find_if(blocks_, [](const Block& block) { return !block.taken.load(std::memory_order_acquire); });
  Block& block = found != blocks_.end() ? *found : blocks_.emplace_back();
  block.run.variables = log_.variables;
  block.run.layout = &log_.layout;
  block.run.accepting.clear();
  block.run.first_edge.assign(1, 0);
  block.taken.store(true, std::memory_order_relaxed);
  return block;
}

// Takes nodes from `begin` on by the rule of StateSource::cut_into_runs(), and returns their end.
std::size_t BlockCutter::extend(StateRun& block, const StateRun& from, std::size_t begin) {
  if (block.state_count() == 0) block.first_number = from.first_number + begin;
  const std::uint64_t* const starts = from.first_edge.data();
  const std::size_t at = block.first_edge.back();
  const std::size_t last = std::min(from.state_count(), begin + most_edges_ - block.state_count());
  const std::size_t end = std::lower_bound(starts + begin, starts + last, starts[begin] + most_edges_ - at) - starts;
  block.accepting.insert(block.accepting.end(), from.accepting.data() + begin, from.accepting.data() + end);
  block.first_edge.insert(block.first_edge.end(), starts + begin + 1, starts + end + 1);
  const std::uint64_t shift = at - starts[begin];
  for (std::uint64_t& edge : std::span(block.first_edge).last(end - begin)) edge += shift;
  if (block.targets.size() < block.first_edge.back()) block.resize_edges(block.first_edge.back(), queue_.unlimited);
  slices_.push_back({&from, starts[begin], starts[end] - starts[begin], &block, at});
  return end;
}

void BlockCutter::add(std::span<const StateRun* const> runs) {
  constexpr std::size_t kFewestSharedCopies = std::size_t{1} << 16;
  Block* open = std::exchange(open_, nullptr);
  slices_.clear();
  full_.clear();
  std::size_t edges = 0;
  for (const StateRun* run : runs) {
    edges += run->targets.size();
    for (std::size_t begin = 0; begin < run->state_count();) {
      if (open == nullptr) open = &free_block();
      begin = extend(open->run, *run, begin);
      if (open->run.state_count() == most_edges_ || open->run.first_edge.back() >= most_edges_) {
        full_.push_back(std::exchange(open, nullptr));
      }
    }
  }
  const auto copy = [&](std::size_t begin, std::size_t end) {
    const std::size_t words = log_.layout.words;
    for (const auto& [from, first, count, to, at] : std::span(slices_).subspan(begin, end - begin)) {
      std::copy_n(from->targets.data() + first, count, to->targets.data() + at);
      std::copy_n(from->labels.data() + first * words, count * words, to->labels.data() + at * words);
    }
  };
  parallel_for(slices_.size(), edges < kFewestSharedCopies ? slices_.size() + 1 : 1, queue_.unlimited, std::cref(copy));
  for (Block* block : full_) enqueue(*block);
  open_ = open;
}

void BlockCutter::enqueue(Block& block) {
  block.run.resize_edges(block.run.first_edge.back(), queue_.unlimited);
  queue_.add(log_.blocks, block.run.state_count(), [&block](TextBuffer& out, Budget& budget) {
    put_block(out, block.run, budget);
    if (block.run.targets.size() + block.run.labels.size() >= kManyWords) block.run = {};
    block.taken.store(false, std::memory_order_release);
  });
}

void BlockCutter::finish() {
  if (open_ != nullptr) enqueue(*std::exchange(open_, nullptr));
}

void BlockCutter::put_open_block(TextBuffer& out) {
  if (open_ == nullptr) return;
  open_->run.resize_edges(open_->run.first_edge.back(), queue_.unlimited);
  put_block(out, open_->run, queue_.unlimited);
}

}  // namespace stcsp::detail

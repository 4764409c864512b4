#include "explore/ordered/block_log.hpp"

namespace stcsp::detail {

BlockLogReader::BlockLogReader(const BlockLog& log, std::uint64_t node_count, Budget& budget)
    : log_(log),
      node_count_(node_count),
      budget_(budget),
      decoder_(budget),
      block_{.variables = log.variables, .layout = &log.layout} {}

const StateRun& BlockLogReader::block(std::size_t index, bool with_labels) {
  if (index == index_ && (has_labels_ || !with_labels)) return block_;
  index_ = SIZE_MAX;
  const BlockHead head = read_block_head(log_.blocks.read(index, buffer_), log_.variables);
  with_labels ? decoder_.decode(head, node_count_, block_) : decoder_.decode_targets(head, node_count_, block_);
  index_ = index;
  has_labels_ = with_labels;
  return block_;
}

void BlockLogReader::load(std::span<const NodeId> nodes, StateRun& run) {
  const std::size_t words = run.layout != nullptr ? log_.layout.words : 0;
  run.first_edge.assign(1, 0);
  run.targets.clear();
  run.labels.clear();
  // Nodes that follow one another in a block are copied together.
  for (std::size_t begin = 0, end = 1; begin < nodes.size(); begin = end++) {
    const StateRun& from = block(log_.blocks.chunk_of(nodes[begin]), words != 0);
    const std::uint64_t* const starts = from.first_edge.data() + (nodes[begin] - from.first_number);
    const std::size_t most = std::min(nodes.size(), begin + (from.first_number + from.state_count() - nodes[begin]));
    while (end < most && nodes[end] == nodes[end - 1] + 1) ++end;
    for (std::size_t next = 1; next <= end - begin; ++next) {
      run.first_edge.push_back(run.targets.size() + starts[next] - starts[0]);
    }
    const std::size_t count = starts[end - begin] - starts[0];
    append_within(run.targets, {from.targets.data() + starts[0], count}, budget_);
    append_within(run.labels, {from.labels.data() + starts[0] * words, count * words}, budget_);
  }
}

}  // namespace stcsp::detail

#include "step/letter/node_list.hpp"

#include <algorithm>

#include "step/program.hpp"
#include "support/grow.hpp"

namespace stcsp::detail {

void NodeSorter::make_set(NodeList& nodes, std::size_t width, Budget& budget) {
  if (nodes.size() <= width) return;
  const auto node_at = [&](std::size_t start) { return std::span(nodes).subspan(start, width); };
  starts_.clear();
  sorted_.clear();
  make_room(starts_, nodes.size() / width, &budget);
  make_room(sorted_, nodes.size(), &budget);
  for (std::size_t start = 0; start < nodes.size(); start += width) starts_.push_back(start);
  Ticker ticker(budget);
  std::ranges::sort(starts_, [&](std::size_t a, std::size_t b) {
    ticker.tick();
    return std::ranges::lexicographical_compare(node_at(a), node_at(b));
  });
  for (const std::size_t start : starts_) {
    const std::span<const Value> node = node_at(start);
    if (!sorted_.empty() && std::ranges::equal(std::span(sorted_).last(width), node)) continue;
    sorted_.insert(sorted_.end(), node.begin(), node.end());
  }
  nodes = sorted_;
}

void pack_registers(const Step& step, std::span<const Value> values, std::uint64_t* key, std::size_t first) {
  for (const Value value : values) step.program->fields[first++].write(key, value);
}

void unpack_registers(const Step& step, const std::uint64_t* key, std::span<Value> values) {
  for (std::size_t index = 0; index < values.size(); ++index) values[index] = step.program->fields[index].read(key);
}

}  // namespace stcsp::detail

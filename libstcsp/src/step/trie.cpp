#include "step/trie.hpp"

#include <new>
#include <numeric>
#include <utility>

#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

using KeyedRows = LargeVector<std::pair<Value, std::size_t>>;

// Many rows with few values are sorted by counting, which also keeps the rows of each value in the order of memory.
void sort_by_value(KeyedRows& keyed, Ticker& ticker) {
  constexpr std::size_t kFewestCounted = 64;
  const auto [least, greatest] = std::ranges::minmax_element(keyed, {}, &KeyedRows::value_type::first);
  const Range values{least->first, greatest->first};
  if (keyed.size() < kFewestCounted || spread(values) >= keyed.size()) {
    std::ranges::sort(keyed, [&](const auto& a, const auto& b) {
      ticker.tick();
      return a.first < b.first;
    });
    return;
  }
  std::vector<std::size_t> starts(spread(values) + 2);
  for (const auto& entry : keyed) ++starts[spread({values.min, entry.first}) + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  KeyedRows sorted(keyed.size());
  for (const auto& entry : keyed) {
    ticker.tick();
    sorted[starts[spread({values.min, entry.first})]++] = entry;
  }
  std::ranges::copy(sorted, keyed.begin());
}

}  // namespace

std::optional<Trie> build_trie(const BoxTable& table, std::span<const std::size_t> columns, bool may_give_up,
                               Budget& budget) {
  const std::size_t most_effort = 16 * table.cells.size() + (std::size_t{1} << 20);
  std::size_t effort = 0;
  Ticker ticker(budget);
  Trie trie;
  if (table.cells.empty()) return trie;
  trie.root = static_cast<Trie::Node>(trie.size());

  // The rows that are still possible at each node of one depth.
  LargeVector<std::size_t> rows(table.size());
  std::iota(rows.begin(), rows.end(), 0);
  LargeVector<std::size_t> ends{rows.size()};
  std::size_t next_node = trie.root + 1;
  trie.arcs.reserve(table.cells.size());
  trie.first_arc.reserve(table.cells.size());
  std::vector<std::size_t> active;
  KeyedRows keyed;
  for (const std::size_t column : columns) {
    const auto cell = [&](std::size_t row) { return table.cells[row * table.arity + column]; };
    const bool last = column == columns.back();
    LargeVector<std::size_t> child_rows;
    LargeVector<std::size_t> child_ends;
    if (!last) child_rows.reserve(rows.size());
    auto waiting = rows.begin();
    for (const std::size_t end_place : ends) {
      const auto end = rows.begin() + static_cast<std::ptrdiff_t>(end_place);
      // The keys are copied next to their rows, since the cells of one column lie far apart.
      keyed.clear();
      for (auto row = waiting; row != end; ++row) keyed.emplace_back(cell(*row).min, *row);
      sort_by_value(keyed, ticker);
      std::ranges::transform(keyed, waiting, [](const auto& entry) { return entry.second; });
      // Sweeps over the values, with an arc for each stretch on which the same rows are active.
      for (Value low = 0; waiting != end || !active.empty();) {
        if (active.empty()) low = cell(*waiting).min;
        for (; waiting != end && cell(*waiting).min == low; ++waiting) active.push_back(*waiting);
        Value high = waiting != end ? cell(*waiting).min - 1 : kAnyValue.max;
        for (const std::size_t row : active) high = std::min(high, cell(row).max);
        ticker.tick();
        effort += active.size();
        if (may_give_up && effort > most_effort) return std::nullopt;
        if (!last) {
          if (next_node >= std::size_t{1} << 30) throw std::bad_alloc();
          child_rows.insert(child_rows.end(), active.begin(), active.end());
          child_ends.push_back(child_rows.size());
          trie.arcs.push_back({{low, high}, static_cast<Trie::Node>(next_node++)});
        } else if (trie.arcs.size() > trie.first_arc.back() && trie.arcs.back().values.max == low - 1) {
          trie.arcs.back().values.max = high;
        } else {
          trie.arcs.push_back({{low, high}, Trie::kAnyRow});
        }
        std::erase_if(active, [&](std::size_t row) { return cell(row).max == high; });
        if (!active.empty()) low = high + 1;
      }
      trie.first_arc.push_back(trie.arcs.size());
    }
    rows = std::move(child_rows);
    ends = std::move(child_ends);
  }
  return trie;
}

}  // namespace stcsp::detail

#include "step/trie.hpp"

#include <algorithm>
#include <atomic>
#include <new>
#include <numeric>
#include <utility>

#include "support/bit_field.hpp"
#include "support/parallel.hpp"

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

// The rows that are still possible at some consecutive nodes of one depth.
struct NodeRows {
  LargeVector<std::size_t> rows;
  LargeVector<std::size_t> starts{0};  // for each node, and the number of rows last

  [[nodiscard]] std::size_t nodes() const { return starts.size() - 1; }
};

// The nodes that one task gives their arcs. Their children are numbered from 0.
struct NodeRun {
  const NodeRows* group = nullptr;
  std::size_t first = 0;
  std::size_t end = 0;
  LargeVector<Trie::Arc> arcs;
  LargeVector<std::size_t> arc_ends;
  NodeRows children;
};

// Goes depth by depth, and at each through runs of nodes in parallel. The trie does not depend on the threads.
class TrieBuilder {
 public:
  TrieBuilder(const BoxTable& table, bool may_give_up, Budget& budget)
      : table_(table),
        most_effort_(may_give_up ? 16 * table.cells.size() + (std::size_t{1} << 20) : ~std::size_t{0}),
        budget_(budget) {}

  std::optional<Trie> build(std::span<const std::size_t> columns) && {
    trie_.root = static_cast<Trie::Node>(trie_.size());
    next_node_ = trie_.root + 1;
    trie_.arcs.reserve(table_.cells.size());
    trie_.first_arc.reserve(table_.cells.size());
    std::vector<NodeRows> depth(1);
    depth[0].rows.resize(table_.size());
    std::iota(depth[0].rows.begin(), depth[0].rows.end(), 0);
    depth[0].starts.push_back(table_.size());
    const std::size_t wave = kRunsForEachCore * core_count();
    for (const std::size_t column : columns) {
      const bool last = column == columns.back();
      std::vector<NodeRun> runs = cut_into_runs(depth);
      std::vector<NodeRows> next_depth;
      for (std::size_t first = 0; first < runs.size(); first += wave) {
        const std::span<NodeRun> some = std::span(runs).subspan(first, std::min(wave, runs.size() - first));
        parallel_for(some.size(), 1, budget_,
                     [&](std::size_t run, std::size_t /*end*/) { sweep(some[run], column, last); });
        if (effort_ > most_effort_) return std::nullopt;
        for (NodeRun& run : some) next_depth.push_back(append(std::move(run), last));
      }
      depth = std::move(next_depth);
    }
    return std::move(trie_);
  }

 private:
  static constexpr std::size_t kRowsInARun = 4096;
  static constexpr std::size_t kRunsForEachCore = 8;

  static std::vector<NodeRun> cut_into_runs(const std::vector<NodeRows>& depth) {
    std::vector<NodeRun> runs;
    for (const NodeRows& group : depth) {
      for (std::size_t first = 0; first < group.nodes(); first = runs.back().end) {
        const auto far = std::ranges::upper_bound(group.starts, group.starts[first] + kRowsInARun);
        runs.push_back({&group, first, std::min(group.nodes(), static_cast<std::size_t>(far - group.starts.begin()))});
      }
    }
    return runs;
  }

  // Sweeps over the values of each node, with an arc for each stretch on which the same rows are active.
  void sweep(NodeRun& run, std::size_t column, bool last) {
    const auto cell = [&](std::size_t row) { return table_.cells[row * table_.arity + column]; };
    const NodeRows& group = *run.group;
    Ticker ticker(budget_);
    std::size_t effort = 0;
    std::vector<std::size_t> active;
    KeyedRows keyed;
    if (!last) run.children.rows.reserve(group.starts[run.end] - group.starts[run.first]);
    for (std::size_t node = run.first; node < run.end; ++node) {
      // The keys are copied next to their rows, since the cells of one column lie far apart.
      keyed.clear();
      for (std::size_t at = group.starts[node]; at < group.starts[node + 1]; ++at) {
        keyed.emplace_back(cell(group.rows[at]).min, group.rows[at]);
      }
      sort_by_value(keyed, ticker);
      const std::size_t first_arc = run.arcs.size();
      auto waiting = keyed.begin();
      for (Value low = 0; waiting != keyed.end() || !active.empty();) {
        if (active.empty()) low = waiting->first;
        for (; waiting != keyed.end() && waiting->first == low; ++waiting) active.push_back(waiting->second);
        Value high = waiting != keyed.end() ? waiting->first - 1 : kAnyValue.max;
        for (const std::size_t row : active) high = std::min(high, cell(row).max);
        ticker.tick();
        effort += active.size();
        if (effort > kRowsInARun && (effort_ += std::exchange(effort, 0)) > most_effort_) return;
        if (!last) {
          run.arcs.push_back({{low, high}, static_cast<Trie::Node>(run.children.nodes())});
          run.children.rows.insert(run.children.rows.end(), active.begin(), active.end());
          run.children.starts.push_back(run.children.rows.size());
        } else if (run.arcs.size() > first_arc && run.arcs.back().values.max == low - 1) {
          run.arcs.back().values.max = high;
        } else {
          run.arcs.push_back({{low, high}, Trie::kAnyRow});
        }
        std::erase_if(active, [&](std::size_t row) { return cell(row).max == high; });
        if (!active.empty()) low = high + 1;
      }
      run.arc_ends.push_back(run.arcs.size());
    }
    effort_ += effort;
  }

  // Returns the run's children.
  NodeRows append(NodeRun run, bool last) {
    if (next_node_ + run.children.nodes() > std::size_t{1} << 30) throw std::bad_alloc();
    for (const std::size_t end : run.arc_ends) trie_.first_arc.push_back(trie_.arcs.size() + end);
    const auto first_child = static_cast<Trie::Node>(last ? 0 : next_node_);
    for (const Trie::Arc& arc : run.arcs) {
      trie_.arcs.push_back({arc.values, first_child + arc.child});
      trie_.has_wide_arcs |= !last && arc.values.min != arc.values.max;
    }
    next_node_ += run.children.nodes();
    return std::move(run.children);
  }

  const BoxTable& table_;
  std::size_t most_effort_;
  Budget& budget_;
  Trie trie_;
  std::size_t next_node_ = 0;
  std::atomic<std::size_t> effort_{0};
};

}  // namespace

std::optional<Trie> build_trie(const BoxTable& table, std::span<const std::size_t> columns, bool may_give_up,
                               Budget& budget) {
  if (table.cells.empty()) return Trie();
  return TrieBuilder(table, may_give_up, budget).build(columns);
}

}  // namespace stcsp::detail

// A table as a decision diagram that reads its columns in a given order.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "normalise/terms/terms.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

struct Trie {
  using Node = std::uint32_t;
  static constexpr Node kNoRow = 0;
  static constexpr Node kAnyRow = 1;

  struct Arc {
    Range values;
    Node child;
  };

  LargeVector<Arc> arcs{{kAnyValue, kAnyRow}};
  LargeVector<std::size_t> first_arc{0, 0, 1};
  Node root = kNoRow;
  bool has_wide_arcs = false;  // before the last column

  [[nodiscard]] std::size_t size() const { return first_arc.size() - 1; }
  // Disjoint and in order.
  [[nodiscard]] std::span<const Arc> arcs_of(Node node) const {
    return {arcs.data() + first_arc[node], arcs.data() + first_arc[node + 1]};
  }

  [[nodiscard]] Node descend(Node node, Value value) const {
    const std::span<const Arc> options = arcs_of(node);
    if (options.empty()) return kNoRow;
    // Most nodes have an arc for each value in turn.
    const auto likely = static_cast<std::uint64_t>(value) - static_cast<std::uint64_t>(options[0].values.min);
    if (likely < options.size() && options[likely].values.contains(value)) return options[likely].child;
    const auto found = std::ranges::partition_point(options, [&](const Arc& arc) { return arc.values.max < value; });
    return found != options.end() && found->values.min <= value ? found->child : kNoRow;
  }
};

// Gives up, if it `may`, where overlapping boxes make the diagram much larger than the table.
std::optional<Trie> build_trie(const BoxTable& table, std::span<const std::size_t> columns, bool may_give_up,
                               Budget& budget);

}  // namespace stcsp::detail

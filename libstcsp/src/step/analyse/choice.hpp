// The values that one input may take. An operand is a term while analysing, and a column of lanes when running.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "step/analyse/value_sets.hpp"

namespace stcsp::detail {

using Column = std::uint32_t;

template <class Operand>
struct Choice {
  struct TrieNode {
    std::uint32_t trie;
    Operand node;
  };

  Range domain;
  // The values are either those of the mask, or those in `bounds`, in each of `unions`, and on an arc of each node.
  std::optional<Operand> mask;
  Span<Operand> bounds{};
  std::vector<std::vector<Span<Operand>>> unions;
  std::vector<TrieNode> nodes;
  bool last_union_is_implied = false;  // then it drops only values that later levels would refute

  // Whether values can lead to different children. Where they cannot, neighbours share one edge.
  bool always_single = false;
  Operand single{};  // each value gets its own edge
  Operand cut{};     // a new edge starts at each of `cuts`, and at the ends of each arc of `cut_nodes`
  std::vector<Operand> cuts;
  std::vector<TrieNode> cut_nodes;
};

// The same choice, with `convert` applied to each operand in a fixed order.
template <class To, class From, class Convert>
Choice<To> converted(const Choice<From>& from, const Convert& convert) {
  const auto span = [&](const Span<From>& old) {
    return Span<To>{convert(old.live), convert(old.low), convert(old.high)};
  };
  Choice<To> to{.domain = from.domain,
                .bounds = span(from.bounds),
                .last_union_is_implied = from.last_union_is_implied,
                .always_single = from.always_single};
  if (from.mask) to.mask = convert(*from.mask);
  for (const auto& spans : from.unions) {
    to.unions.emplace_back();
    for (const Span<From>& old : spans) to.unions.back().push_back(span(old));
  }
  for (const auto& place : from.nodes) to.nodes.push_back({place.trie, convert(place.node)});
  to.single = convert(from.single);
  to.cut = convert(from.cut);
  for (const From cut : from.cuts) to.cuts.push_back(convert(cut));
  for (const auto& place : from.cut_nodes) to.cut_nodes.push_back({place.trie, convert(place.node)});
  return to;
}

}  // namespace stcsp::detail

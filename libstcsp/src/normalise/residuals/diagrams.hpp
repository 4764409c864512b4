// Decision diagrams over words: a node stands for a function of the letters from now on, and its child for a letter is
// what is left of that function one step later.
//
// Nodes are shared, so equal functions are equal nodes. They have no level, so `g or next g` is the same node whether
// it is written now or is what remains of a longer window. That makes a node the canonical form of a residual.
#pragma once

#include <array>
#include <boost/container/small_vector.hpp>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "automaton/list_table.hpp"
#include "normalise/residuals/effort.hpp"

namespace stcsp::detail {

class Diagrams {
 public:
  using Node = std::uint32_t;
  using Row = boost::container::small_vector<Node, 8>;

  // The results of one binary operation.
  struct Memo {
    ListTable<Node> pairs;
    std::vector<std::optional<Node>> results{};
  };

  Diagrams(std::size_t letters, WindowEffort& effort) : letters_(letters), nodes_(effort.budget()), effort_(effort) {}

  // A leaf is a function that reads no more letters. Its payload means what its maker wants.
  static constexpr Node leaf(std::size_t payload) { return static_cast<Node>(payload) | kLeafBit; }
  static constexpr bool is_leaf(Node node) { return (node & kLeafBit) != 0; }
  static constexpr std::uint32_t payload(Node node) { return node & ~kLeafBit; }

  [[nodiscard]] Memo new_memo() const { return {ListTable<Node>(effort_.budget())}; }
  [[nodiscard]] std::size_t letters() const { return letters_; }
  [[nodiscard]] Node child(Node node, std::size_t letter) const { return is_leaf(node) ? node : nodes_[node][letter]; }

  Node branch(const Row& children) {
    effort_.spend(letters_ + kEffortOfANode);
    if (is_leaf(children[0]) && std::ranges::all_of(children, [&](Node other) { return other == children[0]; })) {
      return children[0];
    }
    return nodes_.number({children.data(), children.size()});
  }

  // The same function, of the word that starts `steps` later.
  Node postponed(Node node, std::size_t steps) {
    for (; steps > 0; --steps) node = branch(Row(letters_, node));
    return node;
  }

  // `rule(a, b)` gives the result wherever it can, and at least for two leaves. The recursion is as deep as the
  // diagrams, which their maker must bound.
  template <class Rule>
  Node combine(Node a, Node b, Memo& memo, const Rule& rule) {
    if (const std::optional<Node> decided = rule(a, b)) return *decided;
    const std::uint32_t pair = memo.pairs.number(std::array{a, b});
    memo.results.resize(memo.pairs.size());
    if (const std::optional<Node> known = memo.results[pair]) return *known;
    Row children;
    for (std::size_t letter = 0; letter < letters_; ++letter) {
      children.push_back(combine(child(a, letter), child(b, letter), memo, rule));
    }
    return memo.results[pair].emplace(branch(children));
  }

  // Replaces each leaf by `rule(leaf)`.
  template <class Rule>
  Node map(Node node, Memo& memo, const Rule& rule) {
    return combine(node, node, memo, [&](Node a, Node) { return is_leaf(a) ? std::optional(rule(a)) : std::nullopt; });
  }

 private:
  static constexpr Node kLeafBit = Node{1} << 31;
  static constexpr std::size_t kEffortOfANode = 4;

  std::size_t letters_;
  ListTable<Node> nodes_;
  WindowEffort& effort_;
};

}  // namespace stcsp::detail

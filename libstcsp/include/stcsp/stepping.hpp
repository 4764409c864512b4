/// @file
/// Lazy stepping, for a host that drives the search itself.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "stcsp/export.h"
#include "stcsp/limits.hpp"
#include "stcsp/model.hpp"
#include "stcsp/values.hpp"

namespace stcsp {

namespace detail {
class SpaceData;
}

/// What the future still owes after some time points. Equal nodes have equal futures.
class STCSP_API Node {
 public:
  /// Belongs to no state space.
  Node() = default;

  /// Whether every `until` has been met, and all recurring goals once more.
  /// Without recurring goals, the children of an accepting node are accepting.
  [[nodiscard]] bool accepting() const { return accepting_; }
  /// The words that tell this node from the others of its space, for a host's own tables. All keys of one space have
  /// the same length. They may change between releases.
  [[nodiscard]] const std::vector<std::uint64_t>& key() const { return key_; }
  /// Equal for equal nodes.
  [[nodiscard]] std::size_t hash() const;
  /// Nodes are equal when they have the same space and key.
  friend bool operator==(const Node&, const Node&) = default;

 private:
  friend class detail::SpaceData;

  std::shared_ptr<const detail::SpaceData> space_;
  std::vector<std::uint64_t> key_;
  bool accepting_ = false;
};

/// One way to fill a time point, and the node that follows it.
struct Child {
  std::vector<Range> values;  ///< A range for each variable; every letter within them leads to `node`.
  Node node;                  ///< What is owed afterwards.
};

/// The search graph of a model, made node by node on request.
///
/// The solutions are the labels of the infinite paths from initial() that keep passing accepting nodes. Nothing is
/// pruned, so a node may lead to no solution. Copies are cheap, and threads may share one.
class STCSP_API StateSpace {
 public:
  /// Compiles the model, with `prefix` as in Options. Throws Stopped at a limit.
  explicit StateSpace(const Model& model, unsigned prefix = 1, const Limits& limits = {});
  /// A copy. Moving copies too, so a space is always usable.
  StateSpace(const StateSpace& other) = default;
  /// Becomes a copy of `other`.
  StateSpace& operator=(const StateSpace& other) = default;
  ~StateSpace() = default;

  /// The variables of each Child::values.
  [[nodiscard]] const std::vector<Variable>& variables() const;
  /// The node at time 0.
  [[nodiscard]] Node initial() const;
  /// Whether a letter leads to at most one child. It may lead to several where the model makes the search guess a
  /// later value, as `a <= b @ 50` does.
  [[nodiscard]] bool deterministic() const;

  /// Calls `visit` with each child, in a fixed order, until it returns false; returns whether it saw them all.
  /// `visit` may use this space. Throws InputError for a node of another space, and Stopped at a limit.
  bool for_each_child(const Node& node, const std::function<bool(const Child&)>& visit,
                      const Limits& limits = {}) const;
  /// All children, in the order of for_each_child().
  [[nodiscard]] std::vector<Child> children(const Node& node, const Limits& limits = {}) const;
  /// The nodes that follow on one letter, without a look at the others: none if the node refuses it, and at most one if
  /// the space is deterministic(). It looks no further ahead than a prefix of 1 does.
  /// Throws InputError for a node of another space or the wrong number of values, and Stopped at a limit.
  [[nodiscard]] std::vector<Node> after(const Node& node, std::span<const Value> letter,
                                        const Limits& limits = {}) const;

  /// The node as the pair of Lee, Lee and Zhong, in lines for people: its pending constraints and its historic values.
  [[nodiscard]] std::string describe(const Node& node, const Limits& limits = {}) const;

 private:
  std::shared_ptr<detail::SpaceData> data_;
};

}  // namespace stcsp

/// Lets a Node be the key of an unordered container.
template <>
struct std::hash<stcsp::Node> {
  /// Node::hash().
  std::size_t operator()(const stcsp::Node& node) const { return node.hash(); }
};

// Bounds propagation. Each node of a network has bounds, and each operator is a small constraint between its node and
// its operands. Revising a node narrows it from its operands, and then its operands from it. For `x + 1 <= y` with
// both in [0, 9], the root is true, so the sum is at most 9 and y at least 1, so x is at most 8. Revising goes on until
// nothing changes. Every operator is total, so a guard needs no special care: it is an `or`, whose last open
// alternative must be true.
//
// Bounds can creep: `a < b` and `b < a` over a billion values would take a billion rounds. So a run that goes on for
// long looks for a cycle of differences, and at some point gives up. Giving up leaves bounds that are wide but right.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "model/arithmetic.hpp"
#include "step/propagate/hall_intervals.hpp"
#include "step/propagate/network.hpp"

namespace stcsp::detail {

class Propagator {
 public:
  using Id = Network::Id;

  // All three must outlive it.
  Propagator(const Network& network, std::span<const ConstantArray> arrays, Budget& budget);

  // These return false if there is no solution. Then the bounds mean nothing until undo().
  bool assume_roots();
  bool propagate();
  // Assumes each open alternative of a true `or` in turn, and rules out those that fail.
  bool probe_alternatives();
  // Narrows a node, for the next propagate().
  void confine(Id node, Range range) { narrow(node, range.min, range.max); }

  // undo() restores the bounds that held at mark().
  std::size_t mark();
  void undo(std::size_t mark);

  [[nodiscard]] Range bounds(Id node) const { return bounds_[node]; }
  // Counts the nodes revised and their operands.
  [[nodiscard]] std::uint64_t effort() const { return effort_; }

 private:
  struct Saved {
    Range bounds;
    Id node;
  };

  void narrow(Id node, ExactValue low, ExactValue high);
  void at_least(Id node, ExactValue low) { narrow(node, low, kAnyValue.max); }
  void at_most(Id node, ExactValue high) { narrow(node, kAnyValue.min, high); }
  void exclude(Id node, Value value);
  void equate(Id a, Id b);
  void enqueue(Id node);
  Id dequeue();

  // In rules.cpp.
  void revise(Id node);
  bool narrow_result(Id node, ExactValue low, ExactValue high);
  void revise_sum(Id node, std::span<const Id> parts);
  void revise_product(Id node, Id a, Id b);
  void revise_factor(Id product, Id factor, Id other);
  void revise_square(Id node, Id a);
  void revise_quotient(Id node, Id a, Id b);
  void revise_remainder(Id node, Id a, Id b);
  void revise_abs(Id node, Id a);
  void revise_min(Id node, Id a, Id b);
  void revise_max(Id node, Id a, Id b);
  void revise_connective(Id node, std::span<const Id> parts, Value deciding);
  void revise_equality(Id node, Id a, Id b, Value if_equal);
  void revise_order(Id node, Id a, Id b, Value gap);
  void revise_if(Id node, Id condition, Id then, Id otherwise);
  template <class BoundsAt>
  void revise_element(Id node, Id index, std::size_t size, const BoundsAt& bounds_at);
  void revise_all_different(Id node, std::span<const Id> members);

  const Network& network_;
  std::span<const ConstantArray> arrays_;
  Budget& budget_;
  Ticker ticker_;
  std::vector<Range> bounds_;
  bool failed_ = false;
  std::uint64_t effort_ = 0;

  std::vector<Id> queue_;  // a ring
  std::size_t queue_head_ = 0;
  std::size_t queue_size_ = 0;
  std::vector<std::uint8_t> queued_;

  std::vector<Saved> trail_;
  std::vector<std::uint64_t> saved_in_;  // for each node, the last epoch in which it went on the trail
  std::uint64_t epoch_ = 0;

  HallIntervals hall_;
  std::vector<Range> members_;
};

// Whether the linear comparisons that `bounds` decides contradict each other: in a cycle like `a < b`, `b < c`,
// `c < a`, or in an equation like `2 * a + 4 * b == 7`. Adds its work to `effort`.
bool differences_conflict(const Network& network, std::span<const Range> bounds, std::uint64_t& effort, Budget& budget);

}  // namespace stcsp::detail

#include "step/propagate/propagator.hpp"

#include <algorithm>

#include "step/thresholds.hpp"

namespace stcsp::detail {

Propagator::Propagator(const Network& network, std::span<const ConstantArray> arrays, Budget& budget)
    : network_(network),
      arrays_(arrays),
      budget_(budget),
      ticker_(budget),
      bounds_(network.nodes.size()),
      queue_(network.nodes.size()),
      queued_(network.nodes.size()),
      saved_in_(network.nodes.size()) {
  std::ranges::transform(network.nodes, bounds_.begin(), &Network::Node::range);
}

bool Propagator::assume_roots() {
  for (Id node = 0; node < bounds_.size(); ++node) enqueue(node);
  for (const Id root : network_.roots) narrow(root, 1, 1);
  return propagate() && !differences_conflict(network_, bounds_, effort_, budget_);
}

bool Propagator::propagate() {
  // A chain of n comparisons may need n rounds, so the limit grows with the square of the size, up to a point.
  const std::uint64_t size = network_.size();
  const std::uint64_t start = effort_;
  const std::uint64_t limit =
      budget_.threshold(kMostPropagationRounds) * size + std::min(size * size, budget_.threshold(kMostChainEffort));
  std::uint64_t next_cycle_check = budget_.threshold(kRoundsBeforeCycleCheck) * size;
  while (queue_size_ != 0 && !failed_ && effort_ - start <= limit) {
    ticker_.tick();
    revise(dequeue());
    if (!failed_ && effort_ - start > next_cycle_check) {
      failed_ = differences_conflict(network_, bounds_, effort_, budget_);
      next_cycle_check = 4 * (effort_ - start);
    }
  }
  while (queue_size_ != 0) dequeue();
  return !failed_;
}

bool Propagator::probe_alternatives() {
  const std::uint64_t limit = effort_ + budget_.threshold(kMostProbingEffort);
  for (auto node = static_cast<Id>(bounds_.size()); node-- > 0;) {
    if (network_.nodes[node].kind != Kind::Or || bounds_[node].min != 1) continue;
    for (const Id alternative : network_.operands(node)) {
      if (effort_ > limit) return true;
      if (bounds_[alternative] != kTruthValues) continue;
      const std::size_t before = mark();
      narrow(alternative, 1, 1);
      const bool possible = propagate();
      undo(before);
      if (possible) continue;
      narrow(alternative, 0, 0);
      if (!propagate()) return false;
    }
  }
  return true;
}

std::size_t Propagator::mark() {
  ++epoch_;
  return trail_.size();
}

void Propagator::undo(std::size_t mark) {
  for (; trail_.size() > mark; trail_.pop_back()) bounds_[trail_.back().node] = trail_.back().bounds;
  while (queue_size_ != 0) dequeue();
  failed_ = false;
  ++epoch_;
}

// A failure leaves the old bounds, so no rule ever sees an empty range.
void Propagator::narrow(Id node, ExactValue low, ExactValue high) {
  Range& bounds = bounds_[node];
  if (low <= bounds.min && high >= bounds.max) return;
  low = std::max<ExactValue>(low, bounds.min);
  high = std::min<ExactValue>(high, bounds.max);
  if (low > high) {
    failed_ = true;
    return;
  }
  if (saved_in_[node] != epoch_) {
    saved_in_[node] = epoch_;
    trail_.push_back({bounds, node});
  }
  bounds = {static_cast<Value>(low), static_cast<Value>(high)};
  enqueue(node);
  for (const Id user : network_.users(node)) enqueue(user);
}

void Propagator::exclude(Id node, Value value) {
  if (bounds_[node].min == value) {
    at_least(node, ExactValue{value} + 1);
  } else if (bounds_[node].max == value) {
    at_most(node, ExactValue{value} - 1);
  }
}

void Propagator::equate(Id a, Id b) {
  confine(a, bounds_[b]);
  confine(b, bounds_[a]);
}

void Propagator::enqueue(Id node) {
  if (queued_[node] != 0 || network_.operands(node).empty()) return;
  queued_[node] = 1;
  const std::size_t place = queue_head_ + queue_size_++;
  queue_[place < queue_.size() ? place : place - queue_.size()] = node;
}

Propagator::Id Propagator::dequeue() {
  const Id node = queue_[queue_head_];
  if (++queue_head_ == queue_.size()) queue_head_ = 0;
  --queue_size_;
  queued_[node] = 0;
  return node;
}

}  // namespace stcsp::detail

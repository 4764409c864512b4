#include "step/run/path_propagator.hpp"

#include <algorithm>

#include "normalise/terms/literal.hpp"
#include "support/assert.hpp"

namespace stcsp::detail {

PathPropagator::PathPropagator(const LaneProgram& program, const PhaseCode& phase, Budget& budget)
    : program_(program),
      network_(*phase.network),
      propagator_(network_.network, program.arrays, budget),
      satisfiable_(propagator_.assume_roots()) {}

bool PathPropagator::follow(std::span<const std::uint64_t> key, std::span<const Value> path) {
  if (!satisfiable_) return false;
  if (marks_.empty() || !std::ranges::equal(key, key_)) {
    go_back_to(0);
    key_.assign(key.begin(), key.end());
    marks_.push_back(propagator_.mark());
    for (const Network::Id node : network_.registers) {
      const Value value = program_.fields[network_.network.nodes[node].index].read(key.data());
      propagator_.confine(node, {value, value});
    }
    last_failed_ = !propagator_.propagate();
  }
  go_back_to(1 + static_cast<std::size_t>(std::ranges::mismatch(path_, path).in1 - path_.begin()));
  while (!last_failed_ && path_.size() < path.size()) {
    const Network::Id node = network_.choices[path_.size()];
    const Value value = path_.emplace_back(path[path_.size()]);
    marks_.push_back(propagator_.mark());
    if (node != Network::kAbsent) propagator_.confine(node, {value, value});
    last_failed_ = !propagator_.propagate();
  }
  return !last_failed_;
}

void PathPropagator::go_back_to(std::size_t assumptions) {
  if (marks_.size() <= assumptions) return;
  propagator_.undo(marks_[assumptions]);
  marks_.resize(assumptions);
  path_.resize(std::max<std::size_t>(assumptions, 1) - 1);
  last_failed_ = false;
}

bool PathPropagator::cut_to_bounds(Range& values) const {
  STCSP_ASSERT(!marks_.empty() && !last_failed_);
  const Network::Id node = network_.choices[path_.size()];
  if (node != Network::kAbsent) values = overlap(values, propagator_.bounds(node));
  return values.min <= values.max;
}

bool PathPropagator::try_range(Range& values) {
  const Network::Id node = network_.choices[path_.size()];
  if (node == Network::kAbsent) return true;
  const std::size_t mark = propagator_.mark();
  propagator_.confine(node, values);
  const bool possible = propagator_.propagate() && cut_to_bounds(values);
  propagator_.undo(mark);
  return possible;
}

}  // namespace stcsp::detail

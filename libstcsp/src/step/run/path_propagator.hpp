// Propagation at run time: which values of the next choice can still give a child, after a node and some choices?
// It keeps its bounds along the last path that it was asked about, so a sibling costs only its own choice.
// Its answers depend on the question alone.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "step/program.hpp"
#include "step/propagate/propagator.hpp"

namespace stcsp::detail {

class PathPropagator {
 public:
  // The phase must have a network.
  PathPropagator(const LaneProgram& program, const PhaseCode& phase, Budget& budget);

  // Turns to a node and the values of its first choices. Returns false if no child has them.
  bool follow(std::span<const std::uint64_t> key, std::span<const Value> path);
  // After follow(): cuts `values`, of the next choice, to that choice's bounds. Returns false if none is left.
  bool cut_to_bounds(Range& values) const;
  // The same, after propagating that the choice lies in `values`.
  bool try_range(Range& values);

  [[nodiscard]] std::uint64_t effort() const { return propagator_.effort(); }

 private:
  void go_back_to(std::size_t assumptions);

  const LaneProgram& program_;
  const PhaseNetwork& network_;
  Propagator propagator_;
  bool satisfiable_;
  std::vector<std::uint64_t> key_;
  std::vector<Value> path_;
  std::vector<std::size_t> marks_;  // before the key, and before each value of the path
  bool last_failed_ = false;
};

}  // namespace stcsp::detail

// The frames of PDR, and the queries about them.
//
// Frame 0 is the set of states after the first step. Frame k > 0 holds at least the states that are up to k later steps
// from those. It is the set of states outside all cubes that are blocked at level k or higher.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "symbolic/pdr/lifting.hpp"
#include "symbolic/pdr/query_solver.hpp"

namespace stcsp::detail {

using InputBits = std::vector<bool>;

class Frames {
 public:
  Frames(const Circuit& circuit, Budget& budget);

  [[nodiscard]] std::size_t top() const { return frames_.size() - 1; }
  void add_frame() { frames_.emplace_back(); }

  bool meets_start(const Cube& cube);
  // The inputs of a first step into a cube that meets the start.
  InputBits first_inputs(const Cube& cube);

  // Whether a state of the frame that is outside `cube` has a step into it.
  bool has_predecessor(const Cube& cube, std::size_t level);
  // After a yes: the state and the inputs of that step.
  std::vector<bool> leaves();
  // After a no, for a cube that does not meet the start: a part of the cube for which both still hold.
  Cube core(const Cube& cube);

  void block(const Cube& cube, std::size_t level);
  // The highest level from `level` on at which a cube around this one is blocked.
  [[nodiscard]] std::optional<std::size_t> blocked_at(const Cube& cube, std::size_t level) const;
  // The cubes around this one that are blocked at exactly that level.
  [[nodiscard]] std::vector<Cube> cubes_around(const Cube& cube, std::size_t level) const;
  // Moves each cube up as far as it can go. If two frames become equal, returns their cubes: no step enters those.
  std::optional<std::vector<Cube>> propagate();

 private:
  struct Blocked {
    explicit Blocked(Cube bits);
    [[nodiscard]] bool contains(const Blocked& other) const;

    Cube cube;
    std::uint64_t signature = 0;
    StateBits predecessor;  // which kept it from moving up; while that state is in the frame, no query is needed
  };
  struct Frame {
    std::vector<Blocked> blocked;
    std::unique_ptr<QuerySolver> solver;
  };

  // The circuit's gates, and a copy of the first step with inputs of its own.
  struct Logic {
    explicit Logic(const Circuit& circuit);

    Gates gates;
    std::size_t first_input_leaf;
    Wires start;  // all true exactly in frame 0
  };

  [[nodiscard]] Wires roots() const;
  QuerySolver& solver_of(std::size_t level);
  [[nodiscard]] Wire after_step(Wire bit) const {
    return negated_if(is_negated(bit), circuit_.later.next[leaf_of(bit)]);
  }
  [[nodiscard]] bool never_at_start(Wire bit) const;
  [[nodiscard]] bool in_frame(const StateBits& state, std::size_t level) const;

  const Circuit& circuit_;
  Budget& budget_;
  Logic logic_;
  GateClauses clauses_;
  QuerySolver start_;
  std::vector<std::uint64_t> start_samples_;  // for each bit, its values in up to 64 states of frame 0
  std::size_t sample_count_ = 0;
  std::vector<Frame> frames_;
  QuerySolver* asked_ = nullptr;
};

}  // namespace stcsp::detail

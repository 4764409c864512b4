// Grows a projection where its plan fails in the real model (Rovner, Sievers and Helmert, 2019).
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "reduce/bounds/distances.hpp"

namespace stcsp::detail {

// What all projections of one search share.
struct ProjectedModel {
  const TransitionSystem& system;
  const Step& step;
  ActionSystem actions;
  std::vector<Weight> weights;  // of each action
};

struct RefinementTask {
  enum class Growth : std::uint8_t {
    None,       // the registers of the subgoal alone
    OneGoal,    // then those that keep its plans from working
    ManyGoals,  // and those of other subgoals too
  };

  std::size_t subgoal = 0;
  Growth growth = Growth::None;
  std::uint64_t most_work = 0;  // for any one projection
  std::uint64_t seed = 0;
  // A task that has taken this much, or a projection that is likely to, grows no further.
  std::uint64_t usual_work = most_work;
  Pattern partners{};  // registers to begin with, beside those of the subgoal
};

// A projection, solved with the whole weight of each action.
struct SolvedProjection {
  Projection graph;
  std::shared_ptr<const DistanceTable> table;
  std::vector<Weight> needed;  // as needed_weights()
  RefinementTask task;
};

// The plans start from `samples`, which are keys that the actions describe. Adds its work to `program.work`.
std::optional<SolvedProjection> refine(const RefinementTask& task, std::span<const std::uint64_t> samples,
                                       const ProjectedModel& model, RangeProgram& program, Budget& budget);

}  // namespace stcsp::detail

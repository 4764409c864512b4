// PDR, also called IC3 (Bradley; Een, Mishchenko and Brayton), never unrolls the step. It takes a cube of states that
// lead to the target, and asks whether the frame below has a step into it. If so, that predecessor must be blocked
// first. If not, the cube is widened as far as that stays true, and is blocked. When two frames become equal, they are
// an inductive invariant that excludes the target. When a cube meets the start, its chain of steps is a run to the
// target.
//
// k-induction runs beside it on a small part of the work. It proves at once some facts that take PDR very many cubes.
#include "symbolic/pdr/reachability.hpp"

#include <algorithm>
#include <queue>
#include <stdexcept>
#include <tuple>
#include <utility>

#include "symbolic/sat/unrolling.hpp"

namespace stcsp::detail {
namespace {

// For each unit of work that k-induction gets.
constexpr std::uint64_t kPdrWorkPerInductionWork = 8;
constexpr std::size_t kDeepestInduction = 48;
constexpr int kConflictsPerInductionTurn = 300;
constexpr double kActivityGrowth = 1.01;

enum class Reach : std::uint8_t { Open, Reached, Unreachable };

class Pdr {
 public:
  Pdr(const Circuit& circuit, Wire target, Budget& budget)
      : circuit_(circuit),
        target_{target},
        budget_(budget),
        frames_(circuit, budget),
        lifter_(circuit, budget),
        activity_(circuit.state_bits) {}

  // Works on one obligation, or opens the next frame.
  Reach advance() {
    budget_.poll();
    if (!queue_.empty()) return discharge();
    obligations_.clear();
    if (frames_.blocked_at(target_, frames_.top())) {
      frames_.add_frame();
      if (const std::optional<std::vector<Cube>> invariant = frames_.propagate()) {
        if (is_safe_invariant(circuit_, *invariant, target_[0], budget_)) return Reach::Unreachable;
        throw std::logic_error("PDR found an invariant that does not hold");
      }
    }
    return oblige({target_, {}, 0}, frames_.top());
  }

  // After Reached.
  std::vector<InputBits> path() {
    std::vector<InputBits> steps{frames_.first_inputs(obligations_.back().cube)};
    for (std::size_t at = obligations_.size() - 1; at != 0; at = obligations_[at].successor) {
      steps.push_back(obligations_[at].inputs);
    }
    return steps;
  }

 private:
  // With these inputs, each state of the cube steps into the cube of the successor. The first obligation is the target.
  struct Obligation {
    Cube cube;
    InputBits inputs;
    std::size_t successor = 0;
  };
  // The lowest level comes first, and in it the newest obligation.
  struct Queued {
    std::size_t level;
    std::size_t obligation;
    bool operator<(const Queued& other) const {
      return std::tie(other.level, obligation) < std::tie(level, other.obligation);
    }
  };

  Reach oblige(Obligation obligation, std::size_t level) {
    queue_.push({level, obligations_.size()});
    obligations_.push_back(std::move(obligation));
    return frames_.meets_start(obligations_.back().cube) ? Reach::Reached : Reach::Open;
  }

  Reach discharge() {
    const auto [level, index] = queue_.top();
    const Cube& cube = obligations_[index].cube;
    std::optional<std::size_t> blocked = frames_.blocked_at(cube, level);
    if (!blocked && frames_.has_predecessor(cube, level - 1)) {
      const std::vector<bool> leaves = frames_.leaves();
      const InputBits inputs(leaves.begin() + static_cast<std::ptrdiff_t>(circuit_.state_bits), leaves.end());
      return oblige({lifter_.lift(leaves, cube), inputs, index}, level - 1);
    }
    if (!blocked) blocked = generalise_and_block(frames_.core(cube), level);
    queue_.pop();
    // Its states still lead to the target. Trying them again higher up finds runs that are longer than the frames.
    if (*blocked < frames_.top()) queue_.push({*blocked + 1, index});
    return Reach::Open;
  }

  // The cube has no predecessor in the frame below `level`. Returns the level at which it is then blocked.
  std::size_t generalise_and_block(Cube cube, std::size_t level) {
    generalise(cube, level);
    for (; level < frames_.top() && !frames_.has_predecessor(cube, level); ++level) cube = frames_.core(cube);
    frames_.block(cube, level);
    bump(cube);
    return level;
  }

  void bump(const Cube& cube) {
    constexpr double kLargestBump = 1e100;
    for (const Wire bit : cube) activity_[leaf_of(bit)] += bump_;
    if ((bump_ *= kActivityGrowth) < kLargestBump) return;
    for (double& activity : activity_) activity /= bump_;
    bump_ = 1;
  }

  // Tries to drop each bit, and first those that recent cubes did without.
  void generalise(Cube& cube, std::size_t level) {
    // A cube that is blocked one level down is often all that is needed, and brings the two frames closer.
    for (const Cube& lower : frames_.cubes_around(cube, level - 1)) {
      if (lower.size() == cube.size()) return;
      if (frames_.has_predecessor(lower, level - 1)) continue;
      cube = frames_.core(lower);
      return;
    }
    Wires order = cube;
    std::ranges::stable_sort(order, {}, [&](Wire bit) { return activity_[leaf_of(bit)]; });
    for (const Wire bit : order) {
      Cube wider = cube;
      if (std::erase(wider, bit) == 0 || frames_.meets_start(wider)) continue;
      if (!frames_.has_predecessor(wider, level - 1)) cube = frames_.core(wider);
    }
  }

  const Circuit& circuit_;
  Cube target_;
  Budget& budget_;
  Frames frames_;
  Lifter lifter_;
  std::vector<Obligation> obligations_;
  std::priority_queue<Queued> queue_;
  std::vector<double> activity_;  // for each bit, how often recent cubes had it
  double bump_ = 1;
};

// The target is out of reach if no k states without it are followed by one with it, and no run has it in its first k.
class Induction {
 public:
  Induction(const Circuit& circuit, Wire target, Budget& budget)
      : circuit_(circuit), target_(target), budget_(budget), runs_(circuit, budget) {
    for (const Wire invariant : circuit.invariants) runs_.solver().require(runs_.at_state(0, invariant));
  }

  [[nodiscard]] bool exhausted() const { return depth_ > kDeepestInduction; }

  // Returns whether it has the proof.
  bool advance() {
    const SatAnswer answer = ends_in_target(runs_, kConflictsPerInductionTurn);
    if (answer == SatAnswer::No && holds_afresh()) return true;
    if (answer == SatAnswer::No) depth_ = kDeepestInduction;
    if (answer != SatAnswer::Unknown) ++depth_;
    return false;
  }

 private:
  SatAnswer ends_in_target(Unrolling& runs, int conflicts) const {
    for (std::size_t state = 0; state < depth_; ++state) runs.solver().require(~runs.at_state(state, target_));
    const Wire reached = runs.at_state(depth_, target_);
    return runs.solver().solve({&reached, 1}, conflicts);
  }

  [[nodiscard]] bool holds_afresh() const {
    Unrolling base(circuit_, nullptr, budget_);
    for (std::size_t state = 1; state <= depth_; ++state) {
      const Wire reached = base.at_state(state, target_);
      if (base.solver().solve({&reached, 1}) != SatAnswer::No) return false;
    }
    Induction fresh(circuit_, target_, budget_);
    return ends_in_target(fresh.runs_, ClauseSolver::kNoConflictLimit) == SatAnswer::No;
  }

  const Circuit& circuit_;
  Wire target_;
  Budget& budget_;
  Unrolling runs_;
  std::size_t depth_ = 1;
};

}  // namespace

bool is_safe_invariant(const Circuit& circuit, const std::vector<Cube>& cubes, Wire target, Budget& budget) {
  Gates gates = circuit.gates;
  const auto can_enter = [&](const StepLogic& step, ClauseSolver& solver) {
    solver.require(step.constraints);
    return std::ranges::any_of(cubes, [&](Cube cube) {
      for (Wire& bit : cube) bit = negated_if(is_negated(bit), step.next[leaf_of(bit)]);
      return solver.solve(cube) != SatAnswer::No;
    });
  };
  ClauseSolver first(gates, budget, SatQueries::ManyAndEasy);
  ClauseSolver later(gates, budget, SatQueries::ManyAndEasy);
  later.require(circuit.invariants);
  for (const Cube& cube : cubes) later.require(~gates.all(cube));
  return later.solve({&target, 1}) == SatAnswer::No && !can_enter(circuit.first, first) &&
         !can_enter(circuit.later, later);
}

std::optional<std::vector<InputBits>> reach(const Circuit& circuit, Wire target, WorkMeter& meter) {
  Pdr pdr(circuit, target, meter.budget());
  Induction induction(circuit, target, meter.budget());
  for (std::uint64_t induction_work = 0;;) {
    const std::uint64_t before = meter.work();
    if (!induction.exhausted() && induction_work * kPdrWorkPerInductionWork <= before) {
      if (induction.advance()) return std::nullopt;
      induction_work += meter.work() - before;
    }
    const Reach answer = pdr.advance();
    if (answer == Reach::Reached) return pdr.path();
    if (answer == Reach::Unreachable) return std::nullopt;
  }
}

}  // namespace stcsp::detail

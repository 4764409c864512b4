#include "symbolic/pdr/frames.hpp"

#include <algorithm>
#include <iterator>
#include <stdexcept>
#include <utility>

namespace stcsp::detail {
namespace {

// A solver is then made anew, without the gates of old queries and the clauses of cubes that others contain.
constexpr Threshold<std::uint64_t> kQueriesPerSolver{"symbolic.queries-per-solver", 2000, 50};
constexpr std::uint64_t kWorkToCompareCubes = 3;

void require_each(const Wires& wires, QuerySolver& solver) {
  for (const Wire wire : wires) solver.forbid({{~wire}});
}

}  // namespace

Frames::Blocked::Blocked(Cube bits) : cube(std::move(bits)) {
  for (const Wire bit : cube) signature |= std::uint64_t{1} << (static_cast<std::uint32_t>(bit) % 61);
}

bool Frames::Blocked::contains(const Blocked& other) const {
  return (signature & ~other.signature) == 0 && std::ranges::includes(other.cube, cube);
}

Frames::Logic::Logic(const Circuit& circuit) : gates(circuit.gates), first_input_leaf(gates.size() - 1) {
  GateCopy copy(circuit.gates, gates);
  for (std::size_t leaf = circuit.state_bits; leaf < circuit.leaf_count; ++leaf) copy.set_leaf(leaf, gates.add_leaf());
  copy.copy(circuit.gates.cone(circuit.first.roots()));
  start = copy(circuit.first.constraints);
  for (std::size_t bit = 0; bit < circuit.state_bits; ++bit) {
    start.push_back(~gates.differ(leaf_wire(bit), copy(circuit.first.next[bit])));
  }
}

Frames::Frames(const Circuit& circuit, Budget& budget)
    : circuit_(circuit),
      budget_(budget),
      logic_(circuit),
      clauses_(logic_.gates, roots(), budget),
      start_(clauses_, budget),
      start_samples_(circuit.state_bits),
      frames_(2) {
  require_each(logic_.start, start_);
}

Wires Frames::roots() const {
  Wires wires = circuit_.later.roots();
  wires.insert(wires.end(), logic_.start.begin(), logic_.start.end());
  wires.insert(wires.end(), circuit_.invariants.begin(), circuit_.invariants.end());
  return wires;
}

bool Frames::never_at_start(Wire bit) const {
  return circuit_.first.next[leaf_of(bit)] == constant_wire(is_negated(bit));
}

// A constant bit or a known state mostly spares the query.
bool Frames::meets_start(const Cube& cube) {
  std::uint64_t inside = sample_count_ >= 64 ? ~std::uint64_t{0} : (std::uint64_t{1} << sample_count_) - 1;
  for (const Wire bit : cube) {
    if (never_at_start(bit)) return false;
    inside &= start_samples_[leaf_of(bit)] ^ Simulation::in_all_cases(is_negated(bit));
  }
  if (inside != 0) return true;
  if (!start_.solve(cube)) return false;
  const std::uint64_t place = std::uint64_t{1} << (sample_count_++ % 64);
  for (std::size_t bit = 0; bit < start_samples_.size(); ++bit) {
    start_samples_[bit] = (start_samples_[bit] & ~place) | (start_.leaf_value(bit) ? place : 0);
  }
  return true;
}

InputBits Frames::first_inputs(const Cube& cube) {
  if (!start_.solve(cube)) throw std::logic_error("a path does not begin at the start");
  InputBits inputs(circuit_.input_bits());
  for (std::size_t bit = 0; bit < inputs.size(); ++bit) inputs[bit] = start_.leaf_value(logic_.first_input_leaf + bit);
  return inputs;
}

QuerySolver& Frames::solver_of(std::size_t level) {
  std::unique_ptr<QuerySolver>& solver = frames_[level].solver;
  if (solver && solver->queries() < budget_.threshold(kQueriesPerSolver)) return *solver;
  solver = std::make_unique<QuerySolver>(clauses_, budget_);
  require_each(circuit_.later.constraints, *solver);
  require_each(level == 0 ? logic_.start : circuit_.invariants, *solver);
  for (std::size_t above = level; level != 0 && above <= top(); ++above) {
    for (const Blocked& blocked : frames_[above].blocked) solver->forbid(blocked.cube);
  }
  return *solver;
}

bool Frames::has_predecessor(const Cube& cube, std::size_t level) {
  Wires entered(cube.size());
  std::ranges::transform(cube, entered.begin(), [&](Wire bit) { return after_step(bit); });
  asked_ = &solver_of(level);
  return asked_->solve(entered, cube);
}

std::vector<bool> Frames::leaves() {
  std::vector<bool> values(circuit_.leaf_count);
  for (std::size_t leaf = 0; leaf < values.size(); ++leaf) values[leaf] = asked_->leaf_value(leaf);
  return values;
}

Cube Frames::core(const Cube& cube) {
  Cube part;
  std::ranges::copy_if(cube, std::back_inserter(part), [&](Wire bit) { return asked_->failed(after_step(bit)); });
  if (!meets_start(part)) return part;
  const auto constant = std::ranges::find_if(cube, [&](Wire bit) { return never_at_start(bit); });
  if (constant == cube.end() && start_.solve(cube)) throw std::logic_error("a cube that meets the start was blocked");
  Cube wider;
  std::ranges::copy_if(cube, std::back_inserter(wider), [&](Wire bit) {
    return std::ranges::binary_search(part, bit) || (constant != cube.end() ? bit == *constant : start_.failed(bit));
  });
  return wider;
}

void Frames::block(const Cube& cube, std::size_t level) {
  Blocked added(cube);
  // The solvers up to the level of an equal cube have its clause already.
  bool known = false;
  for (std::size_t below = level; below > 0; --below) {
    Frame& frame = frames_[below];
    budget_.spend(frame.blocked.size() * kWorkToCompareCubes);
    std::erase_if(frame.blocked, [&](const Blocked& other) {
      if (!added.contains(other)) return false;
      known = known || other.cube.size() == cube.size();
      return true;
    });
    if (frame.solver && !known) frame.solver->forbid(cube);
  }
  frames_[level].blocked.push_back(std::move(added));
}

std::optional<std::size_t> Frames::blocked_at(const Cube& cube, std::size_t level) const {
  const Blocked inner(cube);
  for (std::size_t above = top(); above >= std::max<std::size_t>(level, 1); --above) {
    budget_.spend(frames_[above].blocked.size() * kWorkToCompareCubes);
    if (std::ranges::any_of(frames_[above].blocked, [&](const Blocked& other) { return other.contains(inner); })) {
      return above;
    }
  }
  return std::nullopt;
}

std::vector<Cube> Frames::cubes_around(const Cube& cube, std::size_t level) const {
  const Blocked inner(cube);
  std::vector<Cube> found;
  for (const Blocked& other : frames_[level].blocked) {
    if (other.contains(inner)) found.push_back(other.cube);
  }
  return found;
}

bool Frames::in_frame(const StateBits& state, std::size_t level) const {
  const auto holds = [&](Wire bit) { return state[leaf_of(bit)] != is_negated(bit); };
  for (std::size_t above = level; above <= top(); ++above) {
    budget_.spend(frames_[above].blocked.size() * kWorkToCompareCubes);
    for (const Blocked& blocked : frames_[above].blocked) {
      if (std::ranges::all_of(blocked.cube, holds)) return false;
    }
  }
  return true;
}

std::optional<std::vector<Cube>> Frames::propagate() {
  for (std::size_t level = 1; level < top(); ++level) {
    std::vector<Blocked>& here = frames_[level].blocked;
    std::ranges::stable_sort(here, {}, [](const Blocked& blocked) { return blocked.cube.size(); });
    // Blocking a cube erases it here, and perhaps others, so the place is found anew each time.
    for (const Blocked& candidate : std::vector<Blocked>(here)) {
      budget_.poll();
      const auto same = [&](const Blocked& other) {
        return other.signature == candidate.signature && other.cube == candidate.cube;
      };
      const auto place = std::ranges::find_if(here, same);
      if (place == here.end() || (!place->predecessor.empty() && in_frame(place->predecessor, level))) continue;
      if (has_predecessor(candidate.cube, level)) {
        place->predecessor = leaves();
      } else {
        block(core(candidate.cube), level + 1);
      }
    }
    if (!here.empty()) continue;
    std::vector<Cube> invariant;
    for (std::size_t above = level + 1; above <= top(); ++above) {
      for (const Blocked& blocked : frames_[above].blocked) invariant.push_back(blocked.cube);
    }
    return invariant;
  }
  return std::nullopt;
}

}  // namespace stcsp::detail

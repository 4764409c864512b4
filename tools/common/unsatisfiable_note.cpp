#include "common/unsatisfiable_note.hpp"

#include <algorithm>
#include <chrono>

#include "stcsp/error.hpp"
#include "stcsp/verify.hpp"

namespace stcsp::tools {

std::string unsatisfiable_note(const Model& model, Options options, const Statistics& search, bool thorough) {
  constexpr std::uint64_t kFewestEdges = 2'000'000;
  constexpr std::uint64_t kShare = 8;
  constexpr std::chrono::seconds kLongest{5};
  // Only the plain explicit search sees every node that has no child.
  const bool may_end = search.failures != 0 || search.bounded != 0 || search.subsumed != 0 ||
                       search.engine != "explicit" || options.prefix > 1;
  std::uint64_t edges = UINT64_MAX;
  if (!thorough) {
    edges = std::max(kFewestEdges, search.edges / kShare);
    const auto soon = std::chrono::steady_clock::now() + kLongest;
    options.limits.deadline = std::min(options.limits.deadline.value_or(soon), soon);
  }
  FiniteGoal goal;
  try {
    goal = find_finite_goal(model, options, edges);
  } catch (const Stopped& stop) {
    if (stop.reason() == StopReason::Cancelled) throw;
    goal.decided = false;
  } catch (const InputError&) {
    goal.decided = false;  // the model is too near a limit to take one more variable
  }
  if (goal.time) {
    return "note: the goal can be reached at time " + std::to_string(*goal.time) +
           ", but no run goes on for ever from there; an idle move, which leaves the state as it is, would mend that\n";
  }
  if (goal.decided || !may_end) return "";
  return "note: only runs that go on for ever count, and one that gets stuck may still reach the goal; to decide "
         "that, 'assert' the opposite of the goal and run 'stcsp-query verify'\n";
}

}  // namespace stcsp::tools

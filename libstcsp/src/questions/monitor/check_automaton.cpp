#include <string>

#include "automaton/queries/edge_index.hpp"
#include "stcsp/error.hpp"
#include "stcsp/queries.hpp"
#include "support/budget.hpp"

namespace stcsp {
namespace {

void require_whole_letters(const std::vector<Letter>& letters, std::size_t variables) {
  for (const Letter& letter : letters) {
    if (letter.size() == variables) continue;
    throw InputError("a letter of the trace has " + std::to_string(letter.size()) + " values, but the automaton has " +
                     std::to_string(variables) + " variables");
  }
}

}  // namespace

Check check(const Automaton& automaton, const Trace& trace, const Limits& limits) {
  require_whole_letters(trace.stem, automaton.variables().size());
  require_whole_letters(trace.loop, automaton.variables().size());
  if (automaton.state_count() == 0) return {Verdict::Violation, 0};
  detail::Budget budget(limits);
  budget.begin_phase("check");
  StateId state = automaton.initial().value_or(0);
  std::uint64_t time = 0;
  detail::EdgeIndex index(automaton.data(), budget);
  bool accepted = false;  // since the mark
  const auto read = [&](const std::vector<Letter>& letters) {
    for (const Letter& letter : letters) {
      budget.poll();
      const std::optional<StateId> next = index.after(state, letter);
      if (!next) return false;
      state = *next;
      accepted = accepted || automaton.data().accepting[state] != 0;
      ++time;
    }
    return true;
  };
  if (!read(trace.stem)) return {Verdict::Violation, time};
  if (trace.loop.empty()) return {Verdict::Prefix};
  // Laps go on until one ends where an earlier one did. The mark moves at each power of two (Brent).
  StateId mark = state;
  accepted = false;
  for (std::uint64_t lap = 1; read(trace.loop); ++lap) {
    if (state == mark) return {accepted ? Verdict::Solution : Verdict::NeverMet};
    if ((lap & (lap - 1)) != 0) continue;
    mark = state;
    accepted = false;
  }
  return {Verdict::Violation, time};
}

}  // namespace stcsp

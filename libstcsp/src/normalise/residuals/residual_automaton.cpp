#include "normalise/residuals/residual_automaton.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "normalise/thresholds.hpp"

namespace stcsp::detail {
namespace {

constexpr std::uint32_t kNoResidual = ResidualAutomaton::kRejected;

std::optional<Diagrams::Node> earlier_outcome(Diagrams::Node earlier, Diagrams::Node later) {
  if (earlier == leaf_of(Term::True)) return later;
  if (Diagrams::is_leaf(earlier) || later == leaf_of(Term::True) || earlier == later) return earlier;
  return std::nullopt;
}

// Rejects each letter after which the automaton cannot go on for ever. Returns whether state 0 can.
bool reject_dead_ends(ResidualAutomaton& automaton, WindowEffort& effort) {
  std::vector<bool> dead(automaton.size());
  for (bool changed = true; std::exchange(changed, false);) {
    effort.spend(automaton.next.size() / 8);
    for (std::size_t state = dead.size(); state-- > 0;) {
      bool goes_on = false;
      for (std::uint32_t& next : std::span(automaton.next).subspan(state * automaton.letters, automaton.letters)) {
        if (next != kNoResidual && dead[next]) next = kNoResidual;
        goes_on = goes_on || next != kNoResidual;
      }
      if (!goes_on && !dead[state]) dead[state] = changed = true;
    }
  }
  return !dead[0];
}

// Moore's refinement. The blocks are then numbered as a search from state 0 finds them, which drops the dead ones.
ResidualAutomaton merge_equal_states(const ResidualAutomaton& automaton, WindowEffort& effort) {
  const std::size_t letters = automaton.letters;
  std::vector<std::uint32_t> blocks(automaton.goal_met.begin(), automaton.goal_met.end());
  std::vector<std::uint32_t> signature(letters + 1);
  for (std::size_t count = 0;;) {
    effort.spend(automaton.next.size() / 2);
    ListTable<std::uint32_t> signatures(effort.budget());
    std::vector<std::uint32_t> finer(blocks.size());
    for (std::size_t state = 0; state < blocks.size(); ++state) {
      for (std::size_t letter = 0; letter < letters; ++letter) {
        const std::uint32_t next = automaton.next[state * letters + letter];
        signature[letter] = next == kNoResidual ? next : blocks[next];
      }
      signature[letters] = blocks[state];
      finer[state] = signatures.number(signature);
    }
    blocks = std::move(finer);
    if (std::exchange(count, signatures.size()) == signatures.size()) break;
  }
  ResidualAutomaton merged{.letters = letters};
  std::vector<std::uint32_t> numbers(blocks.size(), kNoResidual);
  std::vector<std::uint32_t> members{0};
  numbers[blocks[0]] = 0;
  for (std::uint32_t done = 0; done < members.size(); ++done) {
    merged.goal_met.push_back(automaton.goal_met[members[done]]);
    for (const std::uint32_t next : std::span(automaton.next).subspan(members[done] * letters, letters)) {
      if (next != kNoResidual && numbers[blocks[next]] == kNoResidual) {
        numbers[blocks[next]] = static_cast<std::uint32_t>(members.size());
        members.push_back(next);
      }
      merged.next.push_back(next == kNoResidual ? next : numbers[blocks[next]]);
    }
  }
  return merged;
}

}  // namespace

Diagrams::Node first_outcome(Diagrams& diagrams, std::span<const Diagrams::Node> outcomes) {
  Diagrams::Memo memo = diagrams.new_memo();
  Diagrams::Node first = leaf_of(Term::True);
  for (const Diagrams::Node outcome : outcomes) first = diagrams.combine(first, outcome, memo, earlier_outcome);
  return first;
}

ResidualAutomaton residual_automaton(Terms& terms, Diagrams& diagrams, Diagrams::Node initial, Diagrams::Node each_step,
                                     WindowKind kind, WindowEffort& effort) {
  const auto count_down = [&](Diagrams::Node leaf) {
    const Value outcome = terms.value(constant_of(leaf));
    return outcome > kGoalMet ? leaf_of(terms.constant(outcome - 1)) : leaf;
  };
  const Diagrams::Node failed = leaf_of(Term::False);
  const Diagrams::Node goal_met = leaf_of(terms.constant(kGoalMet));
  const auto either_met = [&](Diagrams::Node a, Diagrams::Node b) -> std::optional<Diagrams::Node> {
    if (a == goal_met || b == failed || a == b) return a;
    return a == failed || b == goal_met ? std::optional(b) : std::nullopt;
  };
  const bool recurring = kind == WindowKind::Recurring;
  ResidualAutomaton automaton{.letters = diagrams.letters()};
  Diagrams::Memo added = diagrams.new_memo();
  Diagrams::Memo counted_down = diagrams.new_memo();
  Diagrams::Memo joined = diagrams.new_memo();
  ListTable<std::uint32_t> states(effort.budget());
  states.number(std::array{initial, failed});
  for (std::uint32_t state = 0; state < states.size(); ++state) {
    effort.require_at_most(states.size(), kMostWindowStates);
    effort.spend(automaton.letters);
    Diagrams::Node owed = states[state][0];
    Diagrams::Node met_since = states[state][1];
    automaton.goal_met.push_back((recurring ? met_since : owed) == goal_met);
    if (recurring) {
      owed = diagrams.combine(each_step, owed, added, earlier_outcome);
      met_since = diagrams.combine(met_since == goal_met ? failed : met_since, owed, joined, either_met);
    } else {
      owed = diagrams.combine(owed, each_step, added, earlier_outcome);
    }
    if (kind == WindowKind::CountsDown) owed = diagrams.map(owed, counted_down, count_down);
    for (std::size_t letter = 0; letter < automaton.letters; ++letter) {
      const std::array left{diagrams.child(owed, letter), diagrams.child(met_since, letter)};
      automaton.next.push_back(left[0] == failed && !recurring ? kNoResidual : states.number(left));
    }
  }
  if (!reject_dead_ends(automaton, effort)) return {};
  return merge_equal_states(automaton, effort);
}

}  // namespace stcsp::detail

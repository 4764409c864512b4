#include "reduce/later_step.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "normalise/print/system_text.hpp"
#include "normalise/thresholds.hpp"

namespace stcsp::detail {
namespace {

// A clock that counts further serves a deadline or a window, and much of the search lies before it stops.
constexpr Threshold<Value> kLatestFirstTime{"dominance.latest_first_time", 3, 1};

void list_used_terms(LaterStep& step, Budget& budget) {
  const Terms& terms = step.terms();
  std::vector<bool> used(terms.size());
  for (const Term root : step.constraints) used[number(root)] = true;
  for (const Term root : step.next) used[number(root)] = true;
  used[number(step.cost)] = true;
  Ticker ticker(budget);
  terms.mark_operands(used, ticker);
  for (std::size_t place = 0; place < used.size(); ++place, ticker.tick()) {
    if (used[place]) step.size += 1 + terms.operands(step.used.emplace_back(static_cast<Term>(place))).size();
  }
}

}  // namespace

Term LaterStep::leaf(std::size_t index) const {
  const Range range = system->registers[index].range;
  return terms().leaf(Kind::Register, index, 0, {index == 0 ? first_time : range.min, range.max});
}

LaterStep later_step(TransitionSystem& system, std::optional<std::size_t> cost_input, std::vector<bool> opposed,
                     bool same_inputs, Budget& budget) {
  const Value last_time = system.registers[0].range.max;
  const Range times{std::min(last_time, budget.threshold(kLatestFirstTime)), last_time};
  opposed.resize(system.inputs.size());
  Specialiser specialiser(system, {{times}}, budget);
  LeafFinder leaves(system.terms, budget);
  const auto is_opposed = [&](Term leaf) -> bool { return opposed[system.terms.index(leaf)]; };
  const auto own = [&](Term, const Solved& solved) {
    return !is_opposed(solved.leaf) &&
           (!same_inputs || std::ranges::none_of(leaves(solved.value, Kind::Input), is_opposed));
  };
  specialiser.define_in_rounds(budget.threshold(kSimplifyingRounds), own);
  LaterStep step{std::move(specialiser.step), &system, times.min, Term::False, std::move(opposed), same_inputs, {}};
  if (cost_input) step.cost = step.inputs[*cost_input];
  list_used_terms(step, budget);
  return step;
}

std::vector<std::string> register_names(const LaterStep& step, std::span<const Variable> streams) {
  const Terms& terms = step.terms();
  std::vector<std::string> names(step.registers());
  std::set<std::string> taken;
  const auto offer = [&](std::size_t index, const std::string& name) {
    if (names[index].empty() && taken.insert(name).second) names[index] = name;
  };
  for (std::size_t input = 0; input < std::min(streams.size(), step.inputs.size()); ++input) {
    const Term value = step.inputs[input];
    if (terms.kind(value) == Kind::Register && terms.index(value) != 0) offer(terms.index(value), streams[input].name);
  }
  for (std::size_t index = 0; index < names.size(); ++index) {
    const RegisterMeaning& meaning = step.system->registers[index].meaning;
    if (meaning.role == RegisterMeaning::Role::Past && terms.kind(meaning.formula) == Kind::Stream &&
        terms.index(meaning.formula) < streams.size()) {
      const std::string& name = streams[terms.index(meaning.formula)].name;
      if (meaning.delay == 1) offer(index, name);
      offer(index, "prev(" + name + ", " + std::to_string(meaning.delay) + ")");
    }
    if (names[index].empty()) names[index] = SystemNames::register_name(index);
  }
  return names;
}

}  // namespace stcsp::detail

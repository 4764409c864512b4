#include "normalise/residuals/window_compiler.hpp"

#include <algorithm>

#include "normalise/residuals/automaton_register.hpp"
#include "normalise/thresholds.hpp"

namespace stcsp::detail {

WindowCompiler::WindowCompiler(Formulas& formulas, Timeline& timeline, Budget& budget)
    : formulas_(formulas),
      terms_(formulas.terms),
      timeline_(timeline),
      budget_(budget),
      effort_(budget.threshold(kEffortOnAllWindows), budget) {}

bool WindowCompiler::fits(Term formula) {
  if (terms_.has(formula, Kind::Cycle) || terms_.has(formula, Kind::Register)) return false;
  const Extent extent = timeline_.extent(formula);
  if (extent.anchor > budget_.threshold(kLongestCompiledWindow) ||
      extent.start > budget_.threshold(kLongestCompiledWindow))
    return false;
  if (!recurs(terms_, formula)) return true;
  return !terms_.has(timeline_.steady(formula), Kind::Anchor) &&
         timeline_.steady_from(formula) + std::max<Value>(extent.latest, 0) <=
             budget_.threshold(kLongestCompiledWindow);
}

bool WindowCompiler::is_compilable_window(Term formula) {
  return recurs(terms_, formula) && timeline_.is_window(formula) && fits(formula);
}

// `outcome_at(t)` is that of the instance at time t, as a formula like any other.
void WindowCompiler::add_instances(const std::function<Term(Value)>& outcome_at, Outcomes& outcomes) {
  const Value steady_from = timeline_.steady_from(outcome_at(0));
  effort_.spend(static_cast<std::size_t>(steady_from * steady_from));
  for (Value t = 0; t < steady_from; ++t) outcomes.initial.push_back(timeline_.instance(outcome_at(t), t));
  outcomes.each_step.push_back(timeline_.shifted(timeline_.steady(outcome_at(steady_from)), steady_from));
}

std::optional<Term> WindowCompiler::compile(WindowKind kind, Term meaning, const std::function<void(Outcomes&)>& list) {
  if (effort_.exhausted()) return std::nullopt;
  effort_.begin_attempt(budget_.threshold(kEffortOnAWindow));
  try {
    Outcomes outcomes;
    list(outcomes);
    WindowDiagrams translator(terms_, timeline_, effort_, budget_);
    std::vector<Term> all = outcomes.initial;
    all.insert(all.end(), outcomes.each_step.begin(), outcomes.each_step.end());
    const Alphabet alphabet = alphabet_of(terms_, translator.atoms_of(all), effort_, budget_);
    Diagrams& diagrams = diagrams_.try_emplace(alphabet.size, alphabet.size, effort_).first->second;
    const auto first_of = [&](std::span<const Term> instances) {
      std::vector<Diagrams::Node> nodes;
      nodes.reserve(instances.size());
      for (const Term term : instances) nodes.push_back(translator.diagram_of(term, alphabet, diagrams));
      return first_outcome(diagrams, nodes);
    };
    const Diagrams::Node initial = first_of(outcomes.initial);
    const Diagrams::Node each_step = first_of(outcomes.each_step);
    // The same rule for each of 40 nurses is compiled, or given up, once.
    const auto [entry, added] = automata_.try_emplace({kind, alphabet.size, initial, each_step});
    std::optional<ResidualAutomaton>& automaton = entry->second;
    if (added) automaton = residual_automaton(terms_, diagrams, initial, each_step, kind, effort_);
    if (!automaton) return std::nullopt;
    effort_.spend(automaton->size() * alphabet.readings.size() / 2);
    return add_automaton_register(formulas_, alphabet, *automaton, meaning);
  } catch (const TooMuchEffort&) {
    return std::nullopt;
  }
}

bool WindowCompiler::post(std::span<const Term> constraints) {
  const auto list = [&](Outcomes& outcomes) {
    for (const Term formula : constraints) {
      if (recurs(terms_, formula)) {
        add_instances([&](Value) { return formula; }, outcomes);
      } else {
        outcomes.initial.push_back(timeline_.instance(formula, 0));
      }
    }
  };
  return compile(WindowKind::Once, constraints.back(), list).has_value();
}

std::optional<Term> WindowCompiler::goal_of(const Until& until, std::optional<Value> lag) {
  const auto outcome = [&](Value met) {
    return terms_.choose(until.goal, terms_.constant(met), terms_.truth(until.holds));
  };
  if (!is_compilable_window(outcome(kGoalMet))) return std::nullopt;
  return compile(lag ? WindowKind::CountsDown : WindowKind::Once, until.goal, [&](Outcomes& outcomes) {
    add_instances([&](Value t) { return outcome(lag ? kGoalMet + t + *lag + 1 : kGoalMet); }, outcomes);
  });
}

std::optional<Term> WindowCompiler::goal_of(const Response& response) {
  const Term outcome = terms_.choose(response.goal, terms_.constant(kGoalMet), terms_.negation(response.trigger));
  // One that only looks back is known at once, and its partial results are fewer than this automaton's states.
  if (!is_compilable_window(outcome) || timeline_.extent(outcome).latest <= 0) return std::nullopt;
  return compile(WindowKind::Recurring, response.goal, [&](Outcomes& outcomes) {
    add_instances([&](Value) { return outcome; }, outcomes);
    outcomes.initial.push_back(terms_.constant(kGoalMet));
    std::reverse(outcomes.initial.begin(), outcomes.initial.end() - 1);
  });
}

}  // namespace stcsp::detail

#include <algorithm>
#include <utility>
#include <vector>

#include "normalise/formulas.hpp"
#include "normalise/pass_list.hpp"

namespace stcsp::detail {
namespace {

// A pass that changes something changes this list. The order of the formulas does not count.
std::vector<Term> contents(const Formulas& formulas) {
  std::vector<Term> all = formulas.always;
  if (!std::ranges::is_sorted(all)) std::ranges::sort(all);
  for (const Until& until : formulas.untils) all.insert(all.end(), {until.holds, until.goal});
  for (const Response& response : formulas.responses) all.insert(all.end(), {response.trigger, response.goal});
  for (const Register& residual : formulas.residuals) all.push_back(residual.next);
  all.insert(all.end(), formulas.held_whole.size(), Term::True);
  return all;
}

std::vector<Term> contents(const TransitionSystem& system) {
  std::vector<Term> all = system.constraints;
  for (const Register& held : system.registers) all.push_back(held.next);
  return all;
}

}  // namespace

TransitionSystem normalise(const ModelData& model, const NormaliseOptions& options, Budget& budget) {
  const PassSelection& passes = options.passes;
  Formulas formulas = lower(model, options, budget);
  std::vector<Term> before = contents(formulas);
  const auto run = [&](const Pass& pass, const auto& rewrite, auto& subject, auto... arguments) {
    if (!passes.enabled(pass)) return;
    rewrite(subject, arguments..., budget);
    const std::vector<Term> old = std::exchange(before, contents(subject));
    if (old != before) budget.note_pass(pass.name);
  };
  run(kPeriodicPass, fold_periodic_streams, formulas);
  run(kEffectsPass, define_by_effects, formulas);
  run(kTabulatePass, tabulate, formulas);
  run(kProjectTablesPass, project_tables, formulas);
  run(kProjectAllDifferentPass, project_all_different, formulas);
  run(kClampPass, clamp_waiting_values, formulas, Clamped::FarValues);
  run(kRunningBoundsPass, keep_running_bounds, formulas);
  run(kGuessPass, guess_far_values, formulas);
  run(kTransitionsPass, find_transitions, formulas);
  run(kWindowsPass, compile_windows, formulas, options.align_untils);
  run(kDebtsPass, keep_debts, formulas, options.align_untils);
  run(kClampPass, clamp_waiting_values, formulas, Clamped::All);
  TransitionSystem system = assign_registers(std::move(formulas), options.align_untils, budget);
  system.passes = passes;
  system.pinned.resize(system.inputs.size());
  system.declared = model.variables.size();
  system.locals = model.locals.size();
  before = contents(system);
  run(kFixedTimesPass, merge_fixed_time_bounds, system);
  run(kChainsPass, condense_chains, system);
  return system;
}

}  // namespace stcsp::detail

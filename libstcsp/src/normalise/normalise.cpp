#include <utility>

#include "normalise/formulas.hpp"
#include "normalise/pass_list.hpp"

namespace stcsp::detail {

TransitionSystem normalise(const ModelData& model, const NormaliseOptions& options, Budget& budget) {
  const PassSelection& passes = options.passes;
  Formulas formulas = lower(model, options, budget);
  if (passes.enabled(kPeriodicPass)) fold_periodic_streams(formulas, budget);
  if (passes.enabled(kTabulatePass)) tabulate(formulas, budget);
  if (passes.enabled(kProjectTablesPass)) project_tables(formulas, budget);
  if (passes.enabled(kProjectAllDifferentPass)) project_all_different(formulas, budget);
  if (passes.enabled(kClampPass)) saturate(formulas, Saturated::FarValues, budget);
  if (passes.enabled(kRunningBoundsPass)) keep_running_bounds(formulas, budget);
  if (passes.enabled(kGuessPass)) guess_far_values(formulas, budget);
  if (passes.enabled(kTransitionsPass)) find_transitions(formulas, budget);
  if (passes.enabled(kWindowsPass)) compile_windows(formulas, options.align_untils, budget);
  if (passes.enabled(kDebtsPass)) keep_debts(formulas, options.align_untils, budget);
  if (passes.enabled(kClampPass)) saturate(formulas, Saturated::All, budget);
  TransitionSystem system = assign_registers(std::move(formulas), options.align_untils, budget);
  system.passes = passes;
  system.pinned.resize(system.inputs.size());
  system.declared = model.variables.size();
  system.locals = model.locals.size();
  if (passes.enabled(kFixedTimesPass)) merge_fixed_time_bounds(system, budget);
  if (passes.enabled(kChainsPass)) condense_chains(system, budget);
  return system;
}

}  // namespace stcsp::detail

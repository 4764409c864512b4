#include <utility>

#include "normalise/formulas.hpp"

namespace stcsp::detail {

TransitionSystem normalise(const ModelData& model, const NormaliseOptions& options, Budget& budget) {
  Formulas formulas = lower(model, options, budget);
  fold_periodic_streams(formulas, budget);
  tabulate(formulas, budget);
  project_tables(formulas, budget);
  project_all_different(formulas, budget);
  guess_far_values(formulas, budget);
  find_transitions(formulas, budget);
  TransitionSystem system = assign_registers(std::move(formulas), options.align_untils, budget);
  system.declared = model.variables.size();
  merge_fixed_time_bounds(system, budget);
  condense_chains(system, budget);
  return system;
}

}  // namespace stcsp::detail

#include "stcsp/control.hpp"

#include <utility>

#include "automaton/names.hpp"
#include "stcsp/queries.hpp"

namespace stcsp {

ControlResult control(const Model& model, const Game& game, const Options& options) {
  detail::assign_roles(model.variables(), game);
  Options labelled = options;
  labelled.build_automaton = true;
  Result solved = solve(model, labelled);
  ControlResult result{.strategy = control(solved.automaton, game, options.limits),
                       .statistics = std::move(solved.statistics)};
  result.controllable = result.strategy.has_value();
  if (!options.build_automaton) result.strategy.reset();
  return result;
}

}  // namespace stcsp

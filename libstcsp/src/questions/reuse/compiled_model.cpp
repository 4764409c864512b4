#include "questions/reuse/compiled_model.hpp"

#include <algorithm>
#include <utility>

#include "automaton/graph.hpp"
#include "engines/call.hpp"
#include "model/regular.hpp"
#include "questions/plan/priced_model.hpp"
#include "step/letter/letter_step.hpp"

namespace stcsp::detail::reuse {
namespace {

NormaliseOptions with_aligned_goals(const Options& options) {
  return {.align_untils = true, .passes = {options.disabled_passes}};
}

// Then no cycle is made of rejecting states alone.
bool accepts_every_run(const AutomatonData& automaton, Budget& budget) {
  if (automaton.recurring) return false;
  bool accepts = true;
  for_each_component(StateGraph::of(automaton), budget, [&](std::span<const StateId> members, bool cyclic) {
    accepts = accepts && (!cyclic || automaton.accepting[members.front()] != 0);
  });
  return accepts;
}

}  // namespace

CompiledModel::CompiledModel(const Model& given, const Options& search)
    : model(given), searched(given), options(search) {
  if (options.engine != Engine::Auto && options.engine != Engine::Explicit) {
    throw InputError("only the engine 'explicit' plans after a history, below a cost, or more than once");
  }
  run_call(options, [&](Budget& budget, Statistics&) {
    if (const std::optional<CostExpr>& cost = model.data().cost) {
      PricedModel priced = with_cost_variable(model.data(), 0, budget);
      rules.cost_lag = static_cast<std::uint32_t>(priced.lag);
      rules.cost_factor = 1;
      rules.negative_costs = !cost->nonnegative;
      searched = Model(std::make_shared<ModelData>(std::move(priced.model)));
    }
    step = prepare_step(searched.data(), with_aligned_goals(options), {options.prefix}, budget);
  });
  rules.has_goal = step.goal_lag.has_value();
  rules.goal_lag = static_cast<std::uint32_t>(step.goal_lag.value_or(0));
  // Its callbacks and flags need not outlive the constructor.
  options.limits = {.tuning = options.limits.tuning};
}

Monitor CompiledModel::make_monitor(const Limits& limits) const {
  const SystemFactory factory = [source = searched, normalising = with_aligned_goals(options),
                                 tuning = options.limits.tuning, declared = model.variables().size()](Budget& budget) {
    // The thresholds must be those under which the step was made.
    Limits same = budget.limits();
    same.tuning = tuning;
    Budget tuned(same);
    TransitionSystem system = normalise(source.data(), normalising, tuned);
    // The host does not feed the cost, so it becomes the first local.
    system.locals += std::exchange(system.declared, declared) - declared;
    return system;
  };
  Budget budget(limits);
  return {model, options, std::make_unique<LetterStep>(factory(budget), factory, std::vector<bool>(), budget)};
}

Model model_of(const Automaton& automaton, const Limits& limits) {
  Budget budget(limits);
  auto data = std::make_shared<ModelData>();
  Builder builder(*data, &budget);
  std::vector<Folded> streams;
  for (const Variable& variable : automaton.variables()) streams.push_back(builder.add_variable(variable));
  post_regular(builder, automaton, streams, {}, budget);
  if (automaton.state_count() != 0 && accepts_every_run(automaton.data(), budget)) {
    std::erase_if(data->constraints, [](const Constraint& one) { return one.kind == Constraint::Kind::Until; });
  }
  return Model(std::move(data));
}

}  // namespace stcsp::detail::reuse

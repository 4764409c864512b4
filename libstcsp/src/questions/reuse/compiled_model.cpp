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

// The thresholds are those of `options`, so that the system is the same in every call.
TransitionSystem system_of(const Model& model, const Options& options, const Budget& budget) {
  Limits limits = budget.limits();
  limits.tuning = options.limits.tuning;
  Budget tuned(limits);
  const PassSelection passes{options.disabled_passes};
  if (model.data().cost) return priced_system(model.data(), passes, tuned).system;
  return normalise(model.data(), {.align_untils = true, .passes = passes}, tuned);
}

}  // namespace

CompiledModel::CompiledModel(const Model& given, const Options& search) : model(given), options(search) {
  if (options.engine != Engine::Auto && options.engine != Engine::Explicit) {
    throw InputError("only the engine 'explicit' plans after a history, below a cost, or more than once");
  }
  run_call(options, [&](Budget& budget, Statistics&) {
    if (!model.data().cost) {
      step = prepare_step(model.data(), {.align_untils = true, .passes = {options.disabled_passes}}, {options.prefix},
                          budget);
      return;
    }
    budget.begin_phase("normalise");
    PricedSystem priced = priced_system(model.data(), {options.disabled_passes}, budget);
    step = compile_with_causes(priced.system, priced.model, {options.prefix}, budget);
    rules.cost_lag = static_cast<std::uint32_t>(step.goal_lag.value_or(0)) + (priced.pricing.last_cost_counts ? 1 : 0);
    rules.cost_factor = 1;
    rules.negative_costs = priced.pricing.may_be_negative;
  });
  rules.has_goal = step.goal_lag.has_value();
  rules.goal_lag = static_cast<std::uint32_t>(step.goal_lag.value_or(0));
  // Its callbacks and flags need not outlive the constructor.
  options.limits = {.tuning = options.limits.tuning};
}

TransitionSystem CompiledModel::make_system(Budget& budget) const { return system_of(model, options, budget); }

Monitor CompiledModel::make_monitor(const Limits& limits) const {
  // A monitor may outlive its solver.
  const SystemFactory factory = [source = model, settings = options](Budget& budget) {
    TransitionSystem system = system_of(source, settings, budget);
    const std::size_t declared = source.variables().size();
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
  if (automaton.state_count() != 0 && !automaton.data().recurring && all_cycles_accept(automaton.data(), budget)) {
    std::erase_if(data->constraints, [](const Constraint& one) { return one.kind == Constraint::Kind::Until; });
  }
  return Model(std::move(data));
}

}  // namespace stcsp::detail::reuse

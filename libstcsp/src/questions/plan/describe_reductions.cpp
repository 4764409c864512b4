// The bounds and the dominance of a model as text, in its own names.
#include <algorithm>
#include <string>

#include "engines/call.hpp"
#include "io/text/source.hpp"
#include "normalise/pass_list.hpp"
#include "normalise/print/system_text.hpp"
#include "questions/plan/priced_model.hpp"
#include "reduce/bounds/bound_finder.hpp"
#include "reduce/bounds/relevance.hpp"
#include "reduce/bounds/samples.hpp"
#include "reduce/dominance.hpp"
#include "reduce/later_step.hpp"
#include "stcsp/inspect.hpp"

namespace stcsp {
namespace detail {
namespace {

// For each register, the variable that it holds, or else what it means.
std::vector<std::string> names_or_meanings(TransitionSystem& system, std::span<const Variable> streams,
                                           Budget& budget) {
  std::vector<std::string> names = register_names(later_step(system, std::nullopt, {}, false, budget), streams);
  const SystemNames meanings(system, streams);
  for (std::size_t index = 0; index < names.size(); ++index) {
    if (names[index] == SystemNames::register_name(index)) names[index] = meanings.register_meaning(index);
  }
  return names;
}

std::string register_list(std::span<const std::string> names, const auto& registers) {
  std::string text;
  for (const auto held : registers) text += "    " + names[held] + '\n';
  return text;
}

std::string table_text(const DistanceTable& table, std::span<const std::string> names,
                       const std::optional<CostExpr>& cost) {
  std::string text = "  " + std::to_string(table.codes.size()) + " states, " +
                     std::to_string(std::ranges::count(table.codes, 0)) + " of them dead";
  if (const Weight most = table.weights.back(); most != 0 && most != kDeadEnd) {
    text += cost ? ", with costs up to " + decimal_text(least_cost(most), cost->places)
                 : ", with up to " + counted(least_steps(most), "step") + " to the goal";
  }
  return text + ", on:\n" + register_list(names, table.pattern);
}

std::string bounds_text(PricedSystem& priced, const std::optional<CostExpr>& cost, Budget& budget) {
  constexpr std::uint64_t kEffortPerRound = 100'000'000;
  constexpr int kRounds = 3;
  TransitionSystem& system = priced.system;
  if (!system.passes.enabled(kProjectionsPass)) return "Projections are switched off.\n";
  budget.begin_phase("compile");
  Step step = compile(system, {}, budget);
  budget.begin_phase("bounds");
  const std::optional<std::size_t> cost_input = cost ? std::optional(system.declared - 1) : std::nullopt;
  BoundFinder finder(system, step,
                     priced.pricing.may_be_negative
                         ? std::nullopt
                         : std::optional(Objective{cost_input, priced.pricing.last_cost_counts}));
  std::shared_ptr<const Bounds> bounds;
  for (int round = 0; round < kRounds; ++round) {
    if (auto better = finder.improve(sample_nodes(step, kEffortPerRound / 8, budget), kEffortPerRound, budget))
      bounds = std::move(better);
  }
  const std::vector<std::string> names = names_or_meanings(system, priced.model.streams(), budget);
  std::string text = bounds ? "A node's bound is the greatest of these sums. It is dead if any projection says so.\n"
                            : "No projection gives a bound.\n";
  for (std::size_t index = 0; bounds && index < bounds->sums().size(); ++index) {
    const TableSum& sum = bounds->sums()[index];
    text += "Sum " + std::to_string(index + 1) + ", of " + std::to_string(sum.size()) +
            (sum.size() == 1 ? " projection\n" : " projections\n");
    for (const auto& table : sum) text += table_text(*table, names, cost);
  }
  if (const auto relevance = system.goal_lag ? find_relevance(system, step, cost_input, budget) : nullptr) {
    text += "No goal depends on these, so a search for one solution ignores them:\n" +
            register_list(names, relevance->ignored);
  }
  return text;
}

}  // namespace
}  // namespace detail

std::string describe_bounds(const Model& model, const Options& options) {
  std::string text;
  detail::run_call(options, [&](detail::Budget& budget, Statistics& /*statistics*/) {
    const detail::ModelData& data = model.data();
    const detail::PassSelection passes{options.disabled_passes};
    budget.begin_phase("normalise");
    detail::PricedSystem priced =
        data.cost
            ? detail::priced_system(data, passes, budget)
            : detail::PricedSystem{data, detail::normalise(data, {.align_untils = true, .passes = passes}, budget), {}};
    text = detail::bounds_text(priced, data.cost, budget);
  });
  return text;
}

std::string describe_dominance(const Model& model, const Options& options) {
  std::string text;
  detail::run_call(options, [&](detail::Budget& budget, Statistics& /*statistics*/) {
    const detail::ModelData& data = model.data();
    text = data.cost ? detail::dominance_text(detail::with_cost_variable(data, 0, budget).model, data.variables.size(),
                                              options, budget)
                     : detail::dominance_text(data, std::nullopt, options, budget);
  });
  return text;
}

}  // namespace stcsp

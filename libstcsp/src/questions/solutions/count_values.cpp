// The combinations of values that the solutions take, put to the engines.
#include <string>
#include <utility>
#include <vector>

#include "automaton/names.hpp"
#include "automaton/queries/count_values.hpp"
#include "engines/call.hpp"
#include "engines/engines.hpp"
#include "questions/solutions/solve_within.hpp"
#include "stcsp/queries.hpp"
#include "symbolic/bdd/questions.hpp"

stcsp::ValueCount stcsp::count_values(const Model& model, const std::vector<std::string>& names,
                                      const Options& options) {
  const detail::ModelData& data = model.data();
  const std::vector<std::size_t> counted = find_variables(data.variables, names);
  ValueCount result;
  result.statistics = detail::run_call(options, [&](detail::Budget& budget, Statistics& statistics) {
    std::string by_bdd;
    const auto search = [&] {
      Options building = options;
      building.build_automaton = true;
      const Automaton solutions = detail::solve_within(data, building, budget, statistics).automaton;
      result.count = detail::count_combinations(solutions.data(), counted, budget);
    };
    const auto bdd = [&](Engine, detail::Budget& own) {
      detail::TransitionSystem system = detail::normalise(data, {.passes = detail::passes_for_gates(options)}, own);
      by_bdd = detail::count_values_by_bdd(detail::build_circuit(system, {.moves = true}, own), counted, own);
    };
    const detail::EngineTask task{detail::Question::ValueCount, data, search, bdd, detail::RaceRule::Elapsed};
    if (detail::run_engines(task, options, budget, statistics) == Engine::Bdd) result.count = std::move(by_bdd);
  });
  return result;
}

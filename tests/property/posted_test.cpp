#include <gtest/gtest.h>

#include "stcsp/queries.hpp"
#include "trial.hpp"

namespace property {
namespace {

TEST(Property, APostedAutomatonKeepsItsSolutions) {
  check_property({.one_in = 6}, [](Trial& trial) {
    stcsp::Automaton automaton = stcsp::solve(trial.parsed, trial.options()).automaton;
    if (trial.random.below(2) == 0) automaton = stcsp::minimize(automaton);
    const Graph expected = Trial::checked(automaton);
    stcsp::Model model;
    std::vector<stcsp::Expr> streams;
    for (const stcsp::Variable& variable : automaton.variables()) {
      streams.push_back(model.var("v" + std::to_string(streams.size()), variable.range.min, variable.range.max));
    }
    model.post(automaton, streams);
    const stcsp::Automaton again = stcsp::solve(model, trial.options()).automaton;
    require(!stcsp::find_difference(automaton, again, stcsp::Matching::ByPosition),
            "a posted automaton keeps its solutions", expected.text());
    return expected.size() > 1;
  });
}

}  // namespace
}  // namespace property

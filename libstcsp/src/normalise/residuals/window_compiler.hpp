// A formula over a window of times becomes one register, which holds the state of its smallest automaton.
//
// "Each request is granted within 30 steps" reads 31 values of `grant`, yet what is left of it is one of 31 deadlines.
// Those residuals are found at compile time (residual_automaton.hpp). Each function gives up, and changes no formula,
// where the letters or the states are too many.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "normalise/residuals/residual_automaton.hpp"

namespace stcsp::detail {

class WindowCompiler {
 public:
  WindowCompiler(Formulas& formulas, Timeline& timeline, Budget& budget);

  // Whether its diagrams would read streams only, and not be too deep.
  bool fits(Term formula);
  // Adds formulas that hold just if all of these do, which must fit.
  bool post(std::span<const Term> constraints);
  // Posts the left side, and gives a goal that speaks of the present. With a `lag`, that is true first exactly so many
  // steps after the old goal; else as soon as that is certain.
  std::optional<Term> goal_of(const Until& until, std::optional<Value> lag);
  // A term about the present that is true again and again just if each trigger gets its goal.
  std::optional<Term> goal_of(const Response& response);

 private:
  // As terms whose offsets count from the start of the run and from each step.
  struct Outcomes {
    std::vector<Term> initial;
    std::vector<Term> each_step;
  };

  bool is_compilable_window(Term formula);
  void add_instances(const std::function<Term(Value)>& outcome_at, Outcomes& outcomes);
  std::optional<Term> compile(WindowKind kind, Term meaning, const std::function<void(Outcomes&)>& list);

  Formulas& formulas_;
  Terms& terms_;
  Timeline& timeline_;
  Budget& budget_;
  WindowEffort effort_;
  std::map<std::size_t, Diagrams> diagrams_;  // by the number of letters
  std::map<std::tuple<WindowKind, std::size_t, Diagrams::Node, Diagrams::Node>, std::optional<ResidualAutomaton>>
      automata_;
};

}  // namespace stcsp::detail

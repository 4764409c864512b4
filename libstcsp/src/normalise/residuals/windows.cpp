// Chooses the windows that become automata (window_compiler.hpp). Those that share a variable get one automaton, since
// what one of them owes may settle what another does. What is too large stays, and debts.cpp takes over.
#include <algorithm>
#include <map>
#include <numeric>
#include <optional>
#include <utility>

#include "normalise/residuals/window_compiler.hpp"
#include "normalise/thresholds.hpp"

namespace stcsp::detail {
namespace {

class WindowPass {
 public:
  WindowPass(Formulas& formulas, Budget& budget)
      : formulas_(formulas),
        terms_(formulas.terms),
        budget_(budget),
        timeline_(formulas, budget),
        compiler_(formulas, timeline_, budget) {}

  void run(bool align_untils) {
    for (const auto& [leader, group] : groups()) {
      if ((!group.context.empty() && replace(group.windows, group.context)) || replace(group.windows, {})) continue;
      std::map<std::vector<std::uint32_t>, Places> by_variables;
      for (const std::size_t place : group.windows) {
        by_variables[timeline_.variables(formulas_.always[place])].push_back(place);
      }
      if (by_variables.size() > 1 && group.windows.size() <= budget_.threshold(kMostWindowsTriedApart)) {
        for (const auto& [variables, windows] : by_variables) replace(windows, {});
      }
    }
    for (Until& until : formulas_.untils) replace(until, align_untils);
    for (Response& response : formulas_.responses) {
      if (const std::optional<Term> goal = compiler_.goal_of(response)) response = {Term::True, *goal};
    }
    if (!formulas_.residuals.empty()) formulas_.always = conjuncts(terms_, formulas_.always);
  }

 private:
  using Places = std::vector<std::size_t>;  // among the formulas that always hold
  // Windows that are linked by their variables, and the shorter constraints on those variables alone. The latter stay
  // as they are, but the automaton knows of them, and so has no state that they would make a dead end.
  struct Group {
    Places windows;
    Places context;
  };

  std::map<std::uint32_t, Group> groups() {
    std::vector<std::uint32_t> leaders(formulas_.streams.size());
    std::iota(leaders.begin(), leaders.end(), 0);
    const auto leader = [&](std::uint32_t variable) {
      while (leaders[variable] != variable) variable = leaders[variable] = leaders[leaders[variable]];
      return variable;
    };
    std::map<std::size_t, std::uint32_t> windows;  // by place, one of the variables
    for (std::size_t place = 0; place < formulas_.always.size(); ++place) {
      if (!timeline_.is_window(formulas_.always[place]) || !compiler_.fits(formulas_.always[place])) continue;
      const std::vector<std::uint32_t> variables = timeline_.variables(formulas_.always[place]);
      for (const std::uint32_t variable : variables) leaders[leader(variable)] = leader(variables[0]);
      windows[place] = variables[0];
    }
    if (windows.empty()) return {};
    std::map<std::uint32_t, Group> by_leader;
    for (const auto& [place, variable] : windows) by_leader[leader(variable)].windows.push_back(place);
    for (std::size_t place = 0; place < formulas_.always.size(); ++place) {
      const Term formula = formulas_.always[place];
      if (windows.contains(place) || terms_.is_constant(formula) || !compiler_.fits(formula)) continue;
      const std::vector<std::uint32_t> variables = timeline_.variables(formula);
      const auto group = variables.empty() ? by_leader.end() : by_leader.find(leader(variables[0]));
      if (group == by_leader.end()) continue;
      const auto is_member = [&](std::uint32_t variable) { return leader(variable) == group->first; };
      if (std::ranges::all_of(variables, is_member)) group->second.context.push_back(place);
    }
    return by_leader;
  }

  bool replace(const Places& windows, const Places& context) {
    std::vector<Term> constraints;
    for (const Places* places : {&context, &windows}) {
      for (const std::size_t place : *places) constraints.push_back(formulas_.always[place]);
    }
    if (!compiler_.post(constraints)) return false;
    for (const std::size_t place : windows) formulas_.always[place] = Term::True;
    return true;
  }

  // With `aligned`, the new goal is true first at the same time as the old. Else it may be true earlier.
  void replace(Until& until, bool aligned) {
    std::optional<Value> lag;
    if (aligned) lag = formulas_.delay(until.holds, until.goal);
    if (const std::optional<Term> goal = compiler_.goal_of(until, lag)) {
      until = {Term::True, timeline_.shifted(*goal, lag.value_or(0))};
    }
  }

  Formulas& formulas_;
  Terms& terms_;
  Budget& budget_;
  Timeline timeline_;
  WindowCompiler compiler_;
};

}  // namespace

void compile_windows(Formulas& formulas, bool align_untils, Budget& budget) {
  WindowPass(formulas, budget).run(align_untils);
}

}  // namespace stcsp::detail

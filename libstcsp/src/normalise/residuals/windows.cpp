// Constraints over a window of times become one register, which holds the state of their smallest automaton.
//
// "Each request is granted within 30 steps" reads 31 values of `grant`, yet what is left of it is one of 31 deadlines.
// This pass finds those residuals at compile time (residual_automaton.hpp), and replaces the constraint by look-ups of
// the next state and of the letters that a state allows. Windows that share a variable get one automaton, since what
// one of them owes may settle what another does. Where the letters or states are too many it gives up, and debts.cpp
// takes over.
#include <algorithm>
#include <map>
#include <numeric>
#include <optional>
#include <tuple>
#include <utility>

#include "normalise/pass_list.hpp"
#include "normalise/residuals/residual_automaton.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

// Outcomes, as terms whose offsets count from the start of the run and from each step.
struct WindowOutcomes {
  std::vector<Term> initial;
  std::vector<Term> each_step;
  bool counts_down = false;
};

struct CompiledWindow {
  Alphabet alphabet;
  const ResidualAutomaton* automaton = nullptr;
};

// The formulas that run an automaton in a new register.
class AutomatonWriter {
 public:
  AutomatonWriter(Formulas& formulas, const CompiledWindow& window)
      : formulas_(formulas), terms_(formulas.terms), alphabet_(window.alphabet), automaton_(*window.automaton) {}

  // Returns the next state.
  Term write(Term meaning) {
    state_ = formulas_.add_residual({0, static_cast<Value>(automaton_.size()) - 1}, 0, meaning);
    const Term place =
        terms_.add(terms_.multiply(state_, terms_.constant(static_cast<Value>(alphabet_.size))), letter());
    std::vector<Value> targets;
    std::vector<Value> allowed;
    for (const std::uint32_t next : automaton_.next) {
      allowed.push_back(next != ResidualAutomaton::kRejected);
      targets.push_back(allowed.back() != 0 ? next : 0);
    }
    if (!bound_features()) formulas_.always.push_back(lookup(std::move(allowed), place));
    return formulas_.residuals.back().next = lookup(std::move(targets), place);
  }

 private:
  Term lookup(std::vector<Value> values, Term place) {
    return terms_.lookup(terms_.add_array(std::move(values)), place);
  }

  Term letter() {
    TermList digits;
    std::vector<Value> places(alphabet_.readings.size());
    Value stride = 1;
    for (std::size_t index = 0; index < alphabet_.features.size(); ++index) {
      const Term feature = alphabet_.features[index];
      const Range range = terms_.range(feature);
      digits.push_back(terms_.multiply(terms_.add(feature, -range.min), terms_.constant(stride)));
      for (std::size_t reading = 0; reading < places.size(); ++reading) {
        places[reading] += (alphabet_.readings[reading].features[index] - range.min) * stride;
      }
      stride *= range.max - range.min + 1;
    }
    std::vector<Value> letters(static_cast<std::size_t>(stride));
    for (std::size_t reading = 0; reading < places.size(); ++reading) {
      letters[static_cast<std::size_t>(places[reading])] = static_cast<Value>(alphabet_.readings[reading].letter);
    }
    return lookup(std::move(letters), terms_.sum(span_of(digits)));
  }

  [[nodiscard]] bool allows(std::size_t state, const Alphabet::Reading& reading) const {
    return automaton_.next[state * alphabet_.size + reading.letter] != ResidualAutomaton::kRejected;
  }

  // The step cannot solve a look-up for its index, but it can solve bounds. Returns whether they say all.
  bool bound_features() {
    const std::size_t count = alphabet_.features.size();
    std::vector<std::vector<Value>> least(count, std::vector(automaton_.size(), kAnyValue.max));
    std::vector<std::vector<Value>> greatest(count, std::vector(automaton_.size(), kAnyValue.min));
    bool exact = true;
    for (std::size_t state = 0; state < automaton_.size(); ++state) {
      for (const Alphabet::Reading& reading : alphabet_.readings) {
        for (std::size_t index = 0; index < count && allows(state, reading); ++index) {
          least[index][state] = std::min(least[index][state], reading.features[index]);
          greatest[index][state] = std::max(greatest[index][state], reading.features[index]);
        }
      }
      for (const Alphabet::Reading& reading : alphabet_.readings) {
        bool inside = !allows(state, reading);
        for (std::size_t index = 0; index < count && inside; ++index) {
          inside = Range{least[index][state], greatest[index][state]}.contains(reading.features[index]);
        }
        exact = exact && !inside;
      }
    }
    for (std::size_t index = 0; index < count; ++index) {
      formulas_.always.push_back(terms_.le(lookup(std::move(least[index]), state_), alphabet_.features[index]));
      formulas_.always.push_back(terms_.le(alphabet_.features[index], lookup(std::move(greatest[index]), state_)));
    }
    return exact;
  }

  Formulas& formulas_;
  Terms& terms_;
  const Alphabet& alphabet_;
  const ResidualAutomaton& automaton_;
  Term state_ = Term::False;
};

class WindowCompiler {
 public:
  WindowCompiler(Formulas& formulas, Budget& budget)
      : formulas_(formulas),
        terms_(formulas.terms),
        budget_(budget),
        timeline_(formulas, budget),
        effort_(kEffortOnAllWindows, budget) {}

  void run(bool align_untils) {
    for (const Group& group : groups()) {
      if ((!group.context.empty() && replace(group.windows, group.context)) || replace(group.windows, {})) continue;
      std::map<std::vector<std::uint32_t>, Places> by_variables;
      for (const std::size_t place : group.windows) {
        by_variables[timeline_.variables(formulas_.always[place])].push_back(place);
      }
      if (by_variables.size() > 1 && group.windows.size() <= kMostWindowsTriedApart) {
        for (const auto& [variables, windows] : by_variables) replace(windows, {});
      }
    }
    for (Until& until : formulas_.untils) replace(until, align_untils);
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

  // Whether its diagrams would read streams only, and not be too deep.
  bool fits(Term formula) {
    if (terms_.has(formula, Kind::Cycle) || terms_.has(formula, Kind::Register)) return false;
    const Extent extent = timeline_.extent(formula);
    if (extent.anchor > kLongestCompiledWindow || extent.start > kLongestCompiledWindow) return false;
    if (!recurs(terms_, formula)) return true;
    return !terms_.has(timeline_.steady(formula), Kind::Anchor) &&
           timeline_.steady_from(formula) + std::max<Value>(extent.latest, 0) <= kLongestCompiledWindow;
  }

  std::vector<Group> groups() {
    std::vector<std::uint32_t> leaders(formulas_.streams.size());
    std::iota(leaders.begin(), leaders.end(), 0);
    const auto leader = [&](std::uint32_t variable) {
      while (leaders[variable] != variable) variable = leaders[variable] = leaders[leaders[variable]];
      return variable;
    };
    std::map<std::size_t, std::uint32_t> windows;  // by place, one of the variables
    for (std::size_t place = 0; place < formulas_.always.size(); ++place) {
      if (!timeline_.is_window(formulas_.always[place]) || !fits(formulas_.always[place])) continue;
      const std::vector<std::uint32_t> variables = timeline_.variables(formulas_.always[place]);
      for (const std::uint32_t variable : variables) leaders[leader(variable)] = leader(variables[0]);
      windows[place] = variables[0];
    }
    if (windows.empty()) return {};
    std::map<std::uint32_t, Group> by_leader;
    for (const auto& [place, variable] : windows) by_leader[leader(variable)].windows.push_back(place);
    for (std::size_t place = 0; place < formulas_.always.size(); ++place) {
      const Term formula = formulas_.always[place];
      if (windows.contains(place) || terms_.is_constant(formula) || !fits(formula)) continue;
      const std::vector<std::uint32_t> variables = timeline_.variables(formula);
      const auto group = variables.empty() ? by_leader.end() : by_leader.find(leader(variables[0]));
      if (group == by_leader.end()) continue;
      const auto is_member = [&](std::uint32_t variable) { return leader(variable) == group->first; };
      if (std::ranges::all_of(variables, is_member)) group->second.context.push_back(place);
    }
    std::vector<Group> all;
    all.reserve(by_leader.size());
    for (auto& [variable, group] : by_leader) all.push_back(std::move(group));
    return all;
  }

  // `outcome(t)` is that of the instance at time t, as a formula like any other.
  template <class Outcome>
  void add_instances(const Outcome& outcome, WindowOutcomes& outcomes) {
    const Value steady_from = timeline_.steady_from(outcome(0));
    effort_.spend(static_cast<std::size_t>(steady_from * steady_from));
    for (Value t = 0; t < steady_from; ++t) outcomes.initial.push_back(timeline_.instance(outcome(t), t));
    outcomes.each_step.push_back(timeline_.shifted(timeline_.steady(outcome(steady_from)), steady_from));
  }

  // `list(outcomes)` says what to compile.
  template <class List>
  std::optional<CompiledWindow> compile(const List& list) {
    if (effort_.exhausted()) return std::nullopt;
    effort_.begin_attempt(kEffortOnAWindow);
    try {
      WindowOutcomes outcomes;
      list(outcomes);
      WindowDiagrams translator(terms_, timeline_, effort_, budget_);
      std::vector<Term> all = outcomes.initial;
      all.insert(all.end(), outcomes.each_step.begin(), outcomes.each_step.end());
      CompiledWindow window{alphabet_of(terms_, translator.atoms_of(all), effort_, budget_)};
      const std::size_t letters = window.alphabet.size;
      Diagrams& diagrams = diagrams_.try_emplace(letters, letters, effort_).first->second;
      const auto first_of = [&](std::span<const Term> instances) {
        std::vector<Diagrams::Node> nodes;
        nodes.reserve(instances.size());
        for (const Term term : instances) nodes.push_back(translator.diagram_of(term, window.alphabet, diagrams));
        return first_outcome(diagrams, nodes);
      };
      const Diagrams::Node initial = first_of(outcomes.initial);
      const Diagrams::Node each_step = first_of(outcomes.each_step);
      // The same rule for each of 40 nurses is compiled, or given up, once.
      const auto [entry, added] = automata_.try_emplace({letters, initial, each_step});
      std::optional<ResidualAutomaton>& automaton = entry->second;
      if (added) automaton = residual_automaton(terms_, diagrams, initial, each_step, outcomes.counts_down, effort_);
      if (!automaton) return std::nullopt;
      effort_.spend(automaton->size() * window.alphabet.readings.size() / 2);
      window.automaton = &*automaton;
      return window;
    } catch (const TooMuchEffort&) {
      return std::nullopt;
    }
  }

  bool replace(const Places& windows, const Places& context) {
    const std::optional<CompiledWindow> window = compile([&](WindowOutcomes& outcomes) {
      for (const Places* places : {&context, &windows}) {
        for (const std::size_t place : *places) {
          const Term formula = formulas_.always[place];
          if (recurs(terms_, formula)) {
            add_instances([&](Value) { return formula; }, outcomes);
          } else {
            outcomes.initial.push_back(timeline_.instance(formula, 0));
          }
        }
      }
    });
    if (!window) return false;
    const Term meaning = formulas_.always[windows.back()];
    for (const std::size_t place : windows) formulas_.always[place] = Term::True;
    write(*window, meaning);
    return true;
  }

  // With `aligned`, the new goal is true first at the same time as the old. Else it may be true earlier.
  void replace(Until& until, bool aligned) {
    const Term undecided = terms_.truth(until.holds);
    const Term plain = terms_.choose(until.goal, terms_.constant(kGoalMet), undecided);
    if (!recurs(terms_, plain) || !timeline_.is_window(plain) || !fits(plain)) return;
    const Value lag = std::max({Value{0}, timeline_.extent(plain).latest, timeline_.extent(plain).anchor});
    const auto outcome = [&](Value t) {
      return aligned ? terms_.choose(until.goal, terms_.constant(kGoalMet + t + lag + 1), undecided) : plain;
    };
    const std::optional<CompiledWindow> window = compile([&](WindowOutcomes& outcomes) {
      add_instances(outcome, outcomes);
      outcomes.counts_down = aligned;
    });
    if (!window) return;
    const Term next = write(*window, until.goal);
    const std::optional<std::uint32_t> goal_met = window->automaton->goal_met;
    const Term met = goal_met ? terms_.eq(next, terms_.constant(*goal_met)) : Term::False;
    until = {Term::True, timeline_.shifted(met, aligned ? lag : 0)};
  }

  Term write(const CompiledWindow& window, Term meaning) {
    if (window.automaton->size() > 0) return AutomatonWriter(formulas_, window).write(meaning);
    formulas_.always.push_back(Term::False);
    return Term::False;
  }

  Formulas& formulas_;
  Terms& terms_;
  Budget& budget_;
  Timeline timeline_;
  WindowEffort effort_;
  std::map<std::size_t, Diagrams> diagrams_;  // by the number of letters
  std::map<std::tuple<std::size_t, Diagrams::Node, Diagrams::Node>, std::optional<ResidualAutomaton>> automata_;
};

}  // namespace

void compile_windows(Formulas& formulas, bool align_untils, Budget& budget) {
  WindowCompiler(formulas, budget).run(align_untils);
}

}  // namespace stcsp::detail

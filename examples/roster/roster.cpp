// A week's roster from two solvers. stcsp turns the rules for one nurse, stated over streams, into an automaton.
// Gecode posts it on each nurse's row, adds the cover that each day needs, and minimises the wages.
#include <array>
#include <gecode/int.hh>
#include <gecode/minimodel.hh>
#include <gecode/search.hh>
#include <iostream>
#include <memory>
#include <stcsp/stcsp.hpp>
#include <vector>

namespace {

constexpr int kOff = 0;
constexpr int kDay = 1;
constexpr int kNight = 2;
constexpr int kDays = 7;
constexpr int kNurses = 4;
constexpr std::array<int, kNurses> kWage{10, 12, 15, 19};
constexpr std::array<int, kDays> kOnDayShift{2, 2, 1, 2, 1, 1, 1};

// The rules hold for a roster of any length, so they mention no horizon.
stcsp::Model rules_for_one_nurse() {
  stcsp::Model model;
  const stcsp::Expr shift = model.var("shift", kOff, kNight);
  const stcsp::Expr before = fby(kOff, shift);
  const stcsp::Expr works = shift != kOff;

  // No day shift after a night, no three nights running, and no five shifts running.
  model.post(!(before == kNight && shift == kDay));
  model.post(!(before == kNight && shift == kNight && next(shift) == kNight));
  model.post(!(before != kOff && works && next(works) && next(next(works)) && next(next(next(works)))));
  // At some time, two days off running.
  model.post(until(1, !works && fby(0, !works)));
  return model;
}

// A word of the DFA ends in an accepting state, so its `until` has been met within the roster.
Gecode::DFA to_dfa(const stcsp::Automaton& automaton, stcsp::StateId initial) {
  std::vector<Gecode::DFA::Transition> transitions;
  std::vector<int> finals;
  for (stcsp::StateId state = 0; state < automaton.state_count(); ++state) {
    if (automaton.accepting(state)) finals.push_back(static_cast<int>(state));
    for (const stcsp::Edge& edge : automaton.edges(state)) {
      for (stcsp::Value shift = edge.values[0].min; shift <= edge.values[0].max; ++shift) {
        transitions.emplace_back(static_cast<int>(state), static_cast<int>(shift), static_cast<int>(edge.to));
      }
    }
  }
  transitions.emplace_back(-1, 0, 0);  // Gecode's end marks
  finals.push_back(-1);
  return {static_cast<int>(initial), transitions.data(), finals.data()};
}

class Roster : public Gecode::IntMinimizeSpace {
 public:
  explicit Roster(const Gecode::DFA& rules) : shifts_(*this, kNurses * kDays, kOff, kNight), wages_(*this, 0, 10000) {
    const Gecode::Matrix<Gecode::IntVarArray> table(shifts_, kDays, kNurses);
    Gecode::IntArgs pay;
    for (int nurse = 0; nurse < kNurses; ++nurse) {
      extensional(*this, table.row(nurse), rules);
      pay << Gecode::IntArgs::create(kDays, kWage[nurse], 0);
    }
    for (int day = 0; day < kDays; ++day) {
      count(*this, table.col(day), kDay, Gecode::IRT_EQ, kOnDayShift[day]);
      count(*this, table.col(day), kNight, Gecode::IRT_EQ, 1);
    }
    // A day pays one wage and a night two, just as the shifts are numbered.
    linear(*this, pay, shifts_, Gecode::IRT_EQ, wages_);
    branch(*this, shifts_, Gecode::INT_VAR_NONE(), Gecode::INT_VAL_MAX());
  }

  Roster(Roster& other) : Gecode::IntMinimizeSpace(other) {
    shifts_.update(*this, other.shifts_);
    wages_.update(*this, other.wages_);
  }
  Gecode::Space* copy() override { return new Roster(*this); }
  [[nodiscard]] Gecode::IntVar cost() const override { return wages_; }

  void print() const {
    for (int nurse = 0; nurse < kNurses; ++nurse) {
      for (int day = 0; day < kDays; ++day) std::cout << ".DN"[shifts_[nurse * kDays + day].val()];
      std::cout << '\n';
    }
    std::cout << "wages " << wages_.val() << '\n';
  }

 private:
  Gecode::IntVarArray shifts_;
  Gecode::IntVar wages_;
};

std::unique_ptr<Roster> cheapest_roster() {
  const stcsp::Automaton rules = stcsp::solve(rules_for_one_nurse()).automaton;
  const std::optional<stcsp::StateId> initial = rules.initial();
  if (!initial) return nullptr;
  std::cout << stcsp::count(rules, {.length = kDays, .goal_met = true}) << " weeks keep the rules\n";
  Roster root(to_dfa(rules, *initial));
  Gecode::BAB<Roster> search(&root);
  std::unique_ptr<Roster> best;
  while (Roster* better = search.next()) best.reset(better);
  return best;
}

}  // namespace

int main() try {
  const std::unique_ptr<Roster> best = cheapest_roster();
  if (!best) {
    std::cout << "no roster keeps the rules\n";
    return 1;
  }
  best->print();
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}

// Games by backward fixpoints: first safety alone, and then GR(1) (Piterman, Pnueli and Sa'ar) inside the safe states.
#include <utility>

#include "questions/game/bdd/bdd_game.hpp"
#include "questions/game/bdd/strategy_builder.hpp"

namespace stcsp::detail {
namespace {

class BddGame {
 public:
  BddGame(GameBoard& board, Budget& budget)
      : board_(board),
        budget_(budget),
        first_(board, board.circuit.first),
        later_(board, board.circuit.later),
        assumptions_(board.diagrams.each(board.circuit.recurring_assumptions)),
        guarantees_(board.diagrams.each(board.circuit.recurring_guarantees)) {}

  SolvedGame run(bool with_strategy) {
    SolvedGame solved{solve()};
    if (!solved.controllable && (first_.can_break_assumption() || later_.can_break_assumption())) {
      first_.allow_breaking();
      later_.allow_breaking();
      solved.controllable = solved.breaks_assumption = solve();
    }
    if (solved.controllable && with_strategy) solved.strategy = strategy();
    return solved;
  }

 private:
  bool start_is_won() { return first_.forces(won_).is_true(); }

  // The won states only shrink, so the search ends as soon as the start is lost.
  bool solve() {
    won_ = board_.bdds.constant(true);
    for (Bdd before; before != won_;) {
      before = won_;
      won_ &= later_.forces(won_);
      if (!start_is_won()) return false;
    }
    for (Bdd before; before != won_;) {
      before = won_;
      for (const Bdd& guarantee : guarantees_) {
        won_ = attract(guarantee, nullptr);
        if (!start_is_won()) return false;
      }
    }
    return true;
  }

  // The won states from which the controller can meet the guarantee, or else keep a recurring assumption false for
  // ever. The rules come nearest first.
  Bdd attract(const Bdd& guarantee, std::vector<MoveRule>* rules) {
    const auto note = [&](const Bdd& states, const Bdd& target) {
      if (rules != nullptr) rules->push_back({states, target});
    };
    Bdd near = won_ & guarantee & later_.forces(won_);
    note(near, won_);
    for (Bdd before = ~near; before != near;) {
      before = near;
      near |= won_ & later_.forces(before);
      note(near, before);
      for (const Bdd& assumption : assumptions_) {
        Bdd waiting = won_;
        for (Bdd wider = ~waiting; wider != waiting;) {
          wider = waiting;
          waiting = near | (wider & ~assumption & later_.forces(wider));
        }
        note(waiting, waiting);
        near = std::move(waiting);
      }
    }
    return near;
  }

  StrategyLogic strategy() {
    std::vector<Bdd> later;
    Bdd first = first_.choices_into(won_);
    if (guarantees_.empty()) later.push_back(won_ & later_.choices_into(won_));
    for (const Bdd& guarantee : guarantees_) {
      std::vector<MoveRule> rules;
      attract(guarantee, &rules);
      for (auto rule = rules.begin(); later.empty() && rule != rules.end(); ++rule) {
        if (!first_.forces(rule->states).is_true()) continue;
        first = first_.choices_into(rule->states);
        break;
      }
      Bdd covered = board_.bdds.constant(false);
      Bdd choices = covered;
      for (const MoveRule& rule : rules) {
        const Bdd fresh = rule.states & ~covered;
        if (!fresh.is_false()) choices |= fresh & later_.choices_into(rule.target);
        covered |= fresh;
      }
      later.push_back(std::move(choices));
    }
    return build_strategy(board_, first, later, budget_);
  }

  GameBoard& board_;
  Budget& budget_;
  GameStep first_;
  GameStep later_;
  std::vector<Bdd> assumptions_;
  std::vector<Bdd> guarantees_;
  Bdd won_;
};

}  // namespace

SolvedGame solve_game_by_bdd(const Circuit& circuit, const GameTerms& game, bool with_strategy, Budget& budget) {
  GameBoard board(circuit, game, budget);
  return BddGame(board, budget).run(with_strategy);
}

}  // namespace stcsp::detail

// Games by backward fixpoints: first safety alone, and then GR(1) (Piterman, Pnueli and Sa'ar) inside the safe states.
#include <algorithm>
#include <utility>

#include "questions/game/bdd/bdd_game.hpp"
#include "questions/game/bdd/strategy_builder.hpp"

namespace stcsp::detail {
namespace {

class BddGame final : public GameSolver {
 public:
  BddGame(GameBoard& board, Budget& budget)
      : board_(board),
        budget_(budget),
        first_(board, board.circuit.first),
        later_(board, board.circuit.later),
        assumptions_(board.diagrams.each(board.circuit.recurring_assumptions)),
        guarantees_(board.diagrams.each(board.circuit.recurring_guarantees)) {}

  // The won states only shrink, so the search ends as soon as the start is lost.
  bool wins(Licence licence) override {
    first_.set_licence(licence);
    later_.set_licence(licence);
    won_ = board_.bdds.constant(true);
    if (!keep_safe_states()) return false;
    if (licence == Licence::None && !assumptions_.empty()) {
      const Bdd blocked = where_assumptions_fail();
      any_blocked_ = !blocked.is_false();
      won_ &= ~blocked;
      if (any_blocked_ && (first_.forces(blocked).is_true() || !keep_safe_states())) return false;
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

  [[nodiscard]] bool licence_matters() const override {
    return any_blocked_ || first_.licence_matters() || later_.licence_matters();
  }

  bool defeats_assumptions() override { return first_.forces(where_assumptions_fail()).is_true(); }

  StrategyLogic strategy(const GameCircuit& played, bool with_shield) {
    const bool priced = !played.later_cost.empty();
    const bool needs_all = guarantees_.empty() || priced;
    const Choices winning{first_.choices_into(won_), needs_all ? won_ & later_.choices_into(won_) : Bdd()};
    Choices taken{winning[0]};
    if (guarantees_.empty()) taken.push_back(winning[1]);
    for (const Bdd& guarantee : guarantees_) {
      std::vector<MoveRule> rules;
      attract(guarantee, &rules);
      if (taken.size() == 1) taken[0] = first_choices(rules);
      Bdd covered = board_.bdds.constant(false);
      Bdd choices = covered;
      for (const MoveRule& rule : rules) {
        const Bdd fresh = rule.states & ~covered;
        if (!fresh.is_false()) choices |= fresh & later_.choices_into(rule.target);
        covered |= fresh;
      }
      taken.push_back(std::move(choices));
    }
    if (priced) taken = preferred(taken, winning, played);
    return build_strategy(board_, taken, with_shield ? std::optional(winning) : std::nullopt, budget_);
  }

 private:
  bool start_is_won() { return first_.forces(won_).is_true(); }
  Bdd where_assumptions_fail() { return attract(board_.bdds.constant(false), nullptr); }

  bool keep_safe_states() {
    for (Bdd before; before != won_;) {
      before = won_;
      won_ &= later_.forces(won_);
      if (!start_is_won()) return false;
    }
    return true;
  }

  Bdd first_choices(const std::vector<MoveRule>& rules) {
    for (const MoveRule& rule : rules) {
      if (first_.forces(rule.states).is_true()) return first_.choices_into(rule.states);
    }
    return first_.choices_into(won_);
  }

  // Where the pursued guarantee holds, the move serves the next one that does not. If all hold, any winning move will
  // do.
  Choices preferred(const Choices& nearer, const Choices& winning, const GameCircuit& played) {
    const auto holds_at_start = [&](Bdd set) {
      while (!set.is_constant()) set = set.branch(board_.circuit.initial[board_.leaves[set.top()]]);
      return set.is_true();
    };
    const bool starts_free = std::ranges::all_of(guarantees_, holds_at_start);
    Choices cheapest{first_.cheapest(starts_free ? winning[0] : nearer[0], played.first_cost)};
    for (std::size_t mode = 0; mode + 1 < nearer.size(); ++mode) {
      Bdd choices = winning[1];
      for (std::size_t ahead = guarantees_.size(); ahead-- > 0;) {
        const std::size_t aim = (mode + ahead) % guarantees_.size();
        choices = board_.bdds.choose(guarantees_[aim], choices, nearer[1 + aim]);
      }
      cheapest.push_back(later_.cheapest(choices, played.later_cost));
    }
    return cheapest;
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

  GameBoard& board_;
  Budget& budget_;
  GameStep first_;
  GameStep later_;
  std::vector<Bdd> assumptions_;
  std::vector<Bdd> guarantees_;
  Bdd won_;
  bool any_blocked_ = false;
};

}  // namespace

GameAnswer solve_game_by_bdd(const GameQuestion& question, Budget& budget) {
  GameSystem system = game_for_gates(question, budget);
  const GameCircuit played(system, question, budget);
  GameBoard board(played.circuit, played.terms, budget);
  BddGame solver(board, budget);
  GameAnswer answer{find_outcome(solver, question.with_strategy)};
  if (answer.outcome != GameOutcome::Lost && question.with_strategy) {
    answer.logic = as_strategy(solver.strategy(played, question.with_shield()), question);
  }
  return answer;
}

}  // namespace stcsp::detail

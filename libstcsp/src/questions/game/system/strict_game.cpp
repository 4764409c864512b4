// A game in which each constraint is checked exactly at the last time that its text reads. The passes of normalise()
// may check a formula earlier or later than that, which keeps the solutions but changes who breaks first. So this file
// goes from the lowered expressions to registers, with no pass but one for windows that keeps the times.
//
// From some time on, the instance of a constraint for time t is due a fixed number of steps later. The instances before
// that are spelled out: those of `x <= y @ 2` for the times 0 and 1 are due at time 2, and each later one at once.
#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include "normalise/pass_list.hpp"
#include "normalise/recurring_goals.hpp"
#include "questions/game/system/game_formulas.hpp"
#include "questions/game/system/game_system.hpp"
#include "stcsp/error.hpp"

namespace stcsp::detail {
namespace {

[[noreturn]] void refuse_wide_game() {
  throw InputError("the game has to remember more than the limit of " + std::to_string(kMaxKeyBits) +
                   " bits from one time to the next");
}

class StrictGameBuilder {
 public:
  StrictGameBuilder(GameFormulas& source, HoldPolicy policy, Budget& budget)
      : source_(source),
        terms_(source.formulas.terms),
        budget_(budget),
        allocator_(source.formulas, std::move(policy), budget) {}

  // Returns false if the registers are too wide.
  bool add_everything() {
    for (std::size_t local = 0; local < source_.locals.size(); ++local) add_local(local);
    for (const GameConstraint& constraint : source_.constraints) {
      if (allocator_.bits > kMaxKeyBits) return false;
      add_constraint(constraint);
    }
    if (source_.cost) game_.cost = allocator_.recall(*source_.cost, 0);
    return allocator_.finish(kMaxKeyBits);
  }

  [[nodiscard]] const std::set<HeldValue>& held() const { return allocator_.held; }

  // Takes the terms of the source.
  GameSystem finish() && {
    TransitionSystem& system = game_.system;
    system.registers = std::move(allocator_.registers);
    const Range times = system.registers[0].range;
    const Term clock = terms_.leaf(Kind::Register, 0, 0, times);
    Rewriter settled(terms_, budget_, nullptr);
    settled.define(allocator_.clock, clock);
    replace_locals(settled);
    for (std::vector<Term>* list : {&system.constraints, &game_.assumptions}) {
      for (Term& term : *list) term = settled(term);
      *list = conjuncts(terms_, *list);
    }
    for (Register& held : system.registers) held.next = settled(held.next);
    if (game_.cost) game_.cost = settled(*game_.cost);
    system.registers[0].next = terms_.min(terms_.add(clock, 1), terms_.constant(times.max));
    system.declared = source_.model.variables.size();
    system.inputs = std::move(source_.formulas.streams);
    system.inputs.resize(system.declared);
    system.pinned.resize(system.declared);
    system.terms = std::move(terms_);
    return std::move(game_);
  }

 private:
  // A local's value at time 0 and at the later times, which may read the inputs of other locals.
  struct LocalTerms {
    Term input;
    Term start;
    Term later;
  };

  void add_local(std::size_t local) {
    const std::size_t stream = source_.model.variables.size() + local;
    const Range held = source_.formulas.streams[stream];
    const auto add_case = [&](ExprId value, Value delay, Term negated_guard) {
      const LoweredExpr& lowered = source_.lowered.at(value);
      const Term fits = terms_.both(lowered.defined, terms_.inside(lowered.value, source_.model.stream(stream).range));
      game_.system.constraints.push_back(terms_.either(negated_guard, allocator_.recall(fits, delay)));
      return allocator_.recall(terms_.clamp(lowered.value, held), delay);
    };
    const Term at_start = allocator_.clock_below(1);
    const Definition& values = source_.locals[local];
    locals_.push_back({terms_.leaf(Kind::Input, stream, 0, held), add_case(values.start, 0, terms_.negation(at_start)),
                       add_case(values.later, values.delayed ? 1 : 0, at_start)});
  }

  // The locals may depend on each other in one order at time 0 and in another later, so the two cases are solved apart.
  void replace_locals(Rewriter& settled) {
    if (locals_.empty()) return;
    const Term later_clock = terms_.leaf(Kind::Register, 0, 0, {1, kAnyValue.max});
    for (const auto& [value, clock] :
         {std::pair{&LocalTerms::start, terms_.constant(0)}, std::pair{&LocalTerms::later, later_clock}}) {
      Rewriter timed(terms_, budget_, nullptr, Kind::Register);
      timed.define(allocator_.clock, clock);
      Rewriter solved(terms_, budget_, nullptr, Kind::Input);
      for (const LocalTerms& local : locals_) solved.define(local.input, timed(local.*value));
      for (LocalTerms& local : locals_) local.*value = solved(local.input);
    }
    settled.define(later_clock, allocator_.clock);
    const Term at_start = terms_.lt(allocator_.clock, terms_.constant(1));
    for (const LocalTerms& local : locals_)
      settled.define(local.input, terms_.choose(at_start, local.start, local.later));
  }

  void add_constraint(const GameConstraint& constraint) {
    std::vector<Term>& checks = constraint.assumed ? game_.assumptions : game_.system.constraints;
    if (constraint.kind == Constraint::Kind::Always)
      return add_pointwise(constraint.holds, constraint.holds_read, checks);
    const Term waiting = constraint.kind == Constraint::Kind::Until
                             ? add_until(constraint, checks)
                             : add_waiting_register({constraint.holds, constraint.goal}, source_.formulas, allocator_);
    (constraint.assumed ? game_.recurring_assumptions : game_.recurring_guarantees).push_back(terms_.negation(waiting));
  }

  // The instance of a formula for time t, which reads fixed times only.
  Term instance(Term formula, Value t) {
    const auto fix = [&](Term term) {
      if (terms_.kind(term) == Kind::TimeIs) return time_test_at(terms_, term, t);
      if (terms_.kind(term) != Kind::Stream) return term;
      return source_.formulas.anchor(terms_.index(term), std::max(Value{0}, t + terms_.value(term)));
    };
    return Rewriter(terms_, budget_, fix)(formula);
  }

  // Files the instance for time t under the time at which it is due. Each one that waits holds at least a bit until
  // then.
  void file(Term instance, Value t, Value due, std::map<Value, TermList>& instances) {
    constexpr std::size_t kBytesOfADoubledTerm = 128;
    if (terms_.size() >= admitted_terms_) {
      admitted_terms_ = terms_.size() + terms_.size() / 8;
      budget_.admit(admitted_terms_ * kBytesOfADoubledTerm);
    }
    TermList& parts = instances[due];
    if (instance == Term::True || (!parts.empty() && parts.back() == instance)) return;
    parts.push_back(instance);
    if (due > t && parts.size() > kMaxKeyBits) refuse_wide_game();
  }

  // Checks some formulas over fixed times, each at the time that it is filed under.
  void check_once(const std::map<Value, TermList>& instances, std::vector<Term>& checks) {
    for (const auto& [due, parts] : instances) {
      const Term formula = terms_.all(span_of(parts));
      if (formula == Term::True) continue;
      const Term holds = source_.formulas.extent(formula).anchor == due ? allocator_.at_anchor(formula)
                                                                        : allocator_.recall(formula, due);
      checks.push_back(terms_.either(terms_.negation(allocator_.clock_is(due)), holds));
    }
  }

  void add_pointwise(Term formula, const TimesRead& read, std::vector<Term>& checks) {
    std::map<Value, TermList> instances;
    if (recurs(terms_, formula)) {
      const auto [from, delay] = steady_timing(read);
      for (Value t = 0; t < from; ++t, budget_.poll()) file(instance(formula, t), t, due_time(read, t), instances);
      checks.push_back(terms_.either(allocator_.clock_below(from + delay), allocator_.recall(formula, delay)));
    } else {
      Value earliest = due_time(read, 0);
      for (Value t = 1; t <= std::ssize(read.early); ++t) earliest = std::min(earliest, due_time(read, t));
      instances[earliest].push_back(formula);
    }
    check_once(instances, checks);
  }

  // The left side is broken at t once it is known to be false there, and the goal to be false up to there.
  // Returns the register that says whether the goal is still owed.
  Term add_until(const GameConstraint& until, std::vector<Term>& checks) {
    const Term holds = until.holds;
    const Term goal = until.goal;
    const TimesRead& goal_read = until.goal_read;
    const TimesRead read = later_of(until.holds_read, goal_read);
    SteadyTiming steady = steady_timing(read);
    for (const Value time : goal_read.early) steady.from = std::max(steady.from, time - steady.delay);
    if (holds == Term::True) steady = {0, source_.formulas.delay(goal)};

    std::map<Value, TermList> instances;
    Term met_early = Term::False;
    Value goals_known = 0;
    for (Value t = 0; t < steady.from; ++t, budget_.poll()) {
      met_early = terms_.either(met_early, instance(goal, t));
      goals_known = std::max(goals_known, goal_read.at(t));
      file(terms_.either(met_early, instance(holds, t)), t, std::max(goals_known, due_time(read, t)), instances);
    }
    check_once(instances, checks);

    const Term met = terms_.either(allocator_.recall(met_early, steady.delay), allocator_.recall(goal, steady.delay));
    const Term holds_now = allocator_.recall(holds, steady.delay);
    const Term too_early = allocator_.clock_below(steady.from + steady.delay);
    const Term owed =
        allocator_.add_register({.range = kTruthValues, .initial = 1, .meaning = {RegisterMeaning::Role::Until, goal}});
    allocator_.registers.back().next = terms_.both(owed, terms_.either(too_early, terms_.negation(met)));
    checks.push_back(terms_.any({{too_early, terms_.negation(owed), met, holds_now}}));
    return owed;
  }

  GameFormulas& source_;
  Terms& terms_;
  Budget& budget_;
  RegisterAllocator allocator_;
  std::vector<LocalTerms> locals_;
  GameSystem game_;
  std::size_t admitted_terms_ = 0;
};

}  // namespace

GameSystem strict_game(const ModelData& model, const PassSelection& passes, Budget& budget, bool with_cost) {
  GameFormulas source(model, with_cost, budget);
  if (passes.enabled(kWindowsPass)) compile_game_windows(source, budget);
  // A first round finds the values that are held anyway, from which others can then be computed.
  StrictGameBuilder trial(source, {}, budget);
  const bool whole_values_fit = trial.add_everything();
  StrictGameBuilder builder(source, {.hold_leaves_only = !whole_values_fit, .held_anyway = trial.held()}, budget);
  if (!builder.add_everything()) refuse_wide_game();
  GameSystem game = std::move(builder).finish();
  game.system.passes = passes;
  return game;
}

}  // namespace stcsp::detail

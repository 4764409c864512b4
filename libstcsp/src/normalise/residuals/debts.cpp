// Windows that are too large for windows.cpp become chains of counters, which hold what each instance still owes.
//
// A clause asks the credits of some steps to add up to a debt (debt_clauses.hpp). After one step, what is left is the
// rest of the steps, a *schedule*, and a smaller debt. Each schedule gets one register for the greatest debt that any
// instance of any clause has on it. For `x + next x + next next x >= 2` the schedules are (x, x) and (x):
//
//   two = max (2 - x, 0)      one = max (two - x, 0)      and now: one <= x
//
// Three rules make equal futures meet. A debt that the schedule cannot pay is rejected at once. A debt that only an
// escape can lift is one value, however large. And debts are raised to what the others imply: whoever owes 2 within
// 3 steps owes 2 within 4 steps, and 1 within 2 steps.
#include <algorithm>
#include <map>
#include <optional>
#include <tuple>
#include <utility>

#include "normalise/residuals/debt_clauses.hpp"
#include "normalise/thresholds.hpp"
#include "support/assert.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

class DebtKeeper {
 public:
  DebtKeeper(Formulas& formulas, Timeline& timeline, Budget& budget)
      : formulas_(formulas), terms_(formulas.terms), budget_(budget), ticker_(budget), timeline_(timeline) {}

  // A keeper serves one call of these.
  void replace_constraints() {
    std::vector<std::size_t> taken;
    for (std::size_t place = 0;
         place < formulas_.always.size() && schedules_.size() <= budget_.threshold(kMostDebtBits); ++place) {
      if (take(formulas_.always[place])) taken.push_back(place);
    }
    if (taken.empty() || !registers_fit()) return;
    for (const std::size_t place : taken) formulas_.always[place] = Term::True;
    add_registers(Term::False);
    post_checks();
  }

  // `window until goal` is `eventually goal`, and the window at each time before the goal.
  void replace_left_side(Until& until) {
    if (!looks_only_ahead(until.holds) || !is_known_at_once(until.goal) || !take(until.holds) || !registers_fit())
      return;
    add_registers(terms_.negation(add_true_so_far(terms_.negation(until.goal)).second));
    post_checks();
    until.holds = Term::True;
  }

  // `holds until window` is met once a check of `not window` fails, for an instance before which `holds` never did.
  // That may be before the window has passed, so it does not suit a goal time.
  void replace_goal(Until& until) {
    if (!looks_only_ahead(until.goal) || !is_known_at_once(until.holds)) return;
    if (!take(terms_.negation(until.goal)) || !registers_fit()) return;
    const auto [held_before, holds_still] = add_true_so_far(until.holds);
    TermList may_be_met{holds_still};
    for (const Term debt : add_registers(terms_.negation(held_before))) may_be_met.push_back(terms_.truth(debt));
    until = {terms_.any(span_of(may_be_met)), terms_.negation(terms_.all(checks_))};
  }

 private:
  // Schedule 0 has no steps. The others come after their tails.
  struct Schedule {
    Instalment first{};
    std::size_t tail = 0;
    Term meaning = Term::True;  // a constraint that it is part of
    std::size_t length = 0;
    Value capacity = 0;  // the most that its credits can pay
    bool escapable = false;
    Instalment last{};
    std::optional<std::size_t> prefix{};  // itself without its last step, if that is a schedule too
    Value most = 0;                       // of its register

    // Debts past this have the same future as this, or none.
    [[nodiscard]] Value ceiling() const { return capacity + (escapable ? 1 : 0); }
  };
  // A clause that begins anew at each step.
  struct Recurring {
    Value debt;
    Instalment first;
    std::size_t tail;
  };
  using Debts = std::vector<Term>;  // for each schedule

  bool looks_only_ahead(Term formula) { return timeline_.is_window(formula) && timeline_.steady_from(formula) == 0; }
  bool is_known_at_once(Term formula) { return timeline_.extent(formula).need() <= 0; }

  // Whether `formula` was true at all earlier times, and whether it is now too.
  std::pair<Term, Term> add_true_so_far(Term formula) {
    if (formula == Term::True) return {formula, formula};
    const Term before = formulas_.add_residual(kTruthValues, 1, formula);
    return {before, formulas_.residuals.back().next = terms_.both(before, formula)};
  }

  bool registers_fit() {
    link_prefixes();
    bound_debts();
    std::size_t bits = 0;
    for (const Schedule& schedule : schedules_) bits += bits_for({0, schedule.most});
    return bits <= budget_.threshold(kMostDebtBits);
  }

  void post_checks() {
    formulas_.always.insert(formulas_.always.end(), checks_.begin(), checks_.end());
    formulas_.always = conjuncts(terms_, formulas_.always);
  }

  // An equation that computes a number is left to define its variable. Its partial sums lose nothing anyway.
  bool computes_a_number(Term formula) const {
    if (terms_.kind(formula) != Kind::Eq || terms_.is_constant(terms_.operand(formula, 1))) return false;
    const std::span<const Term> sides = terms_.operands(formula);
    const auto is_extreme = [&](Term side) { return terms_.kind(side) == Kind::Min || terms_.kind(side) == Kind::Max; };
    return std::ranges::none_of(sides, is_extreme) && !(terms_.is_boolean(sides[0]) && terms_.is_boolean(sides[1]));
  }

  bool take(Term formula) {
    if (!recurs(terms_, formula) || !timeline_.is_window(formula)) return false;
    const Extent extent = timeline_.extent(formula);
    const Term steady = timeline_.steady(formula);
    const Value steady_from = timeline_.steady_from(formula);
    const Value longest = budget_.threshold(kLongestDebtWindow);
    if (extent.anchor > 0 || std::max(steady_from, extent.latest) > longest || computes_a_number(steady)) return false;
    const std::optional<std::vector<DebtClause>> padded = padded_clauses(formula, steady_from);
    if (!padded && steady_from > budget_.threshold(kLongestLookBack)) return false;
    std::vector<DebtClause> clauses = padded ? *padded : clauses_of(timeline_.shifted(steady, steady_from));
    for (std::size_t place = 0; padded && place < clauses.size(); ++place) {
      for (Instalment& step : clauses[place].steps) step = rewritten(step, from_start_);
    }
    const auto has_several_steps = [](const DebtClause& clause) {
      return std::ranges::count_if(clause.steps, [](Instalment step) { return step != Instalment{}; }) > 1;
    };
    if (std::ranges::none_of(clauses, has_several_steps)) return false;
    for (const DebtClause& clause : clauses) {
      const std::span steps(clause.steps);
      recurring_.push_back(steps.empty() ? Recurring{clause.debt, {}, 0}
                                         : Recurring{clause.debt, steps[0], schedule_of(steps.subspan(1), formula)});
    }
    for (std::size_t place = 0; padded && place < clauses.size(); ++place) {
      add_padded_instances((*padded)[place], recurring_[recurring_.size() - clauses.size() + place].tail, steady_from);
    }
    for (Value t = 0; !padded && t < steady_from; ++t) {
      for (const DebtClause& clause : clauses_of(timeline_.instance(formula, t))) {
        initial_.emplace_back(schedule_of(clause.steps, formula), clause.debt);
      }
    }
    return true;
  }

  // The first instances of `prev (x, 1, 0) + ... + prev (x, 1000, 0) <= 5` are together quadratic in its length. But
  // each is the usual clause, begun before time 0, where all credits are constants. To find these, the tests of the
  // time become an extra stream that is 1 before time 0. None if the formula has no such `prev`, or a credit is no
  // constant.
  std::optional<std::vector<DebtClause>> padded_clauses(Term formula, Value steady_from) {
    const auto as_stream = [&](Term test) {
      if (terms_.kind(test) != Kind::TimeIs) return test;
      const Value time = terms_.value(test);
      if (terms_.index(test) == kAlsoEarlier || time == 0) return before_start(-time - 1);
      return terms_.both(before_start(-time - 1), terms_.negation(before_start(-time)));
    };
    const auto is_delay = [&](Term test) { return terms_.index(test) == kAlsoEarlier; };
    if (std::ranges::none_of(LeafFinder(terms_, budget_)(formula, Kind::TimeIs), is_delay)) return std::nullopt;
    std::vector<DebtClause> clauses =
        clauses_of(timeline_.shifted(Rewriter(terms_, budget_, as_stream, Kind::TimeIs)(formula), steady_from));
    for (const DebtClause& clause : clauses) {
      for (const Instalment step :
           std::span(clause.steps).first(std::min(clause.steps.size(), static_cast<std::size_t>(steady_from)))) {
        const Instalment early = rewritten(step, until_start_);
        if (!terms_.is_constant(early.credit) || !terms_.is_constant(early.escape)) return std::nullopt;
      }
    }
    return clauses;
  }

  Term before_start(Value offset) { return terms_.leaf(Kind::Stream, formulas_.streams.size(), offset, kTruthValues); }

  // Replaces that extra stream by its value at a time before 0, or by a test of a time from 0 on.
  Rewriter without_extra_stream(bool early) {
    const auto finish = [this, early](Term leaf) {
      if (terms_.kind(leaf) != Kind::Stream || terms_.index(leaf) != formulas_.streams.size()) return leaf;
      if (early || terms_.value(leaf) == 0) return early ? Term::True : Term::False;
      return terms_.leaf(Kind::TimeIs, kAlsoEarlier, -terms_.value(leaf) - 1, kTruthValues);
    };
    return {terms_, budget_, finish, Kind::Stream};
  }

  static Instalment rewritten(Instalment step, Rewriter& rewriter) {
    return step == Instalment{} ? step : Instalment{rewriter(step.credit), rewriter(step.escape)};
  }

  // Adds what the instances that began up to `count` steps before time 0 still owe. `tail` follows the first step.
  void add_padded_instances(const DebtClause& clause, std::size_t tail, Value count) {
    Value debt = clause.debt;
    if (clause.steps.empty()) return;  // it fails at each time anyway
    for (const Instalment step :
         std::span(clause.steps).first(std::min(clause.steps.size(), static_cast<std::size_t>(count)))) {
      const Instalment early = rewritten(step, until_start_);
      debt -= terms_.value(early.credit);
      if (debt <= 0 || early.escape == Term::True) return;
      initial_.emplace_back(tail, debt);
      tail = schedules_[tail].tail;
    }
  }

  std::vector<DebtClause> clauses_of(Term formula) { return debt_clauses(formula, terms_, timeline_, budget_); }

  std::size_t schedule_of(std::span<const Instalment> steps, Term meaning) {
    std::size_t tail = 0;
    for (std::size_t place = steps.size(); place-- > 0;) {
      ticker_.tick();
      const Instalment step = steps[place];
      if (const std::optional<std::size_t> known = find(step, tail)) {
        tail = *known;
        continue;
      }
      const Schedule rest = schedules_[tail];
      schedules_.push_back({.first = step,
                            .tail = tail,
                            .meaning = meaning,
                            .length = rest.length + 1,
                            .capacity = rest.capacity + terms_.range(step.credit).max,
                            .escapable = rest.escapable || step.escape != Term::False,
                            .last = tail == 0 ? step : rest.last});
      tail = numbers_[{step.credit, step.escape, tail}] = schedules_.size() - 1;
    }
    return tail;
  }

  // Steps that give nothing are left off at the end.
  [[nodiscard]] std::optional<std::size_t> find(Instalment first, std::optional<std::size_t> tail) const {
    if (!tail || (*tail == 0 && first == Instalment{})) return tail;
    const auto found = numbers_.find({first.credit, first.escape, *tail});
    return found == numbers_.end() ? std::nullopt : std::optional(found->second);
  }

  void link_prefixes() {
    for (std::size_t index = 1; index < schedules_.size(); ++index) {
      Schedule& schedule = schedules_[index];
      schedule.prefix = schedule.tail == 0 ? 0 : find(schedule.first, schedules_[schedule.tail].prefix);
      by_length_.push_back(index);
    }
    std::ranges::stable_sort(by_length_, {}, [&](std::size_t index) { return schedules_[index].length; });
  }

  // Finds how large each debt can get.
  void bound_debts() {
    bool changed = true;
    const auto reach = [&](std::size_t index, Value debt) {
      ticker_.tick();
      Schedule& schedule = schedules_[index];
      debt = std::min(debt, schedule.ceiling());
      changed = changed || debt > schedule.most;
      schedule.most = std::max(schedule.most, debt);
    };
    for (const Recurring& clause : recurring_) reach(clause.tail, clause.debt);
    for (const auto& [index, debt] : initial_) reach(index, debt);
    while (std::exchange(changed, false)) {
      for (auto index = by_length_.rbegin(); index != by_length_.rend(); ++index) {
        const Schedule& schedule = schedules_[*index];
        reach(schedule.tail, schedule.most);
        reach(schedule.prefix.value_or(0), schedule.most - terms_.range(schedule.last.credit).max);
      }
      for (const std::size_t index : by_length_) reach(index, schedules_[schedules_[index].prefix.value_or(0)].most);
    }
  }

  // Adds what is left of `debt` after `step` to the debts on the schedule `tail`.
  void pay(Term debt, Instalment step, std::size_t tail, Debts& debts) {
    ticker_.tick();
    const Schedule& rest = schedules_[tail];
    if (!rest.escapable) {
      checks_.push_back(terms_.either(step.escape, terms_.le(terms_.add(debt, -rest.capacity), step.credit)));
    }
    const Term left = terms_.is_boolean(debt) ? terms_.both(debt, terms_.le(step.credit, Term::False))
                                              : terms_.max(terms_.subtract(debt, step.credit), Term::False);
    raise(tail, terms_.choose(step.escape, Term::False, left), debts);
  }

  void raise(std::size_t index, Term debt, Debts& debts) {
    debts[index] = terms_.max(debts[index], terms_.min(debt, terms_.constant(schedules_[index].most)));
  }

  // What a schedule must pay, a longer one must pay too, and a shorter one must pay all that the last step cannot.
  void raise_to_implied(Debts& debts) {
    for (auto index = by_length_.rbegin(); index != by_length_.rend(); ++index) {
      const Schedule& schedule = schedules_[*index];
      if (!schedule.prefix || schedule.last.escape != Term::False) continue;
      raise(*schedule.prefix, terms_.add(debts[*index], -terms_.range(schedule.last.credit).max), debts);
    }
    for (const std::size_t index : by_length_) raise(index, debts[schedules_[index].prefix.value_or(0)], debts);
  }

  // A lower and an upper bound on the same sum must leave room for it.
  void check_opposites(const Debts& debts) {
    std::vector<std::optional<std::size_t>> opposites{0};
    for (std::size_t index = 1; index < schedules_.size(); ++index) {
      const Schedule& schedule = schedules_[index];
      const Term credit = schedule.first.credit;
      const Term most = terms_.constant(terms_.range(credit).max);
      const Term unpaid = most == Term::True ? terms_.negation(credit) : terms_.subtract(most, credit);
      const auto opposite = schedule.escapable ? std::nullopt : find({unpaid}, opposites[schedule.tail]);
      opposites.push_back(opposite);
      if (!opposite || *opposite >= index) continue;
      checks_.push_back(terms_.le(terms_.add(debts[index], debts[*opposite]), terms_.constant(schedule.capacity)));
    }
  }

  // No instance begins while `excused` is true. Returns the debts after the present step.
  Debts add_registers(Term excused) {
    Debts initial(schedules_.size(), Term::False);
    for (const auto& [index, debt] : initial_) {
      if (debt > schedules_[index].capacity && !schedules_[index].escapable) checks_.push_back(Term::False);
      raise(index, terms_.constant(debt), initial);
    }
    raise_to_implied(initial);
    const std::size_t first_register = formulas_.residuals.size();
    Debts next(schedules_.size(), Term::False);
    for (std::size_t index = 1; index < schedules_.size(); ++index) {
      const Schedule& schedule = schedules_[index];
      STCSP_ASSERT(terms_.is_constant(initial[index]));
      const Term debt = formulas_.add_residual({0, schedule.most}, terms_.value(initial[index]), schedule.meaning);
      pay(debt, schedule.first, schedule.tail, next);
    }
    for (const auto& [debt, first, tail] : recurring_) {
      pay(terms_.constant(debt), {first.credit, terms_.either(first.escape, excused)}, tail, next);
    }
    raise_to_implied(next);
    check_opposites(next);
    for (std::size_t index = 1; index < schedules_.size(); ++index) {
      formulas_.residuals[first_register + index - 1].next = next[index];
    }
    return next;
  }

  Formulas& formulas_;
  Terms& terms_;
  Budget& budget_;
  Ticker ticker_;
  Timeline& timeline_;
  Rewriter until_start_ = without_extra_stream(true);
  Rewriter from_start_ = without_extra_stream(false);
  std::vector<Term> checks_;
  std::vector<Schedule> schedules_{Schedule{}};
  std::map<std::tuple<Term, Term, std::size_t>, std::size_t> numbers_;  // by first step and tail
  std::vector<std::size_t> by_length_;
  std::vector<Recurring> recurring_;
  std::vector<std::pair<std::size_t, Value>> initial_;  // schedules, and debts that they have before the first step
};

}  // namespace

void keep_debts(Formulas& formulas, bool align_untils, Budget& budget) {
  Timeline timeline(formulas, budget);
  DebtKeeper(formulas, timeline, budget).replace_constraints();
  for (Until& until : formulas.untils) {
    DebtKeeper(formulas, timeline, budget).replace_left_side(until);
    if (!align_untils) DebtKeeper(formulas, timeline, budget).replace_goal(until);
  }
}

}  // namespace stcsp::detail

// The step is split into cases, again and again: by the values of an input, by which summand of an at-most-one
// constraint is true, or by the alternatives of a disjunction. Each case then replaces the inputs that its equations
// define. The cases of a split cover the whole, so it is sound to stop anywhere and leave inputs in an action.
#include "reduce/bounds/actions.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <unordered_set>
#include <utility>

#include "normalise/cofactors.hpp"
#include "normalise/specialise.hpp"
#include "normalise/terms/linear.hpp"
#include "normalise/terms/literal.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

constexpr int kDefiningRounds = 16;
constexpr Threshold<std::uint64_t> kMostActions{"bounds.actions", 1 << 16, 6};
// The clock of a longer countdown stays a register, since most nodes come before its end.
constexpr Threshold<Value> kLongestSkippedClock{"bounds.skipped-clock", 8, 1};
constexpr std::uint64_t kMostTermsOfAllCases = 300'000;
constexpr std::size_t kMostSummandsOfOneChoice = 256;
constexpr std::uint64_t kWorkPerTermMade = 120;

// Conjuncts that hold exactly where `term` does, also of a negated disjunction.
void add_conjuncts(Terms& terms, Term term, std::vector<Term>& found) {
  for (std::vector<Term> pending{term}; !pending.empty();) {
    const Term next = pending.back();
    pending.pop_back();
    if (terms.kind(next) == Kind::And) {
      pending.insert(pending.end(), terms.operands(next).rbegin(), terms.operands(next).rend());
    } else if (terms.kind(next) == Kind::Eq && terms.operand(next, 1) == Term::False &&
               terms.kind(terms.operand(next, 0)) == Kind::Or) {
      for (const Term part : terms.operands(terms.operand(next, 0))) pending.push_back(terms.negation(part));
    } else if (next != Term::True) {
      found.push_back(next);
    }
  }
}

class ActionSplitter {
 public:
  ActionSplitter(TransitionSystem& system, const Objective& objective, Budget& budget)
      : system_(system),
        terms_(system.terms),
        objective_(objective),
        budget_(budget),
        leaves_(terms_, budget),
        made_{terms_, system.registers.size()},
        known_(known_ranges()),
        specialiser_(system, known_, budget),
        terms_before_(terms_.size()) {}

  ActionSystem run() && {
    for (std::deque<Case> cases{whole_step()}; !cases.empty(); cases.pop_front()) {
      budget_.poll();
      Case& next = cases.front();
      if (!simplify(next)) continue;
      std::vector<Case> parts = split(next);
      if (parts.empty()) add_action(next);
      for (Case& part : parts) {
        part.room = next.room / parts.size();
        cases.push_back(std::move(part));
      }
    }
    made_.work = effort() * kWorkPerTermMade;
    return std::move(made_);
  }

 private:
  struct Case {
    std::vector<Term> guards;
    std::vector<Slot> written;
    std::vector<Term> values;  // for each of those
    std::vector<Term> goal;    // empty if no action changes it
    std::vector<Term> costs;
    std::uint64_t room = 0;  // for so many actions
  };

  [[nodiscard]] std::uint64_t effort() const { return visited_ + terms_.size() - terms_before_; }
  [[nodiscard]] bool exhausted() const { return effort() > kMostTermsOfAllCases + 16 * terms_before_; }
  [[nodiscard]] Term leaf_of(Slot held) { return terms_.leaf(Kind::Register, held, 0, known_[held]); }
  [[nodiscard]] bool has_input(Term term) const { return terms_.has(term, Kind::Input); }

  std::vector<Range> known_ranges() {
    std::vector<Range> known;
    const bool one_goal = std::ranges::count_if(system_.registers, &Register::owes_until) == 1;
    for (const Register& held : system_.registers)
      known.push_back(held.owes_until && one_goal ? Range{1, 1} : held.range);
    known[0] = projected_times(system_, budget_);
    return known;
  }

  // Registers with the same next value are equal, so a projection needs only one of them.
  std::vector<bool> merge_copies() {
    std::vector<bool> copies(made_.registers);
    std::map<Term, Slot> originals;
    for (Slot slot = 1; slot < made_.registers; ++slot) {
      const Register& held = system_.registers[slot];
      if (held.owes_until || is_single(held.range)) continue;
      const Slot first = originals.try_emplace(held.next, slot).first->second;
      const Register& original = system_.registers[first];
      copies[slot] =
          first != slot && original.range == held.range && (known_[0].min > 0 || original.initial == held.initial);
      if (copies[slot]) specialiser_.replace(leaf_of(slot), leaf_of(first));
    }
    specialiser_.substitute();
    return copies;
  }

  Case whole_step() {
    const std::vector<bool> copies = merge_copies();
    specialiser_.define_in_rounds(kDefiningRounds);
    const SpecialisedStep& step = specialiser_.step;
    made_.first_time = known_[0].min;
    made_.ranges = known_;
    made_.ranges.insert(made_.ranges.end(), system_.inputs.begin(), system_.inputs.end());
    made_.writers.resize(made_.registers);
    made_.holders.resize(made_.ranges.size());
    Case whole{.guards = step.constraints, .room = budget_.threshold(kMostActions)};
    for (Slot slot = 0; slot < made_.registers; ++slot) {
      if (system_.registers[slot].owes_until) add_goal(slot, step.next[slot], whole.goal);
      if (copies[slot] || is_single(known_[slot])) continue;
      whole.written.push_back(slot);
      whole.values.push_back(step.next[slot]);
      if (terms_.kind(step.next[slot]) == Kind::Input)
        made_.holders[slot_of(terms_, step.next[slot], made_.registers)] = slot;
    }
    if (objective_.cost_input) whole.costs = summands_of(step.inputs[*objective_.cost_input]);
    made_.cost_parts = whole.costs.size();
    for (const Term term : whole.goal) made_.subgoals.push_back({term, registers_behind(term)});
    made_.step_after_goal = std::ranges::none_of(whole.goal, [&](Term term) { return has_input(term); });
    if (made_.step_after_goal) {
      add_goal_action({.guards = std::exchange(whole.goal, {})});
    } else {
      made_.step_after_goal = objective_.cost_input && !objective_.last_cost_counts;
    }
    return whole;
  }

  void add_goal(Slot until, Term still_owed, std::vector<Term>& goal) {
    const Term owed = leaf_of(until);
    Rewriter while_owed(terms_, budget_, nullptr);
    if (owed != Term::True) while_owed.define(owed, Term::True);
    std::vector<Term> parts;
    add_conjuncts(terms_, terms_.negation(while_owed(still_owed)), parts);
    if (parts.empty()) parts.push_back(Term::True);
    for (const Term part : parts) goal.push_back(terms_.either(terms_.negation(owed), part));
  }

  // A cost is split only if no share of it can be negative.
  std::vector<Term> summands_of(Term cost) {
    if (terms_.kind(cost) != Kind::Add || !terms_.overflow_safe(cost) || terms_.range(cost).min < 0) return {cost};
    return flat_operands(terms_, cost);
  }

  const std::vector<Slot>& scope_of(Term term) {
    const auto [entry, added] = made_.scopes.try_emplace(term);
    if (!added) return entry->second;
    for (const Kind kind : {Kind::Register, Kind::Input}) {
      for (const Term leaf : leaves_(term, kind)) entry->second.push_back(slot_of(terms_, leaf, made_.registers));
    }
    std::ranges::sort(entry->second);
    visited_ += 1 + entry->second.size() / 4;
    return entry->second;
  }

  std::vector<Slot> registers_behind(Term term) {
    std::vector<Slot> read;
    std::vector<Slot> holders;
    for (const Slot slot : scope_of(term)) {
      if (made_.is_register(slot)) read.push_back(slot);
      if (const std::optional<Slot> holder = made_.holders[slot]) holders.push_back(*holder);
    }
    const bool only_goals = std::ranges::all_of(read, [&](Slot slot) { return system_.registers[slot].owes_until; });
    if (only_goals) read.insert(read.end(), holders.begin(), holders.end());
    return read;
  }

  // Returns false if the case is impossible.
  bool simplify(Case& one) {
    std::vector<Term> guards;
    for (const Term guard : one.guards) add_conjuncts(terms_, guard, guards);
    one.guards = std::move(guards);
    if (std::ranges::any_of(one.guards, [&](Term guard) { return has_input(guard); })) {
      SpecialisedStep& step = specialiser_.step;
      step = {std::move(one.guards), std::move(one.values), std::move(one.goal), std::move(one.costs)};
      visited_ += step.constraints.size() + step.next.size();
      specialiser_.define_in_rounds(kDefiningRounds);
      one = {std::move(step.constraints), std::move(one.written), std::move(step.next),
             std::move(step.inputs),      std::move(step.others), one.room};
    }
    return std::ranges::find(one.guards, Term::False) == one.guards.end();
  }

  // Those with an input, operands first.
  std::vector<Term> open_terms(const Case& one) {
    std::vector<Term> found;
    std::unordered_set<Term> seen;
    const auto reach = [&](std::span<const Term> some) {
      for (const Term term : some) {
        if (has_input(term) && seen.insert(term).second) found.push_back(term);
      }
    };
    for (const auto* roots : {&one.guards, &one.values, &one.goal, &one.costs}) reach(*roots);
    for (std::size_t place = 0; place < found.size(); ++place) reach(terms_.operands(found[place]));
    visited_ += found.size();
    std::ranges::sort(found);
    return found;
  }

  std::vector<Case> split(const Case& one) {
    if (one.room < 2 || exhausted()) return {};
    const std::vector<Term> open = open_terms(one);
    if (open.empty()) return {};
    std::vector<Case> parts = by_one_choice(one);
    if (const std::optional<Term> selector = parts.empty() ? selector_of(one, open) : std::nullopt) {
      parts = by_value(one, *selector, open);
    }
    return parts.empty() ? by_alternative(one) : parts;
  }

  std::vector<Case> by_one_choice(const Case& one) {
    for (const Term guard : one.guards) {
      const Kind kind = terms_.kind(guard);
      if ((kind != Kind::Le && kind != Kind::Eq) || terms_.operand(guard, 1) != Term::True ||
          terms_.kind(terms_.operand(guard, 0)) != Kind::Add) {
        continue;
      }
      const std::vector<Term> summands = flat_operands(terms_, terms_.operand(guard, 0));
      const auto is_choice = [&](Term term) { return terms_.is_boolean(term) && has_input(term); };
      if (summands.size() >= std::min(one.room, kMostSummandsOfOneChoice) || !std::ranges::all_of(summands, is_choice))
        continue;
      std::vector<Case> parts(summands.size() + (kind == Kind::Le ? 1 : 0), one);
      for (std::size_t chosen = 0; chosen < parts.size(); ++chosen) {
        std::erase(parts[chosen].guards, guard);
        for (std::size_t place = 0; place < summands.size(); ++place) {
          parts[chosen].guards.push_back(place == chosen ? summands[place] : terms_.negation(summands[place]));
        }
      }
      return parts;
    }
    return {};
  }

  // A disjunction of which each alternative says what several inputs are.
  std::vector<Case> by_alternative(const Case& one) {
    const auto is_move = [&](Term term) { return terms_.kind(term) == Kind::And && has_input(term); };
    const auto is_choice = [&](Term guard) {
      return terms_.kind(guard) == Kind::Or && std::ranges::all_of(terms_.operands(guard), is_move);
    };
    if (std::ranges::count_if(one.guards, is_choice) != 1) return {};
    const auto place = static_cast<std::size_t>(std::ranges::find_if(one.guards, is_choice) - one.guards.begin());
    const std::vector<Term> alternatives = flat_operands(terms_, one.guards[place]);
    if (alternatives.size() > one.room) return {};
    std::vector<Case> parts(alternatives.size(), one);
    for (std::size_t chosen = 0; chosen < parts.size(); ++chosen) parts[chosen].guards[place] = alternatives[chosen];
    return parts;
  }

  // The input that the most effects read, if that is several or if all inputs can be spelled out.
  std::optional<Term> selector_of(const Case& one, std::span<const Term> open) {
    constexpr std::uint64_t kWidestHeldInput = 64;
    std::map<Slot, std::size_t> readers;
    for (const Term value : one.values) {
      for (const Slot slot : has_input(value) ? std::span(scope_of(value)) : std::span<const Slot>()) ++readers[slot];
    }
    std::optional<Term> best;
    std::size_t most = 0;
    double letters = 1;
    for (const Term term : open) {
      if (terms_.kind(term) != Kind::Input) continue;
      const std::uint64_t width = spread(terms_.range(term));
      const Slot slot = slot_of(terms_, term, made_.registers);
      letters *= static_cast<double>(width) + 1;
      const bool is_state = made_.holders[slot] && readers[slot] < 2 && width >= kWidestHeldInput;
      if (width >= one.room || is_state || (best && readers[slot] <= most)) continue;
      best = term;
      most = readers[slot];
    }
    const bool few = letters <= static_cast<double>(std::min(one.room, kMostTermsOfAllCases / open.size()));
    return best && (few || (most >= 2 && spread(terms_.range(*best)) >= 2)) ? best : std::nullopt;
  }

  std::vector<Case> by_value(const Case& one, Term selector, std::span<const Term> open) {
    CofactorTable table(terms_, selector, budget_);
    for (const Term term : open) {
      const auto depends = [&](Term part) { return table.find(part) != nullptr; };
      if (term != selector && std::ranges::none_of(terms_.operands(term), depends)) continue;
      if (!table.add(term, kMostTermsOfAllCases + terms_before_)) return {};
      visited_ += 1 + std::exchange(table.effort, 0) / 4;
      if (exhausted()) return {};
    }
    std::vector<Case> parts(spread(terms_.range(selector)) + 1);
    // Most cofactors are `trivial`, and those are left out.
    const auto hand_out = [&](Term term, std::optional<Term> trivial, const auto& take) {
      const Cofactors plain{term, {}};
      const Cofactors& cofactors = table.find(term) != nullptr ? *table.find(term) : plain;
      if (cofactors.usual == trivial) {
        for (const auto& [place, cofactor] : cofactors.exceptions) take(parts[place], cofactor);
        return;
      }
      visited_ += parts.size() / 4;
      auto exception = cofactors.exceptions.begin();
      for (std::uint32_t place = 0; place < parts.size() && !exhausted(); ++place) {
        const bool unusual = exception != cofactors.exceptions.end() && exception->place == place;
        const Term cofactor = unusual ? (exception++)->term : cofactors.usual;
        if (cofactor != trivial) take(parts[place], cofactor);
      }
    };
    for (const Term guard : one.guards)
      hand_out(guard, Term::True, [](Case& part, Term own) { part.guards.push_back(own); });
    for (const Term goal : one.goal)
      hand_out(goal, std::nullopt, [](Case& part, Term own) { part.goal.push_back(own); });
    for (const Term cost : one.costs)
      hand_out(cost, std::nullopt, [](Case& part, Term own) { part.costs.push_back(own); });
    for (std::size_t place = 0; place < one.written.size(); ++place) {
      hand_out(one.values[place], leaf_of(one.written[place]), [&](Case& part, Term own) {
        part.written.push_back(one.written[place]);
        part.values.push_back(own);
      });
    }
    if (exhausted()) parts.clear();
    return parts;
  }

  std::optional<Action> action_of(const Case& one) {
    Action action;
    std::vector<Term> guards;
    for (const Term guard : one.guards) add_conjuncts(terms_, guard, guards);
    visited_ += 2 + guards.size() + one.written.size();
    for (const Term guard : guards) {
      if (guard == Term::False) return std::nullopt;
      const std::optional<Literal> literal = as_literal(terms_, guard);
      if (literal && terms_.kind(literal->leaf) == Kind::Register) {
        action.conditions.push_back({terms_.index(literal->leaf), literal->range});
      } else {
        scope_of(guard);
        action.guards.push_back(guard);
      }
    }
    for (std::size_t place = 0; place < one.written.size(); ++place) {
      if (one.values[place] == leaf_of(one.written[place])) continue;
      scope_of(one.values[place]);
      action.effects.push_back({one.written[place], one.values[place]});
    }
    return action;
  }

  void add_goal_action(const Case& one) {
    if (std::optional<Action> action = action_of(one)) made_.goal_actions.push_back(std::move(*action));
  }

  void add_action(Case& one) {
    std::optional<Action> action = action_of(one);
    if (!action) return;
    Value least = 0;
    bool overflows = false;
    for (std::uint32_t part = 0; part < one.costs.size(); ++part) {
      const Term term = one.costs[part];
      const Value own = one.costs.size() == 1 ? std::max<Value>(terms_.range(term).min, 0) : terms_.range(term).min;
      overflows = overflows || __builtin_add_overflow(least, own, &least);
      scope_of(term);
      if (!terms_.is_constant(term)) action->cost_parts.push_back({part, term, own});
    }
    if (least < 0 || overflows) {
      least = 0;
      action->cost_parts.clear();
    }
    action->weight = weight_of_cost(least) + 1;
    for (const Action::Effect& effect : action->effects) {
      made_.writers[effect.held].push_back(static_cast<std::uint32_t>(made_.actions.size()));
    }
    made_.actions.push_back(std::move(*action));
    if (one.goal.empty()) return;
    one.guards.insert(one.guards.end(), one.goal.begin(), one.goal.end());
    if (made_.step_after_goal) one.written.clear();
    add_goal_action(one);
  }

  TransitionSystem& system_;
  Terms& terms_;
  const Objective& objective_;
  Budget& budget_;
  LeafFinder leaves_;
  ActionSystem made_;
  std::vector<Range> known_;  // for each register
  Specialiser specialiser_;
  std::size_t terms_before_;
  std::uint64_t visited_ = 0;
};

}  // namespace

Range projected_times(const TransitionSystem& system, const Budget& budget) {
  const Range steady = steady_times(system);
  return steady.max <= budget.threshold(kLongestSkippedClock) ? steady : Range{2, steady.max};
}

ActionSystem split_into_actions(TransitionSystem& system, const Objective& objective, Budget& budget) {
  return ActionSplitter(system, objective, budget).run();
}

}  // namespace stcsp::detail

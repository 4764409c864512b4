// Models for the step's moves and its propagation. They stay small enough to solve with those passes off.
#include <utility>

#include "profiles.hpp"

namespace property {
namespace {

Expr plus(Expr a, Expr b) { return binary(Op::Add, std::move(a), std::move(b)); }
Expr times(Int factor, Expr a) { return factor == 1 ? a : binary(Op::Multiply, number(factor), std::move(a)); }

// The next value of one place, which a few moves change.
Expr next_marking(Draft& draft, const Expr& place, const std::vector<Expr>& places, const Expr& fire) {
  const bool as_sum = draft.random.percent(60);
  Expr value = draft.random.percent(90) ? place : draft.value_of(place);
  draft.repeat(4, 9, [&] {
    Expr chosen = equals(fire, draft.value_of(fire).number);
    if (draft.random.percent(8))
      chosen = binary(Op::Or, chosen, binary(draft.comparison(), fire, draft.value_of(fire)));
    if (draft.random.percent(8)) chosen = binary(Op::And, chosen, draft.test(0));
    if (as_sum) {
      value = plus(std::move(value), times(draft.random.one_of({1, 1, -1, -1, 2}), chosen));
      return;
    }
    const Expr effect = draft.random.one_of({draft.value_of(place), plus(place, number(1)), plus(place, number(-1)),
                                             draft.random.pick(places), binary(Op::Subtract, number(1), place)});
    value = choice(chosen, effect, std::move(value));
  });
  return value;
}

// The same as effects of moves, with a frame axiom that mostly names just those moves.
void post_effects(Draft& draft, const Expr& place, const Expr& fire) {
  Expr causes = number(0);
  draft.repeat(3, 7, [&] {
    Expr chosen = equals(fire, draft.value_of(fire).number);
    if (draft.random.percent(10)) chosen = binary(Op::And, chosen, draft.test(0));
    const Expr effect = draft.random.one_of({draft.value_of(place), plus(place, number(1)), plus(place, number(-1))});
    if (draft.random.percent(98)) draft.post(Form::Implies, chosen, binary(Op::Eq, next(place), effect));
    if (draft.random.percent(95)) causes = binary(Op::Or, causes, chosen);
  });
  draft.post(Form::Implies, binary(Op::Ne, next(place), place), causes);
}

// Something that holds always, never, or as an earlier value says.
Expr node_guard(Draft& draft) {
  const Expr mode = draft.declare({0, 1});
  if (draft.random.percent(70)) {
    draft.post(Form::Equal, mode,
               binary(Op::Fby, draft.value_of(mode), draft.random.one_of({mode, unary(Op::Not, mode)})));
  }
  return draft.random.percent(30) ? number(1) : mode;
}

}  // namespace

// One variable selects among many moves, each of which tests and changes a few places.
void write_nets(Draft& draft) {
  if (draft.random.percent(25)) draft.declare_small(1, 1);
  const Int first_move = draft.random.one_of({0, 0, -5});
  const Expr fire = draft.declare({first_move, first_move + draft.random.between(12, 90)});
  std::vector<Expr> places;
  draft.repeat(6, 9, [&] {
    const Int least = draft.random.one_of({0, 0, 0, -1});
    places.push_back(draft.declare_used({least, least + draft.random.one_of({1, 1, 1, 2})}));
  });
  const bool as_effects = draft.random.percent(25);
  for (const Expr& place : places) {
    draft.post_start(place);
    if (as_effects) {
      post_effects(draft, place, fire);
    } else {
      draft.post(Form::Equal, next(place), next_marking(draft, place, places, fire));
    }
  }
  // Wide followers spread the places over several words.
  draft.repeat(0, draft.random.percent(30) ? 3 : 0, [&] {
    const Int far = draft.random.one_of<Int>({1000, Int{1} << 40});
    const Expr follower = draft.declare({0, far});
    draft.post(Form::Equal, first(follower), number(0));
    draft.post(Form::Equal, next(follower), choice(equals(fire, draft.value_of(fire).number), number(far), number(0)));
  });
  const auto marked = [&] {
    const Expr& place = draft.random.pick(places);
    return draft.random.percent(85) ? binary(draft.comparison(), place, draft.value_of(place)) : draft.test(1);
  };
  draft.repeat(30, 60, [&] {
    draft.post(Form::Implies, equals(fire, draft.value_of(fire).number),
               draft.random.percent(60) ? marked() : binary(Op::And, marked(), marked()));
  });
  if (draft.random.percent(25)) {
    draft.post(Form::AtMost, plus(draft.random.pick(places), next(draft.random.pick(places))), number(2));
  }
  if (draft.random.percent(15)) draft.post(Form::Differ, plus(fire, draft.any_variable()), draft.value_of(fire));
  if (draft.random.percent(50)) draft.post(Form::Until, number(1), binary(Op::And, marked(), marked()));
}

// Nearly as many variables as values, which must differ and keep some distances, often under a guard.
void write_permutations(Draft& draft) {
  const Expr guard = node_guard(draft);
  const Int count = draft.random.between(5, 8);
  std::vector<Expr> members;
  for (Int index = 0; index < count; ++index) {
    const Expr member = members.emplace_back(draft.declare({draft.random.between(0, 1), count - 1}));
    draft.post(Form::Implies, unary(Op::Not, guard), equals(member, 1));
  }
  if (guard.op == Op::Number && draft.random.percent(60)) {
    draft.model.constraints.push_back({Form::AllDifferent, members});
  } else {
    for (std::size_t second = 1; second < members.size(); ++second) {
      for (std::size_t first = 0; first < second; ++first) {
        if (draft.random.percent(97)) draft.post(Form::Implies, guard, binary(Op::Ne, members[first], members[second]));
      }
    }
  }
  // The constraints follow one hidden solution, mostly.
  draft.random.shuffle(members);
  draft.repeat(members.size() - 2, members.size() + 3, [&] {
    const Int low = draft.random.between(0, count - 2);
    const Int high = draft.random.between(low + 1, count - 1);
    const Expr& a = members[static_cast<std::size_t>(low)];
    const Expr& b = members[static_cast<std::size_t>(high)];
    const Int error = draft.random.percent(5) ? 1 : 0;
    draft.post(Form::Implies, guard,
               draft.random.one_of({binary(Op::Le, plus(a, number(high - low + error)), b),
                                    binary(Op::Le, b, number(high - error)),
                                    binary(Op::Ge, plus(a, b), number(low + high + error)),
                                    binary(Op::Le, binary(Op::Subtract, b, a), number(high - low - error))}));
  });
}

// Alternatives of linear equations among variables that are too wide for a mask.
void write_linear_alternatives(Draft& draft) {
  const Expr guard = node_guard(draft);
  const Expr offset = draft.declare({0, 2});
  draft.post_start(offset);
  draft.post(Form::Equal, next(offset), binary(Op::Remainder, plus(offset, number(1)), number(3)));
  std::vector<Expr> unknowns;
  draft.repeat(2, 3, [&] { unknowns.push_back(draft.declare({draft.random.one_of({0, -20}), 45})); });
  const auto alternative = [&] {
    std::vector<Int> point;
    point.reserve(unknowns.size());
    for (const Expr& unknown : unknowns) point.push_back(draft.value_of(unknown).number);
    const auto row = [&](Op op) {
      Expr sum = draft.random.percent(30) ? offset : number(0);
      Int total = 0;
      for (std::size_t index = 0; index < unknowns.size(); ++index) {
        const Int factor = draft.random.one_of({1, 1, 1, -1, -1, 2, -3, 0});
        sum = plus(std::move(sum), times(factor, unknowns[index]));
        total += factor * point[index];
      }
      return binary(op, sum, number(total));
    };
    Expr all = draft.random.percent(20) ? row(draft.comparison()) : number(1);
    draft.repeat(unknowns.size(), unknowns.size(), [&] {
      all = binary(Op::And, all, draft.random.percent(25) ? binary(Op::Or, row(Op::Eq), row(Op::Eq)) : row(Op::Eq));
    });
    return all;
  };
  Expr any = alternative();
  draft.repeat(0, 2, [&] { any = binary(Op::Or, any, alternative()); });
  draft.post(Form::Implies, guard, any);
  draft.post(Form::Implies, unary(Op::Not, guard), alternative());
}

// A variable with so many values that its range is halved, under constraints that are not solved for it.
void write_long_scans(Draft& draft) {
  const Expr guard = node_guard(draft);
  const Expr wide = draft.declare({draft.random.one_of({0, -30000}), 60000});
  draft.declare_small(1, 1);
  const auto rare = [&] {
    const Int point = draft.value_of(wide).number;
    const Int period = draft.random.between(3000, 20000);
    const Expr shifted = plus(wide, draft.any_variable());
    return draft.random.one_of({equals(binary(Op::Multiply, wide, wide), point * point),
                                equals(binary(Op::Remainder, shifted, number(period)), point % period),
                                equals(binary(Op::Remainder, number(period), shifted), 1),
                                equals(binary(Op::Divide, number(period), wide), period / 40),
                                equals(binary(Op::Multiply, shifted, plus(wide, number(7))), point * (point + 7))});
  };
  draft.post(Form::Implies, guard, draft.random.percent(50) ? rare() : binary(Op::Or, rare(), rare()));
  draft.post(Form::Implies, unary(Op::Not, guard), rare());
}

}  // namespace property

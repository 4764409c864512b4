// Models for the passes that keep what is left of a constraint: windows, debts, saturation and definitions.
#include <utility>

#include "profiles.hpp"

namespace property {
namespace {

Expr ahead_by(Expr operand, Int steps) {
  for (; steps > 0; --steps) operand = next(std::move(operand));
  return operand;
}

Expr back_by(Expr operand, Int steps, const Expr& before_start) {
  for (; steps > 0; --steps) operand = binary(Op::Fby, before_start, std::move(operand));
  return operand;
}

// `item` at from 2 to `longest` times, ahead, back or fixed, under one operator.
Expr window_of(Draft& draft, Op op, const Expr& item, Int longest) {
  const Int length = draft.random.between(2, longest);
  const Int from = draft.random.one_of<Int>({0, 0, 0, 1, 1 - length, 1 - length, -length, -1});
  const Expr before_start = draft.random.percent(85) ? number(draft.random.between(0, 1)) : draft.term(0);
  const bool fixed = from >= 0 && draft.random.percent(10);
  std::vector<Expr> items;
  for (Int offset = from; offset < from + length; ++offset) {
    Expr read = draft.random.percent(92) ? item : draft.term(1);
    if (op == Op::Add && draft.random.percent(8))
      read = binary(Op::Multiply, read, number(draft.random.between(-2, 3)));
    items.push_back(fixed         ? at(read, offset)
                    : offset >= 0 ? ahead_by(read, offset)
                                  : back_by(read, -offset, before_start));
  }
  Expr window = items[0];
  for (std::size_t place = 1; place < items.size(); ++place) window = binary(op, std::move(window), items[place]);
  return window;
}

Expr window_test(Draft& draft, Int longest, bool may_nest) {
  const Op op = draft.random.one_of({Op::Or, Op::Or, Op::And, Op::Add, Op::Add, Op::Add, Op::Min, Op::Max});
  const bool of_truths = op == Op::Or || op == Op::And || draft.random.percent(40);
  const Expr subject = draft.any_variable();
  Expr item = of_truths ? binary(draft.comparison(), subject, draft.value_of(subject)) : subject;
  if (draft.random.percent(15)) item = draft.test(1);
  if (may_nest && draft.random.percent(20)) item = window_test(draft, 2, false);
  Expr window = window_of(draft, op, item, longest);
  if (op == Op::Or || op == Op::And) return draft.random.percent(20) ? unary(Op::Not, window) : window;
  if (op == Op::Max && draft.random.percent(30))
    window = binary(Op::Subtract, window, window_of(draft, Op::Min, item, 3));
  Expr limit = op == Op::Add ? number(draft.random.between(0, longest)) : draft.value_of(subject);
  if (draft.random.percent(30)) limit = ahead_by(draft.any_variable(), draft.random.between(0, 2));
  return binary(draft.comparison(), window, limit);
}

void post_window(Draft& draft, Int longest) {
  const Expr window = window_test(draft, longest, true);
  const Expr guard = ahead_by(draft.test(0), draft.random.one_of<Int>({0, 0, 0, 1, 3}));
  switch (draft.random.below(8)) {
    case 0:
      return draft.post(Form::Equal, number(1), window);
    case 1:
      return draft.post(Form::Equal, unary(Op::Not, guard), window);
    case 2:
      return draft.post(Form::Until, draft.random.one_of({number(1), guard}), window);
    case 3:
      return draft.post(Form::Until, window, guard);
    case 4:
      return draft.post(Form::Implies, window, guard);
    default:
      return draft.post(Form::Implies, guard, window);
  }
}

}  // namespace

void write_windows(Draft& draft) {
  draft.repeat(2, 3, [&] { draft.declare_used({0, draft.random.one_of<Int>({1, 1, 2})}); });
  draft.repeat(1, 2, [&] { post_window(draft, 5); });
  draft.extras = {Op::Next, Op::Fby, Op::First};
  draft.repeat(0, 1, [&] { draft.post_random(1); });
}

// A fixed value in each window keeps it from being compiled, and so leaves it to the counters.
void write_debts(Draft& draft) {
  draft.repeat(2, 3, [&] { draft.declare_used({draft.random.between(-1, 0), draft.random.between(1, 2)}); });
  const Expr excuse = first(draft.test(0));
  draft.repeat(1, 2, [&] {
    const Expr window = window_test(draft, 4, draft.random.percent(30));
    const Expr guard = ahead_by(draft.test(0), draft.random.one_of<Int>({0, 0, 1, 3}));
    const Expr rule = draft.random.one_of({window, binary(Op::Or, guard, window), binary(Op::Or, guard, window),
                                           binary(Op::Eq, unary(Op::Not, guard), window)});
    draft.post(Form::Implies, excuse, rule);
  });
}

// The same, on either side of an `until`.
void write_debts_in_untils(Draft& draft) {
  draft.repeat(2, 3, [&] { draft.declare_used({0, draft.random.one_of<Int>({1, 1, 2})}); });
  const Op join = draft.random.one_of({Op::Or, Op::And});
  const Expr window = binary(join, first(draft.test(0)), window_test(draft, 4, draft.random.percent(30)));
  draft.extras = {Op::Fby, Op::First};
  const Expr other = draft.test(1);
  if (draft.random.percent(40)) {
    draft.post(Form::Until, window, other);
  } else {
    draft.post(Form::Until, draft.random.one_of({number(1), other, other}), window);
  }
  draft.extras = {Op::Next};
  draft.repeat(0, 1, [&] { draft.post_random(1); });
}

// A variable of many values, of which a later comparison tells few apart.
void write_range_tests(Draft& draft) {
  draft.declare_small(1, 2);
  const Expr wide = draft.declare({draft.random.between(-12, 0), draft.random.between(9, 16)});
  draft.repeat(1, 2, [&] {
    Expr held = draft.random.one_of({wide, wide, first(wide), at(wide, 1), at(wide, 3)});
    if (draft.random.percent(30)) held = binary(Op::Multiply, held, number(draft.random.one_of({-1, 2, -3})));
    Expr later = next(draft.term(0));
    switch (draft.random.below(4)) {
      case 0:
        held = binary(Op::Fby, draft.term(0), held);
        break;
      case 1:
        held = choice(next(draft.test(0)), held, later);
        break;
      default:
        held = binary(draft.random.one_of({Op::Add, Op::Subtract, Op::Min, Op::Max}), held, later);
    }
    const Expr test = binary(draft.comparison(), held, draft.random.percent(50) ? draft.value_of(wide) : draft.term(1));
    draft.post(draft.random.one_of({Form::Implies, Form::Implies, Form::Until}), draft.test(0), test);
  });
}

// A bound at all times by a value of one later time, which has many values.
void write_far_bounds(Draft& draft) {
  draft.declare_small(1, 1);
  const Expr level = draft.declare({draft.random.between(-2, 0), draft.random.between(5, 7)});
  const Expr limit = draft.random.percent(50) ? level : draft.declare({0, 6});
  const Expr value = binary(Op::Add, binary(Op::Multiply, level, number(3)), draft.term(0));
  const Expr far = binary(Op::Multiply, at(limit, draft.random.between(2, 4)), number(draft.random.one_of({3, 4, -3})));
  draft.post(Form::Implies, draft.random.percent(50) ? number(1) : draft.test(0),
             binary(draft.random.one_of({Op::Le, Op::Lt, Op::Ge, Op::Gt}), value, far));
}

// Definitions by `fby` and by cases, and constraints that look ahead at what they define.
void write_look_aheads(Draft& draft) {
  draft.declare_small(2, 3);
  const Expr selector = draft.variables.back();
  for (std::size_t place = 0; place < draft.variables.size() - draft.random.below(2); ++place) {
    const Expr defined = draft.variables[place];
    if (draft.random.percent(50)) {
      const Expr start = draft.random.percent(75) ? draft.value_of(defined) : draft.term(0);
      draft.post(Form::Equal, defined, binary(Op::Fby, start, draft.term_for(defined, 1)));
      continue;
    }
    const Expr guard = draft.random.percent(50) ? draft.test(1) : binary(Op::Le, selector, draft.value_of(selector));
    const Expr other =
        draft.random.percent(70) ? unary(Op::Not, guard) : binary(Op::Ge, selector, draft.value_of(selector));
    for (const Expr& when : {guard, other}) {
      draft.post(Form::Implies, when, binary(Op::Eq, next(defined), draft.term_for(defined, 1)));
    }
  }
  draft.repeat(1, 2, [&] {
    const Expr later = ahead_by(draft.any_variable(), draft.random.between(0, 3));
    const Expr other = draft.random.percent(25) ? binary(Op::Fby, draft.term(0), draft.term(0)) : draft.term(1);
    draft.post(draft.random.one_of({Form::Implies, Form::Implies, Form::Until}), draft.test(0),
               binary(draft.comparison(), later, other));
  });
}

}  // namespace property

// Models over ranges that cannot be spelled out, whose automata are small all the same.
#include <algorithm>
#include <limits>

#include "profiles.hpp"

namespace property {
namespace {

// A number near which something happens to a wide variable.
Int landmark(Draft& draft, const Expr& wide) {
  const auto [min, max, places] = draft.domain_of(wide);
  const Int inset = draft.random.between(0, 4);
  return draft.random.one_of({min + inset, max - inset, min / 2 + max / 2 + inset, draft.random.between(min, max)});
}

// Compares a linear sum of one wide variable and some narrow ones with a number.
Expr threshold(Draft& draft, const Expr& wide) {
  Expr sum = wide;
  Int bound = landmark(draft, wide);
  const Int factor = draft.random.one_of({1, 1, 1, 1, 2, 3, -1, -2});
  if (Int scaled = 0; factor != 1 && !__builtin_mul_overflow(bound, factor, &scaled)) {
    sum = binary(Op::Multiply, number(factor), wide);
    bound = scaled;
  }
  draft.repeat(0, draft.random.percent(50) ? 2 : 0, [&] {
    sum = {draft.random.one_of({Op::Add, Op::Subtract}), {sum, draft.term(draft.random.percent(70) ? 0 : 1)}};
  });
  const Op op = draft.comparison();
  return draft.random.percent(80) ? binary(op, sum, number(bound)) : binary(op, number(bound), sum);
}

void constrain_wide(Draft& draft, const std::vector<Expr>& wides) {
  const auto wide_test = [&] {
    Expr result = threshold(draft, draft.random.pick(wides));
    if (draft.random.percent(30)) {
      result = {draft.random.one_of({Op::And, Op::Or}), {result, threshold(draft, draft.random.pick(wides))}};
    }
    return draft.random.percent(15) ? Expr{draft.random.one_of({Op::Next, Op::First, Op::Not}), {result}} : result;
  };
  draft.repeat(1, 3, [&] {
    const Expr plain = threshold(draft, draft.random.pick(wides));
    draft.model.constraints.push_back(draft.random.one_of<Constraint>({
        {draft.relation(), plain.operands},
        {Form::Implies, {draft.test(0), wide_test()}},
        {Form::Implies, {wide_test(), next(draft.test(0))}},
        {Form::Implies, {wide_test(), next(wide_test())}},
        {Form::Equal, {draft.any_variable(), wide_test()}},
        {Form::Until, {draft.random.percent(50) ? number(1) : wide_test(), wide_test()}},
    }));
  });
}

// Two wide variables whose sum leaves only a small corner of their plane.
void post_corner(Draft& draft, const Expr& a, const Expr& b) {
  const Int least = draft.domain_of(a).min + draft.domain_of(b).min;
  draft.post(Form::AtMost, binary(Op::Add, a, b), number(least + draft.random.between(0, 5)));
}

}  // namespace

void write_wide_ranges(Draft& draft) {
  std::vector<Expr> wides;
  draft.declare_small(0, 1);
  draft.repeat(1, 2, [&] {
    const Int max = draft.random.one_of({40, 300, 70000, 1000000000, 1000000000});
    wides.push_back(draft.declare({draft.random.one_of<Int>({0, 0, -max, 7}), max}));
  });
  draft.declare_small(1, 1);
  if (wides.size() == 2 && draft.random.percent(25)) post_corner(draft, wides[0], wides[1]);
  constrain_wide(draft, wides);
}

void write_huge_ranges(Draft& draft) {
  constexpr Int kTop = std::numeric_limits<Int>::max();
  constexpr Int kWord = Int{1} << 32;
  std::vector<Expr> wides;
  draft.repeat(1, 2, [&] {
    wides.push_back(draft.declare(draft.random.one_of<Domain>({{-kTop, kTop},
                                                               {0, kTop},
                                                               {-kTop / 4, kTop / 4},
                                                               {kTop - 9, kTop},
                                                               {-kTop, -kTop + 9},
                                                               {kTop / 2 - 5, kTop / 2 + 5},
                                                               {0, kWord},
                                                               {kWord / 2 - 5, kWord / 2 + 5},
                                                               {-kWord / 2 - 5, -kWord / 2 + 5}})));
  });
  draft.declare_small(1, 2);
  constrain_wide(draft, wides);
}

// Wide variables that start at one point and move by equations, inside a small window.
void write_wide_moves(Draft& draft) {
  const Int reach = draft.random.one_of<Int>({1000, 1000000000, Int{1} << 61});
  std::vector<Expr> movers;
  std::vector<Int> homes;
  draft.repeat(1, 2, [&] {
    const Expr mover = movers.emplace_back(draft.declare({draft.random.percent(50) ? 0 : -reach, reach}));
    const Int home = homes.emplace_back(landmark(draft, mover));
    draft.post(Form::Equal, first(mover), number(home));
    draft.post(Form::AtLeast, mover, number(home - draft.random.between(0, 3)));
    draft.post(Form::AtMost, mover, number(home + draft.random.between(1, 4)));
  });
  draft.declare_small(1, 1);
  const auto move = [&] {
    Expr all = draft.random.percent(50) ? draft.test(0) : number(1);
    for (std::size_t index = 0; index < movers.size(); ++index) {
      const Expr& mover = movers[index];
      const Expr step = draft.random.percent(70) ? number(draft.random.between(-2, 2)) : draft.any_variable();
      const Expr equation = draft.random.one_of({
          binary(Op::Eq, next(mover), binary(Op::Add, mover, step)),
          binary(Op::Eq, binary(Op::Subtract, next(mover), mover), step),
          binary(Op::Le, unary(Op::Abs, binary(Op::Subtract, mover, next(mover))), number(1)),
          equals(next(mover), homes[index]),
      });
      all = binary(Op::And, all, equation);
    }
    return all;
  };
  Expr any = move();
  draft.repeat(0, 5, [&] { any = binary(Op::Or, any, move()); });
  draft.post(Form::Equal, any, number(1));
  if (draft.random.percent(60)) draft.post(Form::Until, number(1), equals(movers[0], homes[0] + 1));
}

}  // namespace property

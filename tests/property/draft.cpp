#include "draft.hpp"

#include <utility>

namespace property {

Expr Draft::declare(Domain domain) {
  model.domains.push_back(domain);
  return variable(model.domains.size() - 1);
}

Expr Draft::declare_used(Domain domain) { return variables.emplace_back(declare(domain)); }

void Draft::declare_small(std::size_t least, std::size_t most) {
  repeat(least, most, [&] {
    const Int min = random.percent(80) ? 0 : random.between(-2, 2);
    declare_used({min, min + random.one_of({1, 1, 1, 2, 2, 2, 2, 3, 3, 4, 0})});
  });
}

void Draft::declare_costs() {
  repeat(1, 5, [&] { model.costs.push_back(random.between(-1, 3)); });
}

void Draft::post(Form form, Expr left, Expr right) {
  model.constraints.push_back({form});
  model.constraints.back().operands.push_back(std::move(left));
  model.constraints.back().operands.push_back(std::move(right));
}

Expr Draft::value_of(const Expr& declared) {
  return number(random.between(domain_of(declared).min, domain_of(declared).max));
}

Form Draft::relation() {
  return random.one_of({Form::Less, Form::AtMost, Form::AtMost, Form::Equal, Form::Equal, Form::AtLeast, Form::AtLeast,
                        Form::Greater, Form::Differ, Form::Differ});
}

Expr Draft::leaf() { return random.percent(75) ? any_variable() : number(random.between(-1, 3)); }

Expr Draft::extra(int depth, bool truth) {
  const auto same_kind = [&] { return truth ? test(depth - 1) : term(depth - 1); };
  switch (const Op op = random.pick(extras)) {
    case Op::At:
      return at(same_kind(), random.between(0, 4));
    case Op::First:
    case Op::Next:
      return unary(op, same_kind());
    case Op::Lookup:
      return unary(op, term(depth - 1));
    case Op::Element:
      // A constant index outside an array of variables is an error, not an undefined value.
      return unary(op, random.percent(60) ? any_variable() : Expr{Op::Subtract, {any_variable(), term(depth - 1)}});
    case Op::Fby:
      return {op, {random.percent(60) ? number(random.between(0, 2)) : same_kind(), same_kind()}};
    default:
      return {op, {term(depth - 1), term(depth - 1)}};
  }
}

Expr Draft::term(int depth) {
  if (depth >= 0 && !extras.empty() && random.percent(extra_percent)) return extra(depth, false);
  if (depth <= 0 || random.percent(25)) return leaf();
  switch (random.below(10)) {
    case 0:
      return test(depth - 1);
    case 1:
      return {random.one_of({Op::Abs, Op::Negate}), {term(depth - 1)}};
    case 2:
    case 3:
      return {Op::If, {test(depth - 1), term(depth - 1), term(depth - 1)}};
    case 4:
      return {random.one_of({Op::Divide, Op::Remainder}), {term(depth - 1), number(random.one_of({2, 3, -2}))}};
    default:
      return {random.one_of({Op::Add, Op::Add, Op::Subtract, Op::Subtract, Op::Multiply}),
              {term(depth - 1), term(depth - 1)}};
  }
}

Expr Draft::test(int depth) {
  if (depth >= 0 && !extras.empty() && random.percent(extra_percent / 2)) return extra(depth, true);
  const std::size_t kind = random.below(10);
  if (kind == 0) return term(depth - 1);
  if (kind < 4 && depth > 0) return {random.one_of({Op::And, Op::Or}), {test(depth - 1), test(depth - 1)}};
  if (kind == 4 && depth > 0) return unary(Op::Not, test(depth - 1));
  if (kind < 8) return {comparison(), {term(depth - 1), term(depth - 1)}};
  const Expr subject = any_variable();
  return {comparison(), {subject, value_of(subject)}};
}

Expr Draft::term_for(const Expr& declared, int depth) {
  if (depth < 0) return value_of(declared);
  const Domain domain = domain_of(declared);
  switch (random.below(6)) {
    case 0:
      return term(depth);
    case 1:
      return {Op::If, {test(depth - 1), value_of(declared), declared}};
    case 2:
      return {Op::If, {test(depth - 1), term_for(declared, depth - 1), term_for(declared, depth - 1)}};
    default:
      Expr wrapped = binary(Op::Remainder, unary(Op::Abs, term(depth)), number(domain.max - domain.min + 1));
      return domain.min == 0 ? wrapped : binary(Op::Add, wrapped, number(domain.min));
  }
}

void Draft::post_random(int depth) {
  if (random.percent(40)) {
    model.constraints.push_back({Form::Implies, {test(depth - 1), test(depth)}});
  } else {
    model.constraints.push_back({relation(), {term(depth), term(depth - 1)}});
  }
}

void Draft::post_until(int depth) {
  model.constraints.push_back({Form::Until, {random.percent(50) ? number(1) : test(depth), test(depth)}});
}

}  // namespace property

#include "questions/verify/negation.hpp"

#include "questions/verify/model_writer.hpp"

namespace stcsp::detail {

ModelData constraints_alone(ModelData model) {
  model.cost.reset();
  model.assertions.clear();
  for (Constraint& constraint : model.constraints) constraint.assumed = false;
  return model;
}

// Every kind but the first two is a `trigger -> (meanwhile until goal)`. It fails if from some time with the trigger
// on, the goal is not true until `meanwhile` has been false. A variable that can only rise guesses that time.
ModelData with_violation(const ModelData& model, const Assertion& assertion, Budget& budget) {
  using enum Constraint::Kind;
  ModelData violated = constraints_alone(model);
  ModelWriter writer(violated, budget);
  const auto term = [&](ExprId id) {
    return model.node(id).op == Op::Constant ? Folded{model.node(id).value} : Folded{0, id};
  };
  const Constraint& claim = assertion.claim;
  if (claim.kind == Always) {
    writer.post_goal(Until, writer.fails(term(claim.holds)));
    return violated;
  }
  if (assertion.lasting) {
    writer.post_goal(Recurring, writer.fails(term(claim.goal)));
    return violated;
  }
  Folded begun{1};
  if (claim.kind != Until) {
    begun = writer.add_helper({0, 1});
    writer.post(writer.apply(Op::Le, {writer.before(begun), begun}));
    writer.post(writer.apply(Op::Or, {writer.apply(Op::Eq, {writer.before(begun), begun}), term(claim.holds)}));
    writer.post_goal(Until, begun);
  }
  Folded excused{0};
  if (claim.kind == Until || assertion.meanwhile) {
    const Folded meanwhile = term(assertion.meanwhile.value_or(claim.holds));
    excused = writer.before(writer.so_far(writer.apply(Op::And, {begun, writer.fails(meanwhile)})));
  }
  writer.post(writer.apply(Op::Or, {writer.apply(Op::Not, {begun}), excused, writer.fails(term(claim.goal))}));
  return violated;
}

}  // namespace stcsp::detail

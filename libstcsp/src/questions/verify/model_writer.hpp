// Short forms for writing a model that is derived from another.
#pragma once

#include <initializer_list>
#include <span>
#include <string>
#include <vector>

#include "model/builder.hpp"

namespace stcsp::detail {

class ModelWriter {
 public:
  ModelWriter(ModelData& model, Budget& budget) : builder(model, &budget), budget_(budget) {}

  Folded apply(Op op, std::initializer_list<Folded> operands) { return builder.apply(op, operands); }
  // True also where `term` is undefined, as a constraint is then broken.
  Folded fails(const Folded& term) { return apply(Op::Not, {apply(Op::Truth, {term})}); }
  // The value of `steps` ago, and 0 before that.
  Folded before(Folded term, Value steps = 1) {
    for (; steps > 0; --steps) term = apply(Op::Fby, {{0}, term});
    return term;
  }
  // A new variable that says whether `event`, which is 0 or 1, has been true up to now.
  Folded so_far(const Folded& event) {
    const Folded seen = add_helper({0, 1});
    builder.define(seen, apply(Op::Or, {before(seen), event}));
    return seen;
  }
  Folded add_helper(Range range) {
    return builder.add_variable({"_helper" + std::to_string(builder.model().variables.size()), range});
  }
  void post(const Folded& holds) { builder.post({.holds = builder.node_of(holds)}); }
  void post_goal(Constraint::Kind kind, const Folded& goal) {
    builder.post({.kind = kind, .holds = builder.node_of({1}), .goal = builder.node_of(goal)});
  }

  // Copies `roots` from another model, and changes each to its copy. `streams` has what stands for each of its streams.
  void copy(const ModelData& from, std::span<const Folded> streams, std::span<ExprId* const> roots);

  Builder builder;

 private:
  Budget& budget_;
};

// Adds the places of the expressions of each constraint, for ModelWriter::copy().
inline void add_root_places(std::span<Constraint> constraints, std::vector<ExprId*>& roots) {
  for (Constraint& constraint : constraints) {
    roots.push_back(&constraint.holds);
    if (constraint.kind != Constraint::Kind::Always) roots.push_back(&constraint.goal);
  }
}

}  // namespace stcsp::detail

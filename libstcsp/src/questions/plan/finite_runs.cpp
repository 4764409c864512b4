#include "questions/plan/finite_runs.hpp"

#include <algorithm>
#include <initializer_list>
#include <utility>
#include <vector>

#include "model/builder.hpp"
#include "model/times_read.hpp"

namespace stcsp::detail {
namespace {

// After the stop nothing defines them.
void turn_locals_into_variables(ModelData& model) {
  for (ExprNode& node : model.nodes) {
    if (node.op != Op::Local) continue;
    node.op = Op::Variable;
    node.value += std::ssize(model.variables);
  }
  model.variables.insert(model.variables.end(), model.locals.begin(), model.locals.end());
  model.variable_origins.insert(model.variable_origins.end(), model.local_origins.begin(), model.local_origins.end());
  model.locals.clear();
  model.local_origins.clear();
}

class StopWriter {
 public:
  StopWriter(ModelData& model, Budget& budget)
      : builder_(model, &budget), stop_{builder_.add_variable({"_stop", {0, 1}})} {
    builder_.post({.holds = apply(Op::Le, {stop(0), stop(1)}).id});
  }

  void post_until_stop(ExprId holds, TimesRead reads) {
    Folded guarded{0, holds};
    if (reads.reads_offsets()) guarded = apply(Op::Or, {past_stop(std::max<Value>(reads.offset, 0)), guarded});
    if (reads.fixed > 0) guarded = apply(Op::Or, {apply(Op::At, {stop(0)}, reads.fixed - 1), guarded});
    builder_.post({.holds = guarded.id});
  }

  void post_until(const Constraint& until, Value lead) {
    const Folded holds = apply(Op::And, {{0, until.holds}, apply(Op::Not, {stop(lead)})});
    const Folded goal = apply(Op::And, {{0, until.goal}, apply(Op::Not, {past_stop(lead)})});
    builder_.post({.kind = Constraint::Kind::Until, .holds = holds.id, .goal = goal.id});
    longest_lead_ = std::max(longest_lead_, lead);
  }

  void require_a_stop() {
    builder_.post({.kind = Constraint::Kind::Until, .holds = builder_.node_of({1}), .goal = stop(longest_lead_).id});
  }

 private:
  Folded apply(Op op, std::initializer_list<Folded> operands, Value value = 0) {
    return builder_.apply(op, operands, value);
  }
  Folded stop(Value offset) {
    while (std::ssize(stop_) <= offset) stop_.push_back(apply(Op::Next, {stop_.back()}));
    return stop_[static_cast<std::size_t>(offset)];
  }
  Folded past_stop(Value offset) { return offset > 0 ? stop(offset - 1) : apply(Op::Fby, {{0}, stop(0)}); }

  Builder builder_;
  std::vector<Folded> stop_;  // by offset
  Value longest_lead_ = 0;
};

}  // namespace

std::optional<ModelData> with_finite_runs(const ModelData& model, Budget& budget) {
  const auto has = [&](Constraint::Kind kind) {
    return std::ranges::find(model.constraints, kind, &Constraint::kind) != model.constraints.end();
  };
  if (!has(Constraint::Kind::Until) || has(Constraint::Kind::Recurring) || has(Constraint::Kind::Response)) {
    return std::nullopt;
  }
  const std::vector<TimesRead> times = find_times_read(model, budget);
  ModelData finite = model;
  finite.constraints.clear();
  turn_locals_into_variables(finite);
  StopWriter writer(finite, budget);
  for (const Constraint& constraint : model.constraints) {
    const TimesRead holds = times[static_cast<std::size_t>(constraint.holds)];
    if (constraint.kind == Constraint::Kind::Always) {
      writer.post_until_stop(constraint.holds, holds);
      continue;
    }
    const TimesRead goal = times[static_cast<std::size_t>(constraint.goal)];
    if (std::max(holds.fixed, goal.fixed) > 0) return std::nullopt;
    writer.post_until(constraint, std::max(holds.delay(), goal.delay()));
  }
  writer.require_a_stop();
  return finite;
}

}  // namespace stcsp::detail

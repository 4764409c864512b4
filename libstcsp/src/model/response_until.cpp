#include "model/response_until.hpp"

#include <algorithm>
#include <initializer_list>

namespace stcsp::detail {

void post_response_until(Builder& builder, const Constraint& response, ExprId meanwhile) {
  const Value delay = std::max(builder.times_read(response.holds).delay(), builder.times_read(response.goal).delay());
  check_shift(delay);
  const auto late = [&](ExprId id) {
    Folded truth = builder.apply(Op::Truth, {{0, id}});
    for (Value step = 0; step < delay; ++step) truth = builder.apply(Op::Fby, {{0}, truth});
    return truth;
  };
  const Folded trigger = late(response.holds);
  const Folded unmet = builder.apply(Op::Not, {late(response.goal)});

  Folded waiting = builder.add_hidden_local("_waiting", {0, 1}, {response.line, response.place});
  Constraint part = response;
  part.kind = Constraint::Kind::Always;
  part.goal = {};
  part.assumed = false;
  const Folded asked = builder.apply(Op::Or, {trigger, builder.apply(Op::Fby, {{0}, waiting})});
  part.holds = builder.apply(Op::Eq, {waiting, builder.apply(Op::And, {asked, unmet})}).id;
  builder.post(part);

  for (Value step = 0; step < delay; ++step) waiting = builder.apply(Op::Next, {waiting});
  part.assumed = response.assumed;
  part.holds = builder.apply(Op::Or, {builder.apply(Op::Not, {waiting}), {0, meanwhile}}).id;
  builder.post(part, true);
  builder.post(response, true);
}

}  // namespace stcsp::detail

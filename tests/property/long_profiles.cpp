// Models with a part long enough for the library to condense it, and models that nest the temporal operators deeply.
#include <utility>

#include "profiles.hpp"

namespace property {
namespace {

// Something else to say about the same variables, so that a pass meets its pattern in company.
void add_company(Draft& draft) {
  draft.extras = {Op::Next, Op::Next, Op::Fby, Op::First, Op::At};
  draft.repeat(0, 1, [&] { draft.post_random(1); });
  draft.repeat(0, 1, [&] { draft.post_until(1); });
}

}  // namespace

// Constants chosen by one subject, whose cases lie close together or far apart.
void write_case_tables(Draft& draft) {
  const Expr key = draft.declare_used({draft.random.between(-4, 0), draft.random.between(9, 17)});
  draft.declare_small(1, 1);
  const Int scale = draft.random.one_of({1, 1, -1, 20, 1000003});
  const Expr read = draft.random.one_of({key, key, next(key), binary(Op::Add, key, draft.any_variable())});
  const Expr subject = binary(Op::Multiply, read, number(scale));
  const Expr target = draft.any_variable();
  Expr chain = draft.random.percent(50) ? draft.value_of(target) : draft.term_for(target, 1);
  draft.repeat(10, 30, [&] {
    chain = choice(equals(subject, scale * draft.value_of(key).number), draft.value_of(target), chain);
  });
  draft.post(draft.random.percent(70) ? Form::Equal : draft.relation(), next(target), chain);
  add_company(draft);
}

// A relation spelled as a disjunction of its points.
void write_point_lists(Draft& draft) {
  const Expr x = draft.declare_used({draft.random.between(-2, 0), draft.random.between(9, 11)});
  draft.declare_small(1, 1);
  const Expr y = draft.variables.back();
  const std::vector<Expr> columns = draft.random.one_of<std::vector<Expr>>({{x, x}, {x, y, x}, {y, x, x, y}});
  Expr any = draft.random.percent(30) ? draft.test(1) : number(0);
  draft.repeat(70, 110, [&] {
    Expr all = number(1);
    for (std::size_t column = 0; column < columns.size(); ++column) {
      const Expr read = 2 * column < columns.size() ? columns[column] : next(columns[column]);
      const Op op = draft.random.percent(99) ? Op::Eq : draft.comparison();
      all = binary(Op::And, all, binary(op, read, draft.value_of(columns[column])));
    }
    any = binary(Op::Or, std::move(any), all);
  });
  draft.post(draft.random.one_of({Form::Equal, Form::Equal, Form::Differ, Form::Until}), number(1), any);
  add_company(draft);
}

// Sums and connectives of more operands than are flattened, and an array longer than is scanned.
void write_long_operators(Draft& draft) {
  draft.declare_small(2, 3);
  draft.extras = {Op::Next};
  draft.extra_percent = 10;
  Expr sum = draft.term(0);
  Expr clause = draft.test(0);
  const Op connective = draft.random.one_of({Op::And, Op::Or});
  draft.repeat(14, 40, [&] {
    sum = {draft.random.one_of({Op::Add, Op::Subtract}), {sum, draft.term(0)}};
    const Expr rare = {Op::Eq, {{Op::Add, {draft.term(0), draft.term(0)}}, number(draft.random.between(4, 9))}};
    clause = binary(connective, clause, connective == Op::Or ? rare : unary(Op::Not, rare));
  });
  if (draft.random.percent(25)) {
    draft.repeat(1100, 1500, [&] { draft.model.costs.push_back(draft.random.between(-1, 3)); });
    sum = unary(Op::Lookup, binary(Op::Multiply, unary(Op::Abs, sum), number(97)));
  }
  draft.model.constraints.push_back({draft.relation(), {sum, draft.term(1)}});
  draft.model.constraints.push_back({Form::Implies, {clause, draft.test(1)}});
}

// One long sum over as many variables, which leaves few of their values.
void write_counts(Draft& draft) {
  draft.repeat(15, 22, [&] { draft.declare_used({0, 1}); });
  const bool of_changes = draft.random.percent(25);
  Expr count = number(draft.random.between(0, 2));
  const Int offset = count.number;
  for (const Expr& bit : draft.variables) {
    count = binary(Op::Add, std::move(count), of_changes ? binary(Op::Gt, bit, next(bit)) : bit);
    if (of_changes) draft.post(Form::AtMost, next(bit), binary(Op::And, bit, number(draft.random.percent(15))));
    if (of_changes) draft.post_start(bit);
  }
  draft.post(draft.random.one_of({Form::Equal, Form::AtMost, Form::Less}), count,
             number(offset + draft.random.between(1, 2)));
  draft.extras = {Op::Next};
  draft.repeat(0, 1, [&] { draft.post_random(1); });
}

// Many variables that follow from one or two choices, some through the next value of another. Keys take several words.
void write_wide_keys(Draft& draft) {
  draft.declare_small(1, 1);
  const Expr phase = draft.declare_used({0, 3});
  draft.post_start(phase);
  draft.post(Form::Equal, next(phase), draft.term_for(phase, 1));
  const std::vector<Expr> sources = draft.variables;
  Expr last = phase;
  draft.repeat(3, 9, [&] {
    const Int scale = draft.random.one_of<Int>({1, 1000, 100000007, Int{1} << 40});
    const Expr follower = draft.declare({-5 * scale, 9 * scale});
    const Expr source = draft.random.pick(sources);
    Expr value = binary(Op::Multiply, source, number(scale));
    if (draft.random.percent(50)) value = choice(binary(Op::Gt, next(last), number(0)), value, number(-scale));
    draft.post(Form::Equal, first(follower), number(scale));
    draft.post(Form::Equal, next(follower), value);
    last = follower;
  });
  if (draft.random.percent(60)) draft.post(Form::Until, number(1), binary(draft.comparison(), last, number(0)));
}

// Domains too large for a bit mask, and operators that the step turns round to find a variable's values.
void write_inversions(Draft& draft) {
  const Int size = draft.random.one_of({31, 40, 40, 1100});
  const Int least = draft.random.one_of<Int>({0, -size / 2, -size});
  const Expr x = draft.declare({least, least + size});
  draft.repeat(1, 2, [&] { draft.declare_used({draft.random.between(-3, 1), draft.random.between(2, 3)}); });
  draft.repeat(1, 2, [&] {
    Expr side = draft.random.percent(15) && size < 100 ? next(x) : x;
    draft.repeat(1, 3, [&] {
      const Op op = draft.random.one_of(
          {Op::Add, Op::Subtract, Op::Multiply, Op::Multiply, Op::Divide, Op::Divide, Op::Min, Op::Max, Op::Abs});
      Expr other = draft.random.one_of(
          {draft.term(0), draft.term(0), draft.value_of(x), x, binary(Op::Fby, number(0), draft.term(0))});
      if (draft.random.percent(20)) std::swap(side, other);
      side = op == Op::Abs ? unary(op, side) : binary(op, side, other);
    });
    const Expr limit = draft.random.percent(60) ? draft.term(0) : draft.value_of(x);
    const Expr claim = binary(draft.comparison(), side, limit);
    draft.model.constraints.push_back(draft.random.one_of<Constraint>({{draft.relation(), {side, limit}},
                                                                       {draft.relation(), {side, limit}},
                                                                       {Form::Implies, {claim, next(draft.test(0))}},
                                                                       {Form::Until, {number(1), claim}}}));
  });
}

// Variables in strict order, and a sparse table from their present to their next values.
void write_orders(Draft& draft) {
  draft.repeat(3, 4, [&] { draft.declare_used({draft.random.between(-1, 1), draft.random.between(3, 5)}); });
  draft.repeat(1, 4, [&] {
    draft.model.constraints.push_back({Form::Less, {draft.any_variable(), draft.any_variable()}});
  });
  if (draft.random.percent(50)) return add_company(draft);
  const Expr far = draft.declare({0, 1000});
  Constraint table{Form::Table, {far, draft.any_variable(), next(far)}};
  draft.repeat(3, 12, [&] {
    table.rows.push_back(
        {300 * draft.random.between(0, 2), draft.random.between(0, 4), 300 * draft.random.between(0, 2)});
  });
  draft.model.constraints.push_back(table);
}

// Truth values that are defined through exclusive ors.
void write_parities(Draft& draft) {
  draft.repeat(2, 4, [&] { draft.declare_used({0, 1}); });
  draft.repeat(1, 3, [&] {
    Expr side = draft.random.percent(70) ? next(draft.any_variable()) : draft.any_variable();
    draft.repeat(0, 3, [&] {
      const Expr other = draft.random.one_of({draft.any_variable(), next(draft.any_variable()), draft.test(1)});
      side =
          draft.random.percent(25) ? unary(Op::Not, side) : binary(draft.random.one_of({Op::Eq, Op::Ne}), side, other);
    });
    draft.model.constraints.push_back({draft.random.one_of({Form::Equal, Form::Differ}), {side, draft.test(0)}});
    if (draft.random.percent(25)) draft.model.constraints.back() = {Form::Implies, {draft.test(0), side}};
  });
  draft.repeat(0, 1, [&] { draft.post_until(1); });
}

// So many relations that a node holds the variables themselves, and not the part of each relation that lies behind.
void write_many_relations(Draft& draft) {
  const Expr x = draft.declare_used({0, 5});
  const Expr y = draft.declare_used({0, 4});
  draft.repeat(14, 20, [&] {
    const Expr scaled = binary(Op::Multiply, x, number(draft.random.between(7, 99)));
    const Expr behind = binary(Op::Remainder, binary(Op::Add, scaled, y), number(draft.random.between(33, 60)));
    const Expr ahead = next(draft.any_variable());
    draft.post(Form::Differ, behind, binary(Op::Multiply, ahead, number(draft.random.between(2, 9))));
  });
  add_company(draft);
}

void write_deep_times(Draft& draft) {
  draft.repeat(1, 2, [&] { draft.declare_used({0, draft.random.one_of({1, 1, 2})}); });
  draft.extras = {Op::Next, Op::Next, Op::Fby, Op::Fby, Op::Fby, Op::First, Op::At, Op::Divide};
  draft.extra_percent = 50;
  draft.repeat(1, 2, [&] { draft.random.percent(40) ? draft.post_until(3) : draft.post_random(3); });
}

// Tunes that come round to their own start, read from other times.
void write_rounds(Draft& draft) {
  draft.declare_small(1, 1);
  draft.repeat(1, 2, [&] {
    const Expr voice = draft.declare_used({0, draft.random.one_of({1, 1, 3})});
    Expr tune = voice;
    draft.repeat(4, 7, [&] { tune = binary(Op::Fby, draft.value_of(voice), tune); });
    draft.post(Form::Equal, voice, tune);
  });
  add_company(draft);
}

// One variable compared with a constant at many fixed times, at some of them twice.
void write_timetables(Draft& draft) {
  draft.declare_small(1, 2);
  const Expr x = draft.any_variable();
  Int time = 0;
  draft.repeat(12, 18, [&] {
    const Form form = draft.random.one_of({Form::Equal, Form::Equal, Form::AtMost, Form::AtLeast, Form::Differ});
    draft.post(form, {Op::At, {x}, time}, draft.value_of(x));
    time += draft.random.percent(90) ? draft.random.one_of({1, 1, 1, 2}) : 0;
  });
  if (draft.random.percent(50)) add_company(draft);
}

// Values from several times, fixed or moving, that must all differ.
void write_tours(Draft& draft) {
  draft.repeat(1, 2, [&] { draft.declare_used({0, draft.random.between(2, 4)}); });
  draft.extras = {Op::Fby, Op::Divide};
  const std::size_t fixed_percent = draft.random.one_of<std::size_t>({0, 50, 100, 100});
  Constraint different{Form::AllDifferent};
  Int time = 0;
  draft.repeat(3, 4, [&] {
    Expr value = draft.random.percent(80) ? draft.any_variable() : draft.term(1);
    if (draft.random.percent(fixed_percent)) {
      value = {Op::At, {value}, time};
    } else {
      for (Int step = 0; step < time; ++step) value = next(value);
    }
    different.operands.push_back(value);
    time += draft.random.percent(75) ? 1 : 0;
  });
  draft.model.constraints.push_back(different);
}

}  // namespace property

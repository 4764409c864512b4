#include "profiles.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "evaluator.hpp"
#include "guesser.hpp"

namespace property {
namespace {

void maybe_goal(Draft& draft) {
  if (draft.random.percent(50)) draft.post_until(1);
}

void maybe_starts(Draft& draft) {
  for (const Expr& declared : draft.variables) {
    if (draft.random.percent(50)) draft.post_start(declared);
  }
}

// Random constraints over a few small variables.
void write_with(Draft& draft, std::vector<Op> extras, int depth = 2) {
  draft.extras = std::move(extras);
  draft.declare_small(draft.variables.empty() ? 2 : 0, draft.variables.empty() ? 3 : 1);
  draft.repeat(1, 3, [&] { draft.post_random(depth); });
  maybe_goal(draft);
}

void write_definitions(Draft& draft) {
  draft.declare_small(2, 5);
  std::vector<Expr> defined = draft.variables;
  draft.random.shuffle(defined);
  defined.pop_back();
  for (const Expr& target : defined) {
    Expr subject = draft.random.percent(80) ? next(target) : target;
    Expr definition = draft.term_for(target, 2);
    if (draft.random.percent(20)) std::swap(subject, definition);
    draft.post(Form::Equal, subject, definition);
  }
  draft.repeat(0, 1, [&] { draft.post_random(1); });
  maybe_starts(draft);
  maybe_goal(draft);
}

void write_guarded_definitions(Draft& draft) {
  draft.declare_small(2, 4);
  draft.repeat(1, 3, [&] {
    const Expr target = draft.any_variable();
    const auto define = [&](const Expr& guard) {
      Expr effect = binary(Op::Eq, next(target), draft.term_for(target, 1));
      if (draft.random.percent(25)) effect = {Op::And, {effect, {Op::Eq, {next(draft.any_variable()), draft.term(0)}}}};
      draft.post(Form::Implies, guard, effect);
    };
    const Expr guard = draft.test(1);
    define(guard);
    if (draft.random.percent(60)) define(draft.random.percent(70) ? unary(Op::Not, guard) : draft.test(1));
  });
  maybe_starts(draft);
  maybe_goal(draft);
}

void write_relations(Draft& draft) {
  draft.repeat(2, 3, [&] { draft.declare_used({0, draft.random.between(2, 6)}); });
  const auto change = [&] {
    const Expr subject = draft.any_variable();
    const Expr step = binary(Op::Subtract, next(subject), subject);
    return draft.random.percent(40) ? unary(Op::Abs, step) : step;
  };
  draft.repeat(1, 3, [&] {
    Expr left = draft.random.percent(50) ? change() : Expr{Op::Add, {change(), change()}};
    draft.model.constraints.push_back({draft.relation(), {left, draft.random.percent(30) ? change() : draft.term(0)}});
  });
  draft.extras = {Op::Next};
  draft.repeat(0, 1, [&] { draft.post_random(1); });
  maybe_starts(draft);
  maybe_goal(draft);
}

void write_next_of_next(Draft& draft) {
  draft.declare_small(1, 2);
  const auto ahead = [&] {
    Expr expr = draft.term(1);
    draft.repeat(0, 3, [&] { expr = next(expr); });
    return expr;
  };
  draft.repeat(1, 2, [&] { draft.model.constraints.push_back({draft.relation(), {ahead(), ahead()}}); });
  draft.extras = {Op::Next};
  maybe_goal(draft);
}

void write_tunes(Draft& draft) {
  draft.declare_small(2, 3);
  draft.repeat(1, 2, [&] {
    const Expr voice = draft.any_variable();
    Expr tune = draft.random.one_of({voice, voice, draft.value_of(voice), draft.any_variable()});
    draft.repeat(1, draft.random.percent(20) ? 20 : 4, [&] { tune = binary(Op::Fby, draft.value_of(voice), tune); });
    draft.post(draft.random.percent(75) ? Form::Equal : draft.relation(), voice, tune);
  });
  draft.extras = {Op::Fby, Op::Next};
  draft.repeat(0, 1, [&] { draft.post_random(1); });
  maybe_goal(draft);
}

void write_fixed_times(Draft& draft) {
  draft.declare_small(1, 3);
  if (draft.random.percent(50)) {
    draft.model.constraints.push_back(
        {draft.relation(), {draft.any_variable(), {Op::At, {draft.any_variable()}, draft.random.between(1, 6)}}});
  }
  draft.extras = {Op::First, Op::At, Op::At, draft.random.one_of({Op::First, Op::Next, Op::Fby})};
  draft.repeat(1, 2, [&] { draft.random.percent(35) ? draft.post_until(1) : draft.post_random(1); });
}

void write_one_time_constraints(Draft& draft) {
  draft.declare_small(2, 3);
  const auto once = [&] {
    Expr expr = draft.random.percent(70) ? draft.any_variable() : draft.test(1);
    if (draft.random.percent(50)) return at(expr, draft.random.between(0, 6));
    draft.repeat(0, 4, [&] { expr = next(expr); });
    return first(expr);
  };
  draft.repeat(1, 3, [&] {
    const Form form = draft.random.percent(15) ? Form::Implies : draft.relation();
    draft.model.constraints.push_back({form, {once(), draft.random.percent(50) ? once() : number(1)}});
  });
  draft.extras = {Op::Next};
  draft.repeat(0, 1, [&] { draft.post_random(1); });
  maybe_goal(draft);
}

void write_untils(Draft& draft) {
  draft.declare_small(1, 3);
  if (draft.random.percent(60)) {
    const Expr slow = draft.declare_used({0, draft.random.between(2, 5)});
    draft.post(Form::Equal, first(slow), number(0));
    draft.post(Form::AtMost, next(slow), binary(Op::Add, slow, draft.test(0)));
    Expr goal = equals(slow, draft.domain_of(slow).max);
    draft.repeat(0, 2, [&] { goal = draft.random.percent(70) ? next(goal) : binary(Op::Fby, number(0), goal); });
    draft.post(Form::Until, number(1), goal);
  }
  draft.extras = {Op::Next, Op::Next, Op::Next, Op::Fby, draft.random.one_of({Op::Next, Op::First, Op::At})};
  draft.repeat(1, 3, [&] { draft.post_until(1); });
  draft.repeat(0, 1, [&] { draft.post_random(1); });
}

void write_undefined_values(Draft& draft) {
  draft.declare_small(2, 3);
  draft.declare_costs();
  draft.extras = {Op::Divide, Op::Remainder, Op::Lookup, Op::Next, draft.random.one_of({Op::First, Op::Fby, Op::At})};
  draft.repeat(1, 2, [&] {
    const Expr divisor = draft.any_variable();
    Expr risky = {draft.random.one_of({Op::Divide, Op::Remainder}), {draft.term(0), divisor}};
    Expr safe = binary(Op::Ne, divisor, number(0));
    const Op shift = draft.random.one_of({Op::Next, Op::First, Op::At, Op::Fby, Op::Abs});
    const Int time = draft.random.between(1, 3);
    for (Expr* expr : {&risky, &safe}) {
      *expr = shift == Op::Fby ? binary(shift, *expr, *expr) : Expr{shift, {*expr}, time};
    }
    const Expr claim = {draft.comparison(), {risky, draft.term(0)}};
    draft.model.constraints.push_back(draft.random.one_of<Constraint>({
        {Form::Implies, {safe, claim}},
        {Form::Implies, {claim, draft.test(1)}},
        {Form::Equal, {binary(Op::Or, claim, draft.test(0)), number(1)}},
        {Form::Equal, {binary(Op::And, claim, safe), draft.test(0)}},
        {Form::AtLeast, {choice(safe, risky, number(1)), draft.term(0)}},
        {Form::Until, {draft.test(0), claim}},
        {Form::Until, {unary(Op::Not, claim), draft.test(1)}},
    }));
  });
  draft.repeat(0, 1, [&] { draft.post_random(2); });
}

void write_arrays(Draft& draft) {
  draft.declare_costs();
  write_with(draft, {Op::Lookup, Op::Lookup, Op::Next});
}

void write_else_if_chains(Draft& draft) {
  const Expr subject = draft.declare_used({draft.random.between(-3, 0), draft.random.between(6, 18)});
  draft.declare_small(1, 2);
  draft.repeat(1, 2, [&] {
    const Expr target = draft.random.percent(60) ? subject : draft.any_variable();
    Expr chain = draft.random.percent(50) ? target : draft.term_for(target, 1);
    draft.repeat(4, 24, [&] {
      Expr condition = draft.random.percent(93) ? binary(Op::Eq, subject, draft.value_of(subject)) : draft.test(1);
      chain = choice(condition, draft.random.percent(80) ? draft.value_of(target) : draft.term_for(target, 1), chain);
    });
    const Form form = draft.random.percent(70) ? Form::Equal : draft.relation();
    draft.post(form, draft.random.percent(80) ? next(target) : target, chain);
  });
  maybe_starts(draft);
  maybe_goal(draft);
}

Expr is_at(const Expr& x, const Expr& y, Int column, Int row) {
  return binary(Op::And, equals(x, column), equals(y, row));
}

// A clause for each cell of a grid, which names the cells that it is entered from, or left for.
void write_clause_families(Draft& draft) {
  const Int width = draft.random.between(8, 9);
  const Expr x = draft.declare_used({0, width - 1});
  const Expr y = draft.declare_used({0, 7});
  const bool by_target = draft.random.percent(60);
  const bool ragged = draft.random.percent(50);
  const auto place = [&](bool ahead, Int i, Int j) {
    return ahead ? is_at(next(x), next(y), i, j) : is_at(x, y, i, j);
  };
  for (Int cell = 0; cell < width * 8; ++cell) {
    const Int i = cell % width;
    const Int j = cell / width;
    Expr options = place(!by_target, i, j);
    for (const auto& [right, down] : {std::pair{-1, 0}, {1, 0}, {0, -1}, {0, 1}}) {
      if (draft.random.percent(75)) options = binary(Op::Or, options, place(!by_target, i + right, j + down));
    }
    if (ragged && draft.random.percent(4)) options = {draft.random.one_of({Op::Or, Op::And}), {options, draft.test(0)}};
    if (ragged && draft.random.percent(3)) draft.post(Form::Implies, place(by_target, i, j), draft.test(0));
    if (!ragged || draft.random.percent(98)) draft.post(Form::Implies, place(by_target, i, j), options);
  }
  if (draft.random.percent(30)) draft.random.shuffle(draft.model.constraints);
  maybe_starts(draft);
  if (draft.random.percent(50)) return maybe_goal(draft);
  const Expr goal = draft.declare({0, 1});
  draft.post(Form::Equal, goal, binary(Op::Or, draft.test(1), binary(Op::Fby, number(0), goal)));
  draft.post(Form::Until, number(1), goal);
}

void write_disjunctions(Draft& draft) {
  draft.repeat(2, 3, [&] { draft.declare_used({0, draft.random.between(2, 5)}); });
  const auto alternative = [&] {
    Expr all = draft.test(0);
    if (draft.random.percent(50)) all = {Op::Eq, {draft.variables[0], draft.value_of(draft.variables[0])}};
    for (const Expr& target : draft.variables) {
      const Expr moved = binary(Op::Add, draft.any_variable(), number(1));
      const Expr value = draft.random.one_of({target, target, moved, draft.value_of(target), draft.term(1)});
      if (draft.random.percent(90)) all = binary(Op::And, all, binary(Op::Eq, next(target), value));
    }
    return all;
  };
  Expr any = alternative();
  draft.repeat(1, draft.random.percent(30) ? 40 : 6, [&] { any = binary(Op::Or, any, alternative()); });
  draft.model.constraints.push_back(draft.random.one_of<Constraint>(
      {{Form::Equal, {any, number(1)}}, {Form::Implies, {number(1), any}}, {Form::Implies, {draft.test(0), any}}}));
  maybe_starts(draft);
  maybe_goal(draft);
}

// Free variables, and variables that only a constraint of their own mentions, around those that matter.
void write_free_variables(Draft& draft) {
  const auto bystander = [&] {
    const Expr declared = draft.declare({draft.random.between(-2, 0), draft.random.one_of({1, 1, 3, 1000000000})});
    if (draft.random.percent(25)) draft.post(draft.random.one_of({Form::Differ, Form::AtLeast}), declared, number(1));
  };
  draft.repeat(0, 3, bystander);
  draft.declare_small(1, 1);
  draft.repeat(0, 2, bystander);
  write_with(draft, {Op::Next, Op::Next, Op::First});
  draft.repeat(1, 3, bystander);
}

void write_negative_ranges(Draft& draft) {
  draft.repeat(2, 2, [&] { draft.declare_used({draft.random.between(-7, -3), draft.random.between(-2, 3)}); });
  write_with(draft, {Op::Next, Op::Next, Op::Multiply, Op::Divide, Op::Remainder});
}

void write_tables(Draft& draft) {
  draft.declare_small(2, 3);
  draft.extras = {Op::Next, Op::Divide, Op::Fby, Op::First};
  draft.repeat(1, 2, [&] {
    Constraint table{Form::Table};
    std::vector<Expr> columns;
    draft.repeat(1, 4, [&] {
      const Expr column = columns.emplace_back(draft.any_variable());
      table.operands.push_back(
          draft.random.one_of({column, column, column, next(column), next(column), draft.term(1)}));
    });
    draft.repeat(columns.size(), columns.size() * columns.size() * 4, [&] {
      std::vector<Int>& row = table.rows.emplace_back();
      for (const Expr& column : columns) row.push_back(draft.value_of(column).number + draft.random.percent(5));
    });
    draft.model.constraints.push_back(table);
  });
  maybe_goal(draft);
}

void write_structured(Draft& draft) {
  const Domain shared{0, draft.random.between(1, 3)};
  draft.repeat(2, 3, [&] { draft.declare_used(shared); });
  draft.model.cells = draft.variables.size();
  const Expr index = draft.declare_used({draft.random.percent(20) ? -1 : 0, draft.random.between(1, 3)});
  draft.extras = {Op::Element, Op::Element, Op::Min, Op::Max, Op::Next};
  if (draft.random.percent(50)) {
    Constraint different{Form::AllDifferent};
    draft.repeat(2, 4, [&] {
      different.operands.push_back(
          draft.random.one_of({draft.any_variable(), next(draft.any_variable()), draft.term(1)}));
    });
    draft.model.constraints.push_back(different);
  }
  if (draft.random.percent(40)) draft.post(draft.relation(), next(unary(Op::Element, index)), draft.term(0));
  draft.repeat(1, 2, [&] {
    draft.model.constraints.push_back({draft.random.one_of({Form::Bare, Form::Eventually}), {draft.test(2)}});
  });
}

void write_anything(Draft& draft) {
  draft.declare_costs();
  draft.declare_small(1, 2);
  write_with(draft, {Op::Next, Op::Next, Op::Next, Op::Fby, Op::Fby, Op::First, Op::At, Op::Divide, Op::Lookup});
}

bool seems_satisfiable(const Model& model, Random& random) {
  Guesser guesser(model, random);
  const auto go_on = [&](const Lasso& lasso) { return !Evaluator(model, lasso).is_solution(); };
  return !guesser.grow({}, 10, go_on) || !guesser.grow({}, 24, go_on);
}

}  // namespace

const std::vector<Profile>& profiles() {
  static const std::vector<Profile> all = {
      {"Pointwise", [](Draft& draft) { write_with(draft, {}, 3); }},
      {"Definitions", write_definitions},
      {"GuardedDefinitions", write_guarded_definitions},
      {"Relations", write_relations},
      {"NextOfNext", write_next_of_next},
      {"NestedFby",
       [](Draft& draft) {
         write_with(draft, {Op::Fby, Op::Fby, Op::Fby, Op::Next});
       }},
      {"Tunes", write_tunes},
      {"FixedTimes", write_fixed_times},
      {"OneTimeConstraints", write_one_time_constraints},
      {"Untils", write_untils},
      {"UndefinedValues", write_undefined_values},
      {"Arrays", write_arrays},
      {"ElseIfChains", write_else_if_chains},
      {.name = "ClauseFamilies", .write = write_clause_families, .slow = true},
      {"Disjunctions", write_disjunctions},
      {"FreeVariables", write_free_variables},
      {"NegativeRanges", write_negative_ranges},
      {"WideRanges", write_wide_ranges, true},
      {"HugeRanges", write_huge_ranges, true},
      {"WideMoves", write_wide_moves, true},
      {"Tables", write_tables},
      {"Structured", write_structured},
      {"CaseTables", write_case_tables},
      {.name = "PointLists", .write = write_point_lists, .slow = true},
      {"LongOperators", write_long_operators},
      {.name = "WideKeys", .write = write_wide_keys, .wide = true, .slow = true},
      {.name = "Counts", .write = write_counts, .wide = true, .slow = true},
      {"Inversions", write_inversions, true},
      {"Orders", write_orders, true},
      {"Parities", write_parities},
      {.name = "ManyRelations", .write = write_many_relations, .wide = true, .slow = true},
      {"DeepTimes", write_deep_times},
      {"Rounds", write_rounds},
      {"Timetables", write_timetables},
      {"Tours", write_tours},
      {.name = "Nets", .write = write_nets, .wide = true, .slow = true},
      {.name = "Permutations", .write = write_permutations, .wide = true, .slow = true},
      {.name = "LinearAlternatives", .write = write_linear_alternatives, .wide = true, .slow = true},
      {.name = "LongScans", .write = write_long_scans, .wide = true, .slow = true},
      {"Windows", write_windows},
      {"Debts", write_debts},
      {"DebtsInUntils", write_debts_in_untils},
      {"RangeTests", write_range_tests},
      {.name = "FarBounds", .write = write_far_bounds, .slow = true},
      {"LookAheads", write_look_aheads},
      {"Anything", write_anything},
  };
  return all;
}

const Profile& profile_of(std::uint64_t seed) {
  static const std::vector<const Profile*> turns = [] {
    std::vector<const Profile*> list;
    for (int round = 0; round < 4; ++round) {
      for (const Profile& profile : profiles()) {
        if (round == 0 || !profile.slow) list.push_back(&profile);
      }
    }
    return list;
  }();
  return *turns[seed % turns.size()];
}

Model random_model(std::uint64_t seed) {
  Random random(seed);
  // Some models are taken as they come, so that those whose solutions are hard to guess are tested too.
  for (int redraws = random.percent(25) ? 0 : 4;; --redraws) {
    Draft draft(random);
    profile_of(seed).write(draft);
    if (fits_64_bits(draft.model) && (redraws <= 0 || seems_satisfiable(draft.model, random))) return draft.model;
  }
}

}  // namespace property

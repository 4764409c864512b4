// Decimals, whole arrays, an inner `->` and responses with an `until`, on small random models of their own.
#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "evaluator.hpp"
#include "rules.hpp"
#include "stcsp/columns.hpp"
#include "stcsp/error.hpp"
#include "stcsp/monitor.hpp"
#include "trial.hpp"

namespace property {
namespace {

constexpr std::size_t kLanguageModels = 240;

Expr with_number(Expr expr, Int number) {
  expr.number = number;
  return expr;
}

// Writes only what the language allows: whole indices and remainders, and exact quotients inside a `round`.
class DecimalWriter {
 public:
  explicit DecimalWriter(Draft& draft) : draft_(draft), random_(draft.random) {}

  void write() {
    Model& model = draft_.model;
    model.has_decimals = true;
    model.cells = random_.percent(25) ? 2 : 0;
    draft_.repeat(2, 2 + random_.below(2), [&] {
      const Int min = random_.one_of<Int>({0, 0, -2, -6, 4, 8, 13});
      const bool is_second_cell = model.cells > 0 && model.domains.size() == 1;
      draft_.declare_used(is_second_cell ? model.domains[0] : Domain{min, min + random_.between(1, 4), places()});
    });
    model.cost_places = places();
    draft_.repeat(2, 4, [&] { model.costs.push_back(random_.between(-15, 25)); });
    draft_.repeat(1, 2, [&] { post(); });
  }

 private:
  int places() { return random_.one_of({0, 1, 1, 1, 2}); }
  Expr constant() { return decimal(random_.one_of<Int>({0, 1, 2, 5, 5, 10, 15, 25, -3, -5, 7}), places()); }
  Expr whole(int depth) {
    Expr value = term(depth);
    return places_of(draft_.model, value) == 0 ? value : unary(Op::Round, binary(Op::Multiply, value, number(3)));
  }
  Expr quotient(int depth) {
    if (depth <= 0 || random_.percent(15)) return term(depth - 1);
    if (random_.percent(10)) return unary(Op::Negate, quotient(depth - 1));
    return {random_.one_of({Op::Divide, Op::Divide, Op::Divide, Op::Add, Op::Subtract, Op::Multiply}),
            {quotient(depth - 1), quotient(depth - 1)}};
  }
  Expr test(int depth) { return {draft_.comparison(), {term(depth), term(depth - 1)}}; }

  Expr term(int depth) {
    if (depth < 0 || random_.percent(15)) return random_.percent(70) ? draft_.any_variable() : constant();
    switch (random_.below(12)) {
      case 0:
        return {Op::If, {random_.percent(70) ? test(depth - 1) : term(depth - 1), term(depth - 1), term(depth - 1)}};
      case 1:
        return unary(random_.one_of({Op::Abs, Op::Negate, Op::Next, Op::Next, Op::First, Op::Not}), term(depth - 1));
      case 2:
        return with_number(binary(Op::Prev, term(depth - 1), constant()), 1);
      case 3:
        // A constant index outside an array of variables is an error.
        if (draft_.model.cells == 0) return unary(Op::Lookup, whole(depth - 1));
        return unary(Op::Element, binary(Op::Gt, term(depth - 1), constant()));
      case 4:
        return {random_.one_of({Op::Divide, Op::Remainder}), {whole(depth - 1), number(random_.one_of({2, -3}))}};
      case 5:
      case 6:
      case 7:
        return with_number(unary(Op::Round, quotient(depth + 1)), places());
      default:
        return {random_.one_of({Op::Add, Op::Subtract, Op::Multiply, Op::Multiply, Op::Min, Op::Max, Op::Fby}),
                {term(depth - 1), term(depth - 1)}};
    }
  }

  void post() {
    std::vector<Constraint>& constraints = draft_.model.constraints;
    const Expr subject = draft_.any_variable();
    const Domain domain = draft_.domain_of(subject);
    const std::size_t kind = random_.below(10);
    if (kind < 3) {
      // Clamped into the range, so that the equation has solutions.
      const Expr value = kind == 0 ? term(1) : with_number(unary(Op::Round, quotient(2)), domain.places);
      const Expr low = binary(Op::Max, value, decimal(domain.min, domain.places));
      draft_.post(Form::Equal, next(subject), binary(Op::Min, low, decimal(domain.max, domain.places)));
    } else if (kind == 3) {
      Constraint table{Form::Table, {subject, draft_.any_variable()}, {}, 2};
      draft_.repeat(3, 6, [&] {
        std::vector<Int>& row = table.rows.emplace_back();
        for (const Expr& column : table.operands) {
          const Fraction cell = unscaled(draft_.value_of(column).number, draft_.domain_of(column).places) * 100;
          row.push_back(cell.above + (random_.percent(15) ? 5 : 0));
        }
      });
      constraints.push_back(table);
    } else if (kind == 4) {
      constraints.push_back({Form::AllDifferent, {subject, term(0), term(0)}});
    } else if (kind == 5) {
      constraints.push_back({Form::Until, {term(0), test(1)}});
    } else {
      draft_.post(draft_.relation(), term(1), random_.percent(50) ? subject : term(0));
    }
  }

  Draft& draft_;
  Random& random_;
};

Expr random_array(Draft& draft, int depth) {
  Random& random = draft.random;
  if (depth < 0 || random.percent(35)) return {Op::Cells};
  const Expr inner = random_array(draft, depth - 1);
  switch (random.below(6)) {
    case 0:
      return choice(draft.test(0), inner, random.percent(50) ? draft.term(0) : random_array(draft, depth - 1));
    case 1:
      return with_number(binary(Op::Prev, inner, number(1)), 1);
    case 2:
      return random.percent(50) ? first(inner) : at(inner, 1);
    default:
      return next(inner);
  }
}

void write_array_model(Draft& draft) {
  Random& random = draft.random;
  const Domain domain{0, random.between(1, 2)};
  draft.model.cells = 2 + (domain.max == 1 ? random.below(2) : 0);
  for (std::size_t cell = 0; cell <= draft.model.cells; ++cell) draft.declare_used(domain);
  draft.extras = {Op::Next, Op::Divide};
  const auto sides = [&] {
    std::vector both{random_array(draft, 1), random.percent(55) ? random_array(draft, 0) : draft.term(0)};
    random.shuffle(both);
    return both;
  };
  if (random.percent(50)) return draft.model.constraints.push_back({draft.relation(), sides()});
  const Expr inner{Op::Implies, {draft.test(0), {draft.comparison(), sides()}}};
  draft.post(Form::Implies, random.percent(50) ? inner : draft.test(0), {Op::Implies, {draft.test(0), inner}});
}

void write_response_model(Draft& draft) {
  draft.repeat(2, 3, [&] { draft.declare_used({0, draft.random.one_of({1, 1, 2})}); });
  draft.extras = {Op::Next, Op::Next, Op::Fby, Op::First, Op::At, Op::Divide};
  draft.repeat(1, 1 + draft.random.below(4) / 3, [&] {
    draft.model.constraints.push_back({Form::ResponseUntil, {draft.test(0), draft.test(0), draft.test(0)}});
  });
  draft.repeat(0, 1, [&] { draft.post_random(0); });
}

// The automaton, the normal form and a monitor all agree with the evaluator. Returns whether both answers came up.
bool all_agree(Trial& trial) {
  const Graph graph = trial.solved();
  const Graph extended = Trial::solved(stcsp::parse_model(stcsp::normal_form(trial.parsed)), trial.options());
  bool seen[2] = {false, false};
  std::size_t followed = 0;
  trial.for_each_lasso(graph, 1, [&](const Lasso& lasso) {
    const bool solution = Evaluator(trial.model, lasso).is_solution();
    seen[solution ? 1 : 0] = true;
    require(graph.accepts(lasso) == solution, "exactly the solutions are accepted", to_text(lasso));
    require(extended.accepts_some_extension(lasso) == solution, "the normal form has the same solutions",
            to_text(lasso));
    if (!solution || ++followed > 2) return;
    stcsp::Monitor monitor(trial.parsed);
    for (const std::vector<Int>& row : lasso.rows)
      require(monitor.feed(row), "a monitor follows a solution", to_text(lasso));
  });
  return seen[0] && seen[1];
}

template <typename Write>
void check_language(Write write) {
  std::size_t tried = 0;
  std::size_t telling = 0;
  rules::for_each_seed(kLanguageModels, [&](Random& random) {
    Draft draft(random);
    write(draft);
    const std::string text = to_text(draft.model);
    ++tried;
    try {
      Trial trial(draft.model, tried, std::chrono::seconds(30));
      telling += all_agree(trial) ? 1 : 0;
    } catch (const Violation& violation) {
      FAIL() << "It is not true that " << violation.claim << ":\n" << text << violation.evidence;
    } catch (const TooBig&) {
      return;
    } catch (const stcsp::Stopped& stop) {
      ASSERT_EQ(stop.reason(), stcsp::StopReason::NodeLimit) << text;
    } catch (const stcsp::InputError& error) {
      const std::string cause = error.what();
      ASSERT_TRUE(cause.find("64 signed bits") != std::string::npos ||
                  cause.find("18 decimal places") != std::string::npos)
          << cause << '\n'
          << text;
    }
  });
  testing::Test::RecordProperty("telling", std::to_string(telling) + " of " + std::to_string(tried));
  EXPECT_GE(telling * 3, tried) << "Too few of the models tested anything.";
}

// The local counts, so that it repeats later than the variables do.
TEST(Language, AShownLetHasTheEvaluatorsValues) {
  std::size_t compared = 0;
  rules::for_each_seed(kLanguageModels, [&](Random& random) {
    Draft draft(random);
    draft.declare_small(1, 2);
    draft.declare_costs();
    draft.extras = {Op::Next, Op::Fby, Op::First, Op::At, Op::Divide, Op::Lookup};
    const Expr named = draft.term(2);
    const std::string text = to_text(draft.model) + "let e = " + to_text(draft.model, named) +
                             "; local n : [0, 2]; first n == 0; next n == (n + abs (prev (a, 1, 1))) % 3;";
    const Lasso lasso = Guesser(draft.model, random).any_lasso();
    const auto loop = lasso.rows.begin() + static_cast<std::ptrdiff_t>(lasso.loop_start);
    const stcsp::Trace trace{{lasso.rows.begin(), loop}, {loop, lasso.rows.end()}};
    Evaluator evaluator(draft.model, lasso);
    std::vector<std::optional<Int>> expected(40);
    for (std::size_t time = 0; time < expected.size(); ++time) expected[time] = evaluator.value(named, time);
    const auto show = [&] { return stcsp::select_columns(stcsp::parse_model(text), trace, {"n", "e"}).trace; };
    if (std::ranges::find(expected, std::optional<Int>()) != expected.end()) {
      EXPECT_THROW(show(), stcsp::InputError) << text << to_text(lasso);
      return;
    }
    const auto [stem, rest] = show();
    Int count = 0;
    for (std::size_t time = 0; time < expected.size(); ++time) {
      const stcsp::Letter& row = time < stem.size() ? stem[time] : rest[(time - stem.size()) % rest.size()];
      ASSERT_EQ(row, (stcsp::Letter{count, expected[time].value_or(0)})) << text << to_text(lasso) << "time " << time;
      count = (count + (time == 0 ? 1 : std::abs(evaluator.value(variable(0), time - 1).value_or(0)))) % 3;
    }
    ++compared;
  });
  EXPECT_GT(compared, 0U);
}

TEST(Language, DecimalsAreExactFractions) {
  check_language([](Draft& draft) { DecimalWriter(draft).write(); });
}

TEST(Language, ArraysAreComparedElementByElement) { check_language(write_array_model); }

TEST(Language, AResponseHoldsItsLeftSideUntilTheGoal) { check_language(write_response_model); }

}  // namespace
}  // namespace property

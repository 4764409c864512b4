// Windows, powers, functions, enums, locals and costs, on small random models of their own.
#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "evaluator.hpp"
#include "harness/program.hpp"
#include "stcsp/error.hpp"
#include "stcsp/queries.hpp"
#include "trial.hpp"

namespace property {
namespace {

constexpr std::uint64_t kFormModels = stcsp::testing::kSanitized ? 80 : 300;

// Wraps some parts of the expression in the new operators.
void add_new_forms(Expr& expr, Random& random) {
  for (Expr& operand : expr.operands) add_new_forms(operand, random);
  if (expr.op == Op::Number || !random.percent(expr.op == Op::Variable ? 25 : 6)) return;
  const Op op = random.one_of({Op::Shift, Op::Shift, Op::Prev, Op::Prev, Op::Power, Op::Call});
  const Expr other = op == Op::Call ? expr : number(random.between(-1, 2));
  expr = op == Op::Prev || op == Op::Call ? binary(op, expr, other) : unary(op, expr);
  expr.number = random.between(0, op == Op::Power ? 3 : 2);
  if (op == Op::Call) add_new_forms(expr.operands[1], random);
}

Draft small_draft(Random& random, std::size_t most_untils) {
  Draft draft(random);
  draft.repeat(1, 2, [&] { draft.declare_used({0, random.between(1, 2)}); });
  draft.extras = {Op::Next, Op::Next, Op::Fby, Op::First, Op::Divide};
  if (random.percent(60)) draft.post_start(draft.variables[0]);
  if (random.percent(30)) draft.post(Form::Equal, next(draft.variables[0]), draft.term_for(draft.variables[0], 1));
  draft.repeat(0, 2, [&] { draft.post_random(1); });
  draft.repeat(std::min<std::size_t>(most_untils, 1), most_untils, [&] { draft.post_until(1); });
  return draft;
}

std::string replaced_once(std::string text, const std::string& from, const std::string& to) {
  const std::size_t at = text.find(from);
  return at == std::string::npos ? text : text.replace(at, from.size(), to);
}

std::string made_local(const std::string& text, const std::string& name) {
  return replaced_once(text, "var " + name, "local " + name);
}

// Runs `check` on each seed, and wants it to have had something to check on a share of them.
void for_each_seed(std::uint64_t least_percent, const std::function<bool(std::uint64_t, Random&)>& check) {
  std::uint64_t telling = 0;
  for (std::uint64_t seed = 0; seed < kFormModels && !testing::Test::HasFailure(); ++seed) {
    Random random(seed);
    try {
      telling += check(seed, random) ? 1 : 0;
    } catch (const Violation& violation) {
      FAIL() << "It is not true that " << violation.claim << " (seed " << seed << "):\n" << violation.evidence;
    } catch (const TooBig&) {
      continue;
    } catch (const stcsp::Stopped& stop) {
      ASSERT_EQ(stop.reason(), stcsp::StopReason::NodeLimit) << "seed " << seed;
    }
  }
  EXPECT_GE(telling * 100, kFormModels * least_percent);
}

constexpr std::chrono::seconds kFormPatience{30};

TEST(NewForms, MeanWhatTheEvaluatorSays) {
  for_each_seed(30, [](std::uint64_t seed, Random& random) {
    Model model = small_draft(random, random.below(2)).model;
    for (Constraint& constraint : model.constraints) {
      for (Expr& operand : constraint.operands) add_new_forms(operand, random);
    }
    if (!fits_64_bits(model)) return false;
    Trial trial(model, seed, kFormPatience);
    const std::string text = "enum Three {LOW, MID, TOP}; " +
                             replaced_once(replaced_once(to_text(model), ": [0, 2]", ": Three"), ": [0, 1]", ": bool");
    const Graph graph = Trial::solved(stcsp::parse_model(text), trial.options());
    trial.for_each_lasso(graph, 1, [&](const Lasso& lasso) {
      require(graph.accepts(lasso) == Evaluator(model, lasso).is_solution(), "exactly the solutions are accepted",
              text + to_text(lasso));
    });
    return graph.size() > 1;
  });
}

// The same model with `var` in place of `local` gives the solutions, with one more column.
TEST(NewForms, ALocalIsAVariableThatIsLeftOut) {
  for_each_seed(25, [](std::uint64_t seed, Random& random) {
    Draft draft = small_draft(random, 0);
    const Model visible = draft.model;
    draft.extras = {Op::Fby, Op::Divide};
    const Expr present = draft.term(0);
    const Expr start = first(draft.term(0));
    const Expr local = draft.declare_used({0, 2});
    if (random.percent(50)) {
      draft.post(Form::Equal, local, binary(Op::Add, binary(Op::Fby, start, draft.term_for(local, 1)), present));
    } else {
      draft.post(Form::Equal, first(local), start);
      draft.post(Form::Equal, next(local), draft.term_for(local, 1));
    }
    draft.extras = {Op::Next, Op::Fby};
    draft.repeat(0, 1, [&] { draft.post_random(1); });
    draft.repeat(0, 1, [&] { draft.post_until(1); });
    const std::string name(1, static_cast<char>('a' + local.number));
    const std::string text = made_local(to_text(draft.model), name);

    Trial trial(draft.model, seed, kFormPatience);
    const Graph extended = trial.solved();
    const Graph graph = Trial::solved(stcsp::parse_model(text), trial.options());
    const auto compare = [&](Lasso lasso) {
      for (std::vector<Int>& row : lasso.rows) row.resize(visible.domains.size());
      require(graph.accepts(lasso) == extended.accepts_some_extension(lasso), "a local only loses its column",
              text + to_text(lasso));
    };
    trial.for_each_lasso(extended, 1, compare);
    for (int walks = 0; walks < 8 && graph.size() > 0; ++walks) compare(graph.walk(random, walks > 1));
    return graph.size() > 1;
  });
}

// Returns whether the solutions need more than one state.
bool expect_locals_pass_keeps_solutions(const std::string& text, stcsp::Options options) {
  const stcsp::Model model = stcsp::parse_model(text);
  options.disabled_passes = {};
  const stcsp::Automaton replaced = stcsp::solve(model, options).automaton;
  options.disabled_passes = {"locals"};
  require(!stcsp::find_difference(replaced, stcsp::solve(model, options).automaton), "both have the same solutions",
          text);
  return replaced.state_count() > 1;
}

// Each local looks back at the streams before it, and some at themselves and the later ones.
TEST(NewForms, ReplacingLocalsKeepsTheSolutions) {
  for_each_seed(15, [](std::uint64_t seed, Random& random) {
    Draft draft = small_draft(random, 0);
    std::vector<std::string> names;
    draft.extras = {Op::Fby, Op::Divide};
    draft.repeat(1, 3, [&] {
      Expr earlier = draft.term(1);
      const Expr present = draft.term(0);
      const Expr local = draft.declare_used({0, random.between(1, 4)});
      names.emplace_back(1, static_cast<char>('a' + local.number));
      if (random.percent(25)) earlier = draft.term_for(local, 1);
      draft.repeat(0, 2, [&] { earlier = binary(Op::Fby, number(random.between(0, 1)), earlier); });
      if (random.percent(50)) {
        draft.post(Form::Equal, local, binary(Op::Add, binary(Op::Fby, number(0), earlier), present));
      } else {
        draft.post(Form::Equal, first(local), random.percent(80) ? number(1) : first(present));
        draft.post(Form::Equal, next(local), earlier);
      }
    });
    draft.extras = {Op::Next, Op::Fby, Op::First};
    draft.repeat(0, 1, [&] { draft.post_random(1); });
    draft.repeat(0, 1, [&] { draft.post_until(1); });
    std::string text = to_text(draft.model);
    for (const std::string& name : names) text = made_local(text, name);

    return expect_locals_pass_keeps_solutions(text, Trial(draft.model, seed, kFormPatience).options());
  });
}

// Most of these subtract what they added some steps before. The others are near misses.
TEST(NewForms, ReplacingARunningSumKeepsTheSolutions) {
  for_each_seed(30, [](std::uint64_t seed, Random& random) {
    Draft draft = small_draft(random, 0);
    draft.extras = {Op::Fby};
    Expr change = number(random.percent(5) ? 1 : 0);
    draft.repeat(1, 2, [&] {
      const Expr item = random.percent(60) ? draft.any_variable() : draft.test(1);
      Expr earlier = random.percent(90) ? item : draft.any_variable();
      const Expr before = random.one_of({number(0), number(0), number(1), first(item)});
      draft.repeat(1, 3, [&] { earlier = binary(Op::Fby, before, earlier); });
      change = binary(random.percent(80) ? Op::Add : Op::Subtract, change, binary(Op::Subtract, item, earlier));
    });
    const Expr start = random.percent(85) ? number(random.between(0, 2)) : first(draft.any_variable());
    const Expr local = draft.declare_used({random.between(-2, 0), random.between(2, 6)});
    if (random.percent(50)) {
      draft.post(Form::Equal, local, binary(Op::Add, binary(Op::Fby, start, local), change));
    } else {
      draft.post(Form::Equal, first(local), start);
      draft.post(Form::Equal, next(local), binary(Op::Add, local, change));
    }
    draft.extras = {Op::Next, Op::Fby, Op::First, Op::At};
    draft.repeat(0, 1, [&] { draft.post_random(1); });
    draft.repeat(0, 1, [&] { draft.post_until(1); });
    const std::string name(1, static_cast<char>('a' + local.number));
    return expect_locals_pass_keeps_solutions(made_local(to_text(draft.model), name),
                                              Trial(draft.model, seed, kFormPatience).options());
  });
}

// Calls `visit` on every lasso with so few rows that there are at most some thousands.
void for_each_short_lasso(const Model& model, const std::function<void(const Lasso&)>& visit) {
  constexpr std::size_t kMostRowChoices = stcsp::testing::kSanitized ? 100 : 750;
  std::size_t letters = 1;
  for (const Domain& domain : model.domains) letters *= static_cast<std::size_t>(domain.max + 1);
  for (std::size_t rows = 1, choices = letters; choices <= kMostRowChoices; ++rows, choices *= letters) {
    for (std::size_t choice = 0; choice < choices; ++choice) {
      Lasso lasso{std::vector<std::vector<Int>>(rows)};
      std::size_t digits = choice;
      for (std::vector<Int>& row : lasso.rows) {
        for (const Domain& domain : model.domains) {
          row.push_back(static_cast<Int>(digits) % (domain.max + 1));
          digits /= static_cast<std::size_t>(domain.max + 1);
        }
      }
      for (; lasso.loop_start < rows; ++lasso.loop_start) visit(lasso);
    }
  }
}

// A fraction, and for equal ones the goal time.
struct Price {
  Int total = 0;
  Int steps = 1;
  std::size_t goal_time = 0;

  [[nodiscard]] bool below(const Price& other) const {
    return std::pair(total * other.steps, goal_time) < std::pair(other.total * steps, other.goal_time);
  }
};

Price price_of(const Model& model, const Expr& cost, const Lasso& lasso) {
  constexpr std::size_t kSettled = 16;  // no cost here looks back further
  Evaluator evaluator(model, lasso);
  const std::optional<std::size_t> goal_time = evaluator.goal_time();
  const std::size_t begin = goal_time ? 0 : lasso.rows.size() + kSettled;
  const std::size_t end = goal_time.value_or(begin + lasso.rows.size() - lasso.loop_start);
  Price price{0, goal_time ? 1 : static_cast<Int>(end - begin), goal_time.value_or(0)};
  for (std::size_t time = begin; time < end; ++time) price.total += evaluator.value(cost, time).value_or(-1);
  return price;
}

// Whether repeating some rows before the goal time makes a solution cheaper, by the same amount each time.
bool has_ever_cheaper_solutions(Trial& trial, const Expr& cost) {
  constexpr std::size_t kLongest = 12;  // of the rows up to the end of the repeated ones
  const auto repeated = [&](Lasso lasso, std::size_t begin, std::size_t end, std::size_t times) -> std::optional<Int> {
    for (std::size_t row = lasso.loop_start; lasso.loop_start < end; ++row, ++lasso.loop_start) {
      lasso.rows.push_back(std::vector(lasso.rows[row]));
    }
    const std::vector part(lasso.rows.begin() + static_cast<std::ptrdiff_t>(begin),
                           lasso.rows.begin() + static_cast<std::ptrdiff_t>(end));
    for (; times > 0; --times, lasso.loop_start += part.size()) {
      lasso.rows.insert(lasso.rows.begin() + static_cast<std::ptrdiff_t>(end), part.begin(), part.end());
    }
    if (!Evaluator(trial.model, lasso).is_solution()) return std::nullopt;
    return price_of(trial.model, cost, lasso).total;
  };
  bool found = false;
  const auto visit = [&](const Lasso& lasso) {
    Evaluator evaluator(trial.model, lasso);
    if (found || !evaluator.is_solution()) return;
    for (std::size_t end = 1; end <= std::min(kLongest, evaluator.goal_time().value_or(0)) && !found; ++end) {
      for (std::size_t begin = 0; begin < end && !found; ++begin) {
        const std::optional<Int> some = repeated(lasso, begin, end, 8);
        const std::optional<Int> more = some ? repeated(lasso, begin, end, 9) : some;
        found = some && more && *more < *some;
      }
    }
  };
  const Graph graph = trial.solved();
  for (int round = 0; round < 200 && !found; ++round) trial.for_each_lasso(graph, 1, visit);
  if (!found) for_each_short_lasso(trial.model, visit);
  return found;
}

bool plan_beats_brute_force(std::uint64_t seed, Random& random, bool with_goal) {
  Draft draft = small_draft(random, with_goal ? random.one_of({0U, 0U, 1U, 2U}) : 0);
  if (with_goal) {
    // A goal that takes some steps, and so leaves a choice of ways.
    const Expr subject = draft.any_variable();
    const Expr earlier = binary(Op::Fby, number(0), binary(Op::Fby, number(0), draft.test(0)));
    const Expr now = binary(Op::Eq, random.percent(25) ? next(subject) : subject, draft.value_of(subject));
    draft.model.constraints.push_back({Form::Eventually, {binary(Op::And, now, earlier)}});
  }
  draft.extras = {Op::Next, Op::Next, Op::Next, Op::Fby, Op::First, Op::At};
  Expr cost = binary(Op::Subtract, binary(Op::Multiply, draft.term(1), number(2)), draft.term(1));
  const bool may_be_negative = random.percent(50);
  if (!may_be_negative) cost = unary(Op::Abs, cost);
  // The text may state the cost in tenths, or maximise its negation.
  const int places = random.percent(25) ? 1 : 0;
  const Int sign = random.percent(35) ? -1 : 1;
  const Expr written = sign == 1 && places == 0 ? cost : binary(Op::Multiply, decimal(sign, places), cost);
  const Model& model = draft.model;
  const std::string text = to_text(model) + (sign < 0 ? "maximize " : "minimize ") + to_text(model, written) + ";\n";
  Trial trial(model, seed, kFormPatience);
  stcsp::Witness plan;
  try {
    plan = stcsp::plan(stcsp::parse_model(text), trial.options());
  } catch (const stcsp::InputError& error) {
    require(std::string(error.what()).find("unbounded") != std::string::npos, "only an unbounded cost is refused",
            text + error.what());
    require(with_goal && may_be_negative && has_ever_cheaper_solutions(trial, cost), "the cost is unbounded", text);
    return true;
  }
  require(plan.trace.has_value() == trial.satisfiable(model), "there is a plan just if there is a solution", text);
  if (!plan.trace || !plan.cost) return false;

  Lasso best{plan.trace->stem, plan.trace->stem.size()};
  best.rows.insert(best.rows.end(), plan.trace->loop.begin(), plan.trace->loop.end());
  const std::string evidence = text + "plan " + to_text(best) + "cost " + plan.cost->text();
  require(Evaluator(model, best).is_solution(), "the plan is a solution", evidence);
  require(plan.maximized == (sign < 0) && static_cast<int>(plan.cost->places) == places,
          "the cost is shown as it was written", evidence);
  const Price claimed{sign * plan.cost->total, static_cast<Int>(plan.cost->steps), plan.goal_time.value_or(0)};
  const Price actual = price_of(model, cost, best);
  require(!claimed.below(actual) && !actual.below(claimed), "the plan has its cost and goal time", evidence);
  bool beats_some = false;
  const auto compare = [&](const Lasso& lasso) {
    if (!Evaluator(model, lasso).is_solution()) return;
    const Price price = price_of(model, cost, lasso);
    if (price.below(claimed)) throw Violation{"no solution is cheaper", evidence + "\nother " + to_text(lasso)};
    beats_some = beats_some || claimed.below(price);
  };
  for_each_short_lasso(model, compare);
  trial.for_each_lasso(trial.solved(), 1, compare);
  return beats_some;
}

TEST(NewForms, NoSolutionIsCheaperThanThePlan) {
  for_each_seed(20, [](std::uint64_t seed, Random& random) { return plan_beats_brute_force(seed, random, true); });
}

TEST(NewForms, NoLoopHasALowerMeanThanThePlan) {
  for_each_seed(25, [](std::uint64_t seed, Random& random) { return plan_beats_brute_force(seed, random, false); });
}

}  // namespace
}  // namespace property

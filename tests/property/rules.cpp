#include "rules.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <utility>

#include "evaluator.hpp"
#include "harness/program.hpp"

namespace property::rules {
namespace {

// No operand of `and` or `or` is a constant, since the parser drops what a constant decides.
class RuleWriter {
 public:
  RuleWriter(Random& random, const RuleModel& model) : random_(random), model_(model) {}

  Expr test(int depth) {
    const std::size_t kind = depth <= 0 ? 0 : random_.below(7);
    if (kind == 3) return unary(Op::Not, test(depth - 1));
    if (kind > 3) return {random_.one_of({Op::And, Op::Or, Op::Or}), {test(depth - 1), test(depth - 1)}};
    if (temporal_depth > 0 && random_.percent(12)) return window();
    if (random_.percent(30)) return value(temporal_depth);
    Expr left = value(temporal_depth);
    return binary(random_.one_of({Op::Eq, Op::Ne, Op::Le}), std::move(left),
                  random_.percent(70) ? value(temporal_depth) : number(random_.between(0, 1)));
  }

  // Three or four times of a variable, mostly ahead.
  Expr window() {
    const Op op = random_.one_of({Op::And, Op::Or, Op::Add});
    const bool ahead = random_.percent(80);
    Expr item = variable(random_.below(readable));
    Expr all = item;
    for (Int more = random_.between(2, 3); more > 0; --more) {
      item = ahead ? next(item) : binary(Op::Fby, number(0), item);
      all = binary(op, std::move(all), item);
    }
    return op == Op::Add ? binary(Op::Le, std::move(all), number(random_.between(1, 2))) : all;
  }

  Expr value(int depth) {
    if (depth == 0 || random_.percent(55)) return variable(random_.below(readable));
    const std::size_t kind = random_.below(20);
    if (kind < 12) return next(value(depth - 1));
    if (kind < 14) return first(value(depth - 1));
    if (kind < 16) return at(value(depth - 1), random_.between(1, 2));
    return {Op::Fby, {kind < 18 ? number(random_.between(0, 1)) : value(depth - 1), value(depth - 1)}};
  }

  Rule rule(bool assumed) {
    using enum Rule::Shape;
    readable = assumed && random_.percent(60) ? 1 : model_.domains.size();
    temporal_depth = random_.one_of({0, 1, 1, 2});
    const Rule::Shape shape = random_.one_of({Always, Always, Always, Until, Recurring, Recurring, Response});
    Expr left = shape == Always ? Expr{Op::Or, {test(1), test(0)}} : test(1);
    if (shape == Always && random_.percent(35)) left = test(0);
    // An equation would be one more definition of the local.
    if (model_.local && left.op == Op::Eq) left.op = Op::Ne;
    return {shape, assumed, std::move(left), test(1)};
  }

  std::size_t readable = 1;  // how many of the variables
  int temporal_depth = 0;

 private:
  Random& random_;
  const RuleModel& model_;
};

std::string expression_text(const RuleModel& model, const Expr& expr) {
  const std::string text = to_text(Model{.domains = model.domains, .constraints = {{Form::Bare, {expr}}}});
  const std::size_t start = text.find('\n') + 1;
  return "(" + text.substr(start, text.size() - start - 2) + ")";
}

// The last time that the text reads; 0 if it reads nothing.
std::size_t last_read(const Expr& expr, std::size_t time) {
  if (expr.op == Op::Variable) return time;
  if (expr.op == Op::Next) return last_read(expr.operands[0], time + 1);
  if (expr.op == Op::First || expr.op == Op::At) return last_read(expr.operands[0], expr.number);
  if (expr.op == Op::Fby) return time == 0 ? last_read(expr.operands[0], 0) : last_read(expr.operands[1], time - 1);
  std::size_t last = 0;
  for (const Expr& operand : expr.operands) last = std::max(last, last_read(operand, time));
  return last;
}

// Adds the local's column. Once that leaves its range the play is decided, so it goes on from the nearest value.
Lasso with_local(const RuleModel& model, const Lasso& lasso) {
  if (!model.local) return lasso;
  const Model plain{.domains = model.domains};
  const auto value_at = [&](const Expr& expr, const std::vector<Int>& row) {
    return Evaluator(plain, Lasso{{row}}).value(expr, 0).value_or(0);
  };
  Lasso whole;
  std::map<std::pair<std::size_t, Int>, std::size_t> seen;
  Int local = value_at(model.local->start, lasso.rows[0]);
  for (std::size_t at = 0;; at = at + 1 == lasso.rows.size() ? lasso.loop_start : at + 1) {
    const auto [entry, added] = seen.try_emplace({at, local}, whole.rows.size());
    whole.loop_start = entry->second;
    if (!added) return whole;
    std::vector<Int> row = lasso.rows[at];
    row.push_back(local);
    whole.rows.push_back(row);
    row.back() = std::clamp(local, model.domains.back().min, model.domains.back().max);
    local = value_at(model.local->later, row);
  }
}

// From `steady` on, every value repeats with the period of the loop.
std::size_t break_of(const Rule& rule, Evaluator& evaluator, std::size_t steady, std::size_t period) {
  using enum Rule::Shape;
  std::size_t broken = kNever;
  std::size_t goals_known = 0;
  bool waiting = false;
  for (std::size_t time = 0; time < steady + period; ++time) {
    const bool met = rule.shape != Always && evaluator.is_true(rule.goal, time);
    if (met && (rule.shape == Until || time >= steady)) return broken;
    const bool left = rule.shape == Recurring || evaluator.is_true(rule.left, time);
    waiting = !met && (waiting || left);
    if (rule.shape == Until) goals_known = std::max(goals_known, last_read(rule.goal, time));
    if (!left && rule.shape != Response) {
      broken = std::min(broken, std::max({time, goals_known, last_read(rule.left, time)}));
    }
  }
  return std::min(broken, rule.shape == Until || (rule.shape != Always && waiting) ? kAtTheEnd : kNever);
}

}  // namespace

RuleModel random_rules(Random& random, std::size_t assumed_percent) {
  RuleModel model{.domains = {{0, 1}, {0, random.one_of({1, 1, 1, 2})}}};
  if (random.percent(25)) model.domains.push_back({0, 1});
  RuleWriter writer(random, model);
  if (random.percent(25)) {
    writer.readable = model.domains.size();
    Expr start = random.percent(70) ? number(0) : first(writer.value(0));
    const Expr own = variable(writer.readable++);
    model.domains.push_back({0, random.between(1, 2)});
    Expr later =
        choice(writer.test(1), binary(Op::Add, own, number(1)), random.percent(50) ? number(0) : writer.value(0));
    model.local = {std::move(start), std::move(later)};
  }
  for (std::size_t left = 1 + random.below(4); left > 0; --left) {
    model.rules.push_back(writer.rule(random.percent(assumed_percent)));
  }
  return model;
}

std::string text_of(const RuleModel& model) {
  std::string text;
  std::string name;
  for (std::size_t index = 0; index < model.domains.size(); ++index) {
    name = static_cast<char>('a' + index);
    text.append(index < model.declared() ? "var " : "local ").append(name);
    text.append(" : [0, ").append(std::to_string(model.domains[index].max)).append("]; ");
  }
  if (model.local) {
    text += "first " + name + " == " + expression_text(model, model.local->start) + "; ";
    text += "next " + name + " == " + expression_text(model, model.local->later) + ";";
  }
  for (const Rule& rule : model.rules) {
    constexpr const char* kWords[] = {"", " until ", "always eventually ", " -> eventually "};
    text += rule.assumed ? "\nassume " : "\n";
    if (rule.shape != Rule::Shape::Recurring) text += expression_text(model, rule.left);
    text += kWords[static_cast<int>(rule.shape)];
    if (rule.shape != Rule::Shape::Always) text += expression_text(model, rule.goal);
    text += ';';
  }
  return text + '\n';
}

std::size_t first_break(const RuleModel& model, const Lasso& lasso, bool assumed) {
  constexpr std::size_t kDeepestFby = 3;
  const Lasso whole = with_local(model, lasso);
  const Model plain{.domains = model.domains};
  Evaluator evaluator(plain, whole);
  std::size_t broken = kNever;
  for (std::size_t time = whole.rows.size(); model.local && !assumed && time-- > 0;) {
    if (whole.rows[time].back() > model.domains.back().max) broken = time;
  }
  for (const Rule& rule : model.rules) {
    if (rule.assumed != assumed) continue;
    const std::size_t period = whole.rows.size() - whole.loop_start;
    broken = std::min(broken, break_of(rule, evaluator, whole.loop_start + kDeepestFby, period));
  }
  return broken;
}

bool is_solution(const RuleModel& model, const Lasso& lasso) {
  return first_break(model, lasso, false) == kNever && first_break(model, lasso, true) == kNever;
}

bool controller_wins(const RuleModel& model, const Lasso& lasso) {
  return first_break(model, lasso, false) >= first_break(model, lasso, true);
}

void for_each_small_lasso(const std::vector<std::vector<Int>>& letters, std::size_t rows,
                          const std::function<void(const Lasso&)>& visit) {
  std::vector<Lasso> words{{}};
  for (std::size_t at = 0; at < words.size(); ++at) {
    Lasso word = words[at];
    for (word.loop_start = 0; word.loop_start < word.rows.size(); ++word.loop_start) visit(word);
    for (std::size_t letter = 0; word.rows.size() < rows && letter < letters.size(); ++letter) {
      words.emplace_back(word).rows.push_back(letters[letter]);
    }
  }
}

std::vector<std::vector<Int>> all_letters(const std::vector<Domain>& domains) {
  std::vector<std::vector<Int>> letters{{}};
  for (const Domain domain : domains) {
    for (const std::vector<Int>& shorter : std::exchange(letters, {})) {
      for (Int value = domain.min; value <= domain.max; ++value) letters.emplace_back(shorter).push_back(value);
    }
  }
  return letters;
}

void for_each_seed(std::size_t count, const std::function<void(Random&)>& body) {
  constexpr std::size_t kUsualModels = 2400;
  const char* const models = std::getenv("STCSP_PROPERTY_MODELS");
  const char* const first = std::getenv("STCSP_PROPERTY_SEED");
  const std::size_t asked =
      models != nullptr ? std::stoull(models) : kUsualModels / (stcsp::testing::kSanitized ? 4 : 1);
  std::uint64_t seed = first != nullptr ? std::stoull(first) : 0;
  for (std::size_t left = (count * asked - 1) / kUsualModels + 1; left > 0 && !testing::Test::HasFailure(); --left) {
    SCOPED_TRACE("STCSP_PROPERTY_SEED=" + std::to_string(seed) + " STCSP_PROPERTY_MODELS=1");
    Random random(seed++);
    body(random);
  }
}

}  // namespace property::rules

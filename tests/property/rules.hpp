// Small random models with recurring goals, assumptions and a local, and their meaning straight from the language's
// definition. Like the evaluator, it shares no code with the library.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "harness/random.hpp"
#include "syntax.hpp"

namespace property::rules {

struct Rule {
  enum class Shape { Always, Until, Recurring, Response };
  Shape shape = Shape::Always;
  bool assumed = false;
  Expr left;  // not for Recurring
  Expr goal;  // not for Always
};

// `first local == start; next local == later;` where `later` reads the present only.
struct Local {
  Expr start;
  Expr later;
};

struct RuleModel {
  std::vector<Domain> domains;  // the last is that of the local, if there is one
  std::optional<Local> local;
  std::vector<Rule> rules;

  [[nodiscard]] std::size_t declared() const { return domains.size() - (local ? 1 : 0); }
};

// Its variables are named a, b, c. A rule is assumed with the given chance, and then mostly reads only `a`.
RuleModel random_rules(Random& random, std::size_t assumed_percent);

// The declarations and definitions on the first line, then a line for each rule.
std::string text_of(const RuleModel& model);

// These take a lasso over the declared variables.
bool is_solution(const RuleModel& model, const Lasso& lasso);
bool controller_wins(const RuleModel& model, const Lasso& lasso);
// The time at which the first assumption, or the first constraint, is broken; kAtTheEnd or kNever.
std::size_t first_break(const RuleModel& model, const Lasso& lasso, bool assumed);

inline constexpr std::size_t kNever = ~std::size_t{0};
inline constexpr std::size_t kAtTheEnd = kNever - 1;

// Every lasso of up to `rows` rows over these letters.
void for_each_small_lasso(const std::vector<std::vector<Int>>& letters, std::size_t rows,
                          const std::function<void(const Lasso&)>& visit);
std::vector<std::vector<Int>> all_letters(const std::vector<Domain>& domains);

// Runs `body` on `count` seeds, or on that share of STCSP_PROPERTY_MODELS that `count` is of 2,400.
void for_each_seed(std::size_t count, const std::function<void(Random&)>& body);

}  // namespace property::rules

// A random model in the making, and the random pieces that the profiles build from.
#pragma once

#include <cstddef>
#include <vector>

#include "harness/random.hpp"
#include "syntax.hpp"

namespace property {

class Draft {
 public:
  explicit Draft(Random& source) : random(source) {}

  // Declares a variable that random expressions leave alone.
  Expr declare(Domain domain);
  // Declares from `least` to `most` variables of a few values each, for random expressions to use.
  void declare_small(std::size_t least, std::size_t most);
  Expr declare_used(Domain domain);
  void declare_costs();
  void post(Form form, Expr left, Expr right);

  Expr any_variable() { return random.pick(variables); }
  [[nodiscard]] Domain domain_of(const Expr& declared) const { return model.domains[declared.number]; }
  Expr value_of(const Expr& declared);
  Op comparison() { return random.one_of({Op::Eq, Op::Eq, Op::Ne, Op::Lt, Op::Le, Op::Gt, Op::Ge}); }
  Form relation();

  // Random expressions: any integer, one that is mostly a truth value, and one that mostly lies in a domain.
  Expr term(int depth);
  Expr test(int depth);
  Expr term_for(const Expr& declared, int depth);

  void post_random(int depth);
  void post_until(int depth);
  void post_start(const Expr& declared) { post(Form::Equal, first(declared), value_of(declared)); }
  // From `least` to `most` times.
  template <typename Action>
  void repeat(std::size_t least, std::size_t most, Action action) {
    for (std::size_t left = least + random.below(most - least + 1); left > 0; --left) action();
  }

  Random& random;
  Model model;
  std::vector<Expr> variables;
  // The operators that random expressions use beside plain arithmetic and logic, and how often.
  std::vector<Op> extras;
  std::size_t extra_percent = 30;

 private:
  Expr leaf();
  Expr extra(int depth, bool truth);
};

}  // namespace property

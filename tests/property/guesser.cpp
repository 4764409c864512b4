#include "guesser.hpp"

#include <algorithm>

#include "evaluator.hpp"

namespace property {
namespace {

constexpr std::size_t kWorkForOneRow = 30000;
constexpr std::size_t kLookahead = 2;  // the rows before the newest whose constraints are tried again

bool is_narrow(Domain domain) { return static_cast<__int128>(domain.max) - domain.min < 24; }

bool until_broken(Evaluator& evaluator, const Constraint& until, std::size_t now) {
  for (std::size_t time = 0; time <= now && until.form == Form::Until; ++time) {
    if (evaluator.is_true(until.operands[1], time)) return false;
    if (!evaluator.is_true(until.operands[0], time)) return true;
  }
  return false;
}

}  // namespace

Guesser::Guesser(const Model& model, Random& random) : model_(model), random_(random), numbers_{0} {
  for_each_expr(model, [&](const Expr& expr) {
    if (expr.op == Op::Number) numbers_.push_back(expr.number);
  });
}

Int Guesser::near(std::size_t index, Int centre, Int offset) const {
  const Domain domain = model_.domains[index];
  return static_cast<Int>(std::clamp<__int128>(static_cast<__int128>(centre) + offset, domain.min, domain.max));
}

Int Guesser::value(std::size_t index) {
  const Domain domain = model_.domains[index];
  if (is_narrow(domain) || random_.percent(10)) return random_.between(domain.min, domain.max);
  const Int centre = random_.percent(30) ? random_.one_of({domain.min, domain.max}) : random_.pick(numbers_);
  return near(index, centre, random_.percent(40) ? 0 : random_.between(-3, 3));
}

Lasso Guesser::any_lasso() {
  Lasso lasso;
  lasso.rows.resize(1 + random_.below(5));
  lasso.loop_start = random_.below(lasso.rows.size());
  for (std::vector<Int>& row : lasso.rows) {
    for (std::size_t index = 0; index < model_.domains.size(); ++index) row.push_back(value(index));
  }
  return lasso;
}

Lasso Guesser::mutated(Lasso lasso) {
  const std::size_t time = random_.below(lasso.rows.size());
  const auto place = lasso.rows.begin() + static_cast<std::ptrdiff_t>(time);
  const std::size_t kind = random_.below(10);
  if (kind == 0 || model_.domains.empty()) {
    lasso.loop_start = time;
  } else if (kind == 1) {
    lasso.rows.insert(place, std::vector(*place));
  } else if (kind == 2 && lasso.loop_start + 1 < lasso.rows.size()) {
    lasso.rows.erase(place);
  } else {
    const std::size_t index = random_.below(model_.domains.size());
    Int& cell = lasso.rows[time][index];
    cell = kind < 7 ? near(index, cell, random_.one_of({-1, 1})) : value(index);
  }
  return lasso;
}

// Whether a constraint fails on the strength of the cells up to `cell`, that one among them.
bool Guesser::broken(const Lasso& prefix, std::size_t cell) {
  Evaluator evaluator(model_, prefix);
  const std::size_t now = prefix.rows.size() - 1;
  const bool found = std::ranges::any_of(model_.constraints, [&](const Constraint& constraint) {
    evaluator.furthest_read = 0;
    if (is_until(constraint)) return until_broken(evaluator, constraint, now) && evaluator.furthest_read == cell;
    for (std::size_t time = now - std::min(now, kLookahead); time <= now; ++time) {
      evaluator.furthest_read = 0;
      if (!evaluator.holds_at(constraint, time) && evaluator.furthest_read == cell) return true;
    }
    return false;
  });
  work_ += evaluator.work + 1;
  return found;
}

std::vector<Int> Guesser::candidates(const Lasso& prefix, std::size_t index) {
  const Domain domain = model_.domains[index];
  std::vector<Int> values;
  if (is_narrow(domain)) {
    for (Int offset = 0; offset <= domain.max - domain.min; ++offset) values.push_back(domain.min + offset);
  } else {
    for (int count = 0; count < 16; ++count) values.push_back(value(index));
    const Int before = prefix.rows[prefix.rows.size() - std::min<std::size_t>(2, prefix.rows.size())][index];
    for (Int offset = -3; offset <= 3; ++offset) values.push_back(near(index, before, offset));
  }
  random_.shuffle(values);
  return values;
}

// Chooses the last row's values from `index` on, by backtracking.
bool Guesser::fill(Lasso& prefix, std::size_t index) {
  if (index == model_.domains.size()) return true;
  const std::size_t cell = (prefix.rows.size() - 1) * model_.domains.size() + index;
  for (const Int candidate : candidates(prefix, index)) {
    if (work_ > kWorkForOneRow) return false;
    prefix.rows.back()[index] = candidate;
    if (!broken(prefix, cell) && fill(prefix, index + 1)) return true;
  }
  return false;
}

bool Guesser::grow(Lasso prefix, std::size_t steps, const LassoSink& sink) {
  const std::size_t given = prefix.rows.size();
  for (std::size_t step = 0; step < steps; ++step) {
    prefix.rows.emplace_back();
    for (const Domain& domain : model_.domains) prefix.rows.back().push_back(domain.min);
    prefix.loop_start = 0;
    work_ = 0;
    if (!fill(prefix, 0)) {
      prefix.rows.resize(std::max(given + 2, prefix.rows.size()) - 2);
      continue;
    }
    // Closing the loop repeats the row at its start, which is most likely to fit where the last row has done so.
    const std::size_t last = prefix.rows.size() - 1;
    for (std::size_t start = 0; start <= last; ++start) {
      const bool likely = start == last || (start > 0 && prefix.rows[start - 1] == prefix.rows[last]);
      prefix.loop_start = start;
      if ((likely || random_.below(last) < 2) && !sink(prefix)) return false;
    }
  }
  return true;
}

}  // namespace property

#include "step/propagate/propagator.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <optional>
#include <vector>

#include "harness/random.hpp"
#include "normalise/terms/walk.hpp"

namespace stcsp::detail {
namespace {

using property::Random;

// Calls `visit` on each point of a box.
void for_each_point(const std::vector<Range>& box, const std::function<void(const std::vector<Value>&)>& visit) {
  std::vector<Value> point(box.size());
  std::ranges::transform(box, point.begin(), &Range::min);
  for (std::size_t carry = 0; carry < box.size();) {
    visit(point);
    for (carry = 0; carry < box.size() && point[carry] == box[carry].max; ++carry) point[carry] = box[carry].min;
    if (carry < box.size()) ++point[carry];
  }
}

struct Problem {
  Term input(Range range) { return inputs.emplace_back(terms.leaf(Kind::Input, inputs.size(), 0, range)); }

  // The bounds of the inputs, or none after a failure.
  std::optional<std::vector<Range>> propagated(const std::vector<Term>& constraints) {
    const Network network = build_network(terms, constraints, budget);
    Propagator propagator(network, terms.arrays, budget);
    if (!propagator.assume_roots()) return std::nullopt;
    std::vector<Range> bounds;
    for (const Term leaf : inputs) {
      const Network::Id node = network.find(leaf);
      bounds.push_back(node == Network::kAbsent ? terms.range(leaf) : propagator.bounds(node));
    }
    return bounds;
  }

  Value value_at(Term term, const std::vector<Value>& point) {
    Rewriter folded(terms, budget, nullptr);
    for (std::size_t place = 0; place < inputs.size(); ++place)
      folded.define(inputs[place], terms.constant(point[place]));
    return terms.value(folded(term));
  }

  Budget budget;
  Terms terms;
  std::vector<Term> inputs;
};

Term random_term(Problem& problem, Random& random, int depth) {
  Terms& t = problem.terms;
  if (depth == 0) return random.percent(75) ? random.pick(problem.inputs) : t.constant(random.between(-4, 7));
  const Term a = random_term(problem, random, depth - 1);
  const Term b = random_term(problem, random, static_cast<int>(random.below(depth)));
  const Term c = random_term(problem, random, 0);
  return random.one_of({t.add(a, b), t.subtract(a, b), t.multiply(a, b), t.multiply(a, a), t.divide(a, b),
                        t.modulo(a, b), t.abs(a), t.min(a, b), t.max(a, b), t.both(a, b), t.either(a, b), t.eq(a, b),
                        t.ne(a, b), t.le(a, b), t.lt(a, b), t.choose(a, b, c), t.select({{a, b, c, a}}), t.lookup(0, a),
                        t.all_different({{a, b, c}})});
}

TEST(Propagator, NeverLosesASolution) {
  int narrowed = 0;
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    Random random(seed);
    Problem problem;
    Terms& t = problem.terms;
    t.add_array({3, -1, 4, 1, 5});
    std::vector<Range> box;
    for (int input = 0; input < 3; ++input) {
      const Value least = random.percent(90) ? random.between(-8, 6)
                                             : random.one_of({kAnyValue.min, kAnyValue.max - 4, Value{1} << 32});
      problem.input(box.emplace_back(Range{least, least + random.between(1, 4)}));
    }
    // Each constraint holds at one point, so there is a solution.
    std::vector<Value> chosen(box.size());
    std::ranges::transform(box, chosen.begin(), [&](Range range) { return random.between(range.min, range.max); });
    std::vector<Term> constraints;
    for (std::size_t left = 1 + random.below(2); left > 0; --left) {
      const Term a = random_term(problem, random, 1 + static_cast<int>(random.below(2)));
      const Term b = random.percent(60) ? t.constant(problem.value_at(a, chosen)) : random_term(problem, random, 1);
      const Term test = random.one_of({t.eq(a, b), t.eq(a, b), t.le(a, b), t.le(b, a)});
      constraints.push_back(problem.value_at(test, chosen) != 0 ? test : t.negation(test));
    }
    const std::vector<Range> bounds = problem.propagated(constraints).value_or(std::vector<Range>{});
    ASSERT_EQ(bounds.size(), box.size()) << "seed " << seed;
    if (bounds == box) continue;
    ++narrowed;
    for_each_point(box, [&](const std::vector<Value>& point) {
      if (std::ranges::equal(bounds, point, [](Range range, Value value) { return range.contains(value); })) return;
      ASSERT_EQ(problem.value_at(t.all(constraints), point), 0) << "seed " << seed;
    });
  }
  EXPECT_GT(narrowed, 300);
}

TEST(Propagator, FindsCyclesThroughSumsAndMaxima) {
  Problem problem;
  Terms& t = problem.terms;
  const Range wide{0, 1000000000000};
  const Term a = problem.input(wide);
  const Term b = problem.input(wide);
  const Term c = problem.input(wide);
  const auto twice = [&](Term term) { return t.multiply(term, t.constant(2)); };
  EXPECT_FALSE(problem.propagated({t.le(t.add(a, b), c), t.lt(c, a)}));
  EXPECT_FALSE(problem.propagated({t.le(t.max(a, b), c), t.lt(c, b)}));
  EXPECT_FALSE(problem.propagated({t.lt(twice(a), b), t.le(b, twice(a))}));
  EXPECT_FALSE(problem.propagated({t.eq(t.subtract(twice(a), twice(b)), t.add(twice(c), 1))}));
  EXPECT_TRUE(problem.propagated({t.le(t.add(a, 3), b), t.le(b, c), t.le(c, t.add(a, 3))}));
}

TEST(HallIntervals, GiveTheTightestBounds) {
  HallIntervals hall;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    Random random(seed);
    std::vector<Range> members(2 + random.below(5));
    for (Range& member : members) {
      member.min = random.between(-2, 2);
      member.max = member.min + random.between(0, 3);
    }
    std::vector<Range> hull;
    for_each_point(members, [&](const std::vector<Value>& point) {
      if (std::ranges::any_of(point, [&](Value value) { return std::ranges::count(point, value) > 1; })) return;
      hull.resize(point.size(), {kAnyValue.max, kAnyValue.min});
      for (std::size_t place = 0; place < point.size(); ++place) {
        hull[place] = {std::min(hull[place].min, point[place]), std::max(hull[place].max, point[place])};
      }
    });
    if (!hall.narrow(members)) members.clear();
    ASSERT_EQ(members, hull) << "seed " << seed;
  }
}

}  // namespace
}  // namespace stcsp::detail

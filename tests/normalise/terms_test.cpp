#include "normalise/terms/terms.hpp"

#include <gtest/gtest.h>

#include "normalise/terms/linear.hpp"
#include "normalise/terms/walk.hpp"

namespace stcsp::detail {
namespace {

TEST(Terms, EqualTermsAreOne) {
  Terms terms;
  const Term x = terms.leaf(Kind::Input, 0, 0, {0, 9});
  const Term y = terms.leaf(Kind::Input, 1, 0, {0, 9});
  EXPECT_EQ(terms.add(terms.add(x, 1), y), terms.add(x, terms.add(y, 1)));
  EXPECT_EQ(terms.subtract(terms.add(x, y), y), x);
  EXPECT_EQ(terms.negation(terms.negation(terms.le(x, y))), terms.le(x, y));
  EXPECT_NE(terms.le(x, y), terms.le(y, x));
}

TEST(Terms, ALinearComparisonHasOneSpelling) {
  Terms terms;
  const Term x = terms.leaf(Kind::Input, 0, 0, {-9, 9});
  const Term y = terms.leaf(Kind::Input, 1, 0, {-9, 9});
  const auto twice = [&](Term term) { return terms.multiply(term, terms.constant(2)); };
  EXPECT_EQ(canonical_comparison(terms, Kind::Le, terms.add(x, 1), y), terms.lt(x, y));
  EXPECT_EQ(canonical_comparison(terms, Kind::Lt, Term::False, terms.subtract(y, x)), terms.lt(x, y));
  EXPECT_EQ(canonical_comparison(terms, Kind::Le, terms.add(twice(x), 1), twice(y)), terms.lt(x, y));
  EXPECT_EQ(canonical_comparison(terms, Kind::Le, twice(x), terms.constant(-3)), terms.le(x, terms.constant(-2)));
  EXPECT_EQ(canonical_comparison(terms, Kind::Eq, terms.subtract(x, y), Term::False), terms.eq(x, y));
  EXPECT_EQ(canonical_comparison(terms, Kind::Eq, twice(x), terms.constant(3)), Term::False);
}

TEST(Terms, RangesDecideComparisons) {
  Terms terms;
  const Term x = terms.leaf(Kind::Input, 0, 0, {-3, 9});
  EXPECT_EQ(terms.range(terms.multiply(x, terms.constant(-2))), (Range{-18, 6}));
  EXPECT_EQ(terms.le(terms.abs(x), terms.constant(9)), Term::True);
  EXPECT_EQ(terms.eq(terms.modulo(x, terms.constant(4)), terms.constant(4)), Term::False);
}

TEST(Terms, AValueThatMayWrapMayBeAnything) {
  Terms terms;
  EXPECT_EQ(terms.range(terms.add(terms.leaf(Kind::Input, 0, 0, {0, kAnyValue.max}), 1)), kAnyValue);
  EXPECT_EQ(terms.divide(terms.constant(kAnyValue.min), terms.constant(-1)), terms.constant(kAnyValue.min));
}

TEST(Terms, RewritingNeedsNoStack) {
  Terms terms;
  Budget budget;
  const Term x = terms.leaf(Kind::Input, 0, 0, {0, 1'000'000});
  Term chain = Term::False;
  for (Value value = 1; value <= 100'000; ++value) {
    chain = terms.choose(terms.eq(x, terms.constant(value)), terms.constant(2 * value), chain);
  }
  Rewriter at_seven(terms, budget, nullptr);
  at_seven.define(x, terms.constant(7));
  EXPECT_EQ(at_seven(chain), terms.constant(14));
}

}  // namespace
}  // namespace stcsp::detail

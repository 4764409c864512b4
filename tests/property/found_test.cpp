// Kinds of model that once went wrong, each with streams on both sides of its border.
#include <gtest/gtest.h>

#include "trial.hpp"

namespace property {
namespace {

// Throws Stopped if a wide range is spelled out.
Graph solved_in_few_edges(const std::string& text) {
  stcsp::Options options{.threads = 1};
  options.limits.deadline = std::chrono::steady_clock::now() + std::chrono::seconds(20);
  return Trial::solved(stcsp::parse_model(text), options);
}

Lasso ending_in_last(std::vector<std::vector<Int>> rows) {
  const std::size_t last = rows.size() - 1;
  return {std::move(rows), last};
}

TEST(Found, SumsAndProductsNearTheEndOf64BitsAreSolvedNotScanned) {
  const Graph graph = solved_in_few_edges(
      "var a : [-3074457345618258600, 3074457345618258600]; var c : [-1, 2];"
      "1 until -3 * a + c ge 9223372036854775799;");
  EXPECT_TRUE(graph.accepts(ending_in_last({{-3074457345618258600, -1}})));
  EXPECT_TRUE(graph.accepts(ending_in_last({{-3074457345618258599, 2}})));
  EXPECT_FALSE(graph.accepts(ending_in_last({{-3074457345618258599, 1}})));
  EXPECT_FALSE(graph.accepts(ending_in_last({{3074457345618258600, 2}})));
}

TEST(Found, AThresholdMayMoveWithALaterChoice) {
  const Graph graph =
      solved_in_few_edges("var a : [0, 1000000000]; var b : [-2, -1]; a + b eq 390070270 until next (500000001 le a);");
  EXPECT_TRUE(graph.accepts(ending_in_last({{390070272, -2}, {0, -1}, {500000001, -1}})));
  EXPECT_FALSE(graph.accepts(ending_in_last({{390070272, -1}, {0, -1}, {500000001, -1}})));
  EXPECT_FALSE(graph.accepts(ending_in_last({{390070271, -1}, {0, -1}, {500000000, -1}})));
}

TEST(Found, AThresholdMayMoveWithAnother) {
  const Graph graph = solved_in_few_edges(
      "var heat : [0, 1000000000]; var high : [0, 1]; var alarm : [0, 1];"
      "high == heat gt 500; heat - 100 * high ge 450 -> next alarm;");
  for (const Int heat : {449, 450, 500, 501, 549, 550}) {
    const bool quiet = heat == 449 || heat == 501 || heat == 549;
    EXPECT_EQ(graph.accepts(ending_in_last({{heat, heat > 500, 0}, {0, 0, 0}})), quiet) << heat;
  }
}

}  // namespace
}  // namespace property

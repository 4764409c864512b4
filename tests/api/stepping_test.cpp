#include <gtest/gtest.h>

#include <atomic>
#include <set>
#include <thread>
#include <unordered_set>

#include "harness/models.hpp"
#include "stcsp/stcsp.hpp"

namespace stcsp::testing {
namespace {

struct Walk {
  std::size_t nodes = 0;
  std::size_t edges = 0;
  std::size_t accepting = 0;
};

Walk walk_all(const StateSpace& space) {
  Walk walk;
  std::unordered_set<Node> seen{space.initial()};
  std::vector<Node> open{space.initial()};
  while (!open.empty()) {
    const Node node = open.back();
    open.pop_back();
    ++walk.nodes;
    walk.accepting += node.accepting() ? 1 : 0;
    for (const Child& child : space.children(node)) {
      ++walk.edges;
      if (seen.insert(child.node).second) open.push_back(child.node);
    }
  }
  return walk;
}

// For a model whose first variable decides the child.
std::set<Value> first_values(const StateSpace& space, const Node& node) {
  std::set<Value> values;
  for (const Child& child : space.children(node)) {
    for (Value value = child.values[0].min; value <= child.values[0].max; ++value) values.insert(value);
  }
  return values;
}

TEST(Stepping, ACounterHasOneChildAtATime) {
  const StateSpace space(parse_model(counter_text(3)));
  EXPECT_TRUE(space.deterministic());
  EXPECT_EQ(space.variables(), (std::vector<Variable>{{"x", {0, 2}}}));
  Node node = space.initial();
  for (Value time = 0; time < 7; ++time) {
    const std::vector<Child> children = space.children(node);
    ASSERT_EQ(children.size(), 1U);
    EXPECT_EQ(children[0].values, (std::vector<Range>{{time % 3, time % 3}}));
    node = children[0].node;
  }
}

TEST(Stepping, AWalkMeetsTheGraphThatSolveDoes) {
  const Model model = parse_model(flags_text(6));
  const Walk walk = walk_all(StateSpace(model));
  const Statistics search = solve(model).statistics;
  EXPECT_EQ(walk.nodes, search.nodes);
  EXPECT_EQ(walk.edges, search.edges);
  EXPECT_EQ(walk.accepting, 1U);
}

TEST(Stepping, ANodeAcceptsOnceItsGoalIsMet) {
  const StateSpace space(parse_model(counter_text(5) + "1 until x eq 2;"));
  std::vector<bool> accepting;
  for (Node node = space.initial(); accepting.size() < 6; node = space.children(node).at(0).node) {
    accepting.push_back(node.accepting());
  }
  EXPECT_EQ(accepting, (std::vector<bool>{false, false, false, true, true, true}));
}

TEST(Stepping, AWideVariableIsNotEnumerated) {
  const StateSpace space(parse_model("var x : [0, 1000000000]; x > 5;"));
  const std::vector<Child> children = space.children(space.initial());
  ASSERT_EQ(children.size(), 1U);
  EXPECT_EQ(children[0].values, (std::vector<Range>{{6, 1000000000}}));
}

TEST(Stepping, ALongerPrefixLeavesOutChildrenThatDieSoon) {
  const Model model = parse_model("var x : [0, 3]; var y : [0, 3]; y == 0 fby (0 fby x); y < 2;");
  const StateSpace shallow(model, 1);
  const StateSpace deep(model, 3);
  EXPECT_GE(first_values(shallow, shallow.initial()).size(), 2U);
  EXPECT_EQ(first_values(deep, deep.initial()), (std::set<Value>{0, 1}));
  EXPECT_THROW(StateSpace(model, 0), InputError);
}

TEST(Stepping, AGuessMakesTheSpaceNondeterministic) {
  EXPECT_FALSE(StateSpace(parse_model("var a : [0, 3]; var b : [0, 3]; a <= b @ 50;")).deterministic());
}

TEST(Stepping, AVisitorMayStopThrowAndNest) {
  const StateSpace space(parse_model(flags_text(4)));
  const Node root = space.initial();
  int visits = 0;
  EXPECT_FALSE(space.for_each_child(root, [&](const Child&) { return ++visits < 2; }));
  EXPECT_EQ(visits, 2);
  EXPECT_THROW(space.for_each_child(root, [](const Child&) -> bool { throw std::domain_error("host"); }),
               std::domain_error);
  std::size_t grandchildren = 0;
  EXPECT_TRUE(space.for_each_child(root, [&](const Child& child) {
    grandchildren += space.children(child.node).size();
    return true;
  }));
  EXPECT_EQ(grandchildren, 16U);
}

TEST(Stepping, ANodeOfAnotherSpaceIsRefused) {
  const Model model = parse_model(counter_text(3));
  const StateSpace space(model);
  const Node foreign = StateSpace(model).initial();
  EXPECT_FALSE(foreign == space.initial());
  EXPECT_THROW(static_cast<void>(space.children(foreign)), InputError);
  EXPECT_THROW(static_cast<void>(space.children(Node())), InputError);
}

TEST(Stepping, ACancelledCallLeavesTheSpaceUsable) {
  const StateSpace space(parse_model(flags_text(4)));
  const std::atomic<bool> cancel{true};
  EXPECT_THROW(static_cast<void>(space.children(space.initial(), {.cancel = &cancel})), Stopped);
  EXPECT_EQ(space.children(space.initial()).size(), 4U);
}

TEST(Stepping, ASpaceOutlivesItsModel) {
  const auto make_space = [] {
    Model model;
    const Expr x = model.var("x", 0, 9);
    const std::vector<Value> allowed{2, 7};
    model.post(
        predicate({x}, [allowed](std::span<const Value> v) { return v[0] == allowed[0] || v[0] == allowed[1]; }));
    return StateSpace(model);
  };
  const StateSpace space = make_space();
  EXPECT_EQ(first_values(space, space.initial()), (std::set<Value>{2, 7}));
}

TEST(ConcurrentStepping, ThreadsShareOneSpace) {
  const StateSpace space(parse_model(flags_text(7)));
  const Walk alone = walk_all(space);
  std::vector<Walk> walks(4);
  {
    std::vector<std::jthread> threads;
    threads.reserve(walks.size());
    for (Walk& walk : walks) threads.emplace_back([&] { walk = walk_all(space); });
  }
  for (const Walk& walk : walks) {
    EXPECT_EQ(walk.nodes, alone.nodes);
    EXPECT_EQ(walk.edges, alone.edges);
  }
}

}  // namespace
}  // namespace stcsp::testing

// One plan from Gecode, used as in Lee, Lee and Zhong (2018): a copy of the variables for each time up to a horizon,
// labelled in the order of time, least value first.
#include <cstdio>
#include <exception>
#include <functional>
#include <gecode/int.hh>
#include <gecode/minimodel.hh>
#include <gecode/search.hh>
#include <memory>
#include <string>
#include <vector>

#include "gen/grid.hpp"

namespace {

using Gecode::IntVar;
using Gecode::IntVarArgs;

// Only the existence of a plan is reported, so the space keeps no variable of its own.
class Unrolled : public Gecode::Space {
 public:
  Unrolled() = default;
  Unrolled(Unrolled& other) = default;
  Gecode::Space* copy() override { return new Unrolled(*this); }
};

// Posts a model for a horizon, and returns the variables to label.
using Poster = std::function<IntVarArgs(Unrolled&, int horizon)>;

// The river of stcsp-gen. The right bank follows from the left, so it has no variables.
IntVarArgs post_river(Unrolled& home, int people, int seats, int horizon) {
  const IntVarArgs missionaries(home, horizon + 1, 0, people);
  const IntVarArgs cannibals(home, horizon + 1, 0, people);
  IntVarArgs order;
  rel(home, missionaries[0] == people && cannibals[0] == people);
  rel(home, missionaries[horizon] == 0 && cannibals[horizon] == 0);
  for (int time = 0; time < horizon; ++time) {
    const IntVar& m = missionaries[time];
    const IntVar& c = cannibals[time];
    order << m << c;
    rel(home, m == 0 || c <= m);
    rel(home, m == people || c >= m);
    // The boat changes sides at every step until the goal, after which nobody moves.
    const int direction = time % 2 == 0 ? 1 : -1;
    const IntVar m_aboard(home, 0, seats);
    const IntVar c_aboard(home, 0, seats);
    rel(home, missionaries[time + 1] == m - direction * m_aboard);
    rel(home, cannibals[time + 1] == c - direction * c_aboard);
    rel(home, m_aboard + c_aboard <= seats);
    rel(home, (m + c == 0) == (m_aboard + c_aboard == 0));
  }
  return order;
}

// The moves are a table over cell numbers, which propagates better than the model's constraint for each cell.
Poster grid_poster(const stcsp::gen::Journey& journey) {
  const int side = journey.grid.width();
  const auto number = [side](stcsp::gen::Cell cell) { return cell.x * side + cell.y; };
  const int start = number(journey.start);
  const int end = number(journey.end);
  Gecode::TupleSet moves(2);
  for (int to = 0; to < side * side; ++to) {
    moves.add({to, to});
    for (const stcsp::gen::Cell from : journey.grid.sources({to / side, to % side})) {
      if (number(from) != end) moves.add({number(from), to});
    }
  }
  moves.finalize();
  return [=](Unrolled& home, int horizon) {
    IntVarArgs cells(home, horizon + 1, 0, side * side - 1);
    rel(home, cells[0] == start && cells[horizon] == end);
    for (int time = 0; time < horizon; ++time) extensional(home, IntVarArgs({cells[time], cells[time + 1]}), moves);
    return cells;
  };
}

bool has_plan(const Poster& post, int horizon) {
  Unrolled home;
  branch(home, post(home, horizon), Gecode::INT_VAR_NONE(), Gecode::INT_VAL_MIN());
  Gecode::DFS<Unrolled> engine(&home);
  return std::unique_ptr<Unrolled>(engine.next()) != nullptr;
}

// Null for bad usage.
Poster poster_for(const std::vector<std::string>& words) {
  if (words.size() == 5 && words[2] == "river") {
    return [people = std::stoi(words[3]), seats = std::stoi(words[4])](Unrolled& home, int horizon) {
      return post_river(home, people, seats, horizon);
    };
  }
  if (words.size() != 6 || words[2] != "grid" || std::stoi(words[3]) < 1) return nullptr;
  return grid_poster(stcsp::gen::random_journey(std::stoi(words[3]), std::stod(words[4]), std::stoull(words[5])));
}

int find_plan(const std::vector<std::string>& words) {
  const Poster post = poster_for(words);
  if (!post || (words[0] != "fixed" && words[0] != "growing") || std::stoi(words[1]) < 0) {
    std::fputs("usage: bench-gecode fixed|growing HORIZON (river PEOPLE SEATS | grid SIDE PROBABILITY SEED)\n", stderr);
    return 2;
  }
  const int last = std::stoi(words[1]);
  for (int horizon = words[0] == "fixed" ? last : 0; horizon <= last; ++horizon) {
    if (!has_plan(post, horizon)) continue;
    std::printf("a plan with horizon %d\n", horizon);
    return 0;
  }
  std::puts("no plan");
  return 1;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    return find_plan({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bench-gecode: error: %s\n", error.what());
    return 2;
  }
}

// Three domains of classical planning.
#include <cstdlib>
#include <random>
#include <utility>

#include "task.hpp"

namespace stcsp::gen {
namespace {

// Two different numbers below `count`.
std::pair<int, int> draw_trip(std::mt19937_64& twister, int count) {
  const auto from = static_cast<int>(twister() % static_cast<unsigned>(count));
  return {from, (from + 1 + static_cast<int>(twister() % static_cast<unsigned>(count - 1))) % count};
}

std::string with_arguments(std::string verb, std::initializer_list<int> arguments) {
  for (const int argument : arguments) verb.append(" ").append(std::to_string(argument));
  return verb;
}

}  // namespace

Task blocks_task(int blocks) {
  const int table = blocks;
  const int hand = blocks + 1;
  Task task{
      "One hand moves the bottom block of a tower to its top. Block i is on the block `on<i>`, or on the table (" +
      std::to_string(table) + "), or in the hand (" + std::to_string(hand) + ")."};
  for (int block = 0; block < blocks; ++block) task.add_variable(indexed("on", block), blocks + 2, block + 1);
  for (int block = 0; block < blocks; ++block) task.add_variable(indexed("clear", block), 2, block == 0 ? 1 : 0);
  const int empty = task.add_variable("empty", 2, 1);
  const auto clear = [&](int block) { return blocks + block; };
  for (int block = 0; block < blocks; ++block) {
    for (int below = 0; below <= table; ++below) {
      if (below == block) continue;
      Task::Operator take{with_arguments("take", {block, below}),
                          {{block, below}, {clear(block), 1}, {empty, 1}},
                          {{block, hand}, {clear(block), 0}, {empty, 0}}};
      Task::Operator put{with_arguments("put", {block, below}), take.effects, take.needs};
      if (below != table) {
        take.effects.push_back({clear(below), 1});
        put.needs.push_back({clear(below), 1});
        put.effects.push_back({clear(below), 0});
      }
      task.operators.insert(task.operators.end(), {take, put});
    }
    task.goal.push_back({block, block == blocks - 1 ? 0 : block == blocks - 2 ? table : block + 1});
  }
  return task;
}

Task logistics_task(int cities, int packages, std::uint64_t seed) {
  const int places = 2 * cities;
  Task task{
      "City c has an airport (place 2c), a depot (place 2c + 1) and a truck; one plane links the airports. A package "
      "is at a place, or from " +
      std::to_string(places) + " on in a truck, or last in the plane."};
  // A vehicle's variable is its number, and its value says at which of its stops it is.
  std::vector<std::vector<int>> stops(cities + 1);
  for (int city = 0; city < cities; ++city) {
    task.add_variable(indexed("truck", city), 2, 0);
    stops[city] = {2 * city, 2 * city + 1};
    stops[cities].push_back(2 * city);
  }
  task.add_variable("plane", cities, 0);
  std::mt19937_64 twister(seed);
  for (int package = 0; package < packages; ++package) {
    const auto [from, to] = draw_trip(twister, places);
    task.goal.push_back({task.add_variable(indexed("package", package), places + cities + 1, from), to});
  }
  for (int vehicle = 0; vehicle <= cities; ++vehicle) {
    const int count = task.variables[vehicle].size;
    for (int stop = 0; stop < count; ++stop) {
      const int place = stops[vehicle][stop];
      for (int other = 0; other < count; ++other) {
        if (other == stop) continue;
        task.operators.push_back(
            {with_arguments("go", {vehicle, place, stops[vehicle][other]}), {{vehicle, stop}}, {{vehicle, other}}});
      }
      for (int package = 0; package < packages; ++package) {
        const Task::Fact outside{cities + 1 + package, place};
        const Task::Fact inside{outside.variable, places + vehicle};
        task.operators.push_back(
            {with_arguments("load", {package, vehicle, place}), {{vehicle, stop}, outside}, {inside}});
        task.operators.push_back(
            {with_arguments("unload", {package, vehicle, place}), {{vehicle, stop}, inside}, {outside}});
      }
    }
  }
  return task;
}

Task elevator_task(int floors, int passengers, std::uint64_t seed) {
  constexpr int kCapacity = 3;
  Task task{
      "A lift for " + std::to_string(kCapacity) +
      " serves all passengers. A ride costs 2, and 1 for each floor. A passenger is on a floor, or in the lift (" +
      std::to_string(floors) + ")."};
  const int lift = task.add_variable("lift", floors, 0);
  const int aboard = task.add_variable("aboard", kCapacity + 1, 0);
  for (int from = 0; from < floors; ++from) {
    for (int to = 0; to < floors; ++to) {
      if (to != from)
        task.operators.push_back(
            {with_arguments("ride", {from, to}), {{lift, from}}, {{lift, to}}, 2 + std::abs(to - from)});
    }
  }
  std::mt19937_64 twister(seed);
  for (int passenger = 0; passenger < passengers; ++passenger) {
    const auto [from, to] = draw_trip(twister, floors);
    const int place = task.add_variable(indexed("passenger", passenger), floors + 1, from);
    task.goal.push_back({place, to});
    for (int floor = 0; floor < floors; ++floor) {
      for (int others = 0; others < kCapacity; ++others) {
        const Task::Fact here{lift, floor};
        const Task::Fact outside{place, floor};
        const Task::Fact inside{place, floors};
        const Task::Fact fewer{aboard, others};
        const Task::Fact more{aboard, others + 1};
        task.operators.push_back(
            {with_arguments("board", {passenger, floor, others}), {here, outside, fewer}, {inside, more}, 0});
        task.operators.push_back(
            {with_arguments("leave", {passenger, floor, others}), {here, inside, more}, {outside, fewer}, 0});
      }
    }
  }
  return task;
}

}  // namespace stcsp::gen

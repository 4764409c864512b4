// Both automata run in step. With no dead ends, a solution of one is missing from the other in just two ways: the
// other cannot read some letter of it, or the two stay in a cycle that only the one accepts.
#include <algorithm>
#include <array>
#include <set>
#include <string_view>
#include <utility>

#include "automaton/graph.hpp"
#include "automaton/names.hpp"
#include "automaton/queries/natural.hpp"
#include "automaton/queries/product.hpp"
#include "stcsp/queries.hpp"

namespace stcsp {
namespace detail {
namespace {

using LetterBetween = std::function<Letter(StateId, StateId)>;

Letter least_shared_letter(Box left, Box right) {
  Letter letter(left.size());
  for (std::size_t at = 0; at < letter.size(); ++at) letter[at] = std::max(left[at].min, right[at].min);
  return letter;
}

// Completes a letter over the variables of the first automaton.
Letter with_others(Letter letter, const Side& side, std::size_t edge) {
  for (const std::size_t variable : side.others) letter.push_back(side.automaton.range(edge, variable).min);
  return letter;
}

void append_letters(std::span<const StateId> path, const LetterBetween& letter_between, std::vector<Letter>& letters) {
  for (std::size_t at = 1; at < path.size(); ++at) letters.push_back(letter_between(path[at - 1], path[at]));
}

// A graph without the edges that leave some states, which so lie on no cycle. One more state leads to all.
class GraphAvoiding {
 public:
  GraphAvoiding(const StateGraph& graph, const std::function<bool(StateId)>& avoided, Budget& budget)
      : first_edge_(graph.size() + 2, budget), targets_(graph.targets.size() + graph.size(), budget) {
    Ticker ticker(budget);
    std::uint64_t edges = 0;
    for (StateId state = 0; state < graph.size(); ++state, ticker.tick()) {
      if (!avoided(state)) {
        for (const StateId target : graph.successors(state)) targets_[edges++] = target;
      }
      first_edge_[state + 1] = edges;
    }
    for (StateId state = 0; state < graph.size(); ++state) targets_[edges++] = state;
    first_edge_[graph.size() + 1] = edges;
  }

  [[nodiscard]] StateGraph graph() const {
    return {first_edge_, targets_, static_cast<StateId>(first_edge_.size() - 2)};
  }

 private:
  Buffer<std::uint64_t> first_edge_;
  Buffer<StateId> targets_;
};

// Extends `trace` by a shortest way to a wanted state on a cycle of `cycles`, and a shortest turn from there.
bool append_lasso(const StateGraph& graph, const StateGraph& cycles, const std::function<bool(StateId)>& wanted,
                  const LetterBetween& letter_between, Trace& trace, Budget& budget) {
  Buffer<bool> on_wanted_cycle(graph.size(), budget);
  for_each_component(cycles, budget, [&](std::span<const StateId> members, bool cyclic) {
    if (!cyclic) return;
    for (const StateId member : members) on_wanted_cycle[member] = wanted(member);
  });
  const std::vector<StateId> stem = shortest_path(
      graph, {&graph.initial, 1}, [&](StateId state) { return on_wanted_cycle[state]; }, budget);
  if (stem.empty()) return false;
  std::vector<StateId> loop = shortest_path(
      cycles, cycles.successors(stem.back()), [&](StateId state) { return state == stem.back(); }, budget);
  loop.insert(loop.begin(), stem.back());
  append_letters(stem, letter_between, trace.stem);
  append_letters(loop, letter_between, trace.loop);
  return true;
}

// Extends `trace`, which has led to `from`, to a solution.
void append_solution(const Side& side, StateId from, Trace& trace, Budget& budget) {
  const AutomatonData& automaton = side.automaton;
  const auto letter_between = [&](StateId source, StateId target) {
    std::size_t edge = automaton.first_edge[source];
    while (automaton.targets[edge] != target) ++edge;
    Letter letter;
    for (const std::size_t variable : side.variables) letter.push_back(automaton.range(edge, variable).min);
    return with_others(std::move(letter), side, edge);
  };
  const StateGraph graph{automaton.first_edge, automaton.targets, from};
  append_lasso(
      graph, graph, [&](StateId state) { return automaton.accepting[state] != 0; }, letter_between, trace, budget);
}

// The least letter of `box` that is in none of the disjoint `covers`. Halving by volume never lists the letters.
Letter uncovered_letter(Box box, const std::vector<Box>& covers, Budget& budget) {
  std::vector<Range> rest(box.begin(), box.end());
  const auto has_gap = [&] {
    Natural covered = 0;
    for (const Box cover : covers) {
      budget.poll();
      covered += shared_volume(rest, cover);
    }
    return covered != volume(rest);
  };
  for (Range& range : rest) {
    while (range.min != range.max) {
      const Range whole = range;
      range.max = whole.min + static_cast<Value>(spread(whole) / 2);
      if (!has_gap()) range = {range.max + 1, whole.max};
    }
  }
  return least_shared_letter(rest, rest);
}

std::optional<Difference> any_solution(const Sides& sides, Budget& budget) {
  for (const Side& side : sides) {
    if (!side.sought || side.automaton.state_count() == 0) continue;
    Difference difference{&side == sides.data()};
    append_solution(side, side.automaton.initial, difference.trace, budget);
    return difference;
  }
  return std::nullopt;
}

class Comparison {
 public:
  Comparison(const Sides& sides, Budget& budget)
      : sides_(sides), budget_(budget), product_(sides, budget), edges_(sides, budget) {}

  std::optional<Difference> find_difference() {
    if (const std::optional<StateId> pair = product_.explore()) return leave_at(*pair);
    if (std::optional<Difference> difference = cycle_accepted_by(0)) return difference;
    return cycle_accepted_by(1);
  }

 private:
  [[nodiscard]] bool accepts(StatePair pair, std::size_t side) const {
    return sides_[side].automaton.accepting[pair[side]] != 0;
  }

  std::optional<Difference> cycle_accepted_by(std::size_t side) {
    const std::span<const StatePair> pairs = product_.pairs();
    const auto accepts_alone = [&](StatePair pair) { return accepts(pair, side) && !accepts(pair, 1 - side); };
    if (!sides_[side].sought || std::ranges::none_of(pairs, accepts_alone)) return std::nullopt;
    const StateGraph graph = product_.graph();
    // In a weak automaton, a cycle through one state that does not accept has no other that does.
    std::optional<GraphAvoiding> rejected;
    if (sides_[1 - side].automaton.recurring) {
      rejected.emplace(
          graph, [&](StateId pair) { return accepts(pairs[pair], 1 - side); }, budget_);
    }
    const auto wanted = [&](StateId pair) { return accepts_alone(pairs[pair]); };
    Difference difference{side == 0};
    if (!append_lasso(graph, rejected ? rejected->graph() : graph, wanted, letters(), difference.trace, budget_)) {
      return std::nullopt;
    }
    return difference;
  }

  // The pair has a lone letter.
  Difference leave_at(StateId pair) {
    edges_.load(product_.pairs()[pair]);
    const BoxId lone = edges_.edge_with_lone_letter().value_or(0);
    std::vector<Box> covers;
    for (const auto& [left, right] : edges_.meetings()) {
      if (left == lone || right == lone) covers.push_back(edges_.label(left == lone ? right : left));
    }
    const std::size_t side = edges_.side_of(lone);
    Letter letter =
        with_others(uncovered_letter(edges_.label(lone), covers, budget_), sides_[side], edges_.edge_of(lone));
    const StateId after = edges_.target(lone);
    const std::vector<StateId> path = shortest_path(
        product_.graph(), std::array{StateId{0}}, [&](StateId reached) { return reached == pair; }, budget_);
    Difference difference{side == 0};
    append_letters(path, letters(), difference.trace.stem);
    difference.trace.stem.push_back(std::move(letter));
    append_solution(sides_[side], after, difference.trace, budget_);
    return difference;
  }

  // The product keeps no labels, so the few that a trace needs are found again.
  LetterBetween letters() {
    return [this](StateId from, StateId to) {
      budget_.poll();
      edges_.load(product_.pairs()[from]);
      const std::span<const StateId> targets = product_.graph().successors(from);
      const auto [left, right] = edges_.meetings()[std::ranges::find(targets, to) - targets.begin()];
      return with_others(least_shared_letter(edges_.label(left), edges_.label(right)), sides_[1],
                         edges_.edge_of(right));
    };
  }

  const Sides& sides_;
  Budget& budget_;
  Product product_;
  PairEdges edges_;
};

// For inclusion the second automaton may have more variables than the first.
Side second_side(const Automaton& first, const Automaton& second, bool both_ways, Matching matching) {
  std::set<std::string_view> names;
  for (const Variable& variable : first.variables()) names.insert(variable.name);
  const bool has_more = !both_ways && second.variables().size() > first.variables().size();
  Side side{second.data(), {}, true};
  std::vector<Variable> shared;
  std::vector<std::size_t> places;
  for (std::size_t place = 0; place < second.variables().size(); ++place) {
    const Variable& variable = second.variables()[place];
    const bool paired = matching == Matching::ByName ? names.contains(variable.name) : place < first.variables().size();
    (has_more && !paired ? side.others : places).push_back(place);
    if (!has_more || paired) shared.push_back(variable);
  }
  for (const std::size_t partner : match_variables(first.variables(), shared, matching))
    side.variables.push_back(places[partner]);
  return side;
}

std::optional<Difference> compare_solutions(const Automaton& first, const Automaton& second, bool both_ways,
                                            Matching matching, const Limits& limits) {
  Side left{first.data(), all_variables(first.data()), both_ways};
  Side right = second_side(first, second, both_ways, matching);
  Budget budget(limits);
  budget.begin_phase("compare");
  const Sides sides{std::move(left), std::move(right)};
  if (first.state_count() == 0 || second.state_count() == 0) return any_solution(sides, budget);
  return Comparison(sides, budget).find_difference();
}

}  // namespace
}  // namespace detail

std::optional<Difference> find_difference(const Automaton& first, const Automaton& second, Matching matching,
                                          const Limits& limits) {
  return detail::compare_solutions(first, second, true, matching, limits);
}

std::optional<Trace> find_missing(const Automaton& first, const Automaton& second, Matching matching,
                                  const Limits& limits) {
  std::optional<Difference> difference = detail::compare_solutions(first, second, false, matching, limits);
  return difference ? std::optional(std::move(difference->trace)) : std::nullopt;
}

}  // namespace stcsp

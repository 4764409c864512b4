// Both automata run in step. With no dead ends, a solution of one is missing from the other in just two ways: the
// other cannot read some letter of it, or the two stay in a cycle that only the one accepts.
#include <algorithm>
#include <array>
#include <utility>

#include "automaton/graph.hpp"
#include "automaton/list_table.hpp"
#include "automaton/names.hpp"
#include "automaton/overlaps.hpp"
#include "automaton/queries/natural.hpp"
#include "stcsp/queries.hpp"

namespace stcsp {
namespace detail {
namespace {

using LetterBetween = std::function<Letter(StateId, StateId)>;

// One of the two automata.
struct Side {
  const AutomatonData& automaton;
  std::vector<std::size_t> variables;  // in the order of the first automaton
  bool sought = false;                 // whether a solution of this one alone is an answer
};

Letter least_shared_letter(Box left, Box right) {
  Letter letter(left.size());
  for (std::size_t at = 0; at < letter.size(); ++at) letter[at] = std::max(left[at].min, right[at].min);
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
    return letter;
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

class Product {
 public:
  Product(std::array<Side, 2> sides, Budget& budget)
      : sides_(std::move(sides)), budget_(budget), pairs_(budget), overlaps_(budget) {}

  std::optional<Difference> find_difference() {
    if (sides_[0].automaton.state_count() == 0 || sides_[1].automaton.state_count() == 0) return any_solution();
    pairs_.number(std::array{sides_[0].automaton.initial, sides_[1].automaton.initial});
    for (StateId pair = 0; pair < pairs_.size(); ++pair) {
      budget_.count_nodes(pairs_.size() - budget_.nodes(), 1);
      meet(pair);
      if (const std::optional<BoxId> lone = edge_with_lone_letter()) return leave_by(pair, *lone);
      reserve_more(targets_, meetings_.size(), budget_);
      for (const auto& [left, right] : meetings_) {
        targets_.push_back(pairs_.number(std::array{target(left), target(right)}));
      }
      reserve_more(first_edge_, 1, budget_);
      first_edge_.push_back(targets_.size());
    }
    for (const std::size_t side : {0, 1}) {
      if (!sides_[side].sought) continue;
      // In a weak automaton, a cycle through one state that does not accept has no other that does.
      std::optional<GraphAvoiding> rejected;
      if (sides_[1 - side].automaton.recurring) {
        rejected.emplace(
            graph(), [&](StateId pair) { return accepts(pair, 1 - side); }, budget_);
      }
      const auto accepts_alone = [&](StateId pair) { return accepts(pair, side) && !accepts(pair, 1 - side); };
      Difference difference{side == 0};
      if (append_lasso(graph(), rejected ? rejected->graph() : graph(), accepts_alone, letters(), difference.trace,
                       budget_)) {
        return difference;
      }
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] StateGraph graph() const { return {first_edge_, targets_, 0}; }
  [[nodiscard]] bool accepts(StateId pair, std::size_t side) const {
    return sides_[side].automaton.accepting[pairs_[pair][side]] != 0;
  }
  [[nodiscard]] std::size_t side_of(BoxId box) const { return box < second_begin_ ? 0 : 1; }
  [[nodiscard]] StateId target(BoxId box) const {
    const AutomatonData& automaton = sides_[side_of(box)].automaton;
    const std::size_t first = automaton.first_edge[pairs_[met_][side_of(box)]];
    return automaton.targets[first + box - side_of(box) * second_begin_];
  }

  std::optional<Difference> any_solution() {
    for (const Side& side : sides_) {
      if (!side.sought || side.automaton.state_count() == 0) continue;
      Difference difference{&side == sides_.data()};
      append_solution(side, side.automaton.initial, difference.trace, budget_);
      return difference;
    }
    return std::nullopt;
  }

  void meet(StateId pair) {
    budget_.poll();
    met_ = pair;
    boxes_.reset(sides_[0].variables.size());
    boxes_.add_labels_of(sides_[0].automaton, pairs_[pair][0], sides_[0].variables);
    second_begin_ = boxes_.size();
    boxes_.add_labels_of(sides_[1].automaton, pairs_[pair][1], sides_[1].variables);
    meetings_.clear();
    overlaps_.find(boxes_, [this](BoxId left, BoxId right) {
      reserve_more(meetings_, 1, budget_);
      meetings_.emplace_back(left, right);
      return true;
    });
  }

  // An edge of the pair last met that reads a letter which the other side cannot.
  std::optional<BoxId> edge_with_lone_letter() {
    Ticker ticker(budget_);
    covered_.assign(boxes_.size(), 0);
    for (const auto& [left, right] : meetings_) {
      ticker.tick();
      const Natural shared = shared_volume(boxes_[left], boxes_[right]);
      covered_[left] += shared;
      covered_[right] += shared;
    }
    for (BoxId box = 0; box < boxes_.size(); ++box) {
      if (sides_[side_of(box)].sought && covered_[box] != volume(boxes_[box])) return box;
    }
    return std::nullopt;
  }

  Difference leave_by(StateId pair, BoxId lone) {
    std::vector<Box> covers;
    for (const auto& [left, right] : meetings_) {
      if (left == lone || right == lone) covers.emplace_back(boxes_[left == lone ? right : left]);
    }
    Letter letter = uncovered_letter(boxes_[lone], covers, budget_);
    const std::size_t side = side_of(lone);
    const StateId after = target(lone);
    first_edge_.resize(pairs_.size() + 1, targets_.size());
    const std::vector<StateId> path = shortest_path(
        graph(), std::array{StateId{0}}, [&](StateId reached) { return reached == pair; }, budget_);
    Difference difference{side == 0};
    append_letters(path, letters(), difference.trace.stem);
    difference.trace.stem.push_back(std::move(letter));
    append_solution(sides_[side], after, difference.trace, budget_);
    return difference;
  }

  // The product keeps no labels, so the few that a trace needs are found again.
  LetterBetween letters() {
    return [this](StateId from, StateId to) {
      meet(from);
      const std::span<const StateId> targets = graph().successors(from);
      const auto [left, right] = meetings_[std::ranges::find(targets, to) - targets.begin()];
      return least_shared_letter(boxes_[left], boxes_[right]);
    };
  }

  std::array<Side, 2> sides_;
  Budget& budget_;
  ListTable<StateId> pairs_;
  std::vector<std::uint64_t> first_edge_{0};
  std::vector<StateId> targets_;

  // Of the pair last met: the labels of both states, and those that overlap.
  StateId met_ = 0;
  Boxes boxes_;
  std::size_t second_begin_ = 0;
  OverlapFinder overlaps_;
  std::vector<std::pair<BoxId, BoxId>> meetings_;
  std::vector<Natural> covered_;
};

std::optional<Difference> compare_solutions(const Automaton& first, const Automaton& second, bool both_ways,
                                            Matching matching, const Limits& limits) {
  Side left{first.data(), all_variables(first.data()), both_ways};
  Side right{second.data(), match_variables(first.variables(), second.variables(), matching), true};
  Budget budget(limits);
  budget.begin_phase("compare");
  return Product({std::move(left), std::move(right)}, budget).find_difference();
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

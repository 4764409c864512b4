#include "questions/game/explicit/strategy.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "automaton/box_cutter.hpp"
#include "automaton/queries/natural.hpp"
#include "normalise/terms/terms.hpp"
#include "support/assert.hpp"
#include "support/expand_in_order.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kPositionsPerTask = 16;

// How good a move is, the least being the best. Only the preference of a controller sets the first two.
struct Merit {
  std::uint64_t excess = 0;  // the rank, if that is not good enough
  Value cost = kAnyValue.min;
  std::uint64_t rank = 0;

  friend auto operator<=>(const Merit&, const Merit&) = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

// Picks a player's moves, as edges to states of the game.
class MovePicker {
 public:
  MovePicker(const GameGraph& graph, const Roles& roles, const Game& game, const Player& player,
             const LabelLayout& layout, Budget& budget)
      : graph_(graph),
        player_(player),
        own_(player.is_controller() ? roles.outputs : roles.inputs),
        others_(player.is_controller() ? roles.inputs : roles.outputs),
        moves_first_(player.is_controller() == game.simultaneous),
        permissive_(game.permissive && player.is_controller()),
        layout_(layout),
        budget_(budget),
        other_moves_(volume(declared_box(graph.variables, others_))),
        cutter_(budget),
        label_(graph.variables.size()) {}

  EdgeList pick(Position position) {
    budget_.poll();
    if (player_.is_controller()) {
      graph_.load_targets(position.state, targets_);
      graph_.load_labels(position.state, own_, own_labels_);
      graph_.load_labels(position.state, others_, other_labels_);
    } else {
      load_every_letter(position.state);
    }
    budget_.spend(kWorkToCutABox * targets_.size());
    judge_edges(position);
    moves_first_ ? commit_ahead() : permissive_ ? allow_each_answer() : answer_each_move();
    return std::exchange(picked_, {});
  }

 private:
  // The opponent aims at the letters that no edge reads, so those become edges to kNoState.
  void load_every_letter(StateId state) {
    std::vector<std::size_t> places = own_;
    places.insert(places.end(), others_.begin(), others_.end());
    std::vector<StateId> targets;
    Boxes labels;
    labels.reset(places.size());
    if (state != kNoState) {
      graph_.load_targets(state, targets);
      graph_.load_labels(state, places, labels);
    }
    targets.push_back(kNoState);
    std::ranges::copy(declared_box(graph_.variables, places), labels.add().begin());
    cutter_.cut(labels, [](std::span<const BoxId> edges) { return std::ranges::min(edges); });
    targets_.clear();
    own_labels_.reset(own_.size());
    other_labels_.reset(others_.size());
    for (std::size_t piece = 0; piece < cutter_.tags().size(); ++piece) {
      targets_.push_back(targets[cutter_.tags()[piece]]);
      std::ranges::copy(cutter_.pieces()[piece].first(own_.size()), own_labels_.add().begin());
      std::ranges::copy(cutter_.pieces()[piece].last(others_.size()), other_labels_.add().begin());
    }
  }

  void judge_edges(Position position) {
    merits_.clear();
    for (const StateId target : targets_) merits_.push_back({.rank = player_.rank(target, position.aim)});
    // A saved shield has lost its costs, but its edges are in their order.
    for (std::size_t edge = 0; permissive_ && edge < merits_.size(); ++edge)
      merits_[edge].cost = static_cast<Value>(edge);
    if (!graph_.priced) return;
    graph_.load_costs(position.state, costs_);
    for (std::size_t edge = 0; edge < merits_.size(); ++edge) {
      Merit& merit = merits_[edge];
      merit = {merit.rank > player_.good_enough(position) ? merit.rank : 0, costs_[edge], merit.rank};
    }
  }

  [[nodiscard]] auto by_merit() const {
    return [this](BoxId edge) { return std::pair(merits_[edge], edge); };
  }

  void answer_each_move() {
    cutter_.cut(other_labels_, [&](std::span<const BoxId> edges) { return std::ranges::min(edges, {}, by_merit()); });
    const bool skips = skips_broken_assumptions(cutter_.tags());
    for (std::size_t piece = 0; piece < cutter_.tags().size(); ++piece) {
      const BoxId edge = cutter_.tags()[piece];
      add_move(own_labels_[edge], cutter_.pieces()[piece], edge, skips);
    }
  }

  void allow_each_answer() {
    std::vector<BoxId> winning;
    for (BoxId edge = 0; edge < merits_.size(); ++edge) {
      if (merits_[edge].rank != Player::kLosing) winning.push_back(edge);
    }
    std::ranges::stable_sort(winning, {}, [&](BoxId edge) { return merits_[edge].cost; });
    const bool skips = skips_broken_assumptions(winning);
    for (const BoxId edge : winning) add_move(own_labels_[edge], other_labels_[edge], edge, skips);
  }

  // A choice of the player's values is as good as the worst that the other player can make of it.
  void commit_ahead() {
    std::vector<Merit> worst;
    cutter_.cut(own_labels_, [&](std::span<const BoxId> edges) {
      if (!graph_.partial && disjoint_volume(other_labels_, edges) != other_moves_) return kNoState;
      Merit bound;
      for (const BoxId edge : edges) {
        const Merit& merit = merits_[edge];
        bound = {std::max(bound.excess, merit.excess), std::max(bound.cost, merit.cost),
                 std::max(bound.rank, merit.rank)};
      }
      if (bound.rank == Player::kLosing) return kNoState;
      if (worst.empty() || worst.back() != bound) worst.push_back(bound);
      return static_cast<StateId>(worst.size() - 1);
    });
    std::vector<std::size_t> pieces(cutter_.tags().size());
    STCSP_ASSERT(!pieces.empty());
    std::iota(pieces.begin(), pieces.end(), 0);
    std::ranges::stable_sort(pieces, {}, [&](std::size_t piece) { return worst[cutter_.tags()[piece]]; });
    if (!permissive_) pieces.resize(1);
    for (const std::size_t piece : pieces) commit_to(cutter_.pieces()[piece]);
  }

  void commit_to(Box values) {
    budget_.poll();
    std::vector<Range> chosen;
    for (const Range range : values) chosen.push_back(permissive_ ? range : Range{range.min, range.min});
    std::vector<BoxId> open;
    for (BoxId edge = 0; edge < own_labels_.size(); ++edge) {
      if (boxes_meet(own_labels_[edge], chosen)) open.push_back(edge);
    }
    const bool skips = skips_broken_assumptions(open);
    std::vector<Range> own(chosen.size());
    for (const BoxId edge : open) {
      std::ranges::transform(own_labels_[edge], chosen, own.begin(), overlap);
      add_move(own, other_labels_[edge], edge, skips);
    }
  }

  // A state must keep an edge, as an automaton has no dead end.
  [[nodiscard]] bool skips_broken_assumptions(std::span<const BoxId> edges) const {
    return player_.is_controller() &&
           std::ranges::any_of(edges, [&](BoxId edge) { return targets_[edge] != graph_.inputs_broke; });
  }

  // Unless it is permissive, the player takes the least values of `own`.
  void add_move(Box own, Box others, BoxId edge, bool skips) {
    STCSP_ASSERT(merits_[edge].rank != Player::kLosing);
    if (skips && targets_[edge] == graph_.inputs_broke) return;
    for (std::size_t at = 0; at < own.size(); ++at)
      label_[own_[at]] = {own[at].min, permissive_ ? own[at].max : own[at].min};
    for (std::size_t at = 0; at < others.size(); ++at) label_[others_[at]] = others[at];
    make_room(picked_.targets, 1, &budget_);
    make_room(picked_.labels, layout_.words, &budget_);
    picked_.targets.push_back(targets_[edge]);
    picked_.labels.resize(picked_.labels.size() + layout_.words);
    layout_.write(picked_.labels.data() + (picked_.labels.size() - layout_.words), label_);
  }

  const GameGraph& graph_;
  const Player& player_;
  const std::vector<std::size_t>& own_;
  const std::vector<std::size_t>& others_;
  bool moves_first_;
  bool permissive_;
  const LabelLayout& layout_;
  Budget& budget_;
  Natural other_moves_;
  BoxCutter cutter_;
  std::vector<Range> label_;

  // Of the position in hand.
  std::vector<StateId> targets_;
  std::vector<Value> costs_;
  std::vector<Merit> merits_;
  Boxes own_labels_;
  Boxes other_labels_;
  EdgeList picked_;
};

}  // namespace

std::uint64_t Player::rank(StateId state, std::size_t aim) const {
  if (state == kNoState) return 0;
  const std::uint64_t lost = ranks_.lost[state];
  if ((lost == 0) != controller_) return kLosing;
  if (controller_) return ranks_.to_guarantee[aim][state];
  return lost << 32 | (conditions_.empty() ? 0 : ranks_.to_assumption[aim][state]);
}

std::uint64_t Player::good_enough(Position from) const {
  return conditions_[from.aim][from.state] != 0 ? kLosing - 1 : rank(from.state, from.aim) - 1;
}

Position Player::arrive(StateId state, std::size_t aim) const {
  for (std::size_t met = 0; state != kNoState && met < conditions_.size(); ++met) {
    const std::size_t next = (aim + met) % conditions_.size();
    if (conditions_[next][state] == 0) return {state, next};
  }
  return {state, 0};
}

Strategy build_strategy(const GameGraph& graph, const Roles& roles, const Game& game, const Player& player,
                        Budget& budget) {
  AutomatonCollector builder(graph.variables, budget);
  std::vector<Position> positions;
  Buffer<StateId> numbers(graph.size * player.aims() + 1, budget);  // plus 1, and the last is for kNoState
  const auto number = [&](Position position) {
    StateId& known = numbers[std::min<std::size_t>(position.state, graph.size) * player.aims() + position.aim];
    if (known == 0) {
      make_room(positions, 1, &budget);
      known = next_state_id(positions.size()) + 1;
      positions.push_back(position);
    }
    return known - 1;
  };
  number(player.arrive(graph.initial, 0));
  Ticker ticker(budget);
  const auto expand = [&](std::size_t begin, std::size_t end) {
    MovePicker picker(graph, roles, game, player, builder.layout(), budget);
    std::vector<EdgeList> moves;
    for (std::size_t at = begin; at < end; ++at) moves.push_back(picker.pick(positions[at]));
    return moves;
  };
  const auto add = [&](std::vector<EdgeList>& moves) {
    for (EdgeList& edges : moves) {
      const std::size_t aim = positions[builder.state_count()].aim;
      for (StateId& target : edges.targets) {
        ticker.tick();
        target = number(player.arrive(target, aim));
      }
      builder.add_edges(edges);
      builder.end_state(true);
    }
    return true;
  };
  expand_in_order(
      kPositionsPerTask, 8 * kPositionsPerTask, budget, [&] { return positions.size(); }, expand, add);
  return {std::move(builder).finish(0), std::move(positions)};
}

}  // namespace stcsp::detail

#include "automaton/queries/product.hpp"

#include <algorithm>

#include "support/expand_in_order.hpp"

namespace stcsp::detail {
namespace {

// Fewer edges are compared sooner than another thread could begin.
constexpr std::size_t kFewestEdgesInARun = 128;
constexpr std::size_t kMostEdgesInARun = 2048;

}  // namespace

void PairEdges::load(StatePair pair) {
  pair_ = pair;
  boxes_.reset(sides_[0].variables.size());
  boxes_.add_labels_of(sides_[0].automaton, pair[0], sides_[0].variables);
  second_begin_ = boxes_.size();
  boxes_.add_labels_of(sides_[1].automaton, pair[1], sides_[1].variables);
  meetings_.clear();
  const auto meet = [this](BoxId left, BoxId right) {
    push_within(meetings_, {left, right}, budget_);
    return true;
  };
  // The edges of one state are disjoint, so if both have the same labels each meets only its like.
  const auto count = static_cast<BoxId>(second_begin_);
  same_labels_ = boxes_.size() == 2 * second_begin_;
  for (BoxId edge = 0; same_labels_ && edge < count; ++edge) {
    same_labels_ = std::ranges::equal(label(edge), label(count + edge));
  }
  if (same_labels_) {
    for (BoxId edge = 0; edge < count; ++edge) meet(edge, count + edge);
  } else if (sides_[1].others.empty()) {
    overlaps_.find(boxes_, meet);
  } else {
    // Without their other variables the second state's edges overlap one another, perhaps all of them.
    Ticker ticker(budget_);
    for (BoxId right = count; right < boxes_.size(); ++right) {
      for (BoxId left = 0; left < count; ++left, ticker.tick()) {
        if (boxes_meet(label(left), label(right))) meet(left, right);
      }
    }
  }
}

std::optional<BoxId> PairEdges::edge_with_lone_letter() {
  if (same_labels_) return std::nullopt;
  Ticker ticker(budget_);
  covered_.assign(boxes_.size(), 0);
  for (const auto& [left, right] : meetings_) {
    ticker.tick();
    const Natural shared = shared_volume(boxes_[left], boxes_[right]);
    covered_[left] += shared;
    covered_[right] += shared;
  }
  for (BoxId edge = 0; edge < boxes_.size(); ++edge) {
    if (sides_[side_of(edge)].sought && covered_[edge] != volume(boxes_[edge])) return edge;
  }
  return std::nullopt;
}

std::size_t PairEdges::edge_of(BoxId edge) const {
  const std::size_t side = side_of(edge);
  return sides_[side].automaton.first_edge[pair_[side]] + edge - side * second_begin_;
}

Product::Product(const Sides& sides, Budget& budget)
    : sides_(sides),
      budget_(budget),
      first_partners_(sides[0].automaton.state_count(), budget),
      other_pairs_(budget),
      edges_(worker_count()) {
  number({sides[0].automaton.initial, sides[1].automaton.initial});
}

StateId Product::number(StatePair pair) {
  const StateId fresh = next_state_id(pairs_.size());
  FirstPartner& first = first_partners_[pair[0]];
  if (first.pair == 0) {
    first = {pair[1], fresh + 1};
  } else if (first.state == pair[1]) {
    return first.pair - 1;
  } else if (const StateId other = other_pairs_.number(pair); other < other_numbers_.size()) {
    return other_numbers_[other];
  } else {
    push_within(other_numbers_, fresh, budget_);
  }
  push_within(pairs_, pair, budget_);
  return fresh;
}

Product::Run Product::expand(std::size_t begin, std::size_t end) {
  Run run;
  std::unique_ptr<PairEdges>& edges = edges_[worker_index()];
  if (!edges) edges = std::make_unique<PairEdges>(sides_, budget_);
  for (std::size_t pair = begin; pair < end; ++pair) {
    budget_.poll();
    edges->load(pairs_[pair]);
    run.ends_at_lone_letter = edges->edge_with_lone_letter().has_value();
    if (run.ends_at_lone_letter) break;
    make_room(run.targets, edges->meetings().size(), &budget_);
    for (const auto& [left, right] : edges->meetings()) {
      const StatePair target{edges->target(left), edges->target(right)};
      const FirstPartner first = first_partners_[target[0]];
      if (first.pair == 0 || first.state != target[1]) run.unknown.emplace_back(run.targets.size(), target);
      run.targets.push_back(first.pair - 1);
    }
    run.ends.push_back(run.targets.size());
  }
  return run;
}

void Product::append(Run& run) {
  Ticker ticker(budget_);
  for (const auto& [place, pair] : run.unknown) {
    ticker.tick();
    run.targets[place] = number(pair);
  }
  make_room(first_edge_, run.ends.size(), &budget_);
  for (const std::size_t end : run.ends) first_edge_.push_back(targets_.size() + end);
  append_within(targets_, run.targets, budget_);
  budget_.count_nodes(pairs_.size() - budget_.nodes(), run.ends.size());
}

std::optional<StateId> Product::explore() {
  const auto degree_of = [](const Side& side) { return side.automaton.edge_count() / side.automaton.state_count(); };
  const std::size_t degree = 1 + degree_of(sides_[0]) + degree_of(sides_[1]);
  expand_in_order(
      1 + kFewestEdgesInARun / degree, 1 + kMostEdgesInARun / degree, budget_, [&] { return pairs_.size(); },
      [&](std::size_t begin, std::size_t end) { return expand(begin, end); },
      [&](Run& run) {
        append(run);
        return !run.ends_at_lone_letter;
      });
  const auto pair = static_cast<StateId>(first_edge_.size() - 1);
  first_edge_.resize(pairs_.size() + 1, targets_.size());
  return pair < pairs_.size() ? std::optional(pair) : std::nullopt;
}

}  // namespace stcsp::detail

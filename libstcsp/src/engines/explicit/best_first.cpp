// Paths are ordered by their cost and then by their length. A path is whole once its goals are met and the costs of all
// times before that have been seen; the first whole path in that order from which a run goes on for ever is the answer.
//
// The step is fastest on many nodes at once, so each round expands not only the best open path but several of the next
// best. One of those may later be improved, and is then expanded again; rounds shrink while that happens often. A whole
// path counts only when it is the best.
#include "engines/explicit/best_first.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <limits>
#include <map>
#include <utility>
#include <vector>

#include "engines/explicit/lasso.hpp"
#include "stcsp/error.hpp"
#include "support/assert.hpp"
#include "support/parallel.hpp"
#include "support/reserve_more.hpp"

namespace stcsp::detail {
namespace {

class BestFirstSearch {
 public:
  BestFirstSearch(const Step& step, std::uint64_t cost_lag, NodeSet& nodes, Statistics& statistics, Budget& budget)
      : step_(step),
        goal_lag_(step.goal_lag.value_or(0)),
        late_costs_(cost_lag - goal_lag_),
        nodes_(nodes),
        statistics_(statistics),
        budget_(budget),
        expander_(step, budget),
        lassos_(step, nodes, statistics, budget) {
    STCSP_ASSERT(step.goal_lag && cost_lag >= goal_lag_);
  }

  std::optional<CheapestRun> run() {
    NodeId root = 0;
    std::uint32_t place = 0;
    nodes_.find_or_add(worker_index(), step_.initial_key.data(), 1, &root, &place);
    const Place start = place_of(root, kGoalOwed, step_.initial_key.data());
    ends_[start].rank = {0, 0, start};
    open_.push_back(ends_[start].rank);
    while (!open_.empty()) {
      budget_.poll();
      const Rank best = open_.front();
      if (!is_whole(best)) {
        expand_some();
        continue;
      }
      pop();
      if (best != ends_[best.place].rank) continue;
      if (std::optional<Trace> rest = lassos_.from(ends_[best.place].node, key_of(best.place))) {
        return run_through(best, std::move(*rest));
      }
    }
    return std::nullopt;
  }

 private:
  using Place = std::uint32_t;  // in `ends_`, and so in the order of discovery
  static constexpr Place kNowhere = std::numeric_limits<Place>::max();
  static constexpr std::uint32_t kGoalOwed = std::numeric_limits<std::uint32_t>::max();
  static constexpr std::uint64_t kTooCostly = std::uint64_t{1} << 63;
  static constexpr std::size_t kMostInRound = 256;
  static constexpr std::uint64_t kExpansionsPerRepeat = 16;

  struct Rank {
    std::uint64_t cost = std::numeric_limits<std::uint64_t>::max();
    std::uint32_t length = 0;
    Place place = kNowhere;

    // NOLINTNEXTLINE(modernize-use-nullptr): the 0 is in the code that the compiler writes
    friend auto operator<=>(const Rank&, const Rank&) = default;
  };

  // The best path so far that ends in a node, with a number of costs still to be seen.
  struct PathEnd {
    Rank rank;
    NodeId node = 0;
    std::uint32_t costs_left = kGoalOwed;
    Place parent = kNowhere;
    bool expanded = false;  // with this rank
  };

  [[nodiscard]] bool is_whole(const Rank& rank) const { return ends_[rank.place].costs_left == 0; }
  [[nodiscard]] const std::uint64_t* key_of(Place place) const { return &keys_[place * step_.key_words]; }

  Rank pop() {
    std::ranges::pop_heap(open_, std::greater());
    const Rank best = open_.back();
    open_.pop_back();
    return best;
  }

  // A node's key tells whether it owes a goal, so the id alone will do except between the goal and the last cost.
  Place place_of(NodeId node, std::uint32_t costs_left, const std::uint64_t* key) {
    if (node >= by_node_.size()) {
      reserve_more(by_node_, nodes_.id_bound() - by_node_.size(), budget_);
      by_node_.resize(nodes_.id_bound(), kNowhere);
    }
    Place& place = costs_left == kGoalOwed || costs_left == 0
                       ? by_node_[node]
                       : after_goal_.try_emplace({node, costs_left}, kNowhere).first->second;
    if (place != kNowhere) return place;
    if (ends_.size() == kNowhere) throw Stopped(StopReason::NodeLimit, "the search has run out of node ids");
    reserve_more(ends_, 1, budget_);
    reserve_more(keys_, step_.key_words, budget_);
    reserve_more(labels_, step_.layout.words, budget_);
    place = static_cast<Place>(ends_.size());
    ends_.push_back({.rank = {}, .node = node, .costs_left = costs_left});
    keys_.insert(keys_.end(), key, key + step_.key_words);
    labels_.resize(labels_.size() + step_.layout.words);
    return place;
  }

  void expand_some() {
    const bool wasteful = repeats_ * kExpansionsPerRepeat > statistics_.expanded;
    round_size_ = wasteful ? (round_size_ + 1) / 2 : std::min(round_size_ + 1, kMostInRound);
    round_.clear();
    round_keys_.clear();
    while (round_.size() < kMostInRound && !open_.empty() && !is_whole(open_.front())) {
      // A path that ties with the best one cannot be improved.
      const Rank& next = open_.front();
      if (round_.size() >= round_size_ && (next.cost != round_[0].cost || next.length > round_[0].length + 1)) break;
      const Rank rank = pop();
      if (rank != ends_[rank.place].rank) continue;
      ends_[rank.place].expanded = true;
      round_.push_back(rank);
      round_keys_.insert(round_keys_.end(), key_of(rank.place), key_of(rank.place) + step_.key_words);
    }
    if (round_.empty()) return;
    statistics_.expanded += round_.size();
    budget_.count_nodes(0, round_.size());
    expander_.expand(round_keys_, [this](const Children& children) { take(children); });
  }

  void take(const Children& children) {
    std::array<NodeId, kMaxChildren> ids;
    std::array<std::uint32_t, kMaxChildren> new_places;
    nodes_.find_or_add(worker_index(), children.keys, children.count, ids.data(), new_places.data());
    statistics_.edges += children.count;
    const std::size_t words = step_.layout.words;
    for (std::size_t child = 0; child < children.count; ++child) {
      const Rank& from = round_[children.parents[child]];
      const std::uint64_t* key = children.keys + child * step_.key_words;
      const std::uint64_t* label = children.labels + child * words;
      auto cost = static_cast<std::uint64_t>(step_.layout.variables.back().min.read(label));
      std::uint32_t costs_left = ends_[from.place].costs_left;
      if (costs_left != kGoalOwed) {
        --costs_left;
      } else if (step_.untils_met(key)) {
        // With equal lags this edge has the cost of the goal time itself, which does not count.
        if (late_costs_ == 0) cost = 0;
        costs_left = static_cast<std::uint32_t>(std::max<std::uint64_t>(late_costs_, 1) - 1);
      }
      const Place place = place_of(ids[child], costs_left, key);
      const Rank rank{std::min(from.cost + cost, kTooCostly), from.length + 1, place};
      if (rank >= ends_[place].rank) continue;
      repeats_ += std::exchange(ends_[place].expanded, false) ? 1 : 0;
      ends_[place].rank = rank;
      ends_[place].parent = from.place;
      std::copy_n(label, words, labels_.data() + place * words);
      reserve_more(open_, 1, budget_);
      open_.push_back(rank);
      std::ranges::push_heap(open_, std::greater());
    }
  }

  [[nodiscard]] CheapestRun run_through(const Rank& end, Trace rest) const {
    if (end.cost >= kTooCostly) throw InputError("the cost of the cheapest plan does not fit in 64 signed bits");
    std::vector<Letter> backwards;
    for (Place place = end.place; ends_[place].parent != kNowhere; place = ends_[place].parent) {
      backwards.push_back(first_letter(step_.layout, labels_.data() + place * step_.layout.words));
    }
    STCSP_ASSERT(backwards.size() == end.length);
    rest.stem.insert(rest.stem.begin(), backwards.rbegin(), backwards.rend());
    return {std::move(rest), end.length - goal_lag_ - std::max<std::uint64_t>(late_costs_, 1),
            static_cast<Value>(end.cost)};
  }

  const Step& step_;
  std::uint64_t goal_lag_;
  std::uint64_t late_costs_;  // how many costs that count are seen with the last goal, or after it
  NodeSet& nodes_;
  Statistics& statistics_;
  Budget& budget_;
  ExpansionDriver expander_;
  LassoSearch lassos_;
  std::vector<PathEnd> ends_;
  std::vector<std::uint64_t> keys_;    // of each end
  std::vector<std::uint64_t> labels_;  // of the last edge of its path
  std::vector<Place> by_node_;
  std::map<std::pair<NodeId, std::uint32_t>, Place> after_goal_;
  std::vector<Rank> open_;  // a heap; an entry is stale if its end has a better rank by now
  std::size_t round_size_ = 1;
  std::uint64_t repeats_ = 0;  // expansions that an improvement has made void
  std::vector<Rank> round_;
  std::vector<std::uint64_t> round_keys_;
};

}  // namespace

std::optional<CheapestRun> find_cheapest_run(const Step& step, std::uint64_t cost_lag, NodeSet& nodes,
                                             Statistics& statistics, Budget& budget) {
  return BestFirstSearch(step, cost_lag, nodes, statistics, budget).run();
}

}  // namespace stcsp::detail

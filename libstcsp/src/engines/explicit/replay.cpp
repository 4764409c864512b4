#include "engines/explicit/replay.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "engines/explicit/lasso.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

class PathReplay {
 public:
  PathReplay(BestFirstSearch& search, NodeId goal, const Step& step, NodeSet& nodes, Budget& budget)
      : search_(search),
        path_(search.path_to(goal)),
        step_(step),
        nodes_(nodes),
        budget_(budget),
        stepper_(make_stepper(step, budget)) {}

  ReplayedPath run(std::span<const std::uint64_t> start) {
    const std::size_t words = step_.key_words;
    std::vector<std::uint64_t> keys(start.begin(), start.end());
    const bool symmetric = search_.guidance().symmetric();
    if (symmetric) {
      for (std::size_t place = 1; place < path_.size(); ++place) {
        std::vector<std::uint64_t> parent(keys.end() - static_cast<std::ptrdiff_t>(words), keys.end());
        if (place > 1) search_.reduce(parent.data(), 1);
        find_edge(parent, place, nullptr);
        keys.insert(keys.end(), child_.begin(), child_.end());
      }
      keys = search_.guidance().dominance->unfold(keys, budget_);
    }
    ReplayedPath replayed{{}, {start.begin(), start.end()}};
    for (std::size_t place = 1; place < path_.size(); ++place) {
      find_edge(replayed.end, place, symmetric ? &keys[place * words] : nullptr);
      replayed.letters.push_back(first_letter(step_.layout, label_.data()));
      replayed.end.swap(child_);
    }
    return replayed;
  }

 private:
  // The cheapest edge to the key `wanted`, or else to one that the node at this place of the path stands for.
  void find_edge(std::span<const std::uint64_t> parent, std::size_t place, const std::uint64_t* wanted) {
    const std::size_t words = step_.key_words;
    const std::size_t label_words = step_.layout.words;
    const std::optional<Pricing>& pricing = search_.guidance().pricing;
    const bool priced = pricing && (pricing->last_cost_counts || place + 1 < path_.size());
    std::optional<Value> least;
    const auto look = [&](const Children& children) {
      std::array<NodeId, kMaxChildren> ids;
      if (wanted == nullptr) {
        reduced_.assign(children.keys, children.keys + children.count * words);
        search_.reduce(reduced_.data(), children.count);
        nodes_.find_or_add(worker_index(), reduced_.data(), children.count, ids.data());
      }
      for (std::size_t child = 0; child < children.count; ++child) {
        const std::uint64_t* key = children.keys + child * words;
        if (wanted != nullptr ? !std::equal(key, key + words, wanted) : ids[child] != path_[place].first) continue;
        const std::uint64_t* label = children.labels + child * label_words;
        const Value cost = priced ? step_.layout.variables.back().min.read(label) : 0;
        if (least && cost >= *least) continue;
        least = cost;
        child_.assign(key, key + words);
        label_.assign(label, label + label_words);
        Value sum = 0;
        const bool overflows = __builtin_add_overflow(path_[place - 1].second.cost, cost, &sum);
        if (!priced || (!overflows && sum <= path_[place].second.cost)) return false;
      }
      return true;
    };
    stepper_->expand(parent, std::cref(look));
    if (!least) fail_on_changed_children();
  }

  BestFirstSearch& search_;
  std::vector<std::pair<NodeId, PathLength>> path_;
  const Step& step_;
  NodeSet& nodes_;
  Budget& budget_;
  std::unique_ptr<Stepper> stepper_;
  std::vector<std::uint64_t> reduced_;
  std::vector<std::uint64_t> child_;
  std::vector<std::uint64_t> label_;
};

}  // namespace

ReplayedPath replay(BestFirstSearch& search, const BestFirstSearch::Node& goal, const Step& step,
                    std::span<const std::uint64_t> start, NodeSet& nodes, Budget& budget) {
  if (std::optional<std::vector<Letter>> letters = search.kept_letters(goal.id)) return {std::move(*letters), goal.key};
  return PathReplay(search, goal.id, step, nodes, budget).run(start);
}

}  // namespace stcsp::detail

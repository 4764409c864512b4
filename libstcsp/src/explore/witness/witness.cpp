#include "explore/witness/witness.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <utility>

#include "explore/frontier.hpp"
#include "explore/witness/lasso.hpp"

namespace stcsp::detail {
namespace {

// Moves the start of the loop back over rows that it repeats, as far as row `earliest`.
void shorten_stem(Trace& trace, std::size_t earliest) {
  const std::size_t period = trace.loop.size();
  std::size_t moved = 0;
  for (; trace.stem.size() > earliest && trace.stem.back() == trace.loop[period - 1 - moved % period]; ++moved) {
    trace.stem.pop_back();
  }
  std::rotate(trace.loop.begin(), trace.loop.end() - static_cast<std::ptrdiff_t>(moved % period), trace.loop.end());
}

// Goes breadth first through the nodes that owe an `until`, and asks of each accepting one whether it can go on.
class EarliestSearch {
 public:
  EarliestSearch(const Step& step, NodeSet& nodes, Statistics& statistics, Budget& budget)
      : step_(step),
        nodes_(nodes),
        statistics_(statistics),
        budget_(budget),
        stepper_(make_stepper(step, budget)),
        lassos_(step, nodes, statistics, budget),
        frontier_(step.key_words) {}

  FoundRun run(std::uint64_t goal_lag) {
    frontier_.push(kRootNode, step_.initial_key.data());
    NodeBatch batch;
    for (std::uint64_t time = 0; frontier_.size() != 0; ++time) {
      for (Frontier level = std::exchange(frontier_, Frontier(step_.key_words)); level.size() != 0;) {
        level.pop(batch);
        statistics_.expanded += batch.ids.size();
        budget_.count_nodes(0, batch.ids.size());
        stepper_->expand(batch.keys, [&](const Children& children) { return take(children, batch); });
        if (!found_) continue;
        shorten_stem(*found_, time - goal_lag);
        return {std::move(found_), time - goal_lag};
      }
    }
    return {};
  }

 private:
  bool take(const Children& children, const NodeBatch& batch) {
    std::array<NodeId, kMaxChildren> ids;
    std::array<std::uint32_t, kMaxChildren> new_places;
    const std::size_t words = step_.layout.words;
    statistics_.edges += children.count;
    const std::size_t fresh = nodes_.find_or_add(0, children.keys, children.count, ids.data(), new_places.data());
    parents_.resize(nodes_.id_bound());
    labels_.resize(nodes_.id_bound() * words);
    for (const std::uint32_t child : std::span(new_places).first(fresh)) {
      const NodeId id = ids[child];
      const std::uint64_t* key = children.keys + child * step_.key_words;
      parents_[id] = batch.ids[children.parents[child]];
      std::copy_n(children.labels + child * words, words, labels_.begin() + static_cast<std::ptrdiff_t>(id * words));
      if (!step_.accepting(key)) {
        frontier_.push(id, key);
      } else if (std::optional<Trace> rest = lassos_.from(id, key)) {
        prepend_path_to(id, *rest);
        found_ = std::move(rest);
        return false;
      }
    }
    return true;
  }

  void prepend_path_to(NodeId id, Trace& trace) const {
    std::vector<Letter> backwards;
    std::vector<std::uint64_t> label(step_.layout.words);
    for (; id != kRootNode; id = parents_[id]) {
      std::copy_n(labels_.begin() + static_cast<std::ptrdiff_t>(id * label.size()), label.size(), label.begin());
      backwards.push_back(first_letter(step_.layout, label.data()));
    }
    trace.stem.insert(trace.stem.begin(), backwards.rbegin(), backwards.rend());
  }

  const Step& step_;
  NodeSet& nodes_;
  Statistics& statistics_;
  Budget& budget_;
  std::unique_ptr<Stepper> stepper_;
  LassoSearch lassos_;
  Frontier frontier_;
  // By id, the edge that first led to the node.
  std::deque<NodeId> parents_;
  std::deque<std::uint64_t> labels_;
  std::optional<Trace> found_;
};

}  // namespace

FoundRun find_any_run(const Step& step, NodeSet& nodes, Statistics& statistics, Budget& budget) {
  nodes.restore(step.initial_key.data(), &kRootNode, 1);
  std::optional<Trace> trace = LassoSearch(step, nodes, statistics, budget).from(kRootNode, step.initial_key.data());
  if (trace) shorten_stem(*trace, 0);
  return {std::move(trace), std::nullopt};
}

FoundRun find_earliest_run(const Step& step, NodeSet& nodes, Statistics& statistics, Budget& budget) {
  if (!step.goal_lag) return find_any_run(step, nodes, statistics, budget);
  nodes.restore(step.initial_key.data(), &kRootNode, 1);
  return EarliestSearch(step, nodes, statistics, budget).run(*step.goal_lag);
}

}  // namespace stcsp::detail

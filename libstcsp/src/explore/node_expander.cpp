#include "explore/node_expander.hpp"

#include <algorithm>
#include <utility>

#include "stcsp/error.hpp"

namespace stcsp::detail {

NodeExpander::NodeExpander(const Step& step, NodeSet& nodes, unsigned worker, Budget& budget,
                           std::function<bool()> threads_idle)
    : log(step.layout, budget),
      step_(step),
      budget_(budget),
      driver_(step, budget, std::move(threads_idle)),
      lookup_(step, nodes, worker) {}

void NodeExpander::expand(const NodeBatch& batch, Frontier& frontier) {
  closed_ = children_ = closed_children_ = 0;
  ends_.assign(batch.ids.size(), 0);
  const auto sink = [&](const Children& children) {
    budget_.spend(kWorkPerChild * children.count);
    if (step_.key_words == 1) {
      take<1>(children, batch, frontier);
    } else {
      take<0>(children, batch, frontier);
    }
  };
  driver_.expand(batch.keys, std::cref(sink));
  close_until(batch.ids.size(), batch);
  budget_.count_nodes(0, batch.ids.size());
}

// `Words` is 0 for keys of any length.
template <std::size_t Words>
void NodeExpander::take(const Children& children, const NodeBatch& batch, Frontier& frontier) {
  const std::size_t words = Words != 0 ? Words : step_.key_words;
  const std::size_t count = children.count;
  constexpr std::size_t kGreatestDegree = (std::size_t{1} << 31) - 1;
  if (children_ - closed_children_ + count > kGreatestDegree) {
    throw Stopped(StopReason::MemoryLimit, "a node has more than the limit of 2,147,483,647 edges");
  }
  NodeId* const targets = log.append(count, children.labels);

  const NodeId* const parent_ids = batch.ids.data();
  std::size_t* const ends = ends_.data();
  const std::size_t before = children_;
  lookup_.run<Words>(children, batch.keys.data(), [=](std::size_t child, std::size_t parent) {
    targets[child] = parent_ids[parent];
    ends[parent] = before + child + 1;
  });
  children_ += count;
  edges += count;
  for (std::size_t place = 0; place < lookup_.count; ++place) targets[lookup_.places[place]] = lookup_.ids[place];
  for (const std::uint32_t place : std::span(lookup_.new_ones).first(lookup_.added)) {
    frontier.push(lookup_.ids[place], &lookup_.keys[place * words]);
  }
  close_until(children.parents[count - 1], batch);
}

void NodeExpander::close_until(std::size_t end, const NodeBatch& batch) {
  for (; closed_ < end; ++closed_) {
    const std::size_t degree = std::max(ends_[closed_], closed_children_) - closed_children_;
    log.close(batch.ids[closed_], degree, step_.accepting(&batch.keys[closed_ * step_.key_words]));
    closed_children_ += degree;
    ++expanded;
    failures += degree == 0 ? 1 : 0;
  }
}

}  // namespace stcsp::detail

#include "explore/witness/lasso.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <tuple>

namespace stcsp::detail {

Letter first_letter(const LabelLayout& layout, const std::uint64_t* label) {
  Letter letter;
  letter.reserve(layout.variables.size());
  for (const LabelLayout::Bounds& bounds : layout.variables) letter.push_back(bounds.min.read(label));
  return letter;
}

LassoSearch::LassoSearch(const Step& step, NodeSet& nodes, Statistics& statistics, Budget& budget)
    : step_(step), nodes_(nodes), statistics_(statistics), budget_(budget), stepper_(make_stepper(step, budget)) {}

LassoSearch::Visit& LassoSearch::visit(NodeId id) {
  if (id >= visits_.size()) visits_.resize(nodes_.id_bound());
  return visits_[id];
}

std::size_t LassoSearch::owed(std::size_t child) const {
  std::size_t count = 0;
  for (std::size_t word = 0; word < step_.key_words; ++word) {
    count += std::popcount(keys_[child * step_.key_words + word] & step_.until_mask[word]);
  }
  return count;
}

void LassoSearch::enter(NodeId id, const std::uint64_t* key) {
  visit(id) = Visit::OnPath;
  path_.push_back({id, ids_.size(), ids_.size()});
  path_keys_.insert(path_keys_.end(), key, key + step_.key_words);
  ++statistics_.expanded;
  budget_.count_nodes(0, 1);
}

void LassoSearch::drop_children() {
  const std::size_t first = path_.back().first;
  ids_.resize(first);
  order_.resize(first);
  keys_.resize(first * step_.key_words);
  labels_.resize(first * step_.layout.words);
}

// A node may have very many children, so each call lists only as many again as all the calls before.
void LassoSearch::list_children() {
  drop_children();
  Frame& frame = path_.back();
  const std::size_t words = step_.key_words;
  const std::size_t skipped = frame.listed;
  std::size_t seen = 0;
  const auto sink = [&](const Children& children) {
    seen += children.count;
    if (seen <= skipped) return true;
    std::array<std::uint32_t, kMaxChildren> new_places;
    ids_.resize(ids_.size() + children.count);
    nodes_.find_or_add(0, children.keys, children.count, &ids_[ids_.size() - children.count], new_places.data());
    keys_.insert(keys_.end(), children.keys, children.keys + children.count * words);
    labels_.insert(labels_.end(), children.labels, children.labels + children.count * step_.layout.words);
    return seen < 2 * skipped + kMaxChildren / 2;
  };
  frame.complete = stepper_->expand(std::span(path_keys_).last(words), std::cref(sink));
  frame.listed = seen;
  frame.next = frame.first;
  statistics_.edges += ids_.size() - frame.first;
  statistics_.failures += seen == 0 ? 1 : 0;

  // First a child that closes a loop, then those that owe least.
  for (std::size_t child = frame.first; child < ids_.size(); ++child) order_.push_back(child);
  const auto rank = [&](std::size_t child) {
    return std::tuple{owed(child), visit(ids_[child]) != Visit::OnPath, ids_[child] != frame.id, child};
  };
  const std::span<std::size_t> children = std::span(order_).subspan(frame.first);
  Ticker ticker(budget_);
  const auto before = [&](std::size_t a, std::size_t b) {
    ticker.tick();
    return rank(a) < rank(b);
  };
  if (!std::ranges::is_sorted(children, before)) std::ranges::sort(children, before);
}

std::optional<Trace> LassoSearch::from(NodeId id, const std::uint64_t* key) {
  if (visit(id) == Visit::None) enter(id, key);
  while (!path_.empty()) {
    Frame& frame = path_.back();
    if (frame.next < ids_.size()) {
      const std::size_t child = order_[frame.next++];
      const Visit state = visit(ids_[child]);
      if (state == Visit::OnPath && owed(child) == 0) return trace_back_to(ids_[child]);
      if (state == Visit::None) enter(ids_[child], &keys_[child * step_.key_words]);
    } else if (!frame.complete) {
      list_children();
    } else {
      visit(frame.id) = Visit::Done;
      drop_children();
      path_.pop_back();
      path_keys_.resize(path_.size() * step_.key_words);
    }
  }
  return std::nullopt;
}

Trace LassoSearch::trace_back_to(NodeId id) const {
  Trace trace;
  Ticker ticker(budget_);
  bool looping = false;
  for (const Frame& frame : path_) {
    ticker.tick();
    looping = looping || frame.id == id;
    const std::uint64_t* label = labels_.data() + order_[frame.next - 1] * step_.layout.words;
    (looping ? trace.loop : trace.stem).push_back(first_letter(step_.layout, label));
  }
  return trace;
}

}  // namespace stcsp::detail

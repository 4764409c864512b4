#include "explore/ordered/piece_expander.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "support/grow.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {

PieceExpander::PieceExpander(const Step& step, std::size_t label_words, NodeSet& nodes, const EarlierWork& earlier,
                             Budget& budget, std::function<bool()> threads_idle)
    : step_(step),
      label_words_(label_words),
      nodes_(nodes),
      earlier_(earlier),
      budget_(budget),
      driver_(step, budget, std::move(threads_idle)),
      lookup_(step, nodes, worker_index()) {}

void PieceExpander::expand(const Task& task, Piece& piece) {
  task_ = task;
  std::size_t count = task.keys.size() / step_.key_words;
  StateRun& run = piece.run;
  run.first_number = task.first_number;
  run.first_edge.assign(count + 1, 0);
  run.labels.clear();
  piece.open.clear();
  piece.replayed = edges_ = 0;
  count = earlier_.edges ? replay_or_step(*earlier_.edges, count, piece) : step(0, count, piece);
  run.first_edge.resize(count + 1);
  run.accepting.resize(count);
  for (std::size_t node = 0; node < count; ++node) {
    run.accepting[node] = step_.accepting(&task.keys[node * step_.key_words]) ? 1 : 0;
    // A node with no child ends where the one before it does.
    run.first_edge[node + 1] = std::max(run.first_edge[node + 1], run.first_edge[node]);
  }
  const std::size_t edges = run.first_edge.back();
  run.targets.resize(edges);
  run.labels.resize(edges * label_words_);
  const std::size_t entry = 1 + step_.key_words;
  while (!piece.open.empty() && piece.open[piece.open.size() - entry] >= edges) {
    piece.open.resize(piece.open.size() - entry);
  }
}

bool PieceExpander::is_full(const Piece& piece) const {
  return edges_ + piece.run.labels.size() + piece.open.size() > task_.most_words;
}

std::size_t PieceExpander::step(std::size_t begin, std::size_t end, Piece& piece) {
  std::size_t whole = begin;
  const auto sink = [&](const Children& children) {
    budget_.spend(kWorkPerChild * children.count);
    step_.key_words == 1 ? take<1>(children, begin, piece) : take<0>(children, begin, piece);
    whole = begin + children.parents[children.count - 1];
  };
  const auto go_on = [&](std::uint64_t /*work*/) { return whole == 0 || !is_full(piece); };
  const std::span keys = task_.keys.subspan(begin * step_.key_words, (end - begin) * step_.key_words);
  BatchPath position;
  return driver_.expand(keys, position, std::cref(go_on), std::cref(sink)) ? end : whole;
}

std::size_t PieceExpander::replay_or_step(const SearchGraph& graph, std::size_t nodes, Piece& piece) {
  const std::size_t words = step_.key_words;
  std::vector<NodeId> ids(nodes);
  for (std::size_t node = 0; node < ids.size(); node += kMaxChildren) {
    nodes_.find_or_add(worker_index(), &task_.keys[node * words], std::min(kMaxChildren, ids.size() - node),
                       &ids[node]);
  }
  const auto has_edges = [&](NodeId id) { return id < graph.id_bound() && graph.kind(id) != NodeKind::Unused; };
  StateRun loaded{.layout = &step_.layout};
  std::vector<std::uint64_t> keys(kMaxChildren * words);
  const std::array<std::uint32_t, kMaxChildren> first_parent{};
  for (std::size_t begin = 0, end = 1; begin < ids.size(); begin = end++) {
    if (is_full(piece)) return begin;
    if (!has_edges(ids[begin])) {
      while (end < ids.size() && !has_edges(ids[end])) ++end;
      if (const std::size_t whole = step(begin, end, piece); whole != end) return whole;
      continue;
    }
    ++piece.replayed;
    graph.load({&ids[begin], 1}, loaded, budget_);
    for (std::size_t edge = 0; edge < loaded.targets.size(); edge += kMaxChildren) {
      const std::size_t count = std::min(kMaxChildren, loaded.targets.size() - edge);
      for (std::size_t child = 0; child < count; ++child) {
        std::copy_n(&earlier_.keys[loaded.targets[edge + child] * words], words, &keys[child * words]);
      }
      take<0>({count, first_parent.data(), keys.data(), loaded.label(edge)}, begin, piece);
    }
  }
  return nodes;
}

// The parents count from node `begin` of the piece. `Words` is 0 for keys of any length.
template <std::size_t Words>
void PieceExpander::take(const Children& children, std::size_t begin, Piece& piece) {
  const std::size_t words = Words != 0 ? Words : step_.key_words;
  const std::size_t count = children.count;
  const std::size_t before = std::exchange(edges_, edges_ + count);
  StateRun& run = piece.run;
  extend_within(run.targets, edges_, budget_);
  append_within(run.labels, {children.labels, count * label_words_}, budget_);

  std::uint64_t* const targets = run.targets.data() + before;
  std::uint64_t* const ends = run.first_edge.data() + begin + 1;
  const std::uint64_t first_parent = run.first_number + begin;
  lookup_.run<Words>(children, &task_.keys[begin * words], [=](std::size_t child, std::size_t parent) {
    targets[child] = first_parent + parent;
    ends[parent] = before + child + 1;
  });

  const std::span<const NodeId> numbers = task_.numbers;
  std::array<std::uint32_t, kMaxChildren> unnumbered;
  std::size_t opened = 0;
  for (std::size_t place = 0, asked = lookup_.count; place < asked; ++place) {
    const NodeId number = numbers[std::min<std::size_t>(lookup_.ids[place], numbers.size() - 1)];
    targets[lookup_.places[place]] = number - 1;
    unnumbered[opened] = static_cast<std::uint32_t>(place);
    opened += number == 0 ? 1 : 0;
  }
  extend_within(piece.open, piece.open.size() + opened * (1 + words), budget_);
  std::uint64_t* open = piece.open.data() + piece.open.size() - opened * (1 + words);
  for (const std::uint32_t place : std::span(unnumbered).first(opened)) {
    targets[lookup_.places[place]] = lookup_.ids[place];
    *open++ = before + lookup_.places[place];
    for (std::size_t word = 0; word < words; ++word) *open++ = lookup_.keys[place * words + word];
  }
}

}  // namespace stcsp::detail

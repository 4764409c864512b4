// Colour refinement on the graph, and the parts that it suggests.
#include <algorithm>
#include <map>
#include <numeric>

#include "reduce/symmetry/term_graph.hpp"

namespace stcsp::detail {
namespace {

constexpr std::uint64_t kWorkPerGraphEdge = 8;
constexpr unsigned kMostRefinementRounds = 32;

}  // namespace

std::uint64_t TermGraph::work() const {
  constexpr std::uint64_t kUsualRounds = 10;
  return (edges_.size() + ends_.size()) * kWorkPerGraphEdge * kUsualRounds;
}

// One sweep from the leaves to the roots, and one back.
void TermGraph::refine_once(Colours& colours) {
  budget_.spend((edges_.size() + ends_.size()) * kWorkPerGraphEdge);
  budget_.poll();
  const auto edges_of = [&](std::size_t vertex) {
    return std::span(edges_).first(ends_[vertex]).subspan(vertex == 0 ? 0 : ends_[vertex - 1]);
  };
  for (std::size_t vertex = 0; vertex < colours.size(); ++vertex) {
    std::uint64_t below = 0;
    for (const Edge edge : edges_of(vertex)) below += stirred(colours[edge.to], edge.label);
    colours[vertex] = stirred(colours[vertex], below);
  }
  Colours above(colours.size());
  for (std::size_t vertex = colours.size(); vertex-- > 0;) {
    colours[vertex] = stirred(colours[vertex], above[vertex]);
    for (const Edge edge : edges_of(vertex)) above[edge.to] += stirred(colours[vertex], edge.label);
  }
}

// Until the leaves split no further. Returns the rounds that it took.
unsigned TermGraph::refine(Colours& colours) {
  std::size_t cells = 0;
  for (unsigned rounds = 1;; ++rounds) {
    refine_once(colours);
    Colours seen(colours.begin(), colours.begin() + static_cast<std::ptrdiff_t>(leaves_.size()));
    std::ranges::sort(seen);
    const std::size_t distinct = static_cast<std::size_t>(std::unique(seen.begin(), seen.end()) - seen.begin());
    if (std::exchange(cells, distinct) == distinct || distinct == seen.size() || rounds == kMostRefinementRounds)
      return rounds;
  }
}

std::vector<std::vector<TermGraph::Vertex>> TermGraph::cells() {
  refine(colours_);
  std::map<std::uint64_t, std::vector<Vertex>> by_colour;
  for (Vertex vertex = 0; vertex < leaves_.size(); ++vertex) by_colour[colours_[vertex]].push_back(vertex);
  std::vector<std::vector<Vertex>> found;
  for (auto& [colour, cell] : by_colour) {
    if (cell.size() > 1) found.push_back(std::move(cell));
  }
  std::ranges::sort(found, {}, [&](const std::vector<Vertex>& cell) {
    return std::tuple(leaves_[cell[0]].kind != Kind::Constant, cell.size(), cell[0]);
  });
  return found;
}

// Numbers the anchors, with the first `rotated` of them moved on by one, and refines. Sets `rounds` if that is 0.
TermGraph::Colours TermGraph::numbered(const Colours& from, std::span<const Vertex> anchors, std::size_t rotated,
                                       unsigned& rounds) {
  Colours colours = from;
  for (std::size_t part = 0; part < anchors.size(); ++part) {
    std::uint64_t& colour = colours[anchors[part < rotated ? (part + 1) % rotated : part]];
    colour = stirred(colour, part);
  }
  for (unsigned round = 0; round < rounds; ++round) refine_once(colours);
  if (rounds == 0) rounds = refine(colours);
  return colours;
}

// For each leaf, the one that has its colour in `to`. Ties go by order, and set `tied` if they move a leaf.
std::optional<std::vector<TermGraph::Vertex>> TermGraph::matching(const Colours& from, const Colours& to,
                                                                  bool& tied) const {
  const auto by_colour = [&](const Colours& colours) {
    std::vector<Vertex> order(leaves_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](Vertex vertex) { return colours[vertex]; });
    return order;
  };
  const std::vector<Vertex> sources = by_colour(from);
  const std::vector<Vertex> targets = by_colour(to);
  std::vector<Vertex> image(leaves_.size());
  for (std::size_t at = 0; at < sources.size(); ++at) {
    if (from[sources[at]] != to[targets[at]]) return std::nullopt;
    image[sources[at]] = targets[at];
    tied = tied || (at > 0 && sources[at] != targets[at] && from[sources[at]] == from[sources[at - 1]]);
  }
  return image;
}

bool TermGraph::add_family(AlikeParts& parts, std::span<const Vertex> family) const {
  const Leaf& first = leaves_[family[0]];
  std::vector<std::size_t> indices;
  std::vector<Value> values;
  for (const Vertex vertex : family) {
    if (leaves_[vertex].kind != first.kind) return false;
    indices.push_back(leaves_[vertex].index);
    values.push_back(leaves_[vertex].value);
  }
  if (first.kind != Kind::Constant) {
    (first.kind == Kind::Register ? parts.registers : parts.inputs).push_back(std::move(indices));
    return true;
  }
  // Each part may have a sort of its own, whose values then keep their meaning.
  if (std::ranges::count(indices, first.index) != std::ssize(indices)) {
    return std::ranges::count(values, first.value) == std::ssize(values);
  }
  auto naming = std::ranges::find(parts.namings, first.index, &AlikeParts::Naming::sort);
  if (naming == parts.namings.end()) naming = parts.namings.insert(naming, {first.index, {}, {}, {}});
  naming->families.push_back(std::move(values));
  return true;
}

std::optional<AlikeParts> TermGraph::guess(std::span<const Vertex> anchors) {
  if (guessed_[anchors[0]]) return std::nullopt;
  Colours start = colours_;
  unsigned rounds = 0;
  bool tied = false;
  Colours plain = numbered(start, anchors, 0, rounds);
  const Colours rotated = numbered(start, anchors, anchors.size(), rounds);
  std::optional<std::vector<Vertex>> rotation = matching(plain, rotated, tied);
  if (rotation && tied) {
    // The columns of a matrix may be alike as well as its rows. All that the rotation leaves in place is told apart.
    for (Vertex vertex = 0; vertex < start.size(); ++vertex) {
      if (plain[vertex] == rotated[vertex]) start[vertex] = stirred(start[vertex], vertex);
    }
    plain = numbered(start, anchors, 0, rounds = 0);
    rotation = matching(plain, numbered(start, anchors, anchors.size(), rounds), tied);
  }
  if (!rotation) return std::nullopt;
  const std::optional<std::vector<Vertex>> swap = matching(plain, numbered(start, anchors, 2, rounds), tied);
  if (!swap) return std::nullopt;

  AlikeParts parts;
  parts.size = anchors.size();
  std::vector<bool> placed(leaves_.size());
  for (Vertex vertex = 0; vertex < leaves_.size(); ++vertex) {
    // The swap and the rotation agree on the first part alone.
    if (placed[vertex] || (*rotation)[vertex] == vertex || (*rotation)[vertex] != (*swap)[vertex]) continue;
    std::vector<Vertex> family;
    for (Vertex member = vertex; !placed[member]; member = (*rotation)[member]) {
      family.push_back(member);
      placed[member] = guessed_[member] = true;
    }
    if (family.size() != parts.size || !add_family(parts, family)) return std::nullopt;
  }
  for (Vertex vertex = 0; vertex < leaves_.size(); ++vertex) {
    if (!placed[vertex] && (*rotation)[vertex] != vertex) return std::nullopt;
  }
  for (AlikeParts::Naming& naming : parts.namings) {
    for (std::size_t index = 0; index < step_.registers(); ++index) {
      if (sorts_.of(step_.leaf(index)) == naming.sort) naming.registers.push_back(index);
    }
    for (std::size_t input = 0; input < step_.inputs.size(); ++input) {
      if (step_.is_open(terms_, input) && sorts_.of(step_.inputs[input]) == naming.sort) naming.inputs.push_back(input);
    }
  }
  return parts;
}

}  // namespace stcsp::detail

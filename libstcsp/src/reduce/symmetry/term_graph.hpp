// Guesses alike parts from the shape of the step.
//
// The step is a graph of terms, with a vertex for each value of a sort too. Colour refinement gives equal colours to
// vertices that look alike from all sides. One such cell of leaves or values is taken as the *anchors*, one for each
// part. They are numbered, the colours are refined, and the same is done with the numbers rotated. Equal colours then
// show where a rotation of the parts takes every other leaf and value.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include "reduce/symmetry/alike_parts.hpp"
#include "reduce/symmetry/sorts.hpp"

namespace stcsp::detail {

class TermGraph {
 public:
  using Vertex = std::uint32_t;

  TermGraph(const LaterStep& step, const Sorts& sorts, Budget& budget);

  // About the work of one call below.
  [[nodiscard]] std::uint64_t work() const;
  // The cells of more than one leaf or value: those of values first, and then the smaller first.
  std::vector<std::vector<Vertex>> cells();
  // After cells(). None if the anchors belong to an earlier guess.
  std::optional<AlikeParts> guess(std::span<const Vertex> anchors);
  // Whether the step assigns this value, the least of its sort, to a pointer. The graph leaves that out, for the sake
  // of idle pointers.
  [[nodiscard]] bool is_reset(std::uint32_t sort, Value value) const { return resets_.contains({sort, value}); }

 private:
  using Colours = std::vector<std::uint64_t>;
  struct Edge {
    Vertex to;  // an earlier vertex
    std::uint32_t label;
  };
  // One of the first vertices, which an exchange may move.
  struct Leaf {
    Kind kind;            // Constant for a value
    std::uint32_t index;  // for a value, its sort
    Value value;
  };

  void add_leaves();
  void add_operator(Term term, const std::vector<bool>& inner);
  void link_operand(std::uint64_t& colour, Term operand, std::uint32_t sort, std::uint64_t label, bool assigned);
  Vertex end_vertex(std::uint64_t colour);
  [[nodiscard]] Vertex value_vertex(std::uint32_t sort, Value value) const;

  void refine_once(Colours& colours);
  unsigned refine(Colours& colours);
  Colours numbered(const Colours& from, std::span<const Vertex> anchors, std::size_t rotated, unsigned& rounds);
  [[nodiscard]] std::optional<std::vector<Vertex>> matching(const Colours& from, const Colours& to, bool& tied) const;
  bool add_family(AlikeParts& parts, std::span<const Vertex> family) const;

  const LaterStep& step_;
  const Terms& terms_;
  const Sorts& sorts_;
  Budget& budget_;
  std::vector<Leaf> leaves_;
  std::vector<Vertex> first_values_;  // for each sort
  std::vector<bool> chosen_;          // for each sort, whether an input has it
  std::vector<Vertex> vertices_;      // for each term
  std::vector<Edge> edges_;
  std::vector<std::size_t> ends_;  // of each vertex's edges
  Colours colours_;
  std::vector<bool> guessed_;  // for each leaf
  std::set<std::pair<std::uint32_t, Value>> resets_;
};

}  // namespace stcsp::detail

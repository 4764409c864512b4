// The pairs of states that two automata reach on the same letters.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "automaton/graph.hpp"
#include "automaton/list_table.hpp"
#include "automaton/overlaps.hpp"
#include "automaton/queries/natural.hpp"

namespace stcsp::detail {

// One of the two automata.
struct Side {
  const AutomatonData& automaton;
  std::vector<std::size_t> variables;  // in the order of the first automaton
  bool sought = false;                 // whether a solution of this one alone is an answer
  std::vector<std::size_t> others{};   // the variables that the first automaton lacks, and so leaves free
};

using Sides = std::array<Side, 2>;
using StatePair = std::array<StateId, 2>;

// The edges of two states, and those of them that share a letter. The edges of the first state are numbered first.
class PairEdges {
 public:
  PairEdges(const Sides& sides, Budget& budget) : sides_(sides), budget_(budget), overlaps_(budget) {}

  void load(StatePair pair);
  // An edge of a sought side that reads a letter which the other side cannot.
  std::optional<BoxId> edge_with_lone_letter();

  [[nodiscard]] std::span<const std::pair<BoxId, BoxId>> meetings() const { return meetings_; }
  [[nodiscard]] Box label(BoxId edge) const { return boxes_[edge]; }
  [[nodiscard]] std::size_t side_of(BoxId edge) const { return edge < second_begin_ ? 0 : 1; }
  // Its number in its automaton.
  [[nodiscard]] std::size_t edge_of(BoxId edge) const;
  [[nodiscard]] StateId target(BoxId edge) const { return sides_[side_of(edge)].automaton.targets[edge_of(edge)]; }

 private:
  const Sides& sides_;
  Budget& budget_;
  StatePair pair_{};
  Boxes boxes_;
  std::size_t second_begin_ = 0;
  bool same_labels_ = false;
  OverlapFinder overlaps_;
  std::vector<std::pair<BoxId, BoxId>> meetings_;
  std::vector<Natural> covered_;
};

// The pairs are numbered breadth first. It keeps no labels.
class Product {
 public:
  // Both automata have a state.
  Product(const Sides& sides, Budget& budget);

  // Stops at the first pair that has a lone letter, and returns it. That pair and the later ones get no edges.
  std::optional<StateId> explore();

  [[nodiscard]] StateGraph graph() const { return {first_edge_, targets_, 0}; }
  [[nodiscard]] std::span<const StatePair> pairs() const { return pairs_; }

 private:
  // The edges of some consecutive pairs, up to the first that has a lone letter.
  struct Run {
    bool ends_at_lone_letter = false;
    std::vector<std::size_t> ends;  // for each pair, of its targets
    std::vector<StateId> targets;
    std::vector<std::pair<std::size_t, StatePair>> unknown;  // the places in `targets` that are left to fill
  };
  // Most states of the first automaton meet one state of the second, so the first such pair needs no hashing.
  struct FirstPartner {
    StateId state;
    StateId pair;  // plus 1
  };

  Run expand(std::size_t begin, std::size_t end);
  void append(Run& run);
  StateId number(StatePair pair);

  const Sides& sides_;
  Budget& budget_;
  std::vector<StatePair> pairs_;
  Buffer<FirstPartner> first_partners_;
  ListTable<StateId> other_pairs_;
  std::vector<StateId> other_numbers_;
  std::vector<std::uint64_t> first_edge_{0};
  std::vector<StateId> targets_;
  std::vector<std::unique_ptr<PairEdges>> edges_;  // by worker
};

}  // namespace stcsp::detail

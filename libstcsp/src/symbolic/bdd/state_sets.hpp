// Sets of states as diagrams, and the steps between them. The states are those after the first step.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "symbolic/bdd/gate_diagrams.hpp"
#include "symbolic/circuit/circuit.hpp"

namespace stcsp::detail {

class StateSets {
 public:
  // The circuit must have its moves. Each of `observed` gets a variable of its own, next to what it reads.
  StateSets(const Circuit& circuit, std::span<const Wire> observed, Budget& budget);

  Bdd after_first_step();
  Bdd successors(const Bdd& states);
  // Some of the states of `within` that have a successor in `states`; none only if there is none.
  Bdd some_predecessors(const Bdd& states, const Bdd& within);
  // By saturation, where there are several moves.
  Bdd reachable_from(const Bdd& states);
  // The states of `closed` at which a solution starts. No step may leave `closed`.
  Bdd live_part(Bdd closed);

  Bdd only(const std::vector<bool>& state);
  [[nodiscard]] std::vector<bool> pick(const Bdd& states) const;

  BddManager& bdds() { return bdds_; }
  GateDiagrams& diagrams() { return diagrams_; }
  [[nodiscard]] std::uint32_t variable_of(std::size_t leaf) const { return layout_.leaves[leaf]; }
  [[nodiscard]] const std::vector<std::uint32_t>& observers() const { return layout_.observers; }

 private:
  // The variables. That of a bit's next value follows the bit's own.
  struct Layout {
    std::vector<std::uint32_t> leaves;
    std::vector<std::uint32_t> observers;
    std::vector<bool> is_input;  // for each variable
  };
  // A relation is a conjunction of clusters, and a variable is quantified with the last cluster that reads it.
  struct Cluster {
    Bdd holds;
    Bdd forwards;
    Bdd backwards;
  };
  struct Relation {
    std::vector<Cluster> clusters;
    Bdd changed;
    std::uint32_t top = 0;  // the first variable that it reads or writes
  };
  struct Saturated {
    Bdd states;
    Bdd result;
    std::size_t first_relation = 0;
  };

  static Layout lay_out(const Circuit& circuit, std::span<const Wire> observed, Budget& budget);
  std::vector<Bdd> clusters_of(const MoveLogic& move);
  Relation relation_of(const MoveLogic& move);
  Bdd image(Bdd states, const Relation& relation);
  Bdd preimage(const Bdd& states, const Relation& relation);
  Bdd saturate(const Bdd& states, std::size_t first_relation);
  Saturated& saturated_slot(const Bdd& states, std::size_t first_relation);

  const Circuit& circuit_;
  Layout layout_;
  BddManager bdds_;
  GateDiagrams diagrams_;
  Bdd idle_;                         // the states that a move leaves as they are
  std::vector<Relation> relations_;  // of the other moves, by their top
  std::vector<Saturated> saturated_;
};

}  // namespace stcsp::detail

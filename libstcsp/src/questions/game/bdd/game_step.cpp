#include "questions/game/bdd/game_step.hpp"

#include "symbolic/bdd/variable_order.hpp"

namespace stcsp::detail {

GameBoard::GameBoard(const Circuit& played, const GameTerms& game, Budget& budget)
    : circuit(played),
      simultaneous(game.simultaneous),
      opposed(game.opposed),
      leaves(order_leaves(played, budget)),
      variables(played.leaf_count),
      bdds(leaves.size(), budget),
      diagrams(played.gates, variables, bdds) {
  opposed.resize(circuit.inputs.size());
  std::vector<bool> opposed_leaves(circuit.state_bits);
  for (std::size_t input = 0; input < opposed.size(); ++input) {
    opposed_leaves.insert(opposed_leaves.end(), circuit.inputs[input].bits.size(), opposed[input]);
  }
  std::vector<std::uint32_t> given;
  for (std::uint32_t variable = 0; variable < leaves.size(); ++variable) {
    variables[leaves[variable]] = variable;
    if (leaves[variable] >= circuit.state_bits) (opposed_leaves[leaves[variable]] ? given : chosen).push_back(variable);
  }
  ours = bdds.cube(chosen);
  theirs = bdds.cube(given);
  bdds.enable_sifting();
}

GameStep::GameStep(GameBoard& board, const StepLogic& logic)
    : board_(board), bdds_(board.bdds), logic_(logic), next_(board.leaves.size()) {
  Wires our_domains;
  Wires their_domains;
  for (std::size_t input = 0; input < logic.domains.size(); ++input) {
    (board.opposed[input] ? their_domains : our_domains).push_back(logic.domains[input]);
  }
  our_domain_ = board.diagrams.all(our_domains);
  their_domain_ = board.diagrams.all(their_domains);
  broken_ = ~board.diagrams.one(logic.assumed) & our_domain_;
  const Bdd kept = ~broken_ & our_domain_;
  const Bdd can_be_kept = bdds_.exists(kept, board.ours);
  dead_end_ = ~bdds_.and_exists(can_be_kept, their_domain_, board.theirs);
  by_inputs_ =
      broken_ & (board.simultaneous ? bdds_.and_exists(kept, their_domain_, board.theirs) | dead_end_ : ~can_be_kept);
  allowed_ = board.diagrams.all(logic.constraints) & our_domain_ & ~broken_;
}

void GameStep::set_licence(Licence licence) {
  breakable_ = licence == Licence::Break ? broken_ : licence == Licence::Block ? by_inputs_ : by_inputs_ & ~dead_end_;
}

Bdd GameStep::before(const Bdd& target) {
  std::vector<std::uint32_t> missing;
  Wires wires;
  for (const std::uint32_t variable : bdds_.support(target)) {
    if (!next_[variable].empty()) continue;
    missing.push_back(variable);
    wires.push_back(logic_.next[board_.leaves[variable]]);
  }
  std::vector<Bdd> made = board_.diagrams.each(wires);
  for (std::size_t place = 0; place < made.size(); ++place) next_[missing[place]] = std::move(made[place]);
  return bdds_.compose(target, next_);
}

Bdd GameStep::forces(const Bdd& target) {
  if (board_.simultaneous) return bdds_.exists(choices_into(target), board_.ours);
  const Bdd answered = bdds_.and_exists(allowed_, before(target), board_.ours) | bdds_.exists(breakable_, board_.ours);
  return ~bdds_.and_exists(their_domain_, ~answered, board_.theirs);
}

Bdd GameStep::choices_into(const Bdd& target) {
  const Bdd keeping = allowed_ & before(target);
  if (board_.simultaneous) return ~bdds_.and_exists(their_domain_, ~(keeping | breakable_), board_.theirs);
  return their_domain_ & (keeping | (breakable_ & ~bdds_.exists(keeping, board_.ours)));
}

// From the highest bit down, the choices that clear it stay, wherever there are any.
Bdd GameStep::cheapest(Bdd choices, const Wires& cost) {
  Bdd worst_letters = their_domain_ & ~broken_;
  for (auto wire = cost.rbegin(); wire != cost.rend(); ++wire) {
    Bdd set = board_.diagrams.one(*wire);
    if (board_.simultaneous) {
      const Bdd may_be_set = bdds_.and_exists(worst_letters, set, board_.theirs);
      worst_letters &= set | ~may_be_set;
      set = may_be_set;
    }
    choices &= ~(set & bdds_.and_exists(choices, ~set, board_.ours));
  }
  return choices;
}

}  // namespace stcsp::detail

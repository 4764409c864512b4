#include "questions/game/bdd/strategy_builder.hpp"

#include <unordered_map>
#include <utility>

namespace stcsp::detail {
namespace {

class StrategyBuilder {
 public:
  StrategyBuilder(GameBoard& board, std::size_t modes, Budget& budget)
      : board_(board), bdds_(board.bdds), modes_(modes), logic_(logic_of_step(board.circuit, modes, false, budget)) {}

  StrategyLogic run(const Choices& taken, const std::optional<Choices>& allowed) {
    std::vector<std::vector<Bdd>> functions;
    for (const Bdd& choices : taken) functions.push_back(choice_functions(choices));
    bdds_.sift();
    for (std::size_t place = 0; place < board_.chosen.size(); ++place) {
      const StrategyLogic::Branch root = by_mode([&](std::size_t step) { return functions[step][place]; });
      if (root != 0 || allowed) logic_.choices.push_back({node_for(board_.chosen[place]), root});
    }
    if (allowed) logic_.allowed = by_mode([&](std::size_t step) { return (*allowed)[step]; });
    return std::move(logic_);
  }

 private:
  [[nodiscard]] std::uint32_t node_for(std::uint32_t variable) const {
    return node_for_leaf(board_.leaves[variable], modes_);
  }

  // `function` takes a place in Choices.
  template <class Function>
  StrategyLogic::Branch by_mode(const Function& function) {
    StrategyLogic::Branch root = branch_for(function(0));
    for (std::size_t mode = 0; mode < modes_; ++mode) {
      root = add_test(node_for_mode(mode), root, branch_for(function(1 + mode)));
    }
    return root;
  }

  // Each bit takes a value that the later ones can complete. Where both values do, it takes whichever is simpler.
  std::vector<Bdd> choice_functions(Bdd choices) {
    std::vector<Bdd> functions;
    for (auto bit = board_.chosen.begin(); bit != board_.chosen.end(); ++bit) {
      const Bdd set = bdds_.variable(*bit);
      const Bdd from_here = bdds_.cube({bit, board_.chosen.end()});
      const Bdd may_set = bdds_.and_exists(choices, set, from_here);
      const Bdd forced = may_set ^ bdds_.and_exists(choices, ~set, from_here);
      functions.push_back(bdds_.simplify(may_set & forced, forced));
      choices &= ~(set ^ functions.back());
    }
    return functions;
  }

  StrategyLogic::Branch add_test(std::uint32_t node, StrategyLogic::Branch low, StrategyLogic::Branch high) {
    if (low == high) return low;
    logic_.tests.push_back({node, low, high});
    return static_cast<StrategyLogic::Branch>(2 * (logic_.tests.size() - 1));
  }

  StrategyLogic::Branch branch_for(const Bdd& function) {
    if (function.is_constant()) return function.id();
    if ((function.id() & 1U) != 0) return branch_for(~function) ^ 1U;
    if (const auto known = branches_.find(function.id()); known != branches_.end()) return known->second;
    const StrategyLogic::Branch low = branch_for(function.branch(false));
    const StrategyLogic::Branch high = branch_for(function.branch(true));
    return branches_[function.id()] = add_test(node_for(function.top()), low, high);
  }

  GameBoard& board_;
  BddManager& bdds_;
  std::size_t modes_;
  StrategyLogic logic_;
  std::unordered_map<std::uint32_t, StrategyLogic::Branch> branches_;  // by id
};

}  // namespace

StrategyLogic build_strategy(GameBoard& board, const Choices& taken, const std::optional<Choices>& allowed,
                             Budget& budget) {
  return StrategyBuilder(board, taken.size() - 1, budget).run(taken, allowed);
}

}  // namespace stcsp::detail

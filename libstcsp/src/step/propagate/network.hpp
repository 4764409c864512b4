// Constraints as a graph for propagation: a node for each of their terms. It outlives the Terms that it came from.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "normalise/terms/terms.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

struct Network {
  using Id = std::uint32_t;
  static constexpr Id kAbsent = ~Id{0};

  struct Node {
    Range range;
    Term term = Term::False;
    std::uint32_t index = 0;  // as in Terms
    Kind kind = Kind::Constant;
  };

  std::vector<Node> nodes;  // in the order of their terms, so operands come first
  std::vector<Id> roots;    // each must be true
  std::vector<Id> operand_list;
  std::vector<Id> user_list;
  std::vector<std::uint32_t> first_operand;  // for each node, and the total last
  std::vector<std::uint32_t> first_user;

  [[nodiscard]] std::span<const Id> operands(Id node) const {
    return {operand_list.data() + first_operand[node], operand_list.data() + first_operand[node + 1]};
  }
  [[nodiscard]] std::span<const Id> users(Id node) const {
    return {user_list.data() + first_user[node], user_list.data() + first_user[node + 1]};
  }
  // The effort of revising every node once.
  [[nodiscard]] std::size_t size() const { return nodes.size() + operand_list.size(); }
  // kAbsent if the constraints do not contain the term.
  [[nodiscard]] Id find(Term term) const;
};

// Besides `constraints`, the network has the `alldifferent` constraints that they imply.
Network build_network(Terms& terms, std::span<const Term> constraints, Budget& budget);

// An `alldifferent` for each large set of terms that the constraints make pairwise different, under the same guard.
std::vector<Term> implied_all_different(Terms& terms, std::span<const Term> constraints, Budget& budget);

}  // namespace stcsp::detail

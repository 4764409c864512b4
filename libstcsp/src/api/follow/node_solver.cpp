#include "api/follow/node_solver.hpp"

namespace stcsp::detail {

NodeSolver make_node_solver(const Options& options, Statistics& statistics) {
  return [&](const LetterStep& step, std::span<const Value> node, Budget& budget) {
    return search_from(step, node, options.store, ~std::uint64_t{0}, statistics, budget) == true;
  };
}

}  // namespace stcsp::detail

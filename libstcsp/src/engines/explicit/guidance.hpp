// What a search for one run is given: what a path costs, and the parts that spare it nodes. Any of them goes with any.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include "engines/explicit/open_list.hpp"
#include "engines/explicit/run_hooks.hpp"
#include "reduce/bounds/bounds.hpp"
#include "reduce/bounds/relevance.hpp"
#include "reduce/dominance.hpp"

namespace stcsp::detail {

struct Guidance {
  [[nodiscard]] bool negative_costs() const { return pricing && pricing->may_be_negative; }
  [[nodiscard]] bool symmetric() const { return dominance && dominance->symmetric(); }

  std::optional<Pricing> pricing{};
  std::shared_ptr<const Bounds> bounds{};
  std::shared_ptr<const Dominance> dominance{};
  std::shared_ptr<const Relevance> relevance{};  // not used beside a symmetry
  HostBound host_bound{};
  std::optional<PathLength> below{};  // only shorter paths to a goal are wanted
};

struct SearchOrder {
  enum class Kind : std::uint8_t {
    Best,    // finds the shortest path: A*, or with negative costs the rounds of Bellman and Ford
    Greedy,  // the least bound first; it finds a path if there is any
    Beam,    // keeps the best `width` nodes of each depth, so it may find none
  };
  Kind kind = Kind::Best;
  std::size_t width = 0;
  // A beam then prefers the nodes that subsumption thinks best placed, such as the earliest, to the cheapest.
  bool by_promise = false;
};

}  // namespace stcsp::detail

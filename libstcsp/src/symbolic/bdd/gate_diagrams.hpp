// The diagrams of a circuit's wires.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "symbolic/bdd/manager.hpp"
#include "symbolic/circuit/gates.hpp"

namespace stcsp::detail {

class GateDiagrams {
 public:
  // `variables` has the BDD variable of each leaf.
  GateDiagrams(const Gates& gates, const std::vector<std::uint32_t>& variables, BddManager& bdds)
      : gates_(gates), variables_(variables), bdds_(bdds), diagrams_(gates.size()), readers_(gates.size()) {}

  // The diagram of an inner gate is dropped after its last reader.
  std::vector<Bdd> each(std::span<const Wire> wires);
  Bdd one(Wire wire) { return each({&wire, 1})[0]; }
  Bdd all(std::span<const Wire> wires);

 private:
  Bdd take(Wire wire);

  const Gates& gates_;
  const std::vector<std::uint32_t>& variables_;
  BddManager& bdds_;
  std::vector<Bdd> diagrams_;
  std::vector<std::uint32_t> readers_;
};

}  // namespace stcsp::detail

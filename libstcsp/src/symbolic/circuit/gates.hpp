// A graph of if-then-else gates with negation on the wires. Equal gates are one, and constants are folded away.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "stcsp/error.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// The model is beyond a symbolic engine. `auto` goes on without that engine.
class UnsuitableEngine : public InputError {
 public:
  using InputError::InputError;
};

// Twice the number of a node, plus 1 if it is negated. Node 0 is false, and the leaves come next.
enum class Wire : std::uint32_t { False, True };
using Wires = std::vector<Wire>;

constexpr std::uint32_t node_of(Wire wire) { return static_cast<std::uint32_t>(wire) >> 1U; }
constexpr bool is_negated(Wire wire) { return (static_cast<std::uint32_t>(wire) & 1U) != 0; }
constexpr Wire wire_of(std::size_t node) { return static_cast<Wire>(node << 1U); }
constexpr Wire leaf_wire(std::size_t leaf) { return wire_of(leaf + 1); }
constexpr std::uint32_t leaf_of(Wire wire) { return node_of(wire) - 1; }
constexpr Wire negated_if(bool negate, Wire wire) {
  return Wire{static_cast<std::uint32_t>(wire) ^ (negate ? 1U : 0U)};
}
constexpr Wire operator~(Wire wire) { return negated_if(true, wire); }
constexpr Wire constant_wire(bool value) { return value ? Wire::True : Wire::False; }

// The operands have lower numbers than the gate.
struct Gate {
  Wire condition = Wire::False;
  Wire then = Wire::False;
  Wire otherwise = Wire::False;

  [[nodiscard]] bool is_and() const { return otherwise == Wire::False; }
  friend bool operator==(const Gate&, const Gate&) = default;
};

class Gates {
 public:
  explicit Gates(Budget& budget) : budget_(&budget), gates_(1), slots_(1024) {}

  [[nodiscard]] std::size_t size() const { return gates_.size(); }
  [[nodiscard]] bool is_gate(std::uint32_t node) const { return gates_[node].condition != Wire::False; }
  [[nodiscard]] const Gate& operator[](std::uint32_t node) const { return gates_[node]; }

  Wire add_leaf();
  Wire choose(Wire condition, Wire then, Wire otherwise);
  Wire both(Wire a, Wire b);
  Wire either(Wire a, Wire b) { return ~both(~a, ~b); }
  Wire differ(Wire a, Wire b) { return choose(a, ~b, b); }
  // Of two lists of one length.
  Wire equal(std::span<const Wire> a, std::span<const Wire> b);
  Wire all(Wires wires);
  Wire any(Wires wires);

  // The nodes that `roots` depend on, but for node 0, in ascending order.
  [[nodiscard]] std::vector<std::uint32_t> cone(std::span<const Wire> roots) const;
  // The leaves that `roots` depend on, in the order in which a depth-first walk meets them.
  [[nodiscard]] std::vector<std::uint32_t> leaves(std::span<const Wire> roots) const;
  // Wires, none of them an `and`, that are all true exactly when all `roots` are.
  [[nodiscard]] Wires conjuncts(std::span<const Wire> roots) const;

 private:
  Wire intern(Gate gate);
  [[nodiscard]] std::uint32_t& slot_for(const Gate& gate);
  [[nodiscard]] std::vector<std::uint32_t> walk(std::span<const Wire> roots) const;

  Budget* budget_;
  std::vector<Gate> gates_;
  std::vector<std::uint32_t> slots_;
  std::uint64_t requests_ = 0;
  mutable std::vector<std::uint32_t> last_walk_;
  mutable std::uint32_t walks_ = 0;
};

// The values of all nodes in 64 cases at once, one case in each bit.
class Simulation {
 public:
  explicit Simulation(const Gates& gates) : gates_(gates), values_(gates.size()) {}

  static constexpr std::uint64_t in_all_cases(bool value) { return value ? ~std::uint64_t{0} : 0; }

  void set_leaf(std::size_t leaf, std::uint64_t cases) { values_[leaf + 1] = cases; }
  // Computes the gates from the leaves.
  void run();
  [[nodiscard]] std::uint64_t operator()(Wire wire) const {
    return values_[node_of(wire)] ^ in_all_cases(is_negated(wire));
  }
  // The cases in which all of them are true.
  [[nodiscard]] std::uint64_t all(std::span<const Wire> wires) const;
  [[nodiscard]] bool first_case(Wire wire) const { return ((*this)(wire)&1U) != 0; }

 private:
  const Gates& gates_;
  std::vector<std::uint64_t> values_;
};

// Copies gates into another graph, with wires of that graph in place of the leaves.
class GateCopy {
 public:
  GateCopy(const Gates& from, Gates& to) : from_(from), to_(to), copies_(from.size()) {}

  void set_leaf(std::size_t leaf, Wire wire) { copies_[leaf + 1] = wire; }
  void set(std::uint32_t node, Wire wire) { copies_[node] = wire; }
  // `cone` is from Gates::cone().
  void copy(std::span<const std::uint32_t> cone);
  // Copies their cone, and returns their copies.
  Wires copied(std::span<const Wire> wires);
  Wire copied(Wire wire) { return copied({&wire, 1})[0]; }
  [[nodiscard]] Wire operator()(Wire wire) const { return negated_if(is_negated(wire), copies_[node_of(wire)]); }
  [[nodiscard]] Wires operator()(std::span<const Wire> wires) const;

 private:
  const Gates& from_;
  Gates& to_;
  Wires copies_;
};

}  // namespace stcsp::detail

#include "symbolic/circuit/gates.hpp"

#include <algorithm>
#include <bit>
#include <unordered_set>
#include <utility>

namespace stcsp::detail {
namespace {

constexpr std::size_t kMostGates = std::size_t{1} << 28;
constexpr std::uint64_t kWorkPerGate = 50;
constexpr std::uint64_t kGatesPerPoll = 4096;

}  // namespace

Wire Gates::add_leaf() {
  gates_.emplace_back();
  return wire_of(gates_.size() - 1);
}

std::uint32_t& Gates::slot_for(const Gate& gate) {
  const std::uint64_t hash = (static_cast<std::uint64_t>(gate.condition) * 0x9E3779B97F4A7C15ULL) ^
                             (static_cast<std::uint64_t>(gate.then) * 0xC2B2AE3D27D4EB4FULL) ^
                             (static_cast<std::uint64_t>(gate.otherwise) * 0x165667B19E3779F9ULL);
  for (std::size_t at = hash >> 32U;; ++at) {
    std::uint32_t& slot = slots_[at & (slots_.size() - 1)];
    if (slot == 0 || gates_[slot] == gate) return slot;
  }
}

Wire Gates::intern(Gate gate) {
  if (++requests_ % kGatesPerPoll == 0) {
    budget_->poll();
    budget_->spend(kGatesPerPoll * kWorkPerGate);
  }
  if (gates_.size() * 2 > slots_.size()) {
    if (gates_.size() > kMostGates) throw UnsuitableEngine("the model needs too many gates for a circuit");
    const std::size_t slots = std::bit_ceil(gates_.size() * 2 + 1);
    budget_->admit(slots * (sizeof(std::uint32_t) + sizeof(Gate) / 2));
    slots_.assign(slots, 0);
    for (std::uint32_t node = 1; node < gates_.size(); ++node) {
      if (is_gate(node)) slot_for(gates_[node]) = node;
    }
  }
  std::uint32_t& slot = slot_for(gate);
  if (slot == 0) {
    slot = static_cast<std::uint32_t>(gates_.size());
    gates_.push_back(gate);
  }
  return wire_of(slot);
}

Wire Gates::both(Wire a, Wire b) {
  if (b < a) std::swap(a, b);
  if (a == Wire::False || a == ~b) return Wire::False;
  if (a == Wire::True || a == b) return b;
  return intern({a, b, Wire::False});
}

Wire Gates::choose(Wire condition, Wire then, Wire otherwise) {
  if (is_negated(condition)) {
    condition = ~condition;
    std::swap(then, otherwise);
  }
  if (condition == Wire::False || then == otherwise) return otherwise;
  if (then == Wire::True || then == condition) return either(condition, otherwise);
  if (then == Wire::False || then == ~condition) return both(~condition, otherwise);
  if (otherwise == Wire::False || otherwise == condition) return both(condition, then);
  if (otherwise == Wire::True || otherwise == ~condition) return either(~condition, then);
  const bool negate = is_negated(otherwise);
  Gate gate{condition, negated_if(negate, then), negated_if(negate, otherwise)};
  if (gate.then == ~gate.otherwise && gate.otherwise < condition) gate = {gate.otherwise, ~condition, condition};
  return negated_if(negate, intern(gate));
}

// A balanced tree keeps the diagrams of its inner gates small.
Wire Gates::all(Wires wires) {
  if (wires.empty()) return Wire::True;
  for (std::size_t stride = 1; stride < wires.size(); stride *= 2) {
    for (std::size_t at = 0; at + stride < wires.size(); at += 2 * stride) {
      wires[at] = both(wires[at], wires[at + stride]);
    }
  }
  return wires[0];
}

Wire Gates::any(Wires wires) {
  for (Wire& wire : wires) wire = ~wire;
  return ~all(std::move(wires));
}

std::vector<std::uint32_t> Gates::walk(std::span<const Wire> roots) const {
  last_walk_.resize(gates_.size());
  last_walk_[0] = ++walks_;
  std::vector<std::uint32_t> found;
  for (Wires pending(roots.rbegin(), roots.rend()); !pending.empty();) {
    const std::uint32_t node = node_of(pending.back());
    pending.pop_back();
    if (std::exchange(last_walk_[node], walks_) == walks_) continue;
    found.push_back(node);
    if (is_gate(node))
      pending.insert(pending.end(), {gates_[node].otherwise, gates_[node].then, gates_[node].condition});
  }
  budget_->poll();
  budget_->spend(found.size() * kWorkPerGate / 4);
  return found;
}

std::vector<std::uint32_t> Gates::cone(std::span<const Wire> roots) const {
  std::vector<std::uint32_t> nodes = walk(roots);
  std::ranges::sort(nodes);
  return nodes;
}

std::vector<std::uint32_t> Gates::leaves(std::span<const Wire> roots) const {
  std::vector<std::uint32_t> found;
  for (const std::uint32_t node : walk(roots)) {
    if (!is_gate(node)) found.push_back(node - 1);
  }
  return found;
}

Wires Gates::conjuncts(std::span<const Wire> roots) const {
  Wires parts;
  std::unordered_set<Wire> seen{Wire::True};
  for (Wires pending(roots.rbegin(), roots.rend()); !pending.empty();) {
    const Wire wire = pending.back();
    pending.pop_back();
    if (!seen.insert(wire).second) continue;
    const Gate& gate = gates_[node_of(wire)];
    if (!is_negated(wire) && is_gate(node_of(wire)) && gate.is_and()) {
      pending.insert(pending.end(), {gate.then, gate.condition});
    } else {
      parts.push_back(wire);
    }
  }
  return parts;
}

void Simulation::run() {
  for (std::uint32_t node = 1; node < values_.size(); ++node) {
    if (!gates_.is_gate(node)) continue;
    const Gate& gate = gates_[node];
    const std::uint64_t condition = (*this)(gate.condition);
    values_[node] = (condition & (*this)(gate.then)) | (~condition & (*this)(gate.otherwise));
  }
}

std::uint64_t Simulation::all(std::span<const Wire> wires) const {
  std::uint64_t cases = in_all_cases(true);
  for (const Wire wire : wires) cases &= (*this)(wire);
  return cases;
}

Wire Gates::equal(std::span<const Wire> a, std::span<const Wire> b) {
  Wires same(a.size());
  for (std::size_t place = 0; place < same.size(); ++place) same[place] = ~differ(a[place], b[place]);
  return all(std::move(same));
}

void GateCopy::copy(std::span<const std::uint32_t> cone) {
  for (const std::uint32_t node : cone) {
    if (!from_.is_gate(node)) continue;
    const Gate gate = from_[node];
    copies_[node] = to_.choose((*this)(gate.condition), (*this)(gate.then), (*this)(gate.otherwise));
  }
}

Wires GateCopy::copied(std::span<const Wire> wires) {
  copy(from_.cone(wires));
  return (*this)(wires);
}

Wires GateCopy::operator()(std::span<const Wire> wires) const {
  Wires copied;
  copied.reserve(wires.size());
  for (const Wire wire : wires) copied.push_back((*this)(wire));
  return copied;
}

}  // namespace stcsp::detail

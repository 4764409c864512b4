// The recursive operations on diagrams.
#include <algorithm>
#include <unordered_map>

#include "symbolic/bdd/manager.hpp"

namespace stcsp::detail {
namespace {

// With sifting, one operation may make this many nodes, or a few times the live ones, before the order is blamed.
constexpr std::size_t kLeastAllowance = 50'000;

}  // namespace

template <class Compute>
Bdd BddManager::run(const Compute& compute) {
  if (used_ >= collect_at_) tidy();
  if (sift_at_ == 0) return {this, compute()};
  for (std::size_t allowance = std::max(kLeastAllowance, 4 * sift_at_);; allowance *= 4) {
    abandon_at_ = used_ + allowance;
    try {
      const Edge result = compute();
      abandon_at_ = ~std::size_t{0};
      return {this, result};
    } catch (const Outgrown&) {
      abandon_at_ = ~std::size_t{0};
      sift();
    }
  }
}

template <class Compute>
BddManager::Edge BddManager::memoised(Operation operation, Edge f, Edge g, Edge h, const Compute& compute) {
  const std::uint32_t first = f | static_cast<std::uint32_t>(operation) << 29U;
  const std::size_t hash =
      (first * 0x9E3779B97F4A7C15ULL + g * 0xC2B2AE3D27D4EB4FULL + h * 0x165667B19E3779F9ULL) >> 32U;
  const Memo& memo = memos_[hash & (memos_.size() - 1)];
  if (memo.first == first && memo.second == g && memo.third == h) return memo.result;
  count_steps(1);
  const Edge result = compute();
  memos_[hash & (memos_.size() - 1)] = {first, g, h, result};
  return result;
}

BddManager::Edge BddManager::conjoin(Edge f, Edge g) {
  if (g < f) std::swap(f, g);
  if (f == 1 || f == g) return g;
  if (f == 0 || (f ^ g) == 1) return 0;
  return memoised(Operation::And, f, g, 0, [&] {
    const std::uint32_t top = top_of(f, g);
    const auto [f0, f1] = branches(f, top);
    const auto [g0, g1] = branches(g, top);
    const Edge low = conjoin(f0, g0);
    const Edge high = conjoin(f1, g1);
    if (low == f0 && high == f1) return f;
    return low == g0 && high == g1 ? g : make(top, low, high);
  });
}

BddManager::Edge BddManager::differ(Edge f, Edge g) {
  const Edge negation = (f ^ g) & 1U;
  f &= ~1U;
  g &= ~1U;
  if (g < f) std::swap(f, g);
  if (f == 0 || f == g) return f ^ g ^ negation;
  return negation ^ memoised(Operation::Xor, f, g, 0, [&] {
           const std::uint32_t top = top_of(f, g);
           const auto [f0, f1] = branches(f, top);
           const auto [g0, g1] = branches(g, top);
           const Edge low = differ(f0, g0);
           return make(top, low, differ(f1, g1));
         });
}

BddManager::Edge BddManager::if_then_else(Edge f, Edge g, Edge h) {
  if ((f & 1U) != 0) {
    f ^= 1U;
    std::swap(g, h);
  }
  if (f == 0 || g == h) return h;
  if (g == 1 || g == f) return disjoin(f, h);
  if (g == 0 || (g ^ f) == 1) return conjoin(f ^ 1U, h);
  if (h == 0 || h == f) return conjoin(f, g);
  if (h == 1 || (h ^ f) == 1) return disjoin(f ^ 1U, g);
  if ((g ^ h) == 1) return differ(f, h);
  const Edge negation = h & 1U;
  g ^= negation;
  h ^= negation;
  return negation ^ memoised(Operation::Choose, f, g, h, [&] {
           const std::uint32_t top = top_of(f, level_of(g) < level_of(h) ? g : h);
           const auto [f0, f1] = branches(f, top);
           const auto [g0, g1] = branches(g, top);
           const auto [h0, h1] = branches(h, top);
           const Edge low = if_then_else(f0, g0, h0);
           return make(top, low, if_then_else(f1, g1, h1));
         });
}

template <BddManager::Operation kOperation>
BddManager::Edge BddManager::product(Edge f, Edge g, Edge variables) {
  if (g < f) std::swap(f, g);
  if (f == 0 || (f ^ g) == 1) return 0;
  if (g == 1) return 1;
  if (f == g) f = 1;
  const std::uint32_t top = top_of(f, g);
  while (level_of(variables) < levels_[top]) variables = nodes_[variables >> 1U].high;
  if (variables == 1) return conjoin(f, g);
  return memoised(kOperation, f, g, variables, [&]() -> Edge {
    const auto [f0, f1] = branches(f, top);
    const auto [g0, g1] = branches(g, top);
    const bool listed = variable_of(variables) == top;
    const bool renamed = kOperation == Operation::Image && listed && primed_[top] != 0;
    const Edge low = product<kOperation>(f0, g0, variables);
    if (listed && !renamed) return low == 1 ? 1 : disjoin(low, product<kOperation>(f1, g1, variables));
    return make(renamed ? top - 1 : top, low, product<kOperation>(f1, g1, variables));
  });
}

BddManager::Edge BddManager::primed(Edge f, Edge variables) {
  if (f <= 1) return f;
  while (level_of(variables) < level_of(f)) variables = nodes_[variables >> 1U].high;
  if (variables == 1) return f;
  return (f & 1U) ^ memoised(Operation::Prime, f & ~1U, variables, 0, [&] {
           const Node node = nodes_[f >> 1U];
           const Edge low = primed(node.low, variables);
           const Edge high = primed(node.high, variables);
           return make(node.variable + (variable_of(variables) == node.variable ? 1 : 0), low, high);
         });
}

BddManager::Edge BddManager::restricted(Edge f, Edge care) {
  if (f <= 1 || care <= 1) return f;
  if ((f ^ care) <= 1) return f == care ? 1 : 0;
  return memoised(Operation::Simplify, f, care, 0, [&] {
    const std::uint32_t top = top_of(f, care);
    const auto [f0, f1] = branches(f, top);
    const auto [care0, care1] = branches(care, top);
    if (f0 == f1) return restricted(f, disjoin(care0, care1));
    if (care0 == 0) return restricted(f1, care1);
    const Edge low = restricted(f0, care0);
    return care1 == 0 ? low : make(top, low, restricted(f1, care1));
  });
}

Bdd Bdd::operator&(const Bdd& other) const {
  return manager_->run([&] { return manager_->conjoin(edge_, other.edge_); });
}

Bdd Bdd::operator^(const Bdd& other) const {
  return manager_->run([&] { return manager_->differ(edge_, other.edge_); });
}

Bdd BddManager::choose(const Bdd& condition, const Bdd& then, const Bdd& otherwise) {
  return run([&] { return if_then_else(condition.edge_, then.edge_, otherwise.edge_); });
}

Bdd BddManager::and_exists(const Bdd& f, const Bdd& g, const Bdd& variables) {
  return run([&] { return product<Operation::AndExists>(f.edge_, g.edge_, variables.edge_); });
}

Bdd BddManager::image(const Bdd& f, const Bdd& g, const Bdd& variables) {
  return run([&] { return product<Operation::Image>(f.edge_, g.edge_, variables.edge_); });
}

Bdd BddManager::prime(const Bdd& f, const Bdd& variables) {
  return run([&] { return primed(f.edge_, variables.edge_); });
}

Bdd BddManager::simplify(const Bdd& f, const Bdd& care) {
  return run([&] { return restricted(f.edge_, care.edge_); });
}

Bdd BddManager::compose(const Bdd& f, std::span<const Bdd> functions) {
  return run([&] {
    std::unordered_map<std::uint32_t, Edge> results;
    const auto substituted = [&](const auto& self, Edge edge) -> Edge {
      if (edge <= 1) return edge;
      if (const auto known = results.find(edge >> 1U); known != results.end()) return known->second ^ (edge & 1U);
      count_steps(2);
      const Node node = nodes_[edge >> 1U];
      const Edge condition = functions[node.variable].edge_;
      const Edge low = condition == 1 ? 0 : self(self, node.low);
      const Edge result = if_then_else(condition, condition == 0 ? 0 : self(self, node.high), low);
      results.emplace(edge >> 1U, result);
      return result ^ (edge & 1U);
    };
    return substituted(substituted, f.edge_);
  });
}

}  // namespace stcsp::detail

// The nodes of the diagrams: finding, making and collecting them.
#include "symbolic/bdd/manager.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <string>

#include "support/assert.hpp"
#include "symbolic/circuit/gates.hpp"

namespace stcsp::detail {
namespace {

// An edge leaves three bits of a memo to the operation.
constexpr std::size_t kMostBddNodes = std::size_t{1} << 28;
constexpr std::size_t kFirstBddNodes = 1024;
constexpr std::size_t kFirstCollection = std::size_t{1} << 18;
constexpr Threshold<std::size_t> kFirstSifting{"symbolic.first-sifting", 4096, 64};
constexpr std::size_t kMostMemos = std::size_t{1} << 24;
constexpr std::uint64_t kStepsPerReport = 4096;

template <class T>
void double_buffer(Buffer<T>& buffer, Budget& budget) {
  Buffer<T> wider(buffer.size() * 2, budget);
  std::copy(buffer.begin(), buffer.end(), wider.begin());
  buffer = std::move(wider);
}

}  // namespace

BddManager::BddManager(std::size_t variables, Budget& budget)
    : budget_(budget),
      nodes_(kFirstBddNodes, budget),
      references_(kFirstBddNodes, budget),
      memos_(kFirstBddNodes, budget),
      collect_at_(kFirstCollection) {
  if (variables > kMostVariables) {
    throw UnsuitableEngine("the model needs more than " + std::to_string(kMostVariables) + " BDD variables");
  }
  tables_.resize(variables);
  primed_.resize(variables);
  levels_.resize(variables + 1);
  std::iota(levels_.begin(), levels_.end(), 0);
  nodes_[0].variable = static_cast<std::uint32_t>(variables);
}

void BddManager::enable_sifting() {
  sift_at_ = budget_.threshold(kFirstSifting);
  collect_at_ = 2 * sift_at_;
}

BddManager::Edge BddManager::make(std::uint32_t variable, Edge low, Edge high) {
  if (low == high) return low;
  const Edge negation = low & 1U;
  low ^= negation;
  high ^= negation;
  for (std::uint32_t at = tables_[variable].bucket(low, high); at != 0; at = nodes_[at].next) {
    if (nodes_[at].low == low && nodes_[at].high == high) return at << 1U | negation;
  }
  if (used_ >= abandon_at_) throw Outgrown{};
  if (free_ == 0 && fresh_ == nodes_.size()) grow_nodes();
  const std::uint32_t node = free_ != 0 ? std::exchange(free_, nodes_[free_].next) : fresh_++;
  nodes_[node] = {variable, low, high, 0};
  ++used_;
  link(node);
  return node << 1U | negation;
}

void BddManager::link(std::uint32_t node) {
  Table& table = tables_[nodes_[node].variable];
  if (table.count >= table.buckets.size()) rehash(table, 4 * table.buckets.size());
  nodes_[node].next = std::exchange(table.bucket(nodes_[node].low, nodes_[node].high), node);
  ++table.count;
}

void BddManager::rehash(Table& table, std::size_t buckets) {
  budget_.admit(buckets * sizeof(std::uint32_t));
  for (std::uint32_t at : std::exchange(table.buckets, std::vector<std::uint32_t>(buckets))) {
    while (at != 0) {
      Node& node = nodes_[at];
      at = std::exchange(node.next, std::exchange(table.bucket(node.low, node.high), at));
    }
  }
}

void BddManager::grow_nodes() {
  if (nodes_.size() >= kMostBddNodes) throw Stopped(StopReason::NodeLimit, "the ids of BDD nodes ran out");
  double_buffer(references_, budget_);
  double_buffer(nodes_, budget_);
  fit_memos();
}

// The place of a memo is the low bits of its hash, so both halves of the wider table start as the old one.
void BddManager::fit_memos() {
  if (memos_.size() >= kMostMemos) return;
  const std::size_t half = memos_.size();
  double_buffer(memos_, budget_);
  std::copy_n(memos_.begin(), half, memos_.begin() + half);
}

// A step takes longer once the tables have outgrown the processor's caches.
void BddManager::report() {
  const std::uint64_t work_per_step = nodes_.size() <= kFirstCollection ? 50 : 110;
  budget_.spend((steps_ - reported_steps_) * work_per_step);
  reported_steps_ = steps_;
  next_report_ = steps_ + kStepsPerReport;
  if (used_ > most_used_) budget_.count_nodes(used_ - most_used_, used_ - most_used_);
  most_used_ = std::max(most_used_, used_);
  budget_.poll();
  // Few nodes can stand behind very many steps, whose results also need room.
  if (steps_ - sifting_steps_ > 64 * memos_.size() && memos_.size() < 4 * nodes_.size()) fit_memos();
}

void BddManager::collect() {
  std::vector<bool> live(fresh_);
  live[0] = true;
  std::vector<std::uint32_t> pending;
  for (Table& table : tables_) table.count = 0;
  for (std::uint32_t root = 1; root < fresh_; ++root) {
    if (references_[root] != 0) pending.push_back(root);
    while (!pending.empty()) {
      const std::uint32_t node = pending.back();
      pending.pop_back();
      if (live[node]) continue;
      live[node] = true;
      if (++tables_[nodes_[node].variable].count % kStepsPerReport == 0) budget_.poll();
      pending.push_back(nodes_[node].low >> 1U);
      pending.push_back(nodes_[node].high >> 1U);
    }
  }
  for (Table& table : tables_) {
    const std::size_t wanted = std::bit_ceil(std::max<std::size_t>(2 * std::size_t{table.count}, 4));
    table.buckets.assign(sift_at_ != 0 ? wanted : std::max(wanted, table.buckets.size() / 2), 0);
    table.count = 0;
  }
  used_ = 0;
  free_ = 0;
  for (std::uint32_t node = fresh_; --node != 0;) {
    if (node % kStepsPerReport == 0) budget_.poll();
    if (live[node]) {
      link(node);
      ++used_;
    } else {
      nodes_[node].next = std::exchange(free_, node);
    }
  }
  std::fill(memos_.begin(), memos_.end(), Memo{});
  steps_ += fresh_ / 4;
}

void BddManager::tidy() {
  collect();
  if (sift_at_ != 0 && used_ > sift_at_) sift();
  collect_at_ = std::max({3 * used_, sift_at_ != 0 ? 2 * sift_at_ : kFirstCollection, nodes_.size() * 3 / 4});
}

Bdd BddManager::branch_on(std::uint32_t number, const Bdd& low, const Bdd& high) {
  STCSP_ASSERT(levels_[number] < level_of(low.edge_) && levels_[number] < level_of(high.edge_));
  count_steps(1);
  return {this, make(number, low.edge_, high.edge_)};
}

Bdd BddManager::cube(std::vector<std::uint32_t> variables) {
  std::ranges::sort(variables, std::greater{}, [&](std::uint32_t number) { return levels_[number]; });
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  Bdd all = constant(true);
  for (const std::uint32_t number : variables) all = branch_on(number, constant(false), all);
  return all;
}

std::vector<std::uint32_t> BddManager::nodes_below(Edge root) {
  marks_.resize(fresh_);
  std::vector<std::uint32_t> found;
  const auto reach = [&](Edge edge) {
    if (edge > 1 && !marks_[edge >> 1U]) found.push_back(edge >> 1U);
    marks_[edge >> 1U] = true;
  };
  reach(root);
  for (std::size_t done = 0; done < found.size(); ++done) {
    reach(nodes_[found[done]].low);
    reach(nodes_[found[done]].high);
  }
  for (const std::uint32_t node : found) marks_[node] = false;
  count_steps(found.size() / 2);
  return found;
}

std::size_t BddManager::size(const Bdd& f) { return nodes_below(f.edge_).size(); }

std::vector<std::uint32_t> BddManager::support(const Bdd& f) {
  std::vector<bool> seen(variable_count());
  std::vector<std::uint32_t> variables;
  for (const std::uint32_t node : nodes_below(f.edge_)) {
    if (!seen[nodes_[node].variable]) variables.push_back(nodes_[node].variable);
    seen[nodes_[node].variable] = true;
  }
  std::ranges::sort(variables);
  return variables;
}

std::vector<bool> BddManager::pick(const Bdd& f) const {
  STCSP_ASSERT(!f.is_false());
  std::vector<bool> values(variable_count());
  for (Edge edge = f.edge_; edge > 1;) {
    const auto [low, high] = branches(edge, variable_of(edge));
    values[variable_of(edge)] = low == 0;
    edge = low == 0 ? high : low;
  }
  return values;
}

}  // namespace stcsp::detail

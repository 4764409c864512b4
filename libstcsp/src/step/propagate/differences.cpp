// Cycles of differences. `a + 3 <= b` says that a - b <= -3, which is an arc of length -3 from b to a. Adding up the
// arcs of a cycle gives 0 <= its length, so a negative cycle is a contradiction, however wide the ranges are.
//
// Each decided comparison is first written as a linear row. A row with more than two terms gives an arc for each pair
// of them, with the others at their bounds. A vertex is a term with a coefficient, so `2 * a + b <= 5` is an arc from
// -b to 2a. Bellman-Ford then looks for a negative cycle.
#include <algorithm>
#include <deque>
#include <map>
#include <numeric>
#include <utility>

#include "step/propagate/propagator.hpp"
#include "step/thresholds.hpp"

namespace stcsp::detail {
namespace {

class DifferenceGraph {
 public:
  using Id = Network::Id;

  DifferenceGraph(const Network& network, std::span<const Range> bounds, Budget& budget)
      : network_(network), bounds_(bounds), budget_(budget), ticker_(budget) {}

  bool conflicts() {
    for (Id node = 0; node < bounds_.size() && !contradiction_; ++node) add_rows_of(node);
    return contradiction_ || has_negative_cycle();
  }

  std::uint64_t effort = 0;

 private:
  using Multiple = std::pair<Id, Value>;
  struct Arc {
    std::size_t to;
    ExactValue length;
  };
  // With coefficients below this, no sum here leaves 128 bits.
  static constexpr Value kLargestCoefficient = Value{1} << 24;
  static constexpr std::size_t kMostExpandedTerms = 32;

  [[nodiscard]] bool fixed(Id node) const { return bounds_[node].min == bounds_[node].max; }
  [[nodiscard]] bool may_wrap(Id node) const { return network_.nodes[node].range.min == kAnyValue.min; }

  void add_rows_of(Id node) {
    ticker_.tick();
    ++effort;
    const std::span<const Id> parts = network_.operands(node);
    const Kind kind = network_.nodes[node].kind;
    const bool is_true = bounds_[node].min == 1;
    if (kind == Kind::Min) {
      for (const Id part : parts) add_row(node, part, 0, false);
    } else if (kind == Kind::Max || (kind == Kind::Abs && !may_wrap(parts[0]))) {
      for (const Id part : parts) add_row(part, node, 0, false);
    } else if (fixed(node) && (kind == Kind::Le || kind == Kind::Lt)) {
      add_row(parts[is_true ? 0 : 1], parts[is_true ? 1 : 0], (kind == Kind::Lt) == is_true ? -1 : 0, false);
    } else if (fixed(node) && kind == (is_true ? Kind::Eq : Kind::Ne)) {
      add_row(parts[0], parts[1], 0, true);
    }
  }

  // Adds `a - b <= limit`, or the equation.
  void add_row(Id a, Id b, ExactValue limit, bool equation) {
    limit -= expand(a, b);
    Value divisor = 0;
    for (const auto& [node, coefficient] : row_) divisor = std::gcd(divisor, coefficient);
    if (divisor == 0) {
      contradiction_ = contradiction_ || (equation ? limit != 0 : limit < 0);
      return;
    }
    if (equation && limit % divisor != 0) contradiction_ = true;
    if (row_.size() > budget_.threshold(kWidestDifferenceRow)) return;
    add_arcs(limit);
    if (!equation) return;
    for (auto& [node, coefficient] : row_) coefficient = -coefficient;
    add_arcs(-limit);
  }

  // Writes `a - b` as the multiples in `row_` plus the constant that it returns.
  ExactValue expand(Id a, Id b) {
    ExactValue constant = 0;
    row_.clear();
    pending_ = {{a, 1}, {b, -1}};
    for (std::size_t done = 0; done < pending_.size(); ++done) {
      const auto [node, coefficient] = pending_[done];
      if (fixed(node)) {
        constant += ExactValue{coefficient} * bounds_[node].min;
      } else if (!expand_operator(node, coefficient)) {
        const auto same = std::ranges::find(row_, node, &Multiple::first);
        (same != row_.end() ? *same : row_.emplace_back(node, 0)).second += coefficient;
      }
    }
    effort += pending_.size();
    std::erase_if(row_, [](const Multiple& multiple) { return multiple.second == 0; });
    return constant;
  }

  // Returns false unless the node is linear in its operands.
  bool expand_operator(Id node, Value coefficient) {
    const std::span<const Id> parts = network_.operands(node);
    if (may_wrap(node) || pending_.size() + parts.size() > kMostExpandedTerms) return false;
    const Kind kind = network_.nodes[node].kind;
    if (kind == Kind::Add || kind == Kind::Negate) {
      for (const Id part : parts) pending_.emplace_back(part, kind == Kind::Add ? coefficient : -coefficient);
      return true;
    }
    if (kind == Kind::If && fixed(parts[0])) {
      pending_.emplace_back(parts[bounds_[parts[0]].min != 0 ? 1 : 2], coefficient);
      return true;
    }
    if (kind != Kind::Multiply || (!fixed(parts[0]) && !fixed(parts[1]))) return false;
    const std::size_t factor = fixed(parts[0]) ? 0 : 1;
    const ExactValue scaled = ExactValue{coefficient} * bounds_[parts[factor]].min;
    if (scaled > kLargestCoefficient || scaled < -kLargestCoefficient) return false;
    pending_.emplace_back(parts[1 - factor], static_cast<Value>(scaled));
    return true;
  }

  void add_arcs(ExactValue limit) {
    const auto least = [&](const Multiple& multiple) {
      const Range range = bounds_[multiple.first];
      return ExactValue{multiple.second} * (multiple.second > 0 ? range.min : range.max);
    };
    for (const Multiple& multiple : row_) limit -= least(multiple);
    for (const Multiple& head : row_) {
      for (const Multiple& tail : row_) {
        if (head == tail) continue;
        ++effort;
        const Value divisor = std::gcd(head.second, tail.second);
        const ExactValue room = limit + least(head) + least(tail);
        const std::size_t from = vertex({tail.first, -tail.second / divisor});
        const std::size_t to = vertex({head.first, head.second / divisor});
        arcs_[from].push_back({to, room / divisor - (room % divisor < 0 ? 1 : 0)});
      }
    }
  }

  std::size_t vertex(Multiple multiple) {
    const auto [entry, added] = vertices_.try_emplace(multiple, arcs_.size());
    if (added) arcs_.emplace_back();
    return entry->second;
  }

  // A shortest path with as many arcs as there are vertices contains a cycle. Gives up after a while.
  bool has_negative_cycle() {
    const std::size_t count = arcs_.size();
    std::vector<ExactValue> distances(count);
    std::vector<std::size_t> steps(count);
    std::vector<bool> waiting(count, true);
    std::deque<std::size_t> queue(count);
    std::iota(queue.begin(), queue.end(), 0);
    const std::uint64_t limit =
        budget_.threshold(kMostPropagationRounds) * effort + budget_.threshold(kMostChainEffort);
    for (; !queue.empty() && effort <= limit; queue.pop_front()) {
      ticker_.tick();
      const std::size_t from = queue.front();
      waiting[from] = false;
      effort += 1 + arcs_[from].size();
      for (const Arc& arc : arcs_[from]) {
        if (distances[from] + arc.length >= distances[arc.to]) continue;
        distances[arc.to] = distances[from] + arc.length;
        steps[arc.to] = steps[from] + 1;
        if (steps[arc.to] >= count) return true;
        if (!waiting[arc.to]) queue.push_back(arc.to);
        waiting[arc.to] = true;
      }
    }
    return false;
  }

  const Network& network_;
  std::span<const Range> bounds_;
  Budget& budget_;
  Ticker ticker_;
  bool contradiction_ = false;
  std::vector<Multiple> pending_;
  std::vector<Multiple> row_;
  std::map<Multiple, std::size_t> vertices_;
  std::vector<std::vector<Arc>> arcs_;
};

}  // namespace

bool differences_conflict(const Network& network, std::span<const Range> bounds, std::uint64_t& effort,
                          Budget& budget) {
  DifferenceGraph graph(network, bounds, budget);
  const bool conflict = graph.conflicts();
  effort += graph.effort;
  return conflict;
}

}  // namespace stcsp::detail

// Rudell's sifting: each variable in turn is moved through the order by swapping neighbours, and is left where the
// diagrams were smallest. A swap rewrites nodes in place, so every edge keeps its meaning.
#include <algorithm>
#include <bit>
#include <numeric>

#include "symbolic/bdd/manager.hpp"

namespace stcsp::detail {

class BddSifter {
 public:
  explicit BddSifter(BddManager& manager) : bdds_(manager), order_(manager.variable_count()) {
    for (std::uint32_t variable = 0; variable < order_.size(); ++variable) order_[bdds_.levels_[variable]] = variable;
  }

  void run(std::uint64_t last_step) {
    find_interactions();
    count_inner_references(1);
    std::vector<std::uint32_t> largest_first = order_;
    std::ranges::stable_sort(largest_first, std::greater{}, [&](std::uint32_t variable) { return count(variable); });
    for (const std::uint32_t variable : largest_first) {
      if (count(variable) > 1 && bdds_.steps_ < last_step) place(variable);
    }
    count_inner_references(~0U);
  }

 private:
  using Edge = BddManager::Edge;
  // A variable turns back once the diagrams have grown by this part of their best size.
  static constexpr std::size_t kGrowthDivisor = 8;
  static constexpr std::size_t kMostTrackedVariables = 8192;

  [[nodiscard]] std::size_t count(std::uint32_t variable) const { return bdds_.tables_[variable].count; }

  template <class Visit>
  void for_each_node(std::uint32_t variable, const Visit& visit) {
    for (const std::uint32_t head : bdds_.tables_[variable].buckets) {
      for (std::uint32_t at = head; at != 0; at = bdds_.nodes_[at].next) visit(at);
    }
  }

  // While sifting, the references from other nodes count too.
  void count_inner_references(std::uint32_t change) {
    for (const std::uint32_t variable : order_) {
      for_each_node(variable, [&](std::uint32_t node) {
        bdds_.references_[bdds_.nodes_[node].low >> 1U] += change;
        bdds_.references_[bdds_.nodes_[node].high >> 1U] += change;
      });
    }
  }

  // Two variables that no function reads together can be swapped without touching a node.
  void find_interactions() {
    if (order_.size() > kMostTrackedVariables) return;
    words_ = (order_.size() + 63) / 64;
    interactions_.resize(order_.size() * words_);
    std::vector<bool> covered(bdds_.fresh_);
    std::vector<std::uint64_t> read(words_);
    for (const std::uint32_t variable : order_) {
      for_each_node(variable, [&](std::uint32_t root) {
        if (covered[root]) return;
        std::ranges::fill(read, 0);
        std::vector<std::uint32_t> readers;
        for (const std::uint32_t node : bdds_.nodes_below(root << 1U)) {
          covered[node] = true;
          const std::uint32_t other = bdds_.nodes_[node].variable;
          if ((read[other / 64] >> other % 64 & 1U) == 0) readers.push_back(other);
          read[other / 64] |= std::uint64_t{1} << other % 64;
        }
        for (const std::uint32_t other : readers) {
          for (std::size_t word = 0; word < words_; ++word) interactions_[other * words_ + word] |= read[word];
        }
      });
    }
  }

  [[nodiscard]] bool interact(std::uint32_t a, std::uint32_t b) const {
    return interactions_.empty() || (interactions_[a * words_ + b / 64] >> b % 64 & 1U) != 0;
  }

  void place(std::uint32_t variable) {
    best_size_ = bdds_.used_;
    best_level_ = bdds_.levels_[variable];
    const std::uint32_t start = best_level_;
    const bool down_first = start >= order_.size() / 2;
    explore(variable, down_first);
    move_to(variable, start);
    explore(variable, !down_first);
    move_to(variable, best_level_);
  }

  void move_to(std::uint32_t variable, std::uint32_t level) {
    while (bdds_.levels_[variable] < level) swap_levels(bdds_.levels_[variable]);
    while (bdds_.levels_[variable] > level) swap_levels(bdds_.levels_[variable] - 1);
  }

  // Stops where even losing all the nodes that are still ahead would not give a new best.
  void explore(std::uint32_t variable, bool down) {
    const std::uint32_t& level = bdds_.levels_[variable];
    std::size_t ahead = 0;
    for (std::size_t at = down ? level + 1 : 0; at < (down ? order_.size() : level); ++at) {
      if (interact(variable, order_[at])) ahead += count(order_[at]);
    }
    while (ahead != 0 && bdds_.used_ <= best_size_ + best_size_ / kGrowthDivisor &&
           bdds_.used_ < best_size_ + ahead + (down ? 0 : count(variable))) {
      const std::uint32_t other = order_[down ? level + 1 : level - 1];
      if (interact(variable, other)) ahead -= count(other);
      swap_levels(down ? level : level - 1);
      if (bdds_.used_ < best_size_) {
        best_size_ = bdds_.used_;
        best_level_ = level;
      }
    }
  }

  Edge hold(std::uint32_t variable, Edge low, Edge high) {
    const std::size_t before = bdds_.used_;
    const Edge edge = bdds_.make(variable, low, high);
    if (bdds_.used_ != before) {
      ++bdds_.references_[low >> 1U];
      ++bdds_.references_[high >> 1U];
    }
    ++bdds_.references_[edge >> 1U];
    return edge;
  }

  // The children of a node that dies in a swap are held by the new nodes.
  void release(Edge edge) {
    const std::uint32_t dead = edge >> 1U;
    if (--bdds_.references_[dead] != 0 || dead == 0) return;
    BddManager::Node& node = bdds_.nodes_[dead];
    BddManager::Table& table = bdds_.tables_[node.variable];
    std::uint32_t* link = &table.bucket(node.low, node.high);
    while (*link != dead) link = &bdds_.nodes_[*link].next;
    *link = std::exchange(node.next, std::exchange(bdds_.free_, dead));
    --table.count;
    --bdds_.used_;
    --bdds_.references_[node.low >> 1U];
    --bdds_.references_[node.high >> 1U];
  }

  // Swaps the variable at `level` with the one below it.
  void swap_levels(std::uint32_t level) {
    const std::uint32_t upper = order_[level];
    const std::uint32_t lower = order_[level + 1];
    std::swap(order_[level], order_[level + 1]);
    std::swap(bdds_.levels_[upper], bdds_.levels_[lower]);
    if (!interact(upper, lower)) return;
    BddManager::Table& table = bdds_.tables_[upper];
    if (table.buckets.size() > 4 * std::size_t{table.count} + 4) bdds_.rehash(table, std::bit_ceil(table.count + 1));
    const std::size_t scanned = table.count;
    moving_.clear();
    for (std::uint32_t& head : table.buckets) {
      for (std::uint32_t* link = &head; *link != 0;) {
        BddManager::Node& node = bdds_.nodes_[*link];
        if (bdds_.variable_of(node.low) == lower || bdds_.variable_of(node.high) == lower) {
          moving_.push_back(std::exchange(*link, node.next));
        } else {
          link = &node.next;
        }
      }
    }
    table.count -= static_cast<std::uint32_t>(moving_.size());
    for (const std::uint32_t moved : moving_) {
      const BddManager::Node old = bdds_.nodes_[moved];
      const auto [low_low, low_high] = bdds_.branches(old.low, lower);
      const auto [high_low, high_high] = bdds_.branches(old.high, lower);
      const Edge low = hold(upper, low_low, high_low);
      const Edge high = hold(upper, low_high, high_high);
      release(old.low);
      release(old.high);
      bdds_.nodes_[moved] = {lower, low, high, 0};
      bdds_.link(moved);
    }
    bdds_.count_steps(1 + scanned / 2 + 2 * moving_.size());
  }

  BddManager& bdds_;
  std::vector<std::uint32_t> order_;  // the variable at each level
  std::vector<std::uint64_t> interactions_;
  std::size_t words_ = 0;
  std::vector<std::uint32_t> moving_;
  std::size_t best_size_ = 0;
  std::uint32_t best_level_ = 0;
};

// Sifting may take a few times the steps of all operations so far, so that it never takes over the run.
void BddManager::sift() {
  constexpr std::uint64_t kFreeSteps = 40'000'000;
  constexpr std::uint64_t kStepsPerOperationStep = 8;
  collect();
  const std::uint64_t before = steps_;
  const std::uint64_t earned = kFreeSteps + kStepsPerOperationStep * (steps_ - sifting_steps_);
  BddSifter(*this).run(steps_ + earned - std::min(earned, sifting_steps_));
  sifting_steps_ += steps_ - before;
  if (sift_at_ != 0) sift_at_ = std::max(sift_at_, 2 * used_);
}

}  // namespace stcsp::detail

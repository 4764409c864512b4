// Registers and inputs are the vertices of a hypergraph, with an edge for each move, or else for each constraint and
// next value. What most edges read goes first, since it selects among the rest. The others are placed so that the edges
// are short, by FORCE (Aloul, Markov and Sakallah) from several starts. That zips arrays that are used index by index.
#include "symbolic/bdd/variable_order.hpp"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <functional>
#include <iterator>
#include <queue>
#include <tuple>
#include <utility>

namespace stcsp::detail {
namespace {

using Vertices = std::vector<std::uint32_t>;

constexpr int kForceRounds = 40;
constexpr std::size_t kMostFrontStarts = 24;
constexpr std::size_t kPinsOverAllStarts = 1'000'000;
constexpr std::size_t kFewestHubEdges = 6;
// Interleaving costs about a bit of state for each word, so many words are interleaved only if they are this wide.
constexpr std::size_t kMostNarrowInterleaved = 12;
constexpr std::size_t kAlwaysInterleavedWidth = 8;

class LeafOrder {
 public:
  LeafOrder(const Circuit& circuit, Budget& budget) : circuit_(circuit), budget_(budget) {
    for (const auto* words : {&circuit.registers, &circuit.inputs}) {
      for (const BitVector& word : *words) {
        owners_.insert(owners_.end(), word.bits.size(), static_cast<std::uint32_t>(words_.size()));
        words_.push_back(&word);
      }
    }
  }

  Vertices run() {
    circuit_.moves.size() > 1 ? add_move_edges() : add_step_edges();
    Wires roots = circuit_.later.next;
    for (const Wires& more : {circuit_.later.roots(), circuit_.first.roots()}) {
      roots.insert(roots.end(), more.begin(), more.end());
    }
    for (std::size_t bit = 0; bit < circuit_.state_bits; ++bit) roots.push_back(leaf_wire(bit));
    Vertices walked = words_of(roots);
    Vertices order = take_hubs(walked);
    const Vertices rest = arrange(walked);
    order.insert(order.end(), rest.begin(), rest.end());
    return spell_out(order);
  }

 private:
  // In the order of a depth-first walk.
  Vertices words_of(std::span<const Wire> roots) {
    Vertices found;
    seen_.resize(words_.size());
    for (const std::uint32_t leaf : circuit_.gates.leaves(roots)) {
      if (!seen_[owners_[leaf]]) found.push_back(owners_[leaf]);
      seen_[owners_[leaf]] = true;
    }
    for (const std::uint32_t word : found) seen_[word] = false;
    return found;
  }

  // The registers of the goals read most others, and would hide what each move touches.
  void add_move_edges() {
    const Vertices goals = words_of({&circuit_.accepting, 1});
    for (const MoveLogic& move : circuit_.moves) {
      Wires roots = move.conditions;
      for (const auto& [bit, next] : move.changes) {
        if (std::ranges::count(goals, owners_[bit]) == 0) roots.insert(roots.end(), {leaf_wire(bit), next});
      }
      edges_.push_back(words_of(roots));
    }
  }

  void add_step_edges() {
    for (const BitVector& held : circuit_.registers) {
      Wires roots = held.bits;
      for (const Wire bit : held.bits) roots.push_back(circuit_.later.next[leaf_of(bit)]);
      edges_.push_back(words_of(roots));
    }
    for (const Wires& list : {circuit_.later.constraints, circuit_.gates.conjuncts({&circuit_.later.assumed, 1})}) {
      for (const Wire constraint : list) edges_.push_back(words_of({&constraint, 1}));
    }
  }

  void index_edges() {
    for (Vertices& edge : edges_) std::ranges::sort(edge);
    std::erase_if(edges_, [](const Vertices& edge) { return edge.size() < 2; });
    std::ranges::sort(edges_);
    edges_.erase(std::unique(edges_.begin(), edges_.end()), edges_.end());
    incident_.assign(words_.size(), {});
    pins_ = 0;
    for (std::uint32_t edge = 0; edge < edges_.size(); ++edge) {
      for (const std::uint32_t word : edges_[edge]) incident_[word].push_back(edge);
      pins_ += edges_[edge].size();
    }
  }

  // Saturation wants a register that many moves share low in the order, so among moves only inputs are hubs.
  Vertices take_hubs(Vertices& words) {
    index_edges();
    const std::size_t many = std::max(kFewestHubEdges, edges_.size() / 2);
    const auto is_hub = [&](std::uint32_t word) {
      return incident_[word].size() >= many && (circuit_.moves.size() <= 1 || word >= circuit_.registers.size());
    };
    Vertices hubs;
    std::ranges::copy_if(words, std::back_inserter(hubs), is_hub);
    if (hubs.size() > words.size() / 2) return {};
    std::erase_if(words, is_hub);
    for (Vertices& edge : edges_) std::erase_if(edge, is_hub);
    index_edges();
    return hubs;
  }

  struct Score {
    std::uint64_t span = 0;   // the sum over the edges
    std::int64_t height = 0;  // how much nearer they are to the top than to the bottom
  };

  Score score(const Vertices& order) {
    places_.resize(words_.size());
    for (std::uint32_t place = 0; place < order.size(); ++place) places_[order[place]] = place;
    Score total;
    for (const Vertices& edge : edges_) {
      const auto [top, bottom] = std::ranges::minmax(edge, {}, [&](std::uint32_t word) { return places_[word]; });
      total.span += places_[bottom] - places_[top];
      total.height += std::ssize(order) - 1 - places_[bottom] - places_[top];
    }
    budget_.poll();
    budget_.spend(10 * pins_ + 100 * order.size());
    return total;
  }

  // Moves each vertex to the mean of the centres of its edges. score() must have seen `order` last.
  void pull_together(Vertices& order) const {
    std::vector<double> pulls(words_.size());
    std::vector<double> weights(words_.size());
    for (const Vertices& edge : edges_) {
      const double weight = 1 / static_cast<double>(edge.size());
      double sum = 0;
      for (const std::uint32_t word : edge) sum += places_[word];
      for (const std::uint32_t word : edge) {
        pulls[word] += sum * weight * weight;
        weights[word] += weight;
      }
    }
    for (const std::uint32_t word : order)
      pulls[word] = weights[word] == 0 ? places_[word] : pulls[word] / weights[word];
    std::ranges::stable_sort(order, {}, [&](std::uint32_t word) { return pulls[word]; });
  }

  // Grows an order from one vertex, each time by the neighbour that leaves the fewest edges partly placed.
  Vertices grow_front(const Vertices& words, std::uint32_t start) {
    std::vector<std::size_t> placed(edges_.size());
    std::vector<std::int64_t> gains(words_.size());
    std::vector<bool> done(words_.size());
    for (const std::uint32_t word : words) gains[word] = -std::ssize(incident_[word]);
    std::priority_queue<std::tuple<std::int64_t, std::int64_t, std::uint32_t>> front;
    front.emplace(0, 0, start);
    Vertices order;
    for (auto unreached = words.begin(); order.size() < words.size();) {
      const std::uint32_t word = front.empty() ? *unreached++ : std::get<2>(front.top());
      if (!front.empty()) front.pop();
      if (done[word]) continue;
      done[word] = true;
      order.push_back(word);
      for (const std::uint32_t edge : incident_[word]) {
        const int gain = (++placed[edge] == 1 ? 1 : 0) + (placed[edge] + 1 == edges_[edge].size() ? 1 : 0);
        if (gain == 0) continue;
        for (const std::uint32_t other : edges_[edge]) {
          if (!done[other]) front.emplace(gains[other] += gain, -std::ssize(order), other);
        }
      }
    }
    budget_.spend(100 * pins_);
    return order;
  }

  Vertices arrange(const Vertices& walked) {
    Vertices best = walked;
    Score least = score(best);
    const auto improve = [&](Vertices order) {
      for (int round = 0; round < kForceRounds; ++round) {
        if (const Score now = score(order); now.span < least.span) {
          least = now;
          best = order;
        }
        const Vertices before = order;
        pull_together(order);
        if (order == before) break;
      }
    };
    improve(walked);
    Vertices declared = walked;
    std::ranges::sort(declared);
    improve(declared);
    const std::size_t starts =
        std::min({kMostFrontStarts, walked.size(), 1 + kPinsOverAllStarts / kForceRounds / (pins_ + 1)});
    for (std::size_t start = 0; start < starts; ++start)
      improve(grow_front(walked, declared[start * walked.size() / starts]));
    if (circuit_.moves.size() > 1 && least.height > 0) std::ranges::reverse(best);
    return best;
  }

  // Joins the wanted words that are compared with one another.
  template <class Wanted>
  [[nodiscard]] boost::disjoint_sets_with_storage<> compared_sets(const Wanted& wanted) const {
    boost::disjoint_sets_with_storage<> sets(words_.size());
    for (Vertices words : circuit_.compared_words) {
      std::erase_if(words, std::not_fn(wanted));
      for (const std::uint32_t word : words) sets.union_set(std::size_t{word}, std::size_t{words[0]});
    }
    return sets;
  }

  // The most significant bit of a word comes first.
  [[nodiscard]] Vertices spell_out(const Vertices& order) const {
    auto whole = compared_sets([](std::size_t) { return true; });
    std::vector<std::size_t> sizes(words_.size());
    for (const std::size_t word : order) ++sizes[whole.find_set(word)];
    auto sets = compared_sets([&](std::size_t word) {
      return sizes[whole.find_set(word)] <= kMostNarrowInterleaved ||
             words_[word]->bits.size() >= kAlwaysInterleavedWidth;
    });
    std::vector<Vertices> groups(words_.size());
    for (const std::uint32_t word : order) groups[sets.find_set(std::size_t{word})].push_back(word);
    Vertices leaves;
    for (const std::uint32_t word : order) {
      const Vertices& group = groups[sets.find_set(std::size_t{word})];
      for (std::size_t place = 64; word == group.back() && place-- > 0;) {
        for (const std::uint32_t member : group) {
          if (place < words_[member]->bits.size()) leaves.push_back(leaf_of(words_[member]->bits[place]));
        }
      }
    }
    return leaves;
  }

  const Circuit& circuit_;
  Budget& budget_;
  std::vector<const BitVector*> words_;  // the registers, and then the inputs
  Vertices owners_;                      // for each leaf, its word
  std::vector<Vertices> edges_;
  std::vector<Vertices> incident_;
  std::size_t pins_ = 0;
  Vertices places_;
  std::vector<bool> seen_;
};

}  // namespace

std::vector<std::uint32_t> order_leaves(const Circuit& circuit, Budget& budget) {
  return LeafOrder(circuit, budget).run();
}

}  // namespace stcsp::detail

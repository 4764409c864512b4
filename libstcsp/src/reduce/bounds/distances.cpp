#include "reduce/bounds/distances.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <utility>

namespace stcsp::detail {
namespace {

// A queue for Dijkstra's algorithm, in which nothing is pushed below the last pop (Ahuja and others, 1990).
class RadixHeap {
 public:
  using Entry = std::pair<Weight, std::uint32_t>;

  [[nodiscard]] bool empty() const { return size_ == 0; }
  void push(Entry entry) {
    ++size_;
    bucket_of(entry.first).push_back(entry);
  }
  Entry pop() {
    if (buckets_[0].empty()) {
      std::vector<Entry>& lowest = *std::ranges::find_if(buckets_, [](const auto& bucket) { return !bucket.empty(); });
      last_ = std::ranges::min(lowest).first;
      for (const Entry& entry : lowest) bucket_of(entry.first).push_back(entry);
      lowest.clear();
    }
    const Entry entry = buckets_[0].back();
    buckets_[0].pop_back();
    --size_;
    return entry;
  }

 private:
  std::vector<Entry>& bucket_of(Weight weight) {
    return buckets_[std::bit_width(static_cast<std::uint64_t>(weight ^ last_))];
  }

  std::array<std::vector<Entry>, 64> buckets_;
  Weight last_ = 0;
  std::size_t size_ = 0;
};

std::vector<Weight> label_weights(const Projection& projection, std::span<const Weight> weights, bool with_extras) {
  std::vector<Weight> by_group(projection.groups.size(), kHeaviest);
  by_group[Projection::kSlack] = 0;
  for (std::size_t group = 0; group < by_group.size(); ++group) {
    for (const std::uint32_t action : projection.groups[group].actions)
      by_group[group] = std::min(by_group[group], weights[action]);
  }
  std::vector<Weight> by_label;
  by_label.reserve(projection.labels.size());
  for (const auto& [group, extra] : projection.labels) by_label.push_back(by_group[group] + (with_extras ? extra : 0));
  return by_label;
}

}  // namespace

Distances find_distances(const Projection& projection, std::span<const Weight> weights, bool with_extras,
                         Budget& budget) {
  const std::vector<Weight> by_label = label_weights(projection, weights, with_extras);
  const std::size_t size = projection.size();
  budget.admit(size * (sizeof(Weight) + sizeof(Projection::Edge) + sizeof(RadixHeap::Entry)));
  DistanceTable table{projection.pattern, std::vector<std::uint16_t>(size), {kDeadEnd}};
  Distances found{std::vector<Weight>(size, kDeadEnd), nullptr, std::vector<Projection::Edge>(size)};
  RadixHeap open;
  for (std::uint32_t state = 0; state < size; ++state) {
    if (projection.goals[state]) open.push({found.by_state[state] = 0, state});
  }
  for (Ticker ticker(budget); !open.empty(); ticker.tick()) {
    const auto [distance, state] = open.pop();
    if (distance != found.by_state[state]) continue;
    if (distance != table.weights.back() && table.weights.size() <= std::numeric_limits<std::uint16_t>::max()) {
      table.weights.push_back(distance);
    }
    table.codes[state] = static_cast<std::uint16_t>(table.weights.size() - 1);
    for (const auto [source, label] : projection.edges_into(state)) {
      const Weight through = std::min(distance + by_label[label], kHeaviest);
      if (through >= found.by_state[source]) continue;
      open.push({found.by_state[source] = through, source});
      found.ways[source] = {state, label};
    }
  }
  found.table = std::make_shared<const DistanceTable>(std::move(table));
  return found;
}

std::vector<Weight> needed_weights(const Projection& projection, std::span<const Weight> distances, bool with_extras) {
  std::vector<Weight> by_label(projection.labels.size(), -kHeaviest);
  for (std::size_t state = 0; state < projection.size(); ++state) {
    if (distances[state] == kDeadEnd) continue;
    for (const auto [source, label] : projection.edges_into(state)) {
      by_label[label] = std::max(by_label[label], distances[source] - distances[state]);
    }
  }
  std::vector<Weight> by_group;
  by_group.reserve(projection.groups.size());
  for (const Projection::Group& group : projection.groups) by_group.push_back(group.loops ? 0 : -kHeaviest);
  for (std::size_t label = 0; label < by_label.size(); ++label) {
    const auto [group, extra] = projection.labels[label];
    by_group[group] = std::max(by_group[group], by_label[label] - (with_extras ? extra : 0));
  }
  return by_group;
}

}  // namespace stcsp::detail

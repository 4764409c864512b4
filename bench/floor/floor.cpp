// Searches written by hand for one model each, on one thread: the floor that the solver's time is measured against.
// They do the solver's job with no constraint to interpret. They hash the nodes, keep the labelled edges, and flood
// back from the nodes that have met the goal.
#include <array>
#include <bit>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <string_view>
#include <vector>

namespace {

using Key = std::uint64_t;
using Id = std::uint32_t;

constexpr Key kGoalMet = Key{1} << 63;

// Numbers keys in the order of their arrival, by linear probing in a table that is at most half full.
class Numbering {
 public:
  Id id_of(Key key) {
    Id& slot = slot_for(key);
    if (slot != kEmpty) return slot;
    const Id id = slot = static_cast<Id>(keys.size());
    keys.push_back(key);
    if (2 * keys.size() > table_.size()) grow();
    return id;
  }

  std::vector<Key> keys;

 private:
  static constexpr Id kEmpty = ~Id{0};

  [[nodiscard]] std::size_t start_of(Key key) const { return key * 0x9e3779b97f4a7c15 >> shift_; }

  Id& slot_for(Key key) {
    std::size_t place = start_of(key);
    while (table_[place] != kEmpty && keys[table_[place]] != key) place = (place + 1) & (table_.size() - 1);
    return table_[place];
  }

  void grow() {
    table_.assign(2 * table_.size(), kEmpty);
    --shift_;
    for (Id id = 0; id < keys.size(); ++id) {
      std::size_t place = start_of(keys[id]);
      while (table_[place] != kEmpty) place = (place + 1) & (table_.size() - 1);
      table_[place] = id;
    }
  }

  int shift_ = 64 - 12;
  std::vector<Id> table_ = std::vector<Id>(1 << 12, kEmpty);
};

struct Graph {
  Numbering nodes;
  std::vector<Id> first_edge{0};
  std::vector<Id> heads;
  std::vector<std::uint8_t> labels;
};

// `moves(key, add)` calls `add(label, child)` for each move.
template <typename Moves>
Graph search(Key start, Key goal, Moves moves) {
  Graph graph;
  graph.nodes.id_of(start);
  for (Id node = 0; node < graph.nodes.keys.size(); ++node) {
    const Key key = graph.nodes.keys[node];
    moves(key == goal ? key | kGoalMet : key, [&](int label, Key child) {
      graph.heads.push_back(graph.nodes.id_of(child));
      graph.labels.push_back(static_cast<std::uint8_t>(label));
    });
    graph.first_edge.push_back(static_cast<Id>(graph.heads.size()));
  }
  return graph;
}

// A bit for each person.
Graph search_flags(int people) {
  return search(0, (Key{1} << people) - 1, [people](Key key, auto add) {
    for (int person = 0; person < people; ++person) add(person, key | Key{1} << person);
  });
}

// A set of discs for each peg, in 21 bits whose highest is always clear.
Graph search_hanoi(int discs) {
  constexpr int kPegBits = 21;
  constexpr int kNoDisc = kPegBits - 1;
  const Key tower = (Key{1} << discs) - 1;
  return search(tower, tower << 2 * kPegBits, [](Key key, auto add) {
    std::array<int, 3> smallest{};
    for (int peg = 0; peg < 3; ++peg) smallest[peg] = std::countr_zero(key >> peg * kPegBits | Key{1} << kNoDisc);
    for (const auto& [one, other] : {std::array{0, 1}, {0, 2}, {1, 2}}) {
      const int to = smallest[one] < smallest[other] ? other : one;
      const int disc = smallest[one + other - to];
      if (disc != kNoDisc) add(3 * disc + to, key ^ (Key{1} << one * kPegBits | Key{1} << other * kPegBits) << disc);
    }
  });
}

std::size_t count_live(const Graph& graph) {
  const std::size_t size = graph.nodes.keys.size();
  std::vector<Id> first_tail(size + 1);
  for (const Id head : graph.heads) ++first_tail[head];
  std::partial_sum(first_tail.begin(), first_tail.end(), first_tail.begin());
  std::vector<Id> tails(graph.heads.size());
  std::vector<bool> is_live(size);
  std::vector<Id> live;
  const auto mark = [&](Id node) {
    if (is_live[node]) return;
    is_live[node] = true;
    live.push_back(node);
  };
  for (Id node = 0; node < size; ++node) {
    for (Id edge = graph.first_edge[node], end = graph.first_edge[node + 1]; edge < end; ++edge) {
      tails[--first_tail[graph.heads[edge]]] = node;
    }
    if ((graph.nodes.keys[node] & kGoalMet) != 0) mark(node);
  }
  for (std::size_t done = 0; done < live.size(); ++done) {
    for (Id place = first_tail[live[done]], end = first_tail[live[done] + 1]; place < end; ++place) mark(tails[place]);
  }
  return live.size();
}

}  // namespace

int main(int argc, char** argv) {
  const std::string_view family = argc == 3 ? argv[1] : "";
  const int size = argc == 3 ? std::atoi(argv[2]) : 0;
  // Larger sizes have more edges than 32 bits can number.
  const int largest = family == "flags" ? 27 : family == "hanoi" ? 18 : 0;
  if (size < 1 || size > largest) {
    std::fputs("usage: bench-floor flags N (1 to 27) | bench-floor hanoi N (1 to 18)\n", stderr);
    return 2;
  }
  const Graph graph = family == "flags" ? search_flags(size) : search_hanoi(size);
  std::printf("%zu nodes %zu edges %zu live\n", graph.nodes.keys.size(), graph.heads.size(), count_live(graph));
}

// The shortest tour by the usual dynamic program. For each set of visited places and the last of them, it keeps the
// labels that no other beats in both time and cost, and drops one that can no longer reach some place in time.
#include <algorithm>
#include <bitset>
#include <unordered_map>
#include <utility>

#include "tour.hpp"

namespace {

// A bit for each visited place, and above those the last place.
using State = std::bitset<136>;
constexpr int kLastShift = 128;

struct Label {
  int time;
  int cost;
};

void add_label(std::vector<Label>& front, Label label) {
  if (std::ranges::any_of(front, [&](Label old) { return old.time <= label.time && old.cost <= label.cost; })) return;
  std::erase_if(front, [&](Label old) { return label.time <= old.time && label.cost <= old.cost; });
  front.push_back(label);
}

// The distances must keep the triangle inequality.
int latest_departure(const Tour& tour, const State& visited, int from) {
  int latest = tour.closes[from];
  for (int place = 1; place < tour.places; ++place) {
    if (!visited[place]) latest = std::min(latest, tour.closes[place] - tour.distance[from][place]);
  }
  return latest;
}

std::optional<int> shortest(const Tour& tour) {
  const State set_bits = ~State() >> (State().size() - kLastShift);
  std::unordered_map<State, std::vector<Label>> layer{{State(), {{0, 0}}}};
  for (int step = 1; step <= tour.places; ++step) {
    std::unordered_map<State, std::vector<Label>> next;
    for (const auto& [state, front] : layer) {
      const auto from = static_cast<int>((state >> kLastShift).to_ulong());
      const int earliest = std::ranges::min(front, {}, &Label::time).time;
      for (int to = 0; to < tour.places; ++to) {
        if (state[to] || (to == 0) != (step == tour.places) || earliest + tour.distance[from][to] > tour.closes[to])
          continue;
        const State after = (state & set_bits).set(to) | State(to) << kLastShift;
        const int latest = latest_departure(tour, after, to);
        for (const Label label : front) {
          const int time = std::max(label.time + tour.distance[from][to], tour.opens[to]);
          if (time <= latest) add_label(next[after], {time, label.cost + tour.distance[from][to]});
        }
      }
    }
    layer = std::move(next);
  }
  return layer.empty() ? std::nullopt : std::optional(std::ranges::min(layer.begin()->second, {}, &Label::cost).cost);
}

}  // namespace

int main(int argc, char** argv) { return print_shortest(argc, argv, shortest); }

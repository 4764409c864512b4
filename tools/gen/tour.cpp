// A travelling salesman with time windows. The windows lie around the arrivals of a hidden tour, so there is a
// solution.
#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <random>

#include "families.hpp"

namespace stcsp::gen {
namespace {

struct Tour {
  std::vector<std::vector<int>> distances;
  std::vector<int> opens;
  std::vector<int> closes;
};

Tour random_tour(int places, int width, std::uint64_t seed) {
  constexpr int kSide = 40;
  std::mt19937_64 twister(seed);
  const auto below = [&](int count) { return static_cast<int>(twister() % static_cast<unsigned>(count)); };
  std::vector<Cell> cells(places);
  for (Cell& cell : cells) cell = {below(kSide), below(kSide)};
  Tour tour{{}, std::vector<int>(places), std::vector<int>(places)};
  for (const Cell& from : cells) {
    std::vector<int>& row = tour.distances.emplace_back();
    for (const Cell& to : cells)
      row.push_back(&from == &to ? 0 : 1 + std::abs(from.x - to.x) + std::abs(from.y - to.y));
  }
  // The hidden tour goes on to one of the two nearest places that it has not seen.
  std::vector<int> unseen(places - 1);
  std::iota(unseen.begin(), unseen.end(), 1);
  for (int at = 0, now = 0; !unseen.empty();) {
    std::ranges::stable_sort(unseen, {}, [&](int place) { return tour.distances[at][place]; });
    const auto next = unseen.begin() + below(std::min(2, static_cast<int>(unseen.size())));
    now += tour.distances[at][*next];
    at = *next;
    unseen.erase(next);
    tour.opens[at] = std::max(0, now - below(width + 1));
    tour.closes[at] = tour.opens[at] + width;
    tour.closes[0] = std::max(tour.closes[0], tour.closes[at] + tour.distances[at][0]);
  }
  return tour;
}

std::string listed(const std::vector<int>& numbers, const char* separator) {
  return join(static_cast<int>(numbers.size()), separator, [&](int place) { return std::to_string(numbers[place]); });
}

}  // namespace

void write_tour(std::ostream& out, int places, int width, std::uint64_t seed, bool as_data) {
  const Tour tour = random_tour(places, width, seed);
  if (as_data) {
    out << places << "\n";
    for (const std::vector<int>& row : tour.distances) out << listed(row, " ") << "\n";
    for (int place = 0; place < places; ++place) out << tour.opens[place] << " " << tour.closes[place] << "\n";
    return;
  }
  out << "// The shortest tour from place 0 and back that is at each place within its window. Who comes early waits.\n"
      << "const N = " << places << ";\narr distance : {"
      << join(places, ",\n  ", [&](int from) { return "{" + listed(tour.distances[from], ", ") + "}"; }) << "};\n"
      << "arr opens : {" << listed(tour.opens, ", ") << "};\narr closes : {" << listed(tour.closes, ", ") << "};\n";
  declare(out, "at", 0, places - 1, 0);
  declare(out, "now", 0, tour.closes[0], 0);
  out << R"(var seen[N] : bool;
forall i in 0..N-1 { first seen[i] == (i eq 0);  next seen[i] == (seen[i] or next at eq i); }
let done = all (i in 0..N-1) (seen[i]);
if done then (next at eq 0) else (not seen[next at]);
next now == max (now + distance[at][next at], opens[next at]);
now <= closes[at];
eventually done and at eq 0;
minimize distance[at][next at];
)";
}

}  // namespace stcsp::gen

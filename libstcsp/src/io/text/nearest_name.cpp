#include "io/text/nearest_name.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "io/text/ascii.hpp"
#include "io/text/source.hpp"

namespace stcsp::detail {
namespace {

// Comparing takes quadratic time, and nobody types a longer name.
constexpr std::size_t kLongestTypedName = 64;

// The fewest letters to add, drop, change or swap with a neighbour.
std::size_t typing_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> old(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

}  // namespace

NearestName::NearestName(std::string_view written)
    : written_(in_lower_case(written)), distance_to_beat_(std::min<std::size_t>(3, (written.size() + 1) / 3) + 1) {}

void NearestName::consider(std::string_view candidate) {
  const std::size_t longer = std::max(candidate.size(), written_.size());
  if (longer > kLongestTypedName || longer - std::min(candidate.size(), written_.size()) >= distance_to_beat_) return;
  const std::size_t distance = typing_distance(written_, in_lower_case(candidate));
  if (distance >= distance_to_beat_) return;
  distance_to_beat_ = distance;
  best_ = candidate;
}

std::string NearestName::suggestion() const { return best_.empty() ? "" : "; did you mean " + in_quotes(best_) + '?'; }

}  // namespace stcsp::detail

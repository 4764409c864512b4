#include "profile/ranking.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

namespace stcsp::profile {
namespace {

// A fast store that miscounts the nodes must not look like a winner.
bool is_sound(const Row& row, const Report& report) {
  const auto agreeing = [&](const Row& with) {
    return std::ranges::count_if(report.rows, [&](const Row& other) {
      return !other.failed() && !other.lossy && other.counted.nodes == with.counted.nodes;
    });
  };
  const auto same_count = [&](const Sample& sample) { return sample.nodes == row.counted.nodes; };
  if (row.failed()) return false;
  return row.lossy ||
         (std::ranges::all_of(row.timed, same_count) &&
          std::ranges::none_of(report.rows, [&](const Row& other) { return agreeing(other) > agreeing(row); }));
}

// The row's figure over the least of an exact store; 0 if there is none.
double factor_of(const Row& row, const Report& report, Spread (Row::*figure)() const) {
  constexpr double kTiny = 1e-9;  // a store may hold no memory, and a clock may not tick
  double least = std::numeric_limits<double>::infinity();
  for (const Row& other : report.rows) {
    if (other.threads != row.threads || other.lossy || !is_sound(other, report)) continue;
    least = std::min(least, (other.*figure)().median);
  }
  return std::max((row.*figure)().median, kTiny) / std::max(least, kTiny);
}

Standing standing_of(std::size_t index, const std::vector<Report>& reports) {
  const Row& first = reports.front().rows[index];
  Standing standing{first.store, first.lossy, first.threads};
  double compared = 0;
  double time_logs = 0;
  double memory_logs = 0;
  for (const Report& report : reports) {
    const Row& row = report.rows[index];
    if (!is_sound(row, report)) {
      ++standing.failures;
    } else if (const double time = factor_of(row, report, &Row::seconds); time != 0) {
      ++compared;
      time_logs += std::log(time);
      memory_logs += std::log(factor_of(row, report, &Row::bytes_per_node));
      standing.worst_time = std::max(standing.worst_time, time);
      standing.fastest += time <= 1 ? 1 : 0;
    }
  }
  if (compared == 0) return standing;
  standing.time = std::exp(time_logs / compared);
  standing.memory = std::exp(memory_logs / compared);
  return standing;
}

}  // namespace

std::vector<Standing> rank_stores(const std::vector<Report>& reports) {
  std::vector<Standing> standings(reports.front().rows.size());
  for (std::size_t index = 0; index < standings.size(); ++index) standings[index] = standing_of(index, reports);
  std::ranges::stable_sort(standings, {}, [](const Standing& standing) {
    return std::tuple(standing.threads, standing.lossy, standing.failures, standing.time);
  });
  for (std::size_t index = 0; index < standings.size(); ++index) {
    const bool follows = index != 0 && standings[index - 1].threads == standings[index].threads;
    if (!standings[index].lossy) standings[index].rank = follows ? standings[index - 1].rank + 1 : 1;
  }
  return standings;
}

Table ranking_table(const std::vector<Report>& reports) {
  const auto factor = [](double value) { return value == 0 ? "-" : rounded(value) + "×"; };
  Table table{{"store", "threads", "rank", "time", "worst time", "memory", "fastest on", "failed on"}};
  for (const Standing& standing : rank_stores(reports)) {
    table.push_back({standing.store + (standing.lossy ? " (lossy)" : ""), std::to_string(standing.threads),
                     standing.rank == 0 ? "-" : std::to_string(standing.rank), factor(standing.time),
                     factor(standing.worst_time), factor(standing.memory), std::to_string(standing.fastest),
                     std::to_string(standing.failures)});
  }
  return table;
}

std::string ranking_method(const std::vector<Report>& reports) {
  return "Ranking over " + std::to_string(reports.size()) + (reports.front().replayed ? " traces" : " models") +
         ". Time and memory are geometric means, as multiples of the best exact store on each.";
}

}  // namespace stcsp::profile

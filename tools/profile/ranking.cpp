#include "profile/ranking.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

namespace stcsp::profile {
namespace {

// A fast store that miscounts the nodes, or a strategy that gives another answer, must not look like a winner.
bool is_sound(const Row& row, const Report& report) {
  const auto agreeing = [&](const Row& with) {
    return std::ranges::count_if(report.rows, [&](const Row& other) {
      return !other.failed() && !other.lossy && other.counted.answer.str() == with.counted.answer.str();
    });
  };
  if (row.failed()) return false;
  return row.lossy ||
         (row.always_gives(row.counted.answer.str()) &&
          std::ranges::none_of(report.rows, [&](const Row& other) { return agreeing(other) > agreeing(row); }));
}

// The row's figure over the least median of an exact store; 0 if there is none.
Spread factor_of(const Row& row, const Report& report, Spread (Row::*figure)() const) {
  constexpr double kTiny = 1e-9;  // a store may hold no memory, and a clock may not tick
  double least = std::numeric_limits<double>::infinity();
  for (const Row& other : report.rows) {
    if (other.threads != row.threads || other.lossy || !is_sound(other, report)) continue;
    least = std::min(least, (other.*figure)().median);
  }
  const auto factor = [&](double value) { return std::max(value, kTiny) / std::max(least, kTiny); };
  const Spread own = (row.*figure)();
  return {factor(own.median), factor(own.min), factor(own.max)};
}

Standing standing_of(std::size_t index, const std::vector<Report>& reports) {
  const Row& first = reports.front().rows[index];
  Standing standing{first.store, first.lossy, first.threads};
  double compared = 0;
  Spread time_logs;
  double memory_logs = 0;
  for (const Report& report : reports) {
    const Row& row = report.rows[index];
    if (!is_sound(row, report)) {
      ++standing.failures;
    } else if (const Spread time = factor_of(row, report, &Row::seconds); time.median != 0) {
      ++compared;
      time_logs = {time_logs.median + std::log(time.median), time_logs.min + std::log(time.min),
                   time_logs.max + std::log(time.max)};
      memory_logs +=
          std::log(factor_of(row, report, report.question.empty() ? &Row::bytes_per_node : &Row::peak_bytes).median);
      standing.worst_time = std::max(standing.worst_time, time.median);
      standing.fastest += time.median <= 1 ? 1 : 0;
    }
  }
  if (compared == 0) return standing;
  standing.time = std::exp(time_logs.median / compared);
  standing.least_time = std::exp(time_logs.min / compared);
  standing.most_time = std::exp(time_logs.max / compared);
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
  for (std::size_t index = 0, first = 0, leader = 0; index < standings.size(); ++index) {
    Standing& standing = standings[index];
    if (standing.threads != standings[first].threads) first = leader = index;
    if (standing.failures != standings[leader].failures || standing.least_time > standings[leader].most_time)
      leader = index;
    if (!standing.lossy) standing.rank = leader - first + 1;
  }
  return standings;
}

Table ranking_table(const std::vector<Report>& reports) {
  const auto factor = [](double value) { return value == 0 ? "-" : rounded(value) + "×"; };
  Table table{{reports.front().noun(), "threads", "rank", "time", "worst time", "memory", "fastest on", "failed on"}};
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
         ". Time and memory are geometric means, as multiples of the best " +
         (reports.front().question.empty() ? "exact store" : "strategy") +
         " on each. Ranks are equal where the ranges of the runs overlap.";
}

}  // namespace stcsp::profile

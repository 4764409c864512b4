#include "profile/report.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <numeric>
#include <span>

#include "common/statistics.hpp"

namespace stcsp::profile {
namespace {

template <class Part, class Whole>
double ratio(Part part, Whole whole) {
  return whole == 0 ? 0 : static_cast<double>(part) / static_cast<double>(whole);
}

std::string with_spread(const Spread& spread, double unit) {
  const long percent = std::lround(ratio(spread.max - spread.min, spread.median) * 50);
  return rounded(spread.median / unit) + " ±" + std::to_string(percent) + "%";
}

std::vector<std::string> summary_cells(const Row& row) {
  const StoreCounters& counters = row.counted.counters;
  const auto if_counted = [&](const std::string& cell) { return row.has_counters() ? cell : "-"; };
  return {with_spread(row.seconds(), 1),
          with_spread(row.lookups_per_second(), 1e6),
          rounded(row.nanoseconds_per_lookup().median),
          rounded(row.hit_rate() * 100) + "%",
          row.probe_count() == 0 ? "-" : rounded(row.mean_probe()),
          if_counted(tools::grouped(counters.contended)),
          if_counted(tools::grouped(counters.pauses)),
          if_counted(rounded(counters.longest_pause_seconds * 1e3)),
          rounded(row.bytes_per_node().median),
          rounded(row.peak_bytes().median / (1 << 20))};
}

std::vector<std::string> strategy_cells(const Row& row) {
  return {tools::grouped(row.counted.nodes),
          tools::grouped(row.counted.subsumed),
          tools::grouped(row.counted.symmetric),
          with_spread(row.seconds(), 1),
          rounded(row.peak_bytes().median / (1 << 20)),
          row.counted.answer.str()};
}

Table table_of(const Report& report, std::vector<std::string> headings,
               const std::function<std::vector<std::string>(const Row&)>& cells_of) {
  headings.insert(headings.begin(), {report.noun(), "threads"});
  Table table{headings};
  for (const Row& row : report.rows) {
    table.push_back(row.failed() ? std::vector{row.counted.failure.str()} : cells_of(row));
    table.back().insert(table.back().begin(), {row.title(), std::to_string(row.threads)});
  }
  return table;
}

}  // namespace

std::string rounded(double number) {
  constexpr int kMostDecimals = 6;
  const int decimals =
      number <= 0 ? 0 : std::clamp(2 - static_cast<int>(std::floor(std::log10(number))), 0, kMostDecimals);
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), "%.*f", decimals, number);
  return text.data();
}

std::string Row::title() const {
  const std::string picked = counted.picked.str();
  if (counted.unproved) return store + " (unproved)";
  if (lossy) return store + " (lossy)";
  return store.starts_with(picked) ? store : store + " (" + picked + ")";
}

Spread Row::over_runs(const std::function<double(const Sample&)>& figure) const {
  if (failed() || timed.empty()) return {};
  std::vector<double> values(timed.size());
  std::transform(timed.begin(), timed.end(), values.begin(), figure);
  std::sort(values.begin(), values.end());
  return {std::midpoint(values[(values.size() - 1) / 2], values[values.size() / 2]), values.front(), values.back()};
}

Spread Row::seconds() const { return over_runs(&Sample::seconds); }

Spread Row::phase_seconds(const std::string& phase) const {
  return over_runs([&](const Sample& sample) {
    const auto found = std::find_if(sample.phases.begin(), sample.phases.end(),
                                    [&](const Sample::Phase& entry) { return entry.name.str() == phase; });
    return found == sample.phases.end() ? 0 : found->seconds;
  });
}

Spread Row::lookups_per_second() const {
  return over_runs([](const Sample& sample) { return ratio(sample.lookups, sample.lookup_seconds); });
}

Spread Row::nanoseconds_per_lookup() const {
  return over_runs([](const Sample& sample) { return ratio(sample.store_seconds * 1e9, sample.lookups); });
}

Spread Row::bytes_per_node() const {
  return over_runs([](const Sample& sample) { return ratio(sample.store_bytes, sample.nodes); });
}

Spread Row::peak_bytes() const { return over_runs(&Sample::peak_bytes); }

Spread Row::nodes() const { return over_runs(&Sample::nodes); }

bool Row::always_gives(const std::string& answer) const {
  const auto gives = [&](const Sample& sample) { return sample.answer.str() == answer; };
  return gives(counted) && std::ranges::all_of(timed, gives);
}

bool Report::answers_agree() const {
  const auto counts = [](const Row& row) { return !row.failed() && !row.lossy; };
  const auto first = std::ranges::find_if(rows, counts);
  return std::ranges::all_of(
      rows, [&](const Row& row) { return !counts(row) || row.always_gives(first->counted.answer.str()); });
}

double Row::hit_rate() const { return ratio(counted.lookups - counted.nodes, counted.lookups); }

std::uint64_t Row::probe_count() const {
  return std::accumulate(counted.counters.probes.begin(), counted.counters.probes.end(), std::uint64_t{0});
}

bool Row::has_counters() const { return probe_count() + counted.counters.contended + counted.counters.pauses != 0; }

double Row::mean_probe() const { return ratio(counted.counters.slots_read, probe_count()); }

std::vector<std::string> Report::phases() const {
  std::vector<std::string> names;
  for (const Row& row : rows) {
    for (const Sample::Phase& phase : std::span(row.counted.phases).first(row.counted.phase_count)) {
      if (std::find(names.begin(), names.end(), phase.name.str()) == names.end()) names.push_back(phase.name.str());
    }
  }
  return names;
}

std::string Report::method() const {
  std::string text = replayed ? "Replayed against the stores alone" : "Whole solves";
  const auto exact = std::find_if(rows.begin(), rows.end(), [](const Row& row) { return !row.failed() && !row.lossy; });
  if (!question.empty())
    text = "The question `" + question + "`: " +
           (exact == rows.end() ? "no run answered"
            : answers_agree()   ? "the answers agree"
                                : "THE ANSWERS DIFFER");
  else if (exact != rows.end())
    text +=
        ": " + tools::grouped(exact->counted.nodes) + " nodes, " + tools::grouped(exact->counted.lookups) + " lookups";
  return text + ". Median ± half the range of " + std::to_string(runs) + (runs == 1 ? " run" : " runs") + " on " +
         std::to_string(cores) + (cores == 1 ? " core." : " cores.");
}

Table summary_table(const Report& report) {
  if (!report.question.empty()) {
    return table_of(report, {"nodes", "subsumed", "symmetric", "seconds", "peak MiB", "answer"}, strategy_cells);
  }
  return table_of(
      report,
      {"seconds", "Mlookups/s", "ns/lookup", "hits", "probe", "contended", "pauses", "max ms", "B/node", "peak MiB"},
      summary_cells);
}

Table phase_table(const Report& report) {
  const std::vector<std::string> phases = report.phases();
  return table_of(report, phases, [&](const Row& row) {
    std::vector<std::string> cells(phases.size());
    std::transform(phases.begin(), phases.end(), cells.begin(),
                   [&](const std::string& phase) { return rounded(row.phase_seconds(phase).median * 1e3); });
    return cells;
  });
}

}  // namespace stcsp::profile

#include <array>
#include <charconv>
#include <cmath>
#include <ostream>

#include "common/manual.hpp"
#include "common/statistics.hpp"
#include "profile/report.hpp"

namespace stcsp::profile {
namespace {

using tools::json_string;
using tools::JsonMembers;

std::string json_number(double number) {
  if (!std::isfinite(number)) return "null";
  std::array<char, 32> text{};
  return {text.data(),
          std::to_chars(text.data(), text.data() + text.size(), number, std::chars_format::general, 12).ptr};
}

std::string json_object(const JsonMembers& members, const std::string& separator = ", ") {
  std::vector<std::string> pairs;
  for (const auto& [key, value] : members) pairs.push_back(json_string(key) + ": " + value);
  return "{" + tools::join(pairs, separator) + "}";
}

std::string json_spread(const Spread& spread) {
  return json_object(
      {{"median", json_number(spread.median)}, {"min", json_number(spread.min)}, {"max", json_number(spread.max)}});
}

std::string json_counters(const Row& row) {
  if (!row.has_counters()) return "null";
  const StoreCounters& counters = row.counted.counters;
  std::vector<std::string> probes;
  for (const std::uint64_t count : counters.probes) probes.push_back(std::to_string(count));
  return json_object({{"probe_lengths", "[" + tools::join(probes, ", ") + "]"},
                      {"mean_probe_length", json_number(row.mean_probe())},
                      {"contended", std::to_string(counters.contended)},
                      {"pauses", std::to_string(counters.pauses)},
                      {"pause_seconds", json_number(counters.pause_seconds)},
                      {"longest_pause_seconds", json_number(counters.longest_pause_seconds)}});
}

JsonMembers json_figures(const Row& row, const std::vector<std::string>& phase_names) {
  JsonMembers phases;
  for (const std::string& phase : phase_names) phases.emplace_back(phase, json_spread(row.phase_seconds(phase)));
  return {{"picked", json_string(row.counted.picked.str())},
          {"nodes", std::to_string(row.counted.nodes)},
          {"lookups", std::to_string(row.counted.lookups)},
          {"hit_rate", json_number(row.hit_rate())},
          {"collision_chance", json_number(row.counted.collision_chance)},
          {"seconds", json_spread(row.seconds())},
          {"phases", json_object(phases)},
          {"lookups_per_second", json_spread(row.lookups_per_second())},
          {"nanoseconds_per_lookup", json_spread(row.nanoseconds_per_lookup())},
          {"bytes_per_node", json_spread(row.bytes_per_node())},
          {"peak_bytes", json_spread(row.peak_bytes())},
          {"counters", json_counters(row)}};
}

std::string json_row(const Row& row, const std::vector<std::string>& phases) {
  JsonMembers members{{"store", json_string(row.store)},
                      {"lossy", row.lossy ? "true" : "false"},
                      {"threads", std::to_string(row.threads)}};
  const JsonMembers rest =
      row.failed() ? JsonMembers{{"failure", json_string(row.counted.failure.str())}} : json_figures(row, phases);
  members.insert(members.end(), rest.begin(), rest.end());
  return json_object(members, ",\n   ");
}

}  // namespace

void write_json(std::ostream& out, const Report& report) {
  std::vector<std::string> rows;
  rows.reserve(report.rows.size());
  for (const Row& row : report.rows) rows.push_back(json_row(row, report.phases()));
  out << json_object({{"format", json_string("stcsp-profile")},
                      {"version", "1"},
                      {"input", json_string(report.input)},
                      {"mode", json_string(report.replayed ? "replay" : "solve")},
                      {"runs", std::to_string(report.runs)},
                      {"cores", std::to_string(report.cores)},
                      {"results", "[\n  " + tools::join(rows, ",\n  ") + "]"}},
                     ",\n ")
      << '\n';
}

}  // namespace stcsp::profile

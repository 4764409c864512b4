#include <nlohmann/json.hpp>

#include <ostream>

#include "profile/ranking.hpp"
#include "profile/report.hpp"

namespace stcsp::profile {
namespace {

using Json = nlohmann::ordered_json;

Json spread_json(const Spread& spread) { return {{"median", spread.median}, {"min", spread.min}, {"max", spread.max}}; }

Json counters_json(const Row& row) {
  if (!row.has_counters()) return nullptr;
  const StoreCounters& counters = row.counted.counters;
  return {{"probe_lengths", counters.probes},        {"mean_probe_length", row.mean_probe()},
          {"contended", counters.contended},         {"pauses", counters.pauses},
          {"pause_seconds", counters.pause_seconds}, {"longest_pause_seconds", counters.longest_pause_seconds}};
}

Json figures_json(const Row& row, const Report& report) {
  if (row.failed()) return {{"failure", row.counted.failure.str()}};
  Json phases = Json::object();
  for (const std::string& phase : report.phases()) phases[phase] = spread_json(row.phase_seconds(phase));
  if (!report.question.empty()) {
    return {{"answer", row.counted.answer.str()},
            {"proved", !row.counted.unproved},
            {"nodes", row.counted.nodes},
            {"subsumed", row.counted.subsumed},
            {"symmetric", row.counted.symmetric},
            {"seconds", spread_json(row.seconds())},
            {"phases", phases},
            {"peak_bytes", spread_json(row.peak_bytes())}};
  }
  return {{"picked", row.counted.picked.str()},
          {"nodes", row.counted.nodes},
          {"lookups", row.counted.lookups},
          {"hit_rate", row.hit_rate()},
          {"collision_chance", row.counted.collision_chance},
          {"seconds", spread_json(row.seconds())},
          {"phases", phases},
          {"lookups_per_second", spread_json(row.lookups_per_second())},
          {"nanoseconds_per_lookup", spread_json(row.nanoseconds_per_lookup())},
          {"bytes_per_node", spread_json(row.bytes_per_node())},
          {"peak_bytes", spread_json(row.peak_bytes())},
          {"counters", counters_json(row)}};
}

Json report_json(const Report& report) {
  Json results = Json::array();
  for (const Row& row : report.rows) {
    results.push_back({{report.noun(), row.store}, {"lossy", row.lossy}, {"threads", row.threads}});
    results.back().update(figures_json(row, report));
  }
  return {{"format", "stcsp-profile"},
          {"version", 1},
          {"input", report.input},
          {"mode", report.replayed           ? "replay"
                   : report.question.empty() ? "solve"
                                             : report.question},
          {"runs", report.runs},
          {"cores", report.cores},
          {"answers_agree", report.answers_agree()},
          {"results", results}};
}

Json ranking_json(const std::vector<Report>& reports) {
  Json all{{"format", "stcsp-profile-ranking"}, {"version", 1}, {"ranking", Json::array()}};
  const auto factor = [](double value) { return value == 0 ? Json() : Json(value); };
  for (const Standing& standing : rank_stores(reports)) {
    all["ranking"].push_back({{reports.front().noun(), standing.store},
                              {"lossy", standing.lossy},
                              {"threads", standing.threads},
                              {"rank", standing.rank == 0 ? Json() : Json(standing.rank)},
                              {"time", factor(standing.time)},
                              {"worst_time", factor(standing.worst_time)},
                              {"memory", factor(standing.memory)},
                              {"fastest", standing.fastest},
                              {"failures", standing.failures}});
  }
  for (const Report& report : reports) all["profiles"].push_back(report_json(report));
  return all;
}

}  // namespace

// A file's name need not be UTF-8.
void write_json(std::ostream& out, const std::vector<Report>& reports) {
  const Json all = reports.size() == 1 ? report_json(reports.front()) : ranking_json(reports);
  out << all.dump(1, ' ', false, Json::error_handler_t::replace) << '\n';
}

}  // namespace stcsp::profile

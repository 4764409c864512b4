#include <nlohmann/json.hpp>

#include <cmath>

#include "common/statistics.hpp"

namespace stcsp::tools {

std::string statistics_json(const Statistics& statistics, const std::vector<NamedCounts>& ranks) {
  using Json = nlohmann::ordered_json;
  Json seconds = Json::object();
  for (const PhaseTime& time : statistics.phases) seconds[time.phase] = std::round(time.seconds * 1e6) / 1e6;
  Json all{{"nodes", statistics.nodes},
           {"expanded", statistics.expanded},
           {"edges", statistics.edges},
           {"dominated", statistics.dominated},
           {"failures", statistics.failures},
           {"pruned", statistics.pruned},
           {"bounded", statistics.bounded},
           {"subsumed", statistics.subsumed},
           {"symmetric", statistics.symmetric},
           {"states", statistics.states},
           {"transitions", statistics.transitions},
           {"threads", statistics.threads},
           {"engine", statistics.engine},
           {"passes", statistics.passes},
           {"store", statistics.store},
           {"store_bytes", statistics.store_bytes},
           {"collision_chance", statistics.collision_chance},
           {"peak_bytes", statistics.peak_bytes},
           {"seconds", seconds}};
  if (!statistics.unproved_dominance.empty()) all["unproved_dominance"] = statistics.unproved_dominance;
  for (const NamedCounts& rank : ranks) {
    Json& counts = all["ranks"].emplace_back();
    for (const auto& [name, count] : rank) counts[name] = count;
  }
  return all.dump(2, ' ', false, Json::error_handler_t::replace);
}

}  // namespace stcsp::tools

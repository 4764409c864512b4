#include "common/statistics.hpp"

#include <array>
#include <cstdio>

namespace stcsp::tools {
namespace {

template <class Number>
std::string printed(const char* format, Number number) {
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), format, number);
  return text.data();
}

std::string json_members(const JsonMembers& members, const char* separator) {
  std::string text;
  for (const auto& [key, value] : members)
    text.append(text.empty() ? "" : separator).append(json_string(key) + ": " + value);
  return text;
}

}  // namespace

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : text) {
    if (static_cast<unsigned char>(letter) < ' ') {
      quoted += printed("\\u%04x", static_cast<unsigned>(letter));
      continue;
    }
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += letter;
  }
  return quoted + '"';
}

std::string statistics_json(const Statistics& statistics, const JsonMembers& more) {
  JsonMembers seconds;
  for (const PhaseTime& time : statistics.phases) seconds.emplace_back(time.phase, printed("%.6f", time.seconds));
  JsonMembers members{{"nodes", std::to_string(statistics.nodes)},
                      {"expanded", std::to_string(statistics.expanded)},
                      {"edges", std::to_string(statistics.edges)},
                      {"dominated", std::to_string(statistics.dominated)},
                      {"failures", std::to_string(statistics.failures)},
                      {"pruned", std::to_string(statistics.pruned)},
                      {"states", std::to_string(statistics.states)},
                      {"transitions", std::to_string(statistics.transitions)},
                      {"threads", std::to_string(statistics.threads)},
                      {"store", json_string(statistics.store)},
                      {"store_bytes", std::to_string(statistics.store_bytes)},
                      {"collision_chance", printed("%.6g", statistics.collision_chance)},
                      {"peak_bytes", std::to_string(statistics.peak_bytes)},
                      {"seconds", "{" + json_members(seconds, ", ") + "}"}};
  members.insert(members.end(), more.begin(), more.end());
  return "{\n  " + json_members(members, ",\n  ") + "\n}";
}

std::string statistics_line(const Statistics& statistics) {
  double seconds = 0;
  for (const PhaseTime& time : statistics.phases) seconds += time.seconds;
  std::string line;
  if (statistics.nodes != 0) line = grouped(statistics.nodes) + " nodes, " + grouped(statistics.edges) + " edges, ";
  line += printed("%.2f s", seconds) + ", peak memory " + readable_bytes(statistics.peak_bytes);
  return statistics.phases.empty() ? line : line + ", up to the phase '" + statistics.phases.back().phase + "'";
}

std::string grouped(std::uint64_t number) {
  std::string text = std::to_string(number);
  for (std::size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, 1, ',');
  return text;
}

std::string readable_bytes(std::uint64_t bytes) {
  const double mebibytes = static_cast<double>(bytes) / (1 << 20);
  return mebibytes < 1024 ? printed("%.1f MiB", mebibytes) : printed("%.2f GiB", mebibytes / 1024);
}

}  // namespace stcsp::tools

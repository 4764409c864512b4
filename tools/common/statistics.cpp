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

}  // namespace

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

#include <algorithm>
#include <ostream>

#include "profile/ranking.hpp"
#include "profile/report.hpp"

namespace stcsp::profile {
namespace {

std::size_t columns_of(const std::string& utf8) {
  return static_cast<std::size_t>(
      std::count_if(utf8.begin(), utf8.end(), [](char byte) { return (byte & 0xC0) != 0x80; }));
}

void write_aligned(std::ostream& out, const Table& table) {
  std::vector<std::size_t> widths(table.front().size());
  const auto aligned_cells = [&](const auto& line) { return line.size() == widths.size() ? line.size() : 2; };
  for (const auto& line : table) {
    for (std::size_t cell = 0; cell < aligned_cells(line); ++cell)
      widths[cell] = std::max(widths[cell], columns_of(line[cell]));
  }
  for (const auto& line : table) {
    out << line[0] << std::string(widths[0] - columns_of(line[0]), ' ');
    for (std::size_t cell = 1; cell < line.size(); ++cell) {
      out << std::string(2 + (cell < aligned_cells(line) ? widths[cell] - columns_of(line[cell]) : 0), ' ')
          << line[cell];
    }
    out << '\n';
  }
}

void write_report_text(std::ostream& out, const Report& report) {
  out << report.method() << "\n\n";
  write_aligned(out, summary_table(report));
  if (report.phases().size() > 1) {
    out << "\nMilliseconds by phase\n";
    write_aligned(out, phase_table(report));
  }
  for (const Row& row : report.rows) {
    if (row.lossy && !row.failed() && row.threads == report.rows.front().threads) {
      out << "\nThe chance that " << row.store << " merged two nodes is ";
      (row.counted.collision_chance > 0 ? out << row.counted.collision_chance : out << "unknown") << ".\n";
    }
  }
}

}  // namespace

void write_text(std::ostream& out, const std::vector<Report>& reports) {
  if (reports.size() == 1) return write_report_text(out, reports.front());
  for (const Report& report : reports) {
    out << "== " << report.input << '\n';
    write_report_text(out, report);
    out << '\n';
  }
  out << ranking_method(reports) << "\n\n";
  write_aligned(out, ranking_table(reports));
}

}  // namespace stcsp::profile

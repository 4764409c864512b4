// One page with no script and nothing to fetch. Its charts are boxes sized by CSS, and lines in SVG.
#include <algorithm>
#include <ostream>
#include <span>
#include <string_view>
#include <utility>

#include "profile/ranking.hpp"
#include "profile/report.hpp"

namespace stcsp::profile {
namespace {

constexpr std::string_view kStyle = R"(
:root { color-scheme: light dark; --page: #fff; --ink: #1c2128; --soft: #57606a; --line: #d8dee4; --faint: #9db9de;
  --c0: #2f6fc4; --c1: #e08a1e; --c2: #2a9d78; --c3: #b5508f; --c4: #7a67c9; --c5: #c9503f; --c6: #8a8f3a; --c7: #7d8590 }
@media (prefers-color-scheme: dark) { :root { --page: #14171c; --ink: #e6eaef; --soft: #a3adb8; --line: #343b45;
  --faint: #3d5a85; --c0: #6aa5f5; --c1: #f0a94b; --c2: #4cc39d; --c3: #dc83ba; --c4: #a595ec; --c5: #ec8172 } }
body { margin: 2rem auto; padding: 0 1.25rem; max-width: 70rem; font: 15px/1.45 system-ui, sans-serif;
  background: var(--page); color: var(--ink) }
h1 { font-size: 1.5rem; margin: 0; overflow-wrap: anywhere }
div + h1 { margin-top: 3rem }
h2 { font-size: 1.1rem; margin: 2rem 0 0 }
p { color: var(--soft); margin: .2rem 0 .8rem }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(26rem, 100%), 1fr)); gap: 0 3rem }
.chart { display: grid; grid-template-columns: fit-content(11rem) auto 1fr auto; gap: 3px .7rem; align-items: center;
  font-size: .87rem; font-variant-numeric: tabular-nums; overflow-wrap: anywhere }
.chart small { color: var(--soft); white-space: nowrap }
.chart b { font-weight: 400; text-align: right; white-space: nowrap }
.gap { grid-column: 1 / -1; height: .3rem }
.track { position: relative; display: flex; height: .95rem; border-left: 1px solid var(--line) }
.track u { position: absolute; top: calc(50% - 1px); height: 2px; background: var(--ink) }
.key { display: inline-block; width: .75rem; height: .75rem; margin: 0 .3rem 0 .9rem }
.key:first-child { margin-left: 0 }
.histograms { display: grid; grid-template-columns: repeat(auto-fill, minmax(10rem, 1fr)); gap: 1.5rem }
figure { margin: 0; font-size: .87rem; overflow-wrap: anywhere }
.columns { display: flex; align-items: end; gap: 1px; height: 5rem; border-bottom: 1px solid var(--soft) }
.columns i { flex: 1; background: var(--c0) }
.axis { display: flex; justify-content: space-between; color: var(--soft) }
svg { width: 100%; max-width: 34rem; font-size: 11px; fill: var(--soft) }
polyline { fill: none; stroke-width: 2; stroke-linejoin: round }
.scroll { overflow-x: auto; margin-top: .6rem }
table { border-collapse: collapse; width: 100%; font-size: .87rem; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .5rem; text-align: right; white-space: nowrap; border-bottom: 1px solid var(--line) }
th:first-child, td:first-child, td[colspan] { text-align: left }
)";

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char letter : text) {
    const bool is_markup = std::string_view("<>&\"'").find(letter) != std::string_view::npos;
    safe += is_markup ? "&#" + std::to_string(int{letter}) + ";" : std::string(1, letter);
  }
  return safe;
}

std::string percent(double part, double whole) { return rounded(whole > 0 ? part / whole * 100 : 0) + "%"; }

std::string colour(std::size_t index) { return "background:var(--c" + std::to_string(index % 8) + ")"; }

std::string threads_text(const Row& row) {
  return std::to_string(row.threads) + (row.threads == 1 ? " thread" : " threads");
}

struct Bar {
  std::string boxes;
  std::string figure;
};

void write_chart(std::ostream& out, const Report& report, const std::string& title, const std::string& note,
                 const std::function<Bar(const Row&)>& bar_of) {
  out << "<section><h2>" << title << "</h2><p>" << note << "</p><div class=chart>\n";
  const Row* above = nullptr;
  for (const Row& row : report.rows) {
    const bool new_store = above == nullptr || above->store != row.store;
    if (new_store && above != nullptr) out << "<div class=gap></div>";
    const Bar bar = row.failed() ? Bar{"", "failed"} : bar_of(row);
    out << "<span>" << (new_store ? escaped(row.title()) : "") << "</span><small>" << threads_text(row)
        << "</small><div class=track>" << bar.boxes << "</div><b>" << bar.figure << "</b>\n";
    above = &row;
  }
  out << "</div></section>\n";
}

void write_spreads(std::ostream& out, const Report& report, const std::string& title, const std::string& note,
                   const std::function<Spread(const Row&)>& figure, double unit) {
  double most = 0;
  for (const Row& row : report.rows) most = std::max(most, figure(row).max);
  write_chart(out, report, title, note, [&](const Row& row) {
    const Spread spread = figure(row);
    return Bar{"<i style='" + (row.lossy ? "background:var(--faint)" : colour(0)) +
                   ";width:" + percent(spread.median, most) + "'></i><u style='left:" + percent(spread.min, most) +
                   ";width:" + percent(spread.max - spread.min, most) + "'></u>",
               rounded(spread.median / unit)};
  });
}

void write_phases(std::ostream& out, const Report& report) {
  const std::vector<std::string> phases = report.phases();
  double most = 0;
  for (const Row& row : report.rows) most = std::max(most, row.seconds().median);
  std::string legend;
  for (std::size_t index = 0; index < phases.size(); ++index) {
    legend += "<i class=key style='" + colour(index) + "'></i>" + escaped(phases[index]) + " ";
  }
  write_chart(out, report, "Seconds by phase", legend, [&](const Row& row) {
    Bar bar{"", rounded(row.seconds().median)};
    for (std::size_t index = 0; index < phases.size(); ++index) {
      const double seconds = row.phase_seconds(phases[index]).median;
      bar.boxes += "<i title='" + escaped(phases[index]) + ": " + rounded(seconds) + " s' style='" + colour(index) +
                   ";width:" + percent(seconds, most) + "'></i>";
    }
    return bar;
  });
}

struct Curve {
  std::string name;
  std::vector<std::pair<double, double>> points;
};

// Both axes start at 0.
void write_curves(std::ostream& out, const std::string& title, const std::string& note,
                  const std::vector<Curve>& curves, const std::string& x_unit, const std::string& y_unit) {
  constexpr double kWidth = 400;
  constexpr double kHeight = 180;
  double right = 1e-6;
  double top = 1e-6;
  out << "<section><h2>" << title << "</h2><p>" << note << "<br>";
  for (std::size_t index = 0; index < curves.size(); ++index) {
    out << "<i class=key style='" << colour(index) << "'></i>" << escaped(curves[index].name) << ' ';
    for (const auto& [x, y] : curves[index].points) {
      right = std::max(right, x);
      top = std::max(top, y);
    }
  }
  out << "</p><svg viewBox='-70 -10 480 215' role=img aria-label='" << title << "'>\n"
      << "<polyline points='0,0 0,180 400,180' style='stroke:var(--line)'/><text x=-6 y=192 text-anchor=end>0</text>"
      << "<text x=-6 y=4 text-anchor=end>" << rounded(top) << y_unit << "</text><text x=400 y=196 text-anchor=end>"
      << rounded(right) << x_unit << "</text>\n";
  for (std::size_t index = 0; index < curves.size(); ++index) {
    out << "<polyline style='stroke:var(--c" << index % 8 << ")' points='";
    for (const auto& [x, y] : curves[index].points) {
      out << rounded(x / right * kWidth) << ',' << rounded(kHeight - y / top * kHeight) << ' ';
    }
    out << "'/>\n";
  }
  out << "</svg></section>\n";
}

void write_scaling(std::ostream& out, const Report& report) {
  const unsigned fewest = std::ranges::min_element(report.rows, {}, &Row::threads)->threads;
  std::vector<Curve> speed_ups;
  std::vector<Curve> memories;
  bool varied = false;
  for (const Row& base : report.rows) {
    if (base.threads != fewest || base.failed()) continue;
    speed_ups.push_back({base.title(), {}});
    memories.push_back({base.title(), {}});
    for (const Row& row : report.rows) {
      if (row.store != base.store || row.seconds().median <= 0) continue;
      speed_ups.back().points.emplace_back(row.threads, base.seconds().median / row.seconds().median);
      varied = varied || row.threads != fewest;
    }
    std::ranges::sort(speed_ups.back().points);
    for (const MemoryCurve::Point& point : std::span(base.counted.memory.points).first(base.counted.memory.count)) {
      memories.back().points.emplace_back(point.seconds, static_cast<double>(point.bytes) / (1 << 20));
    }
  }
  const std::string on = std::to_string(fewest) + (fewest == 1 ? " thread" : " threads");
  out << "<div class=pair>\n";
  if (varied) write_curves(out, "Speed-up", "Over the time on " + on + ".", speed_ups, " threads", "×");
  write_curves(out, "Memory over time", "The rise in resident memory, in one more run on " + on + ".", memories, " s",
               " MiB");
  out << "</div>\n";
}

void write_probes(std::ostream& out, const Report& report) {
  out << "<h2>Probe lengths</h2><p>The share of searches by the slots that they read, on "
      << threads_text(report.rows.front()) << ". A store that does not count is left out.</p><div class=histograms>\n";
  for (const Row& row : report.rows) {
    if (row.probe_count() == 0 || row.threads != report.rows.front().threads) continue;
    out << "<figure><figcaption>" << escaped(row.title()) << "</figcaption><div class=columns>";
    for (const std::uint64_t count : row.counted.counters.probes) {
      const std::string share = percent(static_cast<double>(count), static_cast<double>(row.probe_count()));
      out << "<i title='" << share << "' style='height:" << share << "'></i>";
    }
    out << "</div><div class=axis><span>1</span><span>mean " << rounded(row.mean_probe()) << "</span><span>"
        << row.counted.counters.probes.size() << "+</span></div></figure>\n";
  }
  out << "</div>\n";
}

void write_table(std::ostream& out, const Table& table) {
  out << "<div class=scroll><table>\n";
  for (const auto& line : table) {
    out << "<tr>";
    for (const std::string& cell : line) {
      const std::size_t missing = &cell == &line.back() ? table.front().size() - line.size() : 0;
      out << (&line == &table.front() ? "<th" : "<td")
          << (missing != 0 ? " colspan=" + std::to_string(missing + 1) : "") << '>' << escaped(cell);
    }
    out << '\n';
  }
  out << "</table></div>\n";
}

std::string heading_of(const Report& report) {
  return (report.question.empty() ? "Stores on " : "Strategies on ") + escaped(report.input);
}

void write_report_html(std::ostream& out, const Report& report) {
  const bool stores = report.question.empty();
  out << "<h1>" << heading_of(report) << "</h1>\n<p>" << report.method()
      << " A thin line joins the least and the greatest run.</p>\n<div class=pair>\n";
  if (stores) {
    write_spreads(out, report, "Million lookups a second", "From the first lookup to the last. Longer is better.",
                  &Row::lookups_per_second, 1e6);
    write_spreads(out, report, "Bytes per node", "What the store holds at the end. Shorter is better.",
                  &Row::bytes_per_node, 1);
  } else {
    write_spreads(out, report, "Nodes", "Shorter is better.", &Row::nodes, 1);
    write_spreads(out, report, "Seconds", "Shorter is better.", &Row::seconds, 1);
  }
  out << "</div>\n";
  if (report.phases().size() > 1) write_phases(out, report);
  write_scaling(out, report);
  if (stores) write_probes(out, report);
  out << "<h2>All figures</h2><p>";
  if (stores)
    out << "ns/lookup is thread time inside the store. Probes, contention and the pauses to grow, "
           "of which max ms is the longest, come from one more run that counts. ";
  out << "Peak is the rise in resident memory.</p>\n";
  write_table(out, summary_table(report));
  if (report.phases().size() > 1) {
    out << "<h2>Milliseconds by phase</h2>\n";
    write_table(out, phase_table(report));
  }
}

}  // namespace

void write_html(std::ostream& out, const std::vector<Report>& reports) {
  const bool ranked = reports.size() > 1;
  const std::string title = !ranked                            ? heading_of(reports.front())
                            : reports.front().question.empty() ? "Ranking of the stores"
                                                               : "Ranking of the strategies";
  out << "<!doctype html>\n<html lang=en><meta charset=utf-8><meta name=viewport content='width=device-width'>\n<title>"
      << title << "</title>\n<style>" << kStyle << "</style>\n";
  if (ranked) {
    out << "<h1>" << title << "</h1>\n<p>" << ranking_method(reports) << "</p>\n";
    write_table(out, ranking_table(reports));
  }
  for (const Report& report : reports) write_report_html(out, report);
  out << "</html>\n";
}

}  // namespace stcsp::profile

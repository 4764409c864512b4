// The runs of a profile, the figures that follow from them, and the three ways to write those.
#pragma once

#include <functional>
#include <iosfwd>
#include <string>
#include <vector>

#include "profile/sample.hpp"

namespace stcsp::profile {

struct Spread {
  double median = 0;
  double min = 0;
  double max = 0;
};

// One store or strategy at one thread count.
struct Row {
  std::string store;
  bool lossy = false;
  unsigned threads = 1;
  std::vector<Sample> timed;
  Sample counted;  // or the first run that failed

  [[nodiscard]] bool failed() const { return counted.exit_code != 0; }
  // Whether each of its runs gave this answer.
  [[nodiscard]] bool always_gives(const std::string& answer) const;
  // Like `auto (direct)`, `fingerprint (lossy)` or `mine (unproved)`.
  [[nodiscard]] std::string title() const;

  [[nodiscard]] Spread over_runs(const std::function<double(const Sample&)>& figure) const;
  [[nodiscard]] Spread seconds() const;
  [[nodiscard]] Spread phase_seconds(const std::string& phase) const;
  [[nodiscard]] Spread lookups_per_second() const;
  [[nodiscard]] Spread nanoseconds_per_lookup() const;
  [[nodiscard]] Spread bytes_per_node() const;
  [[nodiscard]] Spread peak_bytes() const;
  [[nodiscard]] Spread nodes() const;

  [[nodiscard]] double hit_rate() const;
  [[nodiscard]] bool has_counters() const;
  [[nodiscard]] std::uint64_t probe_count() const;
  [[nodiscard]] double mean_probe() const;
};

struct Report {
  std::string input;
  bool replayed = false;
  unsigned runs = 0;
  unsigned cores = 0;
  std::vector<Row> rows;
  std::string question{};  // if set, the rows are strategies

  [[nodiscard]] std::string noun() const { return question.empty() ? "store" : "strategy"; }
  [[nodiscard]] bool answers_agree() const;
  // Those of any row, in order.
  [[nodiscard]] std::vector<std::string> phases() const;
  // One sentence on what was measured.
  [[nodiscard]] std::string method() const;
};

// A line that is shorter than the first, the heading, ends in a cell that spans the rest.
using Table = std::vector<std::vector<std::string>>;

Table summary_table(const Report& report);
Table phase_table(const Report& report);

// Three significant digits or more, and no exponent.
std::string rounded(double number);

// Several reports also get a ranking.
void write_text(std::ostream& out, const std::vector<Report>& reports);
void write_json(std::ostream& out, const std::vector<Report>& reports);
void write_html(std::ostream& out, const std::vector<Report>& reports);

}  // namespace stcsp::profile

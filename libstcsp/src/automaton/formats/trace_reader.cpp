// The header is the first row that names every variable. Rows above it are a title, and other columns are ignored.
#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <utility>

#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"
#include "support/text/csv.hpp"
#include "support/text/decode.hpp"
#include "support/text/nearest_name.hpp"
#include "support/text/read_file.hpp"

namespace stcsp {
namespace detail {
namespace {

using Row = std::vector<CsvCell>;
using Column = std::optional<std::size_t>;

constexpr std::array<std::string_view, 3> kOwnColumns{"_time", "_loop", "_sample"};

// Without letter case and spaces.
std::string folded(std::string_view name) {
  std::string key;
  for (const char byte : name) {
    if (byte != ' ') key += byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte - 'A' + 'a') : byte;
  }
  return key;
}

// The columns of the variables, and after them those of kOwnColumns.
class Header {
 public:
  explicit Header(const std::vector<Variable>& variables) : variables_(variables) {
    for (const Variable& variable : variables) add_name(variable.name);
    for (const std::string_view name : kOwnColumns) add_name(name);
  }

  // Leaves the reader after the header.
  void find(CsvReader& reader, const Source& source) {
    Row best;
    std::size_t most_known = 0;
    for (Row row; reader.next_row(row);) {
      const auto known = static_cast<std::size_t>(
          std::ranges::count_if(row, [&](const CsvCell& cell) { return by_fold_.contains(folded(cell.text)); }));
      if (best.empty() || known > most_known) {
        best = row;
        most_known = known;
      }
      if (known != 0 && known >= variables_.size() && assign(row).empty()) return refuse_misspelt_loop(row, source);
    }
    if (best.empty()) source.fail({}, "the file is empty; a trace begins with a row of variable names");
    const std::string cause =
        most_known == 0 ? "no row names the variables, as a header must" + example() : assign(best);
    source.fail(most_known == 0 ? best.front().place : fault_, cause);
  }

  [[nodiscard]] std::size_t width() const { return width_; }
  [[nodiscard]] std::size_t of_variable(std::size_t variable) const { return columns_[variable].value_or(0); }
  [[nodiscard]] Column time() const { return columns_[variables_.size()]; }
  [[nodiscard]] Column loop() const { return columns_[variables_.size() + 1]; }
  [[nodiscard]] Column sample() const { return columns_[variables_.size() + 2]; }

 private:
  void add_name(std::string_view name) {
    if (exact_.emplace(name, columns_.size()).second) by_fold_[folded(name)].push_back(columns_.size());
    columns_.emplace_back();
  }

  [[nodiscard]] std::string example() const {
    return variables_.empty() ? ", like '_time'" : ", like " + in_quotes(variables_.front().name);
  }

  // To ignore such a column would check a mere prefix, and might accept what is no solution.
  void refuse_misspelt_loop(const Row& row, const Source& source) const {
    for (const CsvCell& cell : row) {
      const std::string name = folded(cell.text);
      NearestName nearest(name);
      nearest.consider("_loop");
      const bool is_near = name == "loop" || (name.starts_with('_') && !nearest.suggestion().empty());
      if (!is_near || loop() || by_fold_.contains(name)) continue;
      source.fail(cell.place, "the column " + in_quotes(cell.text) + " is no variable; did you mean '_loop'?");
    }
  }

  // Returns why the row is no header, or nothing. An exact name goes before one in other letters.
  std::string assign(const Row& row) {
    std::ranges::fill(columns_, std::nullopt);
    width_ = row.size();
    for (std::size_t column = 0; column < row.size(); ++column) {
      const auto exact = exact_.find(row[column].text);
      const auto alike = by_fold_.find(folded(row[column].text));
      if (alike == by_fold_.end()) continue;
      fault_ = row[column].place;
      if (exact == exact_.end() && alike->second.size() > 1) {
        return in_quotes(row[column].text) +
               " fits several variables that differ only in letter case; spell it exactly";
      }
      Column& slot = columns_[exact != exact_.end() ? exact->second : alike->second.front()];
      if (slot) return "column " + std::to_string(*slot + 1) + " is already named like " + in_quotes(row[column].text);
      slot = column;
    }
    const auto missing = static_cast<std::size_t>(std::ranges::find(columns_, Column()) - columns_.begin());
    return missing < variables_.size() ? lack_of(variables_[missing].name, row) : "";
  }

  std::string lack_of(const std::string& name, const Row& row) {
    fault_ = row.front().place.through(row.back().place);
    for (const CsvCell& cell : row) {
      NearestName nearest(cell.text);
      nearest.consider(name);
      if (by_fold_.contains(folded(cell.text)) || nearest.suggestion().empty()) continue;
      fault_ = cell.place;
      return "the column " + in_quotes(cell.text) + " is no variable" + nearest.suggestion();
    }
    return "the header has no column for the variable " + in_quotes(name);
  }

  const std::vector<Variable>& variables_;
  std::map<std::string_view, std::size_t> exact_;
  std::map<std::string, std::vector<std::size_t>> by_fold_;
  std::vector<Column> columns_;
  std::size_t width_ = 0;
  Place fault_;
};

class TraceReader {
 public:
  TraceReader(const Source& source, const std::vector<Variable>& variables, Budget& budget)
      : source_(source), variables_(variables), reader_(source, budget), header_(variables) {}

  std::vector<NumberedTrace> read() {
    header_.find(reader_, source_);
    for (Row row; reader_.next_row(row);) add_row(row);
    if (traces_.empty()) traces_.emplace_back();
    return std::move(traces_);
  }

 private:
  Value value_in(const Row& row, std::size_t column, std::string_view name) {
    if (column < row.size() && !row[column].text.empty()) return reader_.integer(row[column]);
    source_.fail(row[std::min(column, row.size() - 1)].place, "this row has no value for " + in_quotes(name));
  }

  // The rows of different samples may alternate.
  std::size_t trace_of(const Row& row) {
    const Column column = header_.sample();
    const std::optional<Value> sample = column ? std::optional(value_in(row, *column, "_sample")) : std::nullopt;
    const auto [entry, is_new] = places_.emplace(sample.value_or(0), traces_.size());
    if (is_new) {
      traces_.push_back({sample});
      last_times_.push_back(0);
    }
    return entry->second;
  }

  // A gap or a shuffle would silently make another trace. The first time may be any, as in a spreadsheet's count
  // from 1.
  void check_time(const Row& row, std::size_t column, std::size_t trace) {
    const Value time = value_in(row, column, "_time");
    const Value last = std::exchange(last_times_[trace], time);
    if (traces_[trace].trace == Trace()) {
      traces_[trace].first_time = time;
      return;
    }
    if (time > last && time - 1 == last) return;
    source_.fail(row[column].place, "time " + std::to_string(time) + " follows time " + std::to_string(last) +
                                        "; a trace needs one row for each time, in order");
  }

  bool is_in_loop(const Row& row, std::size_t column, const Trace& trace) {
    const bool is_blank = column >= row.size() || row[column].text.empty();
    const Value mark = is_blank ? 0 : reader_.integer(row[column]);
    const Place place = row[std::min(column, row.size() - 1)].place;
    if (mark != 0 && mark != 1) source_.fail(place, "'_loop' must be 0 or 1");
    if (mark == 0 && !trace.loop.empty())
      source_.fail(place, "the loop has begun, so '_loop' must be 1 to the last row");
    return mark == 1;
  }

  void add_row(const Row& row) {
    if (row.size() > header_.width()) {
      source_.fail(row[header_.width()].place, "this row has " + counted(row.size(), "cell") + ", but the header has " +
                                                   std::to_string(header_.width()));
    }
    const std::size_t number = trace_of(row);
    Trace& trace = traces_[number].trace;
    if (const Column column = header_.time()) check_time(row, *column, number);
    Letter letter(variables_.size());
    for (std::size_t variable = 0; variable < letter.size(); ++variable) {
      letter[variable] = value_in(row, header_.of_variable(variable), variables_[variable].name);
    }
    const Column loop = header_.loop();
    (loop && is_in_loop(row, *loop, trace) ? trace.loop : trace.stem).push_back(std::move(letter));
  }

  const Source& source_;
  const std::vector<Variable>& variables_;
  CsvReader reader_;
  Header header_;
  std::vector<NumberedTrace> traces_;
  std::vector<Value> last_times_;
  std::map<Value, std::size_t> places_;
};

std::vector<NumberedTrace> read_traces(std::string bytes, const std::vector<Variable>& variables,
                                       const std::string& name, Budget& budget) {
  budget.begin_phase("read");
  const Source source = decode_text(name, std::move(bytes), budget);
  return TraceReader(source, variables, budget).read();
}

}  // namespace
}  // namespace detail

std::vector<NumberedTrace> parse_traces(std::string_view text, const std::vector<Variable>& variables,
                                        const std::string& name, const Limits& limits) {
  detail::Budget budget(limits);
  return detail::read_traces(std::string(text), variables, name, budget);
}

std::vector<NumberedTrace> load_traces(const std::string& path, const std::vector<Variable>& variables,
                                       const Limits& limits) {
  detail::Budget budget(limits);
  return detail::read_traces(detail::read_file(path, budget), variables, path, budget);
}

}  // namespace stcsp

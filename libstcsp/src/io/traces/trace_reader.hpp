// Reads the rows of a log as letters, one at a time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/traces/column_values.hpp"
#include "io/traces/time_column.hpp"
#include "io/traces/trace_header.hpp"

namespace stcsp::detail {

struct TraceRow {
  Letter letter;          // 0 for a variable that is not read
  std::size_t trace = 0;  // counts the samples, in the order in which they begin
  std::optional<Value> sample;
  bool in_loop = false;
  std::uint64_t line = 0;
  std::string_view stamp;  // its `_time`, or empty
};

class TraceReader {
 public:
  // `reader` and `variables` must outlive it.
  TraceReader(RecordReader& reader, const std::vector<Variable>& variables, const LogOptions& options = {},
              OptionalColumns optional = {});

  // The next row, which lasts until the next call; null at the end. Throws InputError.
  const TraceRow* next();
  // After a call of next(): for each variable, whether it is not read.
  [[nodiscard]] std::vector<bool> unread() const;
  // For a caller that stops early. Throws InputError if the next rows, as far as they are at hand, show that those
  // before were misread: that their first cell is no row index, or that they are out of order.
  void confirm_rows_so_far();

 private:
  void add_header(TraceHeader header);
  void read_above_header(const Record& record);
  bool skips_blank_row(const Record& record);
  bool skips_comment(const Record& record);
  [[nodiscard]] bool comment_may_be_row(const Record& record, const TraceHeader& header) const;
  [[nodiscard]] bool has_value(const TraceHeader& header) const;
  bool skips_own_header(const Record& record);
  bool begin_rows(const Record& record);
  bool read_row_or_header(const Record& record);
  void read_row(const Record& record);
  void find_trace(const Record& record);
  void check_time(const Record& record);
  [[nodiscard]] Value value_in(const Record& record, std::size_t column, std::string_view name) const;
  [[nodiscard]] bool fraction_follows() const;
  [[nodiscard]] char separator() const;

  RecordReader& reader_;
  const std::vector<Variable>& variables_;
  LogOptions options_;
  OptionalColumns optional_;
  HeaderFinder finder_;
  ColumnValues values_;
  std::optional<char> declared_separator_;
  // The header in force, if there is one, and then the lines since the last row that may replace it.
  std::vector<TraceHeader> headers_;
  bool has_rows_ = false;
  bool header_is_new_ = false;
  RowShape shape_;
  // Above the header.
  std::size_t lines_of_values_ = 0;
  std::map<std::size_t, std::uint64_t> line_of_values_by_width_;
  std::exception_ptr title_fault_;  // why a line that named the variables seemed to be a title
  std::vector<std::string> title_cells_;
  std::size_t foreign_lines_ = 0;
  bool passed_own_header_ = false;  // the one that the given columns replace
  // The line and text of a row of empty cells, which is an error if another row follows.
  std::optional<std::pair<std::uint64_t, std::string>> empty_row_;

  Cells cells_;
  TraceRow row_;
  TimeColumn times_;
  std::map<Value, std::size_t> traces_;
  std::vector<bool> looping_{false};
};

}  // namespace stcsp::detail

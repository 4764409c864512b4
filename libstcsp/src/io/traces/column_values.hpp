// Reads the values of the variables from the cells of a log's rows.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/csv/cell_values.hpp"
#include "io/csv/cells.hpp"
#include "io/csv/record_reader.hpp"
#include "io/traces/elapsed_time.hpp"
#include "stcsp/log_options.hpp"

namespace stcsp::detail {

class ColumnValues {
 public:
  // `reader` and `variables` must outlive it. Throws InputError if `options.hex` names no variable.
  ColumnValues(const RecordReader& reader, const std::vector<Variable>& variables, const LogOptions& options);

  // Gives each variable that has a column its value in this row of trace number `trace`. Throws InputError.
  void read(const Record& record, const Cells& cells, char separator,
            std::span<const std::optional<std::size_t>> columns, std::size_t trace, Letter& letter);
  // Whether the cell is a name of the variable's values, a number in its base or a date.
  [[nodiscard]] bool is_value_of(std::size_t variable, std::string_view cell) const;

 private:
  Value read_other(const Record& record, std::string_view cell, CellFault fault, std::size_t variable,
                   std::size_t trace);
  [[nodiscard]] std::string cure_for(std::string_view cell, CellFault fault, std::size_t variable) const;

  const RecordReader& reader_;
  const std::vector<Variable>& variables_;
  bool holds_missing_;
  std::vector<CellFormat> formats_;
  std::vector<bool> has_rows_;     // for each trace
  std::vector<Letter> last_rows_;  // for each trace, if missing values are held
  // By trace and variable, the columns that began with a date or a clock time.
  std::map<std::pair<std::size_t, std::size_t>, ElapsedTime> clocks_;
};

}  // namespace stcsp::detail

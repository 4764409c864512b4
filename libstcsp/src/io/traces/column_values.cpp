#include "io/traces/column_values.hpp"

#include <algorithm>

#include "io/text/source.hpp"
#include "stcsp/error.hpp"

namespace stcsp::detail {
namespace {

std::optional<Timestamp> read_date_or_clock(std::string_view cell) {
  const std::optional<Timestamp> stamp = read_timestamp(cell);
  return stamp && stamp->kind != Timestamp::Kind::Number ? stamp : std::nullopt;
}

}  // namespace

ColumnValues::ColumnValues(const RecordReader& reader, const std::vector<Variable>& variables,
                           const LogOptions& options)
    : reader_(reader), variables_(variables), holds_missing_(options.missing == Missing::Hold) {
  for (const Variable& variable : variables) {
    formats_.push_back(
        {.names = variable.names, .places = variable.places, .round = options.round, .range = variable.range});
  }
  for (const std::string& name : options.hex) {
    bool found = false;
    for (std::size_t variable = 0; variable < variables.size(); ++variable) {
      const std::string& own = variables[variable].name;
      if (equal_but_for_case(own, name) || own.starts_with(name + '[')) formats_[variable].hex = found = true;
    }
    if (!found) throw InputError("the hexadecimal column " + in_quotes(name) + " is no variable");
  }
}

bool ColumnValues::is_value_of(std::size_t variable, std::string_view cell) const {
  return read_value(cell, formats_[variable]).value || read_date_or_clock(cell);
}

void ColumnValues::read(const Record& record, const Cells& cells, char separator,
                        std::span<const std::optional<std::size_t>> columns, std::size_t trace, Letter& letter) {
  if (trace >= has_rows_.size()) has_rows_.resize(trace + 1);
  for (std::size_t variable = 0; variable < columns.size(); ++variable) {
    const std::optional<std::size_t> column = columns[variable];
    if (!column) continue;
    const std::string_view cell = cells[*column];
    formats_[variable].separator = separator;
    const CellValue found = read_value(cell, formats_[variable]);
    if (found.value && !clocks_.empty() && clocks_.contains({trace, variable}))
      reader_.fail(record, cell, in_quotes(cell) + " is a number, but the rows above have dates or clock times here");
    letter[variable] = found.value ? *found.value : read_other(record, cell, found.fault, variable, trace);
  }
  has_rows_[trace] = true;
  if (!holds_missing_) return;
  last_rows_.resize(has_rows_.size());
  last_rows_[trace] = letter;
}

Value ColumnValues::read_other(const Record& record, std::string_view cell, CellFault fault, std::size_t variable,
                               std::size_t trace) {
  const CellFormat& format = formats_[variable];
  const std::string& name = variables_[variable].name;
  if (is_gap(cell)) {
    if (holds_missing_ && has_rows_[trace]) return last_rows_[trace][variable];
    reader_.fail(record, cell,
                 (cell.empty() ? "this row has no value for " + in_quotes(name) : describe_fault(cell, fault, format)) +
                     (has_rows_[trace] ? "; '--missing hold' repeats the value before"
                      : holds_missing_ ? ", and there is no earlier value to hold"
                                       : ""));
  }
  const bool may_be_time = format.names.empty() && (!has_rows_[trace] || clocks_.contains({trace, variable}));
  const std::optional<Timestamp> stamp = may_be_time ? read_date_or_clock(cell) : std::nullopt;
  if (!stamp) reader_.fail(record, cell, describe_fault(cell, fault, format) + cure_for(cell, fault, variable));
  const ElapsedTime::Reading elapsed = clocks_[{trace, variable}].take(cell, *stamp);
  if (!elapsed.fault.empty()) reader_.fail(record, cell, "the time " + in_quotes(cell) + " " + elapsed.fault);
  const CellFormat seconds{.places = format.places, .round = format.round};
  const CellValue found = read_value(elapsed.seconds, seconds);
  if (found.value) return *found.value;
  reader_.fail(record, cell,
               "this time gives " + in_quotes(name) + " the seconds since the first row, but " +
                   describe_fault(elapsed.seconds, found.fault, seconds) + cure_for(cell, found.fault, variable));
}

std::string ColumnValues::cure_for(std::string_view cell, CellFault fault, std::size_t variable) const {
  if (fault == CellFault::TooManyPlaces) return "; give its variable more places, or pass --round";
  const bool is_hex = !formats_[variable].hex && read_value(cell, {.hex = true}).value;
  return is_hex ? "; '--hex " + excerpt(variables_[variable].name) + "' reads its column in base 16" : "";
}

}  // namespace stcsp::detail

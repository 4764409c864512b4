#include "io/traces/trace_reader.hpp"

#include <algorithm>
#include <utility>

#include "io/csv/cell_values.hpp"
#include "stcsp/error.hpp"

namespace stcsp::detail {
namespace {

// So many rows of values show that the header is missing, without a wait for the end.
constexpr std::size_t kMostLinesOfValues = 1000;
// Of the comments that name the variables, only the last few above a row can be its header.
constexpr std::size_t kMostHeaders = 16;

}  // namespace

TraceReader::TraceReader(RecordReader& reader, const std::vector<Variable>& variables, OptionalColumns optional)
    : reader_(reader), variables_(variables), optional_(std::move(optional)), finder_(reader, variables, optional_) {
  row_.letter.resize(variables.size());
}

char TraceReader::separator() const {
  if (has_rows_) return shape_.separator();
  return declared_separator_.value_or(
      headers_.empty() || headers_.back().shape.separator == ' ' ? '\0' : headers_.back().shape.separator);
}

std::vector<bool> TraceReader::unread() const {
  std::vector<bool> lacking(variables_.size());
  for (std::size_t variable = 0; variable < lacking.size(); ++variable)
    lacking[variable] = !headers_.back().variables[variable];
  return lacking;
}

const TraceRow* TraceReader::next() {
  for (Record record; reader_.next(record, separator());) {
    if (record.text.empty() || !is_decimal_digit(record.text[0])) {
      const bool is_gap = is_lone_missing_value(record.text) && !headers_.empty() && headers_.back().shape.width == 1;
      if ((is_blank_row(record.text) && !is_gap) || read_comment(record)) continue;
    }
    if (headers_.empty()) {
      read_above_header(record);
    } else if (header_is_new_ ? begin_rows(record) : read_row_or_header(record)) {
      return &row_;
    }
  }
  if (headers_.empty() && title_fault_) std::rethrow_exception(title_fault_);
  if (headers_.empty()) finder_.fail();
  return nullptr;
}

void TraceReader::add_header(TraceHeader header) {
  // A line that comes again was no title.
  if (title_fault_ && header.sorted_cells == title_cells_) std::rethrow_exception(title_fault_);
  if (headers_.size() == kMostHeaders) headers_.erase(headers_.begin() + 1);
  headers_.push_back(std::move(header));
  header_is_new_ = true;
}

void TraceReader::read_above_header(const Record& record) {
  if (record.line == 1 && (declared_separator_ = declared_separator(record.text))) return;
  std::optional<TraceHeader> header = finder_.read(record, declared_separator_, nullptr);
  if (header) {
    add_header(std::move(*header));
    return;
  }
  split_cells(record.text, declared_separator_.value_or(guess_separator(record.text)), cells_);
  if (!is_all_values(cells_)) return;
  if (title_fault_) std::rethrow_exception(title_fault_);
  if (++lines_of_values_ > kMostLinesOfValues) finder_.fail();
  // A year or a count may stand alone in a title.
  if (filled_count(cells_) > 1 || lines_of_values_ > 1)
    line_of_values_by_width_.emplace(filled_count(cells_), record.line);
}

bool TraceReader::read_comment(const Record& record) {
  if (!comment_text(record.text)) return false;
  if (std::optional<TraceHeader> header =
          finder_.read(record, declared_separator_, has_rows_ ? headers_.data() : nullptr)) {
    add_header(std::move(*header));
  }
  return true;
}

// Reads a line below one that names the variables: more of the heading, or the first row.
bool TraceReader::begin_rows(const Record& record) {
  if (!has_rows_) {
    split_cells(record.text, declared_separator_.value_or(guess_separator(record.text)), cells_);
    std::optional<TraceHeader> header;
    // In a row of data, a remark may mention the variables.
    if (std::ranges::none_of(cells_, is_number)) header = finder_.read(record, declared_separator_, nullptr);
    if (header) {
      headers_ = {std::move(*header)};
      return false;
    }
  }
  for (TraceHeader& header : headers_) header.shape.separator_is_declared = declared_separator_.has_value();
  const std::size_t chosen = finder_.choose(headers_, record);
  const RowShape shape(headers_[chosen].shape, record.text);
  const auto names_a_value = [&](const Variable& variable) {
    return std::ranges::any_of(cells_, [&](std::string_view cell) {
      return !variable.names.empty() && read_value(cell, ',', variable.names).value;
    });
  };
  split_cells(record.text, shape.separator(), cells_);
  // Where no variable is a quantity, `H` or `L` is a bad value, and neither hours nor litres.
  const auto is_quantity = [](const Variable& variable) {
    return variable.names.empty() && variable.range != Range{0, 1};
  };
  const auto has_symbol = [&](TraceHeader::Column column) {
    return column && *column < cells_.size() && is_unit_symbol(cells_[*column]);
  };
  const bool is_bad_value =
      std::ranges::none_of(variables_, is_quantity) && std::ranges::any_of(headers_[chosen].variables, has_symbol);
  const bool is_below_header = !has_rows_ || chosen != 0;
  if (is_below_header && !is_bad_value && is_part_of_heading(record.text, shape.separator()) &&
      std::ranges::none_of(variables_, names_a_value))
    return false;
  const bool may_be_title =
      !has_rows_ && !is_all_values(cells_) && (headers_[chosen].may_be_prose() || headers_[chosen].commented);
  try {
    if (is_below_header && !shape.confirm_index(reader_, record)) return false;
    if (is_below_header) shape_ = shape;
    headers_ = {headers_[chosen]};
    header_is_new_ = false;
    if (!read_row_or_header(record)) return false;
  } catch (const InputError&) {
    if (!may_be_title) throw;
    if (!title_fault_) title_fault_ = std::current_exception();
    title_cells_ = headers_.back().sorted_cells;
    headers_.clear();
    return false;
  }
  if (const auto above = line_of_values_by_width_.find(headers_[0].shape.width);
      above != line_of_values_by_width_.end()) {
    reader_.fail(record, record.text,
                 "line " + std::to_string(above->second) +
                     " looks like this row, but stands above the header; remove it, or move the header up");
  }
  line_of_values_by_width_.clear();
  title_fault_ = nullptr;
  has_rows_ = true;
  return true;
}

// A logger that restarts writes its header again.
bool TraceReader::read_row_or_header(const Record& record) {
  try {
    read_row(record);
    return true;
  } catch (const InputError&) {
    if (!has_rows_) throw;
    std::optional<TraceHeader> header = finder_.read(record, headers_[0].shape.separator, headers_.data());
    if (!header || (headers_[0].may_be_prose() && header->sorted_cells != headers_[0].sorted_cells)) throw;
    add_header(std::move(*header));
    return false;
  }
}

Value TraceReader::value_in(const Record& record, std::size_t column, std::string_view name,
                            std::span<const std::string> names) const {
  const std::string_view cell = cells_[column];
  if (const std::optional<Value> plain = plain_integer(cell)) return *plain;
  const CellValue read = read_value(cell, shape_.separator(), names);
  if (read.value) return *read.value;
  if (cell.empty())
    reader_.fail(record, cells_[std::min(column, std::max<std::size_t>(1, filled_count(cells_)) - 1)],
                 "this row has no value for " + in_quotes(name));
  reader_.fail(record, cell, describe_fault(cell, read));
}

void TraceReader::read_row(const Record& record) {
  const TraceHeader& header = headers_[0];
  shape_.split(reader_, record, cells_);
  for (std::size_t variable = 0; variable < variables_.size(); ++variable) {
    const TraceHeader::Column column = header.variables[variable];
    if (column)
      row_.letter[variable] = value_in(record, *column, variables_[variable].name, variables_[variable].names);
  }
  place_row(record);
  row_.in_loop = false;
  if (header.loop && !cells_[*header.loop].empty()) {
    const Value mark = value_in(record, *header.loop, "_loop");
    if (mark != 0 && mark != 1) reader_.fail(record, cells_[*header.loop], "'_loop' must be 0 or 1");
    row_.in_loop = mark == 1;
  }
  if (looping_[row_.trace] && !row_.in_loop) {
    reader_.fail(record, header.loop ? cells_[*header.loop] : record.text,
                 "the loop has begun, so '_loop' must be 1 to the last row");
  }
  if (row_.in_loop) looping_[row_.trace] = true;
}

// Finds the row's trace and checks its time. The rows of different samples may alternate.
void TraceReader::place_row(const Record& record) {
  const TraceHeader& header = headers_[0];
  row_.line = record.line;
  if (header.sample) {
    const Value sample = value_in(record, *header.sample, "_sample");
    row_.sample = sample;
    row_.trace = traces_.emplace(sample, traces_.size()).first->second;
    looping_.resize(traces_.size());
  }
  row_.stamp = header.time ? cells_[*header.time] : std::string_view();
  if (!header.time) return;
  if (const auto fault =
          times_.take(row_.trace, row_.stamp, shape_.separator(), [this] { return fraction_follows(); })) {
    reader_.fail(record, row_.stamp, *fault);
  }
}

bool TraceReader::fraction_follows() const {
  const std::size_t column = headers_[0].time.value_or(0) + (shape_.fit() == RowShape::Fit::WithIndex ? 1 : 0);
  bool found = false;
  Cells cells;
  reader_.look_ahead(shape_.separator(), [&](const Record& record) {
    split_cells(record.text, shape_.separator(), cells);
    found = column < cells.size() && is_number(cells[column]) && !read_value(cells[column], shape_.separator()).value;
    return !found;
  });
  return found;
}

void TraceReader::confirm_rows_so_far() {
  const TraceHeader& header = headers_[0];
  Cells cells;
  reader_.look_ahead(separator(), [&](const Record& record) {
    // A row that is damaged, or a new header, says nothing about the rows before it.
    split_cells(record.text, separator(), cells);
    if (header_is_new_ || cells.size() < header.shape.width || std::ranges::none_of(cells, is_number) ||
        comment_text(record.text))
      return false;
    if (shape_.fit() != RowShape::Fit::WithIndex && !header.time) return false;
    shape_.split(reader_, record, cells_);
    place_row(record);
    return true;
  });
}

}  // namespace stcsp::detail

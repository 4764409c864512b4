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

// A table may have a title in JSON, but not many.
constexpr std::size_t kMostForeignLines = 8;

}  // namespace

TraceReader::TraceReader(RecordReader& reader, const std::vector<Variable>& variables, const LogOptions& options,
                         OptionalColumns optional)
    : reader_(reader),
      variables_(variables),
      options_(options),
      optional_(std::move(optional)),
      finder_(reader, variables, optional_),
      values_(reader, variables, options) {
  row_.letter.resize(variables.size());
  if (!options.columns.empty()) add_header(finder_.from_names(options.columns));
}

char TraceReader::separator() const {
  if (has_rows_) return shape_.separator();
  return declared_separator_.value_or(headers_.empty() || headers_.back().given ||
                                              headers_.back().shape.separator == ' '
                                          ? '\0'
                                          : headers_.back().shape.separator);
}

std::vector<bool> TraceReader::unread() const {
  std::vector<bool> lacking(variables_.size());
  for (std::size_t variable = 0; variable < lacking.size(); ++variable)
    lacking[variable] = !headers_.back().variables[variable];
  return lacking;
}

const TraceRow* TraceReader::next() {
  for (Record record; reader_.next(record, separator());) {
    if ((record.text.empty() || !is_digit(record.text[0])) && (skips_blank_row(record) || skips_comment(record)))
      continue;
    if (headers_.empty()) {
      read_above_header(record);
    } else if (header_is_new_ ? begin_rows(record) : read_row_or_header(record)) {
      if (!empty_row_) return &row_;
      const auto& [line, text] = *empty_row_;
      reader_.fail(
          {text, line}, text,
          "this row has only empty cells; '--comments skip' skips it, and '--missing hold' repeats the row before");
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
  empty_row_.reset();
  reader_.comments_may_be_rows = options_.comments == Comments::Read;
}

void TraceReader::read_above_header(const Record& record) {
  if (record.line == 1 && (declared_separator_ = declared_separator(record.text))) return;
  if (const std::string_view format = foreign_format(record.text); !format.empty()) {
    try {
      reader_.fail(record, record.text,
                   "this file is " + std::string(format) + "; convert it to CSV, with a row for each time");
    } catch (const InputError&) {
      if (!title_fault_) title_fault_ = std::current_exception();
    }
    if (++foreign_lines_ == kMostForeignLines) std::rethrow_exception(title_fault_);
    return;
  }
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

// pandas writes a row of missing values as `,`, and a spreadsheet so writes an empty line, mostly at the end.
bool TraceReader::skips_blank_row(const Record& record) {
  if (!is_blank_row(record.text)) return false;
  if (headers_.empty()) return true;
  const HeaderShape& shape = headers_.back().shape;
  if (shape.width == 1) return !is_lone_missing_value(record.text);
  split_cells(record.text, has_rows_ ? shape_.separator() : shape.separator, cells_, kMostCells + shape.width);
  if (cells_.size() < shape.width || options_.comments == Comments::Skip) return true;
  if (options_.comments == Comments::Read || (options_.missing == Missing::Hold && !header_is_new_)) return false;
  if (!empty_row_) empty_row_.emplace(record.line, record.text);
  return true;
}

bool TraceReader::skips_comment(const Record& record) {
  if (!comment_text(record.text)) return false;
  const auto fits = [&](const TraceHeader& header) { return comment_may_be_row(record, header); };
  if (std::ranges::none_of(headers_, fits)) {
    if (!options_.columns.empty()) return true;
    std::optional<TraceHeader> header =
        finder_.read(record, declared_separator_, has_rows_ ? headers_.data() : nullptr);
    if (header) add_header(std::move(*header));
    return true;
  }
  if (options_.comments == Comments::Skip) return true;
  if (options_.comments == Comments::Read) return false;
  reader_.fail(record, record.text,
               "this line starts like a comment, but fits the header like a row; "
               "pass '--comments skip' or '--comments read'");
}

bool TraceReader::comment_may_be_row(const Record& record, const TraceHeader& header) const {
  HeaderShape header_shape = header.shape;
  header_shape.separator_is_declared = !header.commented && !header.given;
  const RowShape shape = header_is_new_ ? RowShape(header_shape, record.text) : shape_;
  std::size_t needed = std::min<std::size_t>(2, header.shape.width);
  for (const TraceHeader::Column column : header.variables) needed = std::max(needed, column ? *column + 1 : 0);
  Cells cells;
  const bool fits = shape.fits(record.text, needed, cells);
  // The rest of the row may be on the next line.
  const auto is_open = [](std::string_view cell) {
    return cell.starts_with('"') && closing_quote(cell, 0) == std::string_view::npos;
  };
  if (shape.separator() != ' ' &&
      (record.text.find('\n') != std::string_view::npos || std::ranges::any_of(cells, is_open)))
    return true;
  if (!fits) return false;
  std::vector<std::pair<std::string_view, bool>> values;
  for (std::size_t variable = 0; variable < variables_.size(); ++variable) {
    const TraceHeader::Column column = header.variables[variable];
    if (column) values.emplace_back(cells[*column], values_.is_value_of(variable, cells[*column]));
  }
  return may_be_row(cells, values);
}

// Whether one of the variables has a value in the cells of the last row.
bool TraceReader::has_value(const TraceHeader& header) const {
  for (std::size_t variable = 0; variable < variables_.size(); ++variable) {
    const TraceHeader::Column column = header.variables[variable];
    if (column && *column < cells_.size() && values_.is_value_of(variable, cells_[*column])) return true;
  }
  return false;
}

// With given columns, the first row shows the separator. One line of words above it is the header that they replace.
bool TraceReader::skips_own_header(const Record& record) {
  if (record.line == 1 && (declared_separator_ = declared_separator(record.text))) return true;
  TraceHeader& header = headers_.back();
  header.shape.separator = declared_separator_.value_or(guess_separator(record.text));
  if (header.shape.separator == ' ') header.shape.fewest_cells = header.shape.width;
  split_cells(record.text, header.shape.separator, cells_);
  const auto is_data = [](std::string_view cell) { return starts_like_a_number(cell) || marks_missing_value(cell); };
  return filled_count(cells_) != 0 && !has_value(header) && std::ranges::none_of(cells_, is_data) &&
         !std::exchange(passed_own_header_, true);
}

// Reads a line below one that names the variables: more of the heading, or the first row.
bool TraceReader::begin_rows(const Record& record) {
  if (!has_rows_ && headers_.back().given) {
    if (skips_own_header(record)) return false;
  } else if (!has_rows_) {
    split_cells(record.text, declared_separator_.value_or(guess_separator(record.text)), cells_);
    std::optional<TraceHeader> header;
    // In a row of data, a remark may mention the variables.
    if (std::ranges::none_of(cells_, is_number)) header = finder_.read(record, declared_separator_, nullptr);
    if (header) {
      headers_.clear();
      add_header(std::move(*header));
      return false;
    }
  }
  for (TraceHeader& header : headers_) header.shape.separator_is_declared = declared_separator_.has_value();
  const std::size_t chosen = finder_.choose(headers_, record);
  RowShape shape(headers_[chosen].shape, record.text);
  split_cells(record.text, shape.separator(), cells_);
  // Spaces or a row index may have moved the name of a value to another column.
  const auto names_a_value = [&] {
    return std::ranges::any_of(variables_, [&](const Variable& variable) {
      const auto is_name = [&](std::string_view cell) {
        return read_value(cell, {.names = variable.names}).value.has_value();
      };
      return !variable.names.empty() && std::ranges::any_of(cells_, is_name);
    });
  };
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
      !has_value(headers_[chosen]) && !names_a_value()) {
    empty_row_.reset();
    return false;
  }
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
    if (!has_rows_ || headers_[0].given) throw;
    std::optional<TraceHeader> header = finder_.read(record, headers_[0].shape.separator, headers_.data());
    if (!header || (headers_[0].may_be_prose() && header->sorted_cells != headers_[0].sorted_cells)) throw;
    add_header(std::move(*header));
    return false;
  }
}

Value TraceReader::value_in(const Record& record, std::size_t column, std::string_view name) const {
  const std::string_view cell = cells_[column];
  const CellFormat format{shape_.separator()};
  const CellValue read = read_value(cell, format);
  if (read.value) return *read.value;
  reader_.fail(
      record, cell,
      cell.empty() ? "this row has no value for " + in_quotes(name) : describe_fault(cell, read.fault, format));
}

void TraceReader::read_row(const Record& record) {
  const TraceHeader& header = headers_[0];
  shape_.split(reader_, record, cells_);
  find_trace(record);
  values_.read(record, cells_, shape_.separator(), header.variables, row_.trace, row_.letter);
  check_time(record);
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

// The rows of different samples may alternate.
void TraceReader::find_trace(const Record& record) {
  const TraceHeader& header = headers_[0];
  row_.line = record.line;
  if (header.sample) {
    const Value sample = value_in(record, *header.sample, "_sample");
    row_.sample = sample;
    row_.trace = traces_.emplace(sample, traces_.size()).first->second;
    looping_.resize(traces_.size());
  }
}

void TraceReader::check_time(const Record& record) {
  const TraceHeader& header = headers_[0];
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
    found = column < cells.size() && is_number(cells[column]) && !read_value(cells[column], {shape_.separator()}).value;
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
    find_trace(record);
    check_time(record);
    return true;
  });
}

}  // namespace stcsp::detail

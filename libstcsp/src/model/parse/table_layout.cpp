#include "model/parse/table_layout.hpp"

#include <algorithm>
#include <numeric>

#include "io/csv/cell_values.hpp"

namespace stcsp::detail {
namespace {

// The cells of a row are held twice, in vectors that double as they grow.
constexpr std::size_t kCellCopies = 4;

// The last row decides, since a title may hold any separator.
char separator_of_rows(std::string_view text) {
  if (const std::optional<char> declared = declared_separator(text.substr(0, text.find('\n')))) return *declared;
  while (!text.empty()) {
    const std::size_t begin = text.rfind('\n') + 1;
    const std::string_view line = text.substr(begin);
    if (!is_blank_row(line) && !comment_text(line)) return guess_separator(line);
    text = text.substr(0, std::max<std::size_t>(begin, 1) - 1);
  }
  return ',';
}

// `,0,1,2` is how pandas heads columns that have no names.
bool numbers_columns(const Cells& cells) {
  for (std::size_t column = 1; column < cells.size(); ++column) {
    if (plain_integer(cells[column]) != static_cast<Value>(column - 1)) return false;
  }
  return cells.size() > 1 && cells[0].empty();
}

bool has_missing_values(const Cells& cells) {
  const auto is_no_name = [](std::string_view cell) {
    return is_spreadsheet_error(cell) || is_one_of(cell, "n/a nan");
  };
  return std::ranges::any_of(cells, marks_missing_value) &&
         (std::ranges::any_of(cells, is_number) || std::ranges::all_of(cells, is_no_name));
}

class LayoutFinder {
 public:
  LayoutFinder(const Source& file, std::span<const TableColumn> columns, Budget& budget)
      : file_(file), budget_(budget), reader_(file, budget), columns_(columns), arity_(columns.size()) {
    layout_.separator = separator_of_rows(file.text);
    for (const TableColumn& column : columns) {
      layout_.names.add(column.name);
      if (column.name.starts_with("next ")) layout_.names.add_alias(column.name.substr(5) + " next");
    }
  }

  TableLayout find() && {
    for (Record record; reader_.next(record, layout_.separator);) {
      if (is_blank_row(record.text) || (record.line == 1 && declared_separator(record.text))) continue;
      if (const std::optional<std::string_view> comment = comment_text(record.text)) {
        NamedColumns named = layout_.names.match(*comment, std::nullopt);
        if (names_all(named) && (!names_all(header_) || named.cells.size() <= header_.cells.size())) {
          take_header(record, std::move(named));
        }
      } else if (begins_data(record)) {
        layout_.first_row = record;
        return std::move(layout_);
      }
    }
    const std::string_view format = foreign_format(std::string_view(file_.text).substr(0, file_.text.find('\n')));
    if (!format.empty()) file_.fail({}, "this file is " + std::string(format) + "; convert it to CSV");
    if (text_column_) reader_.fail(text_column_->first, text_column_->second.first, text_column_->second.second);
    file_.fail({}, "the file has no row that is all numbers");
  }

 private:
  // If no row turns out to be all values, the first that has some tells why.
  void note_text_column(const Record& row, const Cells& cells) {
    const auto holds_value = [&](std::string_view cell) { return is_value(cell); };
    const auto text = std::ranges::find_if(cells, [&](std::string_view cell) { return !are_values({&cell, 1}); });
    if (text == cells.end() || std::ranges::none_of(cells, holds_value)) return;
    if (std::exchange(text_row_width_, cells.size()) == cells.size()) return;
    const auto column = static_cast<std::size_t>(text - cells.begin());
    const bool has_header = header_.cells.size() == cells.size();
    std::string cause =
        "the column " + (has_header ? in_quotes(header_.cells[column]) : std::to_string(column + 1)) + " holds text";
    if (cells.size() > arity_ && arity_ != 0) {
      const auto lacking = std::ranges::find(header_.columns, std::optional<std::size_t>());
      cause += "; to leave it out, a header must name each operand of the table";
      if (has_header && lacking != header_.columns.end())
        cause += ", and this one has no " +
                 in_quotes(columns_[static_cast<std::size_t>(lacking - header_.columns.begin())].name);
    }
    text_column_ = {row, {*text, cause}};
  }

  [[nodiscard]] bool names_all(const NamedColumns& named) const { return arity_ != 0 && named.named == arity_; }

  [[nodiscard]] bool is_value(std::string_view cell) const {
    const auto reads = [&](const TableColumn& column) {
      return read_value(cell, {.names = column.values()}).value.has_value();
    };
    return is_number(cell) || reads({}) || std::ranges::any_of(columns_, reads);
  }

  // A row with a gap still counts, so that it is refused and not taken for a header.
  [[nodiscard]] bool are_values(std::span<const std::string_view> cells) const {
    return std::ranges::all_of(cells, [&](std::string_view cell) { return cell.empty() || is_value(cell); });
  }

  void take_header(const Record& record, NamedColumns named) {
    layout_.header = record;
    header_ = std::move(named);
  }

  bool begins_data(const Record& record) {
    Cells cells;
    // An array may be one long row.
    const std::size_t most =
        kMostCells +
        (arity_ != 0 ? arity_ : static_cast<std::size_t>(std::ranges::count(record.text, layout_.separator)));
    if (most > 2 * kMostCells) budget_.admit(kCellCopies * most * sizeof(std::string_view));
    split_cells(record.text, layout_.separator, cells, most);
    cells.resize(filled_count(cells));
    const bool has_header = !header_.cells.empty();
    if (cells.empty() || (has_header && !are_values(cells) && is_part_of_heading(record.text, layout_.separator)))
      return false;
    NamedColumns named = layout_.names.match(record.text, layout_.separator);
    if (NamedColumns other = layout_.names.match(record.text, std::nullopt); names_all(other) && !names_all(named)) {
      named = std::move(other);
    }
    const bool heads = (names_all(named) && std::ranges::none_of(cells, is_number)) ||
                       (numbers_columns(cells) && (arity_ == 0 || cells.size() == arity_ + 1));
    if (!heads && (pick_by_names(record) || skip_row_names(record, cells) || take_by_position(record, cells)))
      return true;
    const bool looks_like_data =
        std::ranges::any_of(cells, starts_like_a_number) || std::ranges::all_of(cells, marks_missing_value);
    if (!heads && (cells.size() == arity_ || arity_ == 0) && looks_like_data) {
      const std::string_view bad = *std::ranges::find_if_not(cells, [&](std::string_view cell) {
        return are_values({&cell, 1});
      });
      layout_.skipped_rows.emplace_back(
          bad, "this row is skipped as a heading, because " + in_quotes(bad) + " is not a number");
    }
    if (!heads) note_text_column(record, cells);
    take_header(record, std::move(named));
    return false;
  }

  [[nodiscard]] HeaderShape header_shape() const {
    const std::size_t width = header_.cells.size();
    return {.separator = header_.separator, .width = width, .fewest_cells = width};
  }

  // Where the file has more columns than the table.
  bool pick_by_names(const Record& row) {
    if (!names_all(header_) || header_.cells.size() == arity_) return false;
    const HeaderShape shape = shape_of(header_, std::nullopt, comment_text(layout_.header.text).has_value());
    const RowShape fitted(shape, row.text);
    Cells cells;
    split_cells(row.text, fitted.separator(), cells);
    // A title may mention the operands, and then the rows need not fit it.
    const bool fits_by_position = filled_count(cells) == arity_ && are_values(cells);
    const bool is_prose = header_.separator == ' ' && fitted.separator() != ' ' && !comment_text(layout_.header.text);
    if (is_prose || (fits_by_position && fitted.fit() == RowShape::Fit::None)) return false;
    if (std::ranges::none_of(cells, [&](std::string_view cell) { return is_value(cell) || marks_missing_value(cell); }))
      return false;
    if (!header_.fault.empty()) reader_.fail(layout_.header, header_.faulty_cell, header_.fault);
    layout_.shape = shape;
    for (const std::optional<std::size_t> column : header_.columns) layout_.picks.push_back(column.value_or(0));
    return true;
  }

  // pandas and R write the names of the rows first, under an empty cell of the header or under none.
  bool skip_row_names(const Record& row, const Cells& cells) {
    const std::size_t width = header_.cells.size();
    if (width == 0 || cells.size() < 2 || (arity_ != 0 && cells.size() != arity_ + 1)) return false;
    const bool under_empty_cell = cells.size() == width && header_.cells[0].empty() && !header_.cells[1].empty();
    const bool under_none =
        cells.size() == width + 1 && plain_integer(cells[0]) && (arity_ != 0 || counts_up_below_header(row, cells));
    const std::span<const std::string_view> rest = std::span(cells).subspan(1);
    if (!(under_empty_cell || under_none) || !(are_values(rest) || has_missing_values(cells))) return false;
    layout_.shape = header_shape();
    pick_in_order(rest.size(), under_empty_cell ? 1 : 0);
    return true;
  }

  // An array has no width to go by, so its first column is an index only if nothing speaks against that.
  bool counts_up_below_header(const Record& row, const Cells& cells) {
    const bool quoted = row.text.starts_with('"') && !row.text.ends_with('"');
    if (layout_.header.line + 1 != row.line || (header_.cells.size() == 1 && !quoted)) return false;
    std::optional<Value> index = plain_integer(cells[0]);
    bool counts = false;
    Cells later;
    reader_.look_ahead(layout_.separator, [&](const Record& record) {
      if (is_blank_row(record.text) || comment_text(record.text)) return true;
      split_cells(record.text, layout_.separator, later);
      const std::optional<Value> before = std::exchange(index, plain_integer(later[0]));
      return counts = index > before && index.value_or(0) - 1 == before;
    });
    if (counts && !quoted) {
      layout_.skipped_rows.emplace_back(
          cells[0], "the first column counts up and has no name above it, so it is skipped as a row index");
    }
    return counts;
  }

  bool take_by_position(const Record& row, const Cells& cells) {
    const bool is_below_names = names_all(header_) && std::ranges::any_of(cells, is_number);
    if (!are_values(cells) && !has_missing_values(cells) && !is_below_names) return false;
    if (arity_ != 0 && cells.size() > arity_ && header_.cells.size() == cells.size() && !names_all(header_)) {
      const std::size_t lacking =
          std::ranges::find(header_.columns, std::optional<std::size_t>()) - header_.columns.begin();
      reader_.fail(row, row.text,
                   "this row has " + counted(cells.size(), "cell") + ", but the table has " +
                       counted(arity_, "column") + ", and the header has none named " +
                       in_quotes(columns_[lacking].name) + " to pick");
    }
    pick_in_order(arity_ != 0 ? arity_ : cells.size(), 0);
    return true;
  }

  void pick_in_order(std::size_t count, std::size_t first) {
    layout_.picks.resize(count);
    std::iota(layout_.picks.begin(), layout_.picks.end(), first);
    if (header_.cells.size() != count + first) return;
    for (std::size_t operand = 0; operand < arity_ && !layout_.other_order; ++operand) {
      const std::size_t column = header_.columns[operand].value_or(operand + first);
      if (column == operand + first) continue;
      layout_.other_order = {header_.cells[column],
                             "the header has " + in_quotes(columns_[operand].name) + " in column " +
                                 std::to_string(column + 1) + ", but it is operand " + std::to_string(operand + 1) +
                                 " of the table, and columns go by position; reorder the operands or the columns"};
    }
  }

  const Source& file_;
  Budget& budget_;
  RecordReader reader_;
  std::span<const TableColumn> columns_;
  std::size_t arity_;
  NamedColumns header_;  // of the last line that may be one
  TableLayout layout_;
  std::optional<std::pair<Record, TableLayout::Warning>> text_column_;
  std::size_t text_row_width_ = 0;
};

}  // namespace

TableLayout find_table_layout(const Source& file, std::span<const TableColumn> columns, Budget& budget) {
  return LayoutFinder(file, columns, budget).find();
}

}  // namespace stcsp::detail

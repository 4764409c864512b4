#include "model/parse/table_file.hpp"

#include <algorithm>

#include "io/csv/cell_values.hpp"
#include "io/text/read_file.hpp"
#include "model/parse/named_file.hpp"
#include "model/warnings.hpp"
#include "support/grow.hpp"

namespace stcsp::detail {
namespace {

void warn_at(ModelData& model, const Source& file, const TableLayout::Warning& warning) {
  const auto& [part, cause] = warning;
  warn(model, file,
       {static_cast<std::uint32_t>(part.data() - file.text.data()), static_cast<std::uint32_t>(part.size())}, cause);
}

Source load_named_file(ModelData& model, Place place, Budget& budget) {
  const std::string path = find_named_file(model, place, "the table").path;
  return decode_table(path, read_file(path, budget), budget);
}

class TableRowReader {
 public:
  TableRowReader(ModelData& model, const Source& file, const TableLayout& layout, std::span<const TableColumn> columns,
                 Budget& budget)
      : model_(model),
        file_(file),
        reader_(file, budget),
        layout_(layout),
        columns_(columns),
        budget_(budget),
        rows_{layout.picks.size(), {}} {}

  TableRows read() && {
    for (Record record; reader_.next(record, layout_.separator);) {
      if (record.line < layout_.first_row.line) {
        if (record.line > layout_.header.line && comment_text(record.text)) warn_if_it_may_be_a_row(record);
        continue;
      }
      if (is_no_data(record)) continue;
      if (const std::string_view row = std::exchange(empty_row_, {}); !row.empty())
        warn_at(model_, file_, {row, "this row has only empty cells, and is skipped"});
      if (layout_.shape && !shape_) {
        shape_.emplace(*layout_.shape, record.text);
        shape_->confirm_index(reader_, record);
      }
      add_row(record);
    }
    return std::move(rows_);
  }

 private:
  bool is_no_data(const Record& record) {
    if (!record.text.empty() && is_digit(record.text[0])) return false;
    // To skip it would shift the indices of an array.
    if (is_lone_missing_value(record.text) && columns_.empty() && rows_.arity == 1)
      reader_.fail(record, record.text, describe_fault("", CellFault::NoValue, {}));
    if (is_blank_row(record.text)) {
      split_cells(record.text, layout_.separator, cells_);
      if (empty_row_.empty() && cells_.size() > 1) empty_row_ = record.text;
      return true;
    }
    if (record.text == layout_.header.text) {
      shape_.reset();  // a row index starts again
      return true;
    }
    const std::optional<std::string_view> comment = comment_text(record.text);
    if (!comment) {
      return shape_.has_value() == layout_.shape.has_value() && !layout_.header.text.empty() &&
             is_units_of_header(record);
    }
    const NamedColumns named = layout_.names.match(*comment, std::nullopt);
    const auto is_picked = [](std::optional<std::size_t> column, std::size_t pick) { return column == pick; };
    const std::size_t width = layout_.shape ? layout_.shape->width : rows_.arity;
    if (named.named == rows_.arity && named.cells.size() == width &&
        !std::ranges::equal(named.columns, layout_.picks, is_picked)) {
      reader_.fail(record, *comment, "this header puts the columns in another order than the rows above have");
    }
    warn_if_it_may_be_a_row(record);
    return true;
  }

  void warn_if_it_may_be_a_row(const Record& comment) {
    const HeaderShape by_position{.separator = layout_.separator, .width = rows_.arity, .fewest_cells = rows_.arity};
    const RowShape shape = shape_ ? *shape_ : RowShape(layout_.shape.value_or(by_position), layout_.first_row.text);
    if (!shape.fits(comment.text, std::ranges::max(layout_.picks) + 1, cells_)) return;
    std::vector<std::pair<std::string_view, bool>> values;
    for (std::size_t column = 0; column < rows_.arity; ++column) {
      const std::string_view cell = cells_[layout_.picks[column]];
      values.emplace_back(cell, read_value(cell, {.names = names_in(column)}).value.has_value());
    }
    if (may_be_row(cells_, values))
      warn_at(model_, file_, {comment.text, "this line is skipped as a comment, though it fits the table like a row"});
  }

  [[nodiscard]] std::span<const std::string> names_in(std::size_t column) const {
    return columns_.empty() ? std::span<const std::string>() : columns_[column].values();
  }

  // A cell that needs more places than those before it scales them all.
  Value value_of(const Record& record, std::string_view cell, CellFormat format) {
    CellValue read = read_value(cell, format);
    // `1,000` stays ambiguous as long as nothing shows that the file has decimals.
    const auto wants_places = [&] {
      return read.fault == CellFault::TooManyPlaces ||
             (read.fault == CellFault::MayBeGrouped && format.places == 0 && !cell.ends_with("000"));
    };
    for (; wants_places() && format.places < kMostCellPlaces; read = read_value(cell, format)) ++format.places;
    if (!read.value) reader_.fail(record, cell, describe_fault(cell, read.fault, format));
    for (; rows_.places < format.places; ++rows_.places, budget_.poll()) {
      for (Value& earlier : rows_.cells) {
        if (__builtin_mul_overflow(earlier, 10, &earlier))
          reader_.fail(record, cell, "with the places of this cell, an earlier one does not fit in 64 bits");
      }
    }
    return *read.value;
  }

  // The lines between the header and the first row come again with a repeated header.
  [[nodiscard]] bool is_units_of_header(const Record& record) const {
    const std::string_view heading(layout_.header.text.data(), layout_.first_row.text.data());
    return heading.find('\n' + std::string(record.text) + '\n') != std::string_view::npos;
  }

  void add_row(const Record& record) {
    char separator = layout_.separator;
    if (shape_) {
      separator = shape_->separator();
      shape_->split(reader_, record, cells_);
    } else {
      split_cells(record.text, separator, cells_, kMostCells + rows_.arity);
      cells_.resize(filled_count(cells_));
    }
    make_room(rows_.cells, rows_.arity, &budget_);
    for (std::size_t column = 0; column < std::min(rows_.arity, cells_.size()); ++column) {
      const std::string_view cell = cells_[layout_.picks[column]];
      const Value value = value_of(record, cell, {separator, names_in(column), rows_.places});
      rows_.cells.push_back(value);
    }
    if (shape_ || cells_.size() == rows_.arity) return;
    reader_.fail(
        record, without_blanks(record.text),
        "this row has " + counted(cells_.size(), "cell") + ", but the table has " + counted(rows_.arity, "column"));
  }

  ModelData& model_;
  const Source& file_;
  RecordReader reader_;
  const TableLayout& layout_;
  std::span<const TableColumn> columns_;
  Budget& budget_;
  std::optional<RowShape> shape_;
  Cells cells_;
  TableRows rows_;
  std::string_view empty_row_;  // one of empty cells since the last row
};

TableRows read_rows(ModelData& model, const Source& file, const TableLayout& layout,
                    std::span<const TableColumn> columns, Budget& budget) {
  for (const TableLayout::Warning& warning : layout.skipped_rows) warn_at(model, file, warning);
  return TableRowReader(model, file, layout, columns, budget).read();
}

}  // namespace

TableRows read_table(ModelData& model, const Source& file, std::span<const TableColumn> columns, Budget& budget) {
  return read_rows(model, file, find_table_layout(file, columns, budget), columns, budget);
}

TableRows load_array(ModelData& model, Place place, Budget& budget) {
  return read_table(model, load_named_file(model, place, budget), {}, budget);
}

Value TableFiles::table(Place place, std::span<const TableColumn> columns) {
  ModelData& model = builder_->model();
  const auto [entry, is_new_file] = files_.try_emplace({model.sources.name(place), model.sources.at(place)});
  File& file = entry->second;
  if (is_new_file) file.source = load_named_file(model, place, *budget_);
  const TableLayout layout = find_table_layout(file.source, columns, *budget_);
  if (layout.other_order) warn_at(model, file.source, *layout.other_order);
  std::vector<std::vector<std::string>> value_names(layout.picks.size());
  for (std::size_t column = 0; column < columns.size(); ++column) {
    value_names[column].assign(columns[column].values().begin(), columns[column].values().end());
  }
  const auto [table, is_new] = file.tables.try_emplace({layout.first_row.line, layout.picks, std::move(value_names)});
  if (is_new) table->second = builder_->add_table(read_rows(model, file.source, layout, columns, *budget_));
  return table->second;
}

}  // namespace stcsp::detail

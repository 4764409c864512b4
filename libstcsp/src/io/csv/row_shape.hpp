// Matches the cells of each row to the columns of a header, or says why that cannot be done for certain.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "io/csv/column_names.hpp"
#include "io/csv/record_reader.hpp"
#include "stcsp/values.hpp"

namespace stcsp::detail {

// What a header says about the rows below it.
struct HeaderShape {
  char separator = ',';
  bool separator_is_declared = false;
  std::size_t width = 0;
  std::size_t fewest_cells = 0;      // a row may leave out the columns after these
  bool ends_with_remarks = false;    // so the last cell of a row may have spaces in it
  bool may_start_with_mark = false;  // its first cell is empty but for a comment mark, and may be no column
  bool may_have_index = true;
};

// `loop` is the column `_loop`, if there is one.
HeaderShape shape_of(const NamedColumns& found, std::optional<std::size_t> loop, bool commented);

class RowShape {
 public:
  enum class Fit : std::uint8_t { None, WithIndex, Exact };

  RowShape() = default;
  // Learns the separator from the first row, and whether rows start with an index. numpy lets its header have any.
  RowShape(const HeaderShape& header, std::string_view first_row);

  [[nodiscard]] Fit fit() const { return fit_; }
  [[nodiscard]] char separator() const { return separator_; }

  // A row index shows only by counting up. Returns false if the row after `first` has not come yet, and
  // `reader` will hand out `first` again. Throws InputError if there is no such row, or it does not count on.
  bool confirm_index(RecordReader& reader, const Record& first);
  // Gives `cells` one cell for each column. Throws InputError.
  void split(const RecordReader& reader, const Record& record, Cells& cells);
  // The same for a line that may be no row. Returns false unless it has a cell for each of the first `needed` columns,
  // and no more than the header.
  bool fits(std::string_view line, std::size_t needed, Cells& cells) const;

 private:
  [[nodiscard]] std::size_t most_cells() const;
  [[nodiscard]] bool last_cell_gets_filled(const RecordReader& reader) const;
  void split_loosely(std::string_view line, Cells& cells) const;
  [[noreturn]] void refuse(const RecordReader& reader, const Record& record, const Cells& cells,
                           std::string_view more) const;

  HeaderShape header_;
  char separator_ = ',';
  Fit fit_ = Fit::None;
  bool lacks_first_column_ = false;
  std::optional<Value> last_index_;
};

}  // namespace stcsp::detail

// Finds where the data of a table's file begins, and which of its columns the table takes.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/csv/column_names.hpp"
#include "io/csv/row_shape.hpp"

namespace stcsp::detail {

// An operand of a `table`.
struct TableColumn {
  std::string name;  // as written, like `next x` or `peg[i]`; for a whole array, each element's
  const std::vector<std::string>* value_names = nullptr;  // its Variable::names, if it is a variable or `next` of one

  [[nodiscard]] std::span<const std::string> values() const {
    return value_names != nullptr ? std::span(*value_names) : std::span<const std::string>();
  }
};

// Its texts are parts of the file.
struct TableLayout {
  using Warning = std::pair<std::string_view, std::string>;

  char separator = ',';
  Record first_row;
  Record header;  // empty if there is none
  // Set if the rows have more cells than the table takes, so that they must be matched to the header.
  std::optional<HeaderShape> shape;
  std::vector<std::size_t> picks;  // for each column of the table, that of the file
  ColumnNames names;               // of the operands
  std::vector<Warning> skipped_rows;
  std::optional<Warning> other_order;
};

// With no `columns`, the table takes all of the file's but for row names. Throws InputError.
TableLayout find_table_layout(const Source& file, std::span<const TableColumn> columns, Budget& budget);

}  // namespace stcsp::detail

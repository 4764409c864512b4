// Reads tables of whole numbers as spreadsheets and scripts write them.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "stcsp/values.hpp"
#include "support/budget.hpp"
#include "support/text/source.hpp"

namespace stcsp::detail {

struct CsvCell {
  std::string_view text;  // without its quotes and the spaces around it
  Place place;
};

// Cells are parted by commas, semicolons, tabs or spaces. The last row decides which, since a title may hold any.
class CsvReader {
 public:
  // Both must outlive the reader.
  CsvReader(const Source& source, Budget& budget);

  // Reads the next row that is not empty, without its trailing empty cells. Returns false at the end.
  bool next_row(std::vector<CsvCell>& row);

  // Whether the cell is written as a number, whole or not.
  [[nodiscard]] static bool is_number(const CsvCell& cell);
  // Reads `3`, `+3`, `3.0`, `3,0` or `3.0e+00`. Throws InputError, with the cause, for anything else.
  [[nodiscard]] Value integer(const CsvCell& cell) const;

 private:
  CsvCell next_cell();
  void skip_padding();
  [[nodiscard]] std::size_t closing_quote() const;
  [[nodiscard]] CsvCell trimmed(std::size_t begin, std::size_t end) const;

  const Source* source_;
  Ticker ticker_;
  std::string_view text_;
  std::size_t position_ = 0;
  char separator_;
};

}  // namespace stcsp::detail

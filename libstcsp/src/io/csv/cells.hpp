// Cuts a line of a log or table into cells.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace stcsp::detail {

// Without their quotes and the spaces around them. Each is a part of its line, also if it is empty.
using Cells = std::vector<std::string_view>;

// A space stands for any run of spaces and tabs.
inline constexpr std::string_view kSeparators = "\t;,| ";

std::string_view without_blanks(std::string_view text);
// From the start of `first` to the end of `last`, which are parts of one line.
inline std::string_view joined(std::string_view first, std::string_view last) {
  return {first.data(), last.data() + last.size()};
}

// Whether a cell may begin after `before`, which is the start of a record. `separator` is 0 if it is not known.
bool begins_cell(std::string_view before, char separator);
// Whether the quote at `close` ends a cell, and the next quote on its line begins one.
bool ends_cell(std::string_view text, std::size_t close, char separator);
// The place of the quote that closes the one at `open`, or npos. Two quotes in a row stand for one. So does `\"`, as R
// writes it, where the text makes no sense otherwise.
std::size_t closing_quote(std::string_view text, std::size_t open);
// The same if only `\"` stands for a quote, and the cell ends on its first line.
std::size_t closing_quote_after_escapes(std::string_view text, std::size_t open);

// More than a spreadsheet has columns. It bounds the time and memory that one long line can take.
inline constexpr std::size_t kMostCells = std::size_t{1} << 16;
// The last of `most` cells is the rest of the line.
void split_cells(std::string_view line, char separator, Cells& cells, std::size_t most = kMostCells);
// The number of cells up to the last that is not empty.
std::size_t filled_count(const Cells& cells);
// The line with each quoted cell as one letter.
std::string without_quoted_text(std::string_view line);
// The separator that a row of data seems to have; a comma if it has none.
char guess_separator(std::string_view line);
// That of Excel's line `sep=;`.
std::optional<char> declared_separator(std::string_view line);

// Whether the line has nothing but separators and empty cells.
bool is_blank_row(std::string_view line);
// Whether a blank row is rather how pandas writes a missing value in a file of one column.
inline bool is_lone_missing_value(std::string_view line) { return line == "\"\""; }
// For a comment, its text after the mark `#`, `%` or `//`. A row that starts with `#N/A` is none.
std::optional<std::string_view> comment_text(std::string_view line);
// Whether a comment that fits the header may as well be a row. `cells` are its own, and `values` those of them that
// would be read, each with whether it holds a value.
bool may_be_row(const Cells& cells, std::span<const std::pair<std::string_view, bool>> values);
// What the file is, like `a value change dump`, if the line shows that it is no table. Otherwise empty.
std::string_view foreign_format(std::string_view line);
// Whether a row below a header gives units or types, or underlines it.
bool is_part_of_heading(std::string_view line, char separator);
// Whether the row has values and nothing else.
bool is_all_values(const Cells& cells);

}  // namespace stcsp::detail

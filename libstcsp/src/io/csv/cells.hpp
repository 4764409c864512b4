// Cuts a line of a log or table into cells.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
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

// The place of the quote that closes the one at `open`, or npos. Two quotes in a row stand for one.
std::size_t closing_quote(std::string_view text, std::size_t open);
void split_cells(std::string_view line, char separator, Cells& cells);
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
// Whether a row below a header gives units or types, or underlines it.
bool is_part_of_heading(std::string_view line, char separator);
// Whether the row has values and nothing else.
bool is_all_values(const Cells& cells);

}  // namespace stcsp::detail

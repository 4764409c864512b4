#include "io/csv/cells.hpp"

#include <algorithm>
#include <string>

#include "io/csv/cell_values.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

constexpr bool is_blank(char byte) { return byte == ' ' || byte == '\t'; }

// They do not hide a separator, but a word processor puts them where plain quotes were.
std::string_view without_typographic_quotes(std::string_view cell) {
  constexpr std::size_t kBytes = 3;
  const auto is_quote = [](std::string_view text) { return is_one_of(text, "\u201C \u201D \u201E \uFF02"); };
  if (cell.size() < 2 * kBytes || static_cast<unsigned char>(cell[0]) < 0xE0 || !is_quote(cell.substr(0, kBytes)) ||
      !is_quote(cell.substr(cell.size() - kBytes)))
    return cell;
  return without_blanks(cell.substr(kBytes, cell.size() - 2 * kBytes));
}

bool parts_cells(char byte, char separator) {
  if (separator == ' ') return is_blank(byte);
  return separator == 0 ? kSeparators.find(byte) != kNowhere : byte == separator;
}

}  // namespace

std::string_view without_blanks(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

bool begins_cell(std::string_view before, char separator) {
  while (!before.empty() && !parts_cells(before.back(), separator) && is_blank(before.back())) before.remove_suffix(1);
  return before.empty() || parts_cells(before.back(), separator);
}

bool ends_cell(std::string_view text, std::size_t close, char separator) {
  std::size_t at = close + 1;
  while (at < text.size() && !parts_cells(text[at], separator) && is_blank(text[at])) ++at;
  if (at < text.size() && text[at] != '\n' && !parts_cells(text[at], separator)) return false;
  const std::size_t next = text.find_first_of("\"\n", at);
  return next == kNowhere || text[next] == '\n' || begins_cell(text.substr(0, next), separator);
}

std::size_t closing_quote_after_escapes(std::string_view text, std::size_t open) {
  std::size_t quote = text.find_first_of("\"\n", open + 1);
  const std::size_t first = quote;
  while (quote != kNowhere && text[quote] == '"' && text[quote - 1] == '\\')
    quote = text.find_first_of("\"\n", quote + 1);
  return quote != kNowhere && quote != first && text[quote] == '"' && ends_cell(text, quote, 0) ? quote : kNowhere;
}

std::size_t closing_quote(std::string_view text, std::size_t open) {
  std::size_t quote = text.find('"', open + 1);
  if (quote == kNowhere) return quote;
  const bool may_be_escaped = text[quote - 1] == '\\';
  while (quote != kNowhere && text.substr(quote).starts_with("\"\"")) quote = text.find('"', quote + 2);
  if (!may_be_escaped || (quote != kNowhere && ends_cell(text, quote, 0))) return quote;
  const std::size_t escaped = closing_quote_after_escapes(text, open);
  return escaped != kNowhere ? escaped : quote;
}

void split_cells(std::string_view line, char separator, Cells& cells, std::size_t most) {
  cells.clear();
  if (separator == ' ') line = without_blanks(line);
  const char other_separator = separator == ' ' ? '\t' : separator;
  for (std::size_t at = 0;; ++at) {
    while (at < line.size() && is_blank(line[at]) && (line[at] == ' ' || separator != '\t')) ++at;
    if (cells.size() + 1 == most) return cells.push_back(line.substr(at));
    const std::size_t begin = at;
    const std::size_t quote = at < line.size() && line[at] == '"' ? closing_quote(line, at) : kNowhere;
    if (quote != kNowhere) at = quote;
    while (at < line.size() && line[at] != separator && line[at] != other_separator) ++at;
    const std::string_view cell = without_blanks({line.data() + begin, at - begin});
    const bool quoted = quote != kNowhere && begin + cell.size() == quote + 1;
    cells.push_back(quoted ? without_blanks(cell.substr(1, cell.size() - 2)) : without_typographic_quotes(cell));
    if (at == line.size()) return;
  }
}

std::size_t filled_count(const Cells& cells) {
  std::size_t count = cells.size();
  while (count > 0 && cells[count - 1].empty()) --count;
  return count;
}

std::string without_quoted_text(std::string_view line) {
  std::string bare;
  bool between_quotes = false;
  for (const char byte : line) {
    if (byte == '"') between_quotes = !between_quotes;
    if (!between_quotes) bare += byte == '"' ? 'q' : byte;
  }
  return bare;
}

char guess_separator(std::string_view line) {
  const std::string bare = without_quoted_text(without_blanks(line));
  const auto has = [&](std::string_view part) { return bare.find(part) != kNowhere; };
  if (has(";")) return ';';
  if (has("|") && !has(",") && !has("\t")) return '|';
  if (has("\t") && !has(",\t") && !has("\t,")) return '\t';
  return !has(",") && has(" ") ? ' ' : ',';
}

std::optional<char> declared_separator(std::string_view line) {
  if (line.size() == 7 && line.starts_with('"') && line.ends_with('"')) line = line.substr(1, 5);
  return line.size() == 5 && line.starts_with("sep=") ? std::optional(line[4]) : std::nullopt;
}

bool is_blank_row(std::string_view line) {
  return std::ranges::all_of(line,
                             [](char byte) { return is_blank(byte) || byte == ',' || byte == ';' || byte == '"'; });
}

std::optional<std::string_view> comment_text(std::string_view line) {
  // After a tab the mark is in a later cell, unless tabs only indent the line.
  const std::string_view text = without_blanks(line);
  const bool in_later_cell = line.starts_with('\t') && text.find('\t') != kNowhere;
  const bool quoted = text.starts_with('"');
  const std::string_view rest = text.substr(quoted ? 1 : 0);
  if (in_later_cell || (!rest.starts_with('#') && !rest.starts_with('%') && !rest.starts_with("//")))
    return std::nullopt;
  const std::string_view first = rest.substr(0, rest.find_first_of("\t;,| \""));
  // A spreadsheet shows `####` for a value that is too wide for its column.
  const std::string_view after = rest.substr(first.size() + (quoted && first.size() < rest.size() ? 1 : 0));
  const bool too_wide = first.starts_with("###") && first.find_first_not_of('#') == kNowhere && after.size() > 1 &&
                        after[0] != ' ' && starts_like_a_number(after.substr(1));
  if (too_wide || is_spreadsheet_error(first)) return std::nullopt;
  if (quoted) {
    // A spreadsheet quotes a comment that holds a separator. With more cells after it, like `"#ff0000",7`, it is data.
    const std::size_t close = closing_quote(text, 0);
    return close == kNowhere || is_blank_row(text.substr(close)) ? std::optional(text) : std::nullopt;
  }
  return line.substr(
      std::min(line.size(), line.find_first_not_of(rest[0], static_cast<std::size_t>(rest.data() - line.data()))));
}

bool may_be_row(const Cells& cells, std::span<const std::pair<std::string_view, bool>> values) {
  // A spreadsheet pads a comment with empty cells.
  if (filled_count(cells) == 1 && cells.size() > 1 && cells[0].find(' ') != kNowhere) return false;
  return std::ranges::all_of(values, [](const auto& cell) {
    return cell.second || is_number(cell.first) || is_gap(cell.first) || marks_missing_value(cell.first);
  });
}

std::string_view foreign_format(std::string_view line) {
  line = without_blanks(line);
  if (is_one_of(line.substr(0, line.find_first_of(" \t")), "$date $version $timescale $scope $var $enddefinitions"))
    return "a value change dump (VCD)";
  if (line.starts_with("[{") || (line == "{" || line == "[")) return "JSON";
  return line.starts_with('{') && without_blanks(line.substr(1)).starts_with('"') ? "JSON Lines" : "";
}

bool is_part_of_heading(std::string_view line, char separator) {
  const bool has_rule = line.find("--") != kNowhere || line.find("==") != kNowhere;
  if (has_rule && line.find_first_not_of("-=+|: \t") == kNowhere) return true;
  Cells cells;
  split_cells(line, separator, cells);
  const auto is_data = [](std::string_view cell) {
    return !is_unit(cell) && (starts_like_a_number(cell) || marks_missing_value(cell) || read_value(cell).value);
  };
  return std::ranges::any_of(cells, is_unit) && std::ranges::none_of(cells, is_data);
}

bool is_all_values(const Cells& cells) {
  return filled_count(cells) != 0 && std::ranges::all_of(cells, [](std::string_view cell) {
           return cell.empty() || is_number(cell) || read_value(cell).value;
         });
}

}  // namespace stcsp::detail

#include "io/csv/row_shape.hpp"

#include <algorithm>
#include <functional>
#include <string>

#include "io/csv/cell_values.hpp"
#include "io/csv/timestamps.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kMostWordsInTimestamp = 6;
constexpr std::string_view kNoIndex = "; a first cell more is a row index only if it counts up by 1";

// Joins the words of timestamps like `2026-03-01 10:00:00`, for as long as the row has too many cells.
void join_timestamps(Cells& cells, std::size_t width) {
  std::size_t kept = 0;
  std::size_t first = 0;
  for (std::size_t count = 1; first < cells.size() && kept <= width; first += count) {
    const std::size_t left = cells.size() - first;
    count = kept + left > width ? std::min({kMostWordsInTimestamp, kept + left - width + 1, left}) : 1;
    // A plain number may be a row index, so it starts a timestamp only before a word, as in `1 Mar`.
    if (count > 1 && is_number(cells[first]) && starts_like_a_number(cells[first + 1])) count = 1;
    const auto words = [&] { return joined(cells[first], cells[first + count - 1]); };
    while (count > 1 && (words().find(':') == std::string_view::npos || !read_timestamp(words()))) --count;
    cells[kept++] = words();
  }
  cells.erase(cells.begin() + static_cast<std::ptrdiff_t>(kept), cells.begin() + static_cast<std::ptrdiff_t>(first));
}

bool counts_on(std::optional<Value> last, std::optional<Value> index) {
  return last && index && *index > *last && *index - 1 == *last;
}

bool names_remarks(std::string_view cell) {
  return is_one_of(cell, "note notes remark remarks comment comments description message msg text info label event");
}

}  // namespace

// A short row lacks its last cells only if it cannot as well lack one that would shift the others.
HeaderShape shape_of(const NamedColumns& found, std::optional<std::size_t> loop, bool commented) {
  const std::size_t width = found.cells.size();
  const auto is_remark = [&](std::size_t column) { return !found.known[column] && names_remarks(found.cells[column]); };
  HeaderShape shape{.separator = found.separator, .width = width, .fewest_cells = width};
  shape.ends_with_remarks = is_remark(width - 1);
  shape.may_start_with_mark = commented && found.cells[0].empty();
  while (shape.fewest_cells > 1 && (loop == shape.fewest_cells - 1 || is_remark(shape.fewest_cells - 1)))
    --shape.fewest_cells;
  if (found.separator != ' ' && std::ranges::is_sorted(found.known, std::greater{})) shape.fewest_cells = 1;
  return shape;
}

RowShape::RowShape(const HeaderShape& header, std::string_view first_row)
    : header_(header), separator_(header.separator) {
  Cells cells;
  split_loosely(first_row, cells);
  const bool padded = separator_ == ' ' && cells.size() > 1 && (cells[0].ends_with(',') || cells[0].ends_with(';'));
  if (!header.separator_is_declared && (cells.size() == 1 || padded)) {
    separator_ = guess_separator(first_row);
    split_loosely(first_row, cells);
  }
  const std::size_t filled = filled_count(cells);
  lacks_first_column_ = header.may_start_with_mark && cells.size() + 1 == header.width;
  if (lacks_first_column_ || (filled <= header.width && cells.size() >= header.fewest_cells)) {
    fit_ = Fit::Exact;
  } else if (header.may_have_index && filled == header.width + 1 && plain_integer(cells[0])) {
    fit_ = Fit::WithIndex;
  }
}

std::size_t RowShape::most_cells() const { return kMostCells + kMostWordsInTimestamp * header_.width; }

void RowShape::split_loosely(std::string_view line, Cells& cells) const {
  split_cells(line, separator_, cells, most_cells());
  if (separator_ != ' ' || cells.size() <= header_.width) return;
  join_timestamps(cells, header_.width);
  const std::size_t last = header_.width - (fit_ == Fit::WithIndex ? 0 : 1);
  if (header_.ends_with_remarks && last < cells.size() && !is_all_values({cells[last]}) &&
      !starts_like_a_number(cells[last])) {
    cells.resize(last + 1);
  }
}

bool RowShape::last_cell_gets_filled(const RecordReader& reader) const {
  Cells cells;
  bool filled = false;
  reader.look_ahead(separator_, [&](const Record& record) {
    if (is_blank_row(record.text) || comment_text(record.text)) return true;
    split_loosely(record.text, cells);
    filled = filled_count(cells) == header_.width + 1;
    return !filled && cells.size() == header_.width + 1;
  });
  return filled;
}

bool RowShape::confirm_index(RecordReader& reader, const Record& first) {
  Cells cells;
  split_loosely(first.text, cells);
  // After a row index, the last column may just happen to be empty in the first row.
  if (header_.may_have_index && cells.size() == header_.width + 1 && plain_integer(cells[0]) &&
      last_cell_gets_filled(reader))
    fit_ = Fit::WithIndex;
  if (fit_ != Fit::WithIndex) return true;
  Cells second;
  reader.look_ahead(separator_, [&](const Record& record) {
    if (!is_blank_row(record.text) && !comment_text(record.text)) split_loosely(record.text, second);
    return second.empty();
  });
  if (second.empty() && reader.retry_with_more(first)) return false;
  // R quotes its row names and not its numbers, which tells them apart in a single row.
  const bool named_by_r = first.text.starts_with("\"1\"") && !first.text.ends_with('"');
  const bool counts = !second.empty() && counts_on(plain_integer(cells[0]), plain_integer(second[0]));
  if (!counts && !(second.empty() && named_by_r)) refuse(reader, first, cells, kNoIndex);
  return true;
}

void RowShape::split(const RecordReader& reader, const Record& record, Cells& cells) {
  split_loosely(record.text, cells);
  if (fit_ == Fit::WithIndex) {
    const std::optional<Value> index = plain_integer(cells[0]);
    if (cells.size() <= header_.width || filled_count(cells) > header_.width + 1) {
      refuse(reader, record, cells, ", and the rows above have a row index as well");
    }
    if (last_index_ && !counts_on(last_index_, index)) refuse(reader, record, cells, kNoIndex);
    last_index_ = index;
    cells.erase(cells.begin());
  } else if (lacks_first_column_) {
    cells.insert(cells.begin(), record.text.substr(0, 0));
  }
  if (cells.size() == header_.width) return;
  if (cells.size() < header_.fewest_cells || filled_count(cells) > header_.width) refuse(reader, record, cells, "");
  cells.resize(header_.width, record.text.substr(record.text.size()));
}

bool RowShape::fits(std::string_view line, std::size_t needed, Cells& cells) const {
  split_loosely(line, cells);
  if (fit_ == Fit::WithIndex) cells.erase(cells.begin());
  if (lacks_first_column_) cells.insert(cells.begin(), line.substr(0, 0));
  return cells.size() >= std::max(needed, header_.fewest_cells) && filled_count(cells) <= header_.width;
}

void RowShape::refuse(const RecordReader& reader, const Record& record, const Cells& cells,
                      std::string_view more) const {
  const std::size_t count = cells.size() > header_.width ? filled_count(cells) : cells.size();
  reader.fail(record, count > header_.width ? cells[header_.width] : without_blanks(record.text),
              "this row has " + (count < kMostCells ? counted(count, "cell") : "very many cells") +
                  ", but the header has " + std::to_string(header_.width) + std::string(more));
}

}  // namespace stcsp::detail

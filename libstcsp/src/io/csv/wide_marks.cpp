#include "io/csv/wide_marks.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace stcsp::detail {
namespace {

// The ASCII form of the mark that `text` starts with, and its length; 0 for any other character. The decoder has made
// each kind of wide space a no-break space.
std::pair<char, std::size_t> wide_mark_at(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, char>, 8> kMarks{{{"\u00A0", ' '},
                                                                     {"\uFF0C", ','},
                                                                     {"\uFF1B", ';'},
                                                                     {"\uFF5C", '|'},
                                                                     {"\uFF02", '"'},
                                                                     {"\u201C", '"'},
                                                                     {"\u201D", '"'},
                                                                     {"\u201E", '"'}}};
  if (static_cast<unsigned char>(text[0]) < 0xC0) return {0, 1};
  for (const auto& [mark, plain] : kMarks) {
    if (text.starts_with(mark)) return {plain, mark.size()};
  }
  return {0, 1};
}

bool has_one_of(std::string_view text, std::string_view bytes) {
  return std::ranges::any_of(bytes, [&](char byte) { return text.find(byte) != std::string_view::npos; });
}

}  // namespace

void WideMarks::note_separators(std::string_view lines) {
  seen_separator_ = seen_separator_ || has_one_of(lines, ",;|\t");
  seen_space_ = seen_space_ || has_one_of(lines, " ");
}

void WideMarks::fold_line(std::string_view line, std::string& folded) {
  note_separators(line);
  bool has_wide_separator = false;
  bool quotes_pair_up = true;
  for (std::size_t at = 0; at < line.size(); ++at) {
    const char plain = wide_mark_at(line.substr(at)).first;
    has_wide_separator = has_wide_separator || plain == ',' || plain == ';' || plain == '|';
    quotes_pair_up = quotes_pair_up != (plain == '"');
  }
  const bool folds_separators = has_wide_separator && !seen_separator_;
  const bool folds_quotes = folds_separators && quotes_pair_up && !has_one_of(line, "\"");
  // Where something else parts the cells, a space is just a part of one.
  const bool folds_spaces = folds_separators || !seen_space_ || has_one_of(line, ",;|\t");
  while (!line.empty()) {
    const auto [plain, length] = wide_mark_at(line);
    if (plain != 0 && (plain == ' ' ? folds_spaces : plain == '"' ? folds_quotes : folds_separators)) {
      folded += plain;
    } else {
      folded += line.substr(0, length);
    }
    line.remove_prefix(length);
  }
}

std::size_t WideMarks::fold(std::string& text, std::size_t begin, std::size_t end) {
  std::string_view lines = std::string_view(text).substr(begin, end - begin);
  if (!has_one_of(lines, "\xC2\xE2\xEF")) {
    note_separators(lines);
    return end;
  }
  std::string folded;
  folded.reserve(lines.size());
  while (!lines.empty()) {
    const std::size_t length = std::min(lines.size() - 1, lines.find('\n')) + 1;
    fold_line(lines.substr(0, length), folded);
    lines.remove_prefix(length);
  }
  text.replace(begin, end - begin, folded);
  return begin + folded.size();
}

}  // namespace stcsp::detail

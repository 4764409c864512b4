// Decides when the full-width and typographic forms of separators and quotes are structure, and when they are text.
//
// A remark may hold `，` or `”`, which must not part or quote cells. But a file that was typed on a Chinese keyboard
// may have no other separator. So such a mark becomes its ASCII form only as long as the file has shown no ASCII
// separator.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace stcsp::detail {

class WideMarks {
 public:
  // Rewrites the whole lines of `text` between `begin` and `end`, which follow those of the last call. Returns their
  // new end, as they may shrink.
  std::size_t fold(std::string& text, std::size_t begin, std::size_t end);

 private:
  void note_separators(std::string_view lines);
  void fold_line(std::string_view line, std::string& folded);

  bool seen_separator_ = false;  // other than a space
  bool seen_space_ = false;
};

}  // namespace stcsp::detail

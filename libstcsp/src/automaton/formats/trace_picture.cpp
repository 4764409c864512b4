// A trace as a timing diagram. A variable's row has a box for each stretch of equal values, shaded by the value, and
// the rows wrap into bands so that the picture keeps its width.
#include <algorithm>
#include <ostream>

#include "automaton/formats/state_picture.hpp"
#include "io/text/source.hpp"
#include "io/text/text_buffer.hpp"
#include "stcsp/error.hpp"
#include "stcsp/pictures.hpp"

namespace stcsp {
namespace detail {
namespace {

// In pixels.
constexpr std::size_t kTraceWidth = 1160;
constexpr std::size_t kRowHeight = 22;
constexpr std::size_t kCharacterWidth = 8;
constexpr std::size_t kMostTraceRows = 64;
constexpr std::size_t kMostTraceBands = 4;
constexpr std::size_t kLongestDrawnName = 32;

std::string xml_text(std::string_view text) {
  std::string escaped;
  for (const char character : text.substr(0, character_start(text, kLongestDrawnName))) {
    const bool special = character == '&' || character == '<' || character == '>';
    escaped += special ? "&#" + std::to_string(int{character}) + ";"
                       : std::string(1, character > 0 && character < 32 ? ' ' : character);
  }
  return escaped;
}

class TracePainter {
 public:
  TracePainter(const std::vector<Variable>& variables, const Trace& trace, const TraceMarks& marks)
      : variables_(std::span(variables).first(std::min(variables.size(), kMostTraceRows))),
        trace_(trace),
        marks_(marks),
        length_(trace.stem.size() + trace.loop.size()) {
    std::size_t name = 4;
    std::size_t cell = std::to_string(length_).size();
    for (std::size_t row = 0; row < variables_.size(); ++row) {
      name = std::max(name, variables_[row].name.size());
      Range& taken = taken_.emplace_back(Range{INT64_MAX, INT64_MIN});
      for (std::size_t time = 0; time < length_; ++time) {
        const Value value = letter(time)[row];
        if (!taken.contains(value) || !variables_[row].names.empty())
          cell = std::max(cell, value_text(variables_[row], value).size());
        taken = {std::min(taken.min, value), std::max(taken.max, value)};
      }
    }
    left_ = (std::min(name, kLongestDrawnName) + 2) * kCharacterWidth;
    cell_ = std::max<std::size_t>(std::min(cell, kLongestDrawnName), 3) * kCharacterWidth + 8;
    per_band_ = (kTraceWidth - left_) / cell_;
    const std::size_t most = per_band_ * kMostTraceBands;
    end_ = std::min<std::size_t>(
        length_,
        std::max<std::size_t>(most, std::min<std::size_t>(marks.violation.value_or(0), length_) + per_band_ / 4));
    begin_ = end_ - std::min(end_, most);
    if (end_ - begin_ < length_)
      note_ = "Times " + std::to_string(begin_) + " to " + std::to_string(end_ - 1) + " of " + std::to_string(length_) +
              ". ";
    if (variables_.size() < variables.size()) {
      note_ +=
          "The first " + std::to_string(variables_.size()) + " of " + std::to_string(variables.size()) + " variables.";
    }
  }

  void paint(std::ostream& out) {
    top_ = note_.empty() ? 0 : kRowHeight;
    if (!note_.empty()) put_text(4, 0, "start", note_);
    for (std::size_t first = begin_; first < end_; first += per_band_)
      put_band(first, std::min(first + per_band_, end_));
    const std::size_t width =
        std::max(left_ + std::min(end_ - begin_, per_band_) * cell_ + 48, note_.size() * kCharacterWidth);
    TextBuffer head;
    head << R"(<svg xmlns="http://www.w3.org/2000/svg" width=")" << width << R"(" height=")" << top_ + 1
         << R"(" viewBox="0 0 )" << width << ' ' << top_ + 1
         << R"(" font-family="Helvetica,Arial,sans-serif" font-size="13">)" << '\n'
         << R"(<rect width="100%" height="100%" fill="white"/>)" << '\n';
    head.flush(out);
    (text_ << "</svg>\n").flush(out);
  }

 private:
  [[nodiscard]] const Letter& letter(std::size_t time) const {
    return time < trace_.stem.size() ? trace_.stem[time] : trace_.loop[time - trace_.stem.size()];
  }

  void put_text(std::size_t x, std::size_t y, const char* anchor, std::string_view content,
                const char* colour = "black") {
    text_ << "<text x=\"" << x << "\" y=\"" << y + 15 << "\" text-anchor=\"" << anchor << "\" fill=\"" << colour
          << "\">" << content << "</text>\n";
  }
  void put_box(std::size_t x, std::size_t y, std::size_t width, std::size_t height, std::string_view style) {
    text_ << "<rect x=\"" << x << "\" y=\"" << y << "\" width=\"" << width << "\" height=\"" << height << "\" " << style
          << "/>\n";
  }

  // From the top: the marks, the times, the variables, and the loop.
  void put_band(std::size_t first, std::size_t end) {
    const auto x_of = [&](std::size_t time) { return left_ + (time - first) * cell_; };
    const std::size_t rows_top = top_ + 2 * kRowHeight;
    const std::size_t bottom = rows_top + variables_.size() * kRowHeight;
    put_text(left_ - kCharacterWidth, top_ + kRowHeight, "end", "time", "gray");
    for (std::size_t time = first; time < end; ++time)
      put_text(x_of(time) + cell_ / 2, top_ + kRowHeight, "middle", std::to_string(time), "gray");
    for (std::size_t row = 0; row < variables_.size(); ++row) put_row(row, first, end, rows_top + row * kRowHeight);
    const auto put_mark = [&](std::optional<std::uint64_t> time, const char* name, const char* colour) {
      if (!time || *time < first || *time >= end) return;
      put_box(x_of(*time), top_ + kRowHeight, cell_, bottom - top_ - kRowHeight,
              std::string(R"(fill="none" stroke-width="2.5" stroke=")") + colour + '"');
      put_text(x_of(*time) + cell_ / 2, top_, "middle", name, colour);
    };
    put_mark(marks_.goal_time, "goal", "green");
    put_mark(marks_.violation, "violation", "crimson");
    if (const std::size_t loop = std::max(first, trace_.stem.size()); loop < end) {
      put_box(x_of(loop), bottom + 4, (end - loop) * cell_, 3, R"(fill="darkorange")");
      put_text(x_of(loop), bottom + 6, "start", "loop", "chocolate");
    }
    top_ = bottom + kRowHeight + 6;
  }

  void put_row(std::size_t row, std::size_t first, std::size_t end, std::size_t y) {
    put_text(left_ - kCharacterWidth, y, "end", xml_text(variables_[row].name));
    if (end == length_ && std::ranges::count(marks_.open, row) != 0) --end;
    const auto [least, greatest] = taken_[row];
    for (std::size_t time = first, next = first; time < end; time = next) {
      const Value value = letter(time)[row];
      while (next < end && letter(next)[row] == value) ++next;
      const double share = least == greatest
                               ? 0
                               : (static_cast<double>(value) - static_cast<double>(least)) /
                                     std::max(static_cast<double>(greatest) - static_cast<double>(least), 1.0);
      const auto shade = [&](double depth) { return std::to_string(static_cast<int>(248 - depth * share)); };
      const std::size_t x = left_ + (time - first) * cell_;
      put_box(x, y + 1, (next - time) * cell_, kRowHeight - 2,
              "stroke=\"#8a97a8\" fill=\"rgb(" + shade(100) + "," + shade(55) + ",252)\"");
      put_text(x + cell_ / 2, y, "middle", xml_text(value_text(variables_[row], value)));
    }
  }

  std::span<const Variable> variables_;
  const Trace& trace_;
  const TraceMarks& marks_;
  std::size_t length_;
  std::vector<Range> taken_;  // for each variable
  std::size_t left_ = 0;      // of the first time
  std::size_t cell_ = 0;      // the width of a time
  std::size_t per_band_ = 0;
  std::size_t begin_ = 0;  // the times that are drawn
  std::size_t end_ = 0;
  std::string note_;
  std::size_t top_ = 0;  // of the next band
  TextBuffer text_;
};

}  // namespace
}  // namespace detail

void write_picture(std::ostream& out, const std::vector<Variable>& variables, const Trace& trace,
                   const TraceMarks& marks) {
  const auto fits = [&](const Letter& letter) { return letter.size() == variables.size(); };
  if (!std::ranges::all_of(trace.stem, fits) || !std::ranges::all_of(trace.loop, fits)) {
    throw InputError("a letter of the trace does not have a value for each variable");
  }
  detail::TracePainter(variables, trace, marks).paint(out);
}

}  // namespace stcsp

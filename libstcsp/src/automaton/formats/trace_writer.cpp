#include <algorithm>
#include <span>

#include "automaton/formats/text_buffer.hpp"
#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"

namespace stcsp {
namespace {

using detail::TextBuffer;

void put_csv_name(TextBuffer& text, std::string_view name) {
  if (name.find_first_of(",;\t\"\r\n") == std::string_view::npos) {
    text << name;
    return;
  }
  text << '"';
  for (const char character : name) text << (character == '"' ? "\"" : "") << character;
  text << '"';
}

void put_values(TextBuffer& text, const Letter& letter, std::string_view separator) {
  for (const Value& value : letter) text << (&value == letter.data() ? "" : separator) << value;
}

class TraceTable {
 public:
  TraceTable(const std::vector<Variable>& variables, bool numbered, bool looped)
      : variables_(variables), numbered_(numbered), looped_(looped), timed_(!declares("_time")) {
    if (numbered && declares("_sample")) throw InputError("a variable named '_sample' hides the column of that name");
    if (looped && declares("_loop")) throw InputError("a variable named '_loop' hides the column of that name");
  }

  void write(std::ostream& out, std::span<const Trace> traces) {
    put_header();
    for (std::size_t number = 0; number < traces.size(); ++number) {
      const Trace& trace = traces[number];
      for (std::size_t time = 0; time < trace.stem.size() + trace.loop.size(); ++time) {
        const bool in_loop = time >= trace.stem.size();
        put_row(number, time, in_loop ? trace.loop[time - trace.stem.size()] : trace.stem[time], in_loop);
        if (!text_.flush_if_large(out)) return;
      }
    }
    text_.flush(out);
  }

 private:
  [[nodiscard]] bool declares(std::string_view name) const {
    return std::ranges::find(variables_, name, &Variable::name) != variables_.end();
  }

  void put_header() {
    if (numbered_) text_ << "_sample,";
    if (timed_) text_ << "_time";
    for (const Variable& variable : variables_) {
      if (timed_ || &variable != variables_.data()) text_ << ',';
      put_csv_name(text_, variable.name);
    }
    text_ << (looped_ ? ",_loop\n" : "\n");
  }

  void put_row(std::size_t number, std::size_t time, const Letter& letter, bool in_loop) {
    if (letter.size() != variables_.size()) throw InputError("a letter of the trace has the wrong number of values");
    if (numbered_) text_ << number << ',';
    if (timed_) text_ << time << (letter.empty() ? "" : ",");
    put_values(text_, letter, ",");
    if (looped_) text_ << (in_loop ? ",1" : ",0");
    text_ << '\n';
  }

  const std::vector<Variable>& variables_;
  bool numbered_;
  bool looped_;
  bool timed_;
  TextBuffer text_;
};

void write_json_letters(std::ostream& out, TextBuffer& text, const std::vector<Letter>& letters) {
  text << '[';
  for (const Letter& letter : letters) {
    put_values(text << (&letter == letters.data() ? "[" : ", ["), letter, ", ");
    text << ']';
    if (!text.flush_if_large(out)) return;
  }
  text << ']';
}

}  // namespace

void write_trace(std::ostream& out, const std::vector<Variable>& variables, const Trace& trace) {
  TraceTable(variables, false, !trace.loop.empty()).write(out, {&trace, 1});
}

void write_traces(std::ostream& out, const std::vector<Variable>& variables, const std::vector<Trace>& traces) {
  const bool looped = std::ranges::any_of(traces, [](const Trace& trace) { return !trace.loop.empty(); });
  TraceTable(variables, true, looped).write(out, traces);
}

void write_plan_json(std::ostream& out, const Trace& trace, std::optional<std::uint64_t> goal_time) {
  TextBuffer text;
  text << "{\"goal_time\": " << (goal_time ? std::to_string(*goal_time) : "null");
  write_json_letters(out, text << ", \"stem\": ", trace.stem);
  write_json_letters(out, text << ", \"loop\": ", trace.loop);
  (text << "}\n").flush(out);
}

}  // namespace stcsp

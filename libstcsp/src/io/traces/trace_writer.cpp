#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <span>

#include "io/text/json_string.hpp"
#include "io/text/text_buffer.hpp"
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

void put_number(TextBuffer& text, Value value, unsigned places) {
  if (places == 0) {
    text << value;
  } else {
    text << decimal_text(value, places);
  }
}

void put_cell(TextBuffer& text, const Variable& variable, Value value) {
  if (value >= 0 && value < std::ssize(variable.names)) {
    put_csv_name(text, variable.names[value]);
  } else {
    put_number(text, value, variable.places);
  }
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
    for (std::size_t column = 0; column < letter.size(); ++column) {
      put_cell(text_ << (column == 0 ? "" : ","), variables_[column], letter[column]);
    }
    if (looped_) text_ << (in_loop ? ",1" : ",0");
    text_ << '\n';
  }

  const std::vector<Variable>& variables_;
  bool numbered_;
  bool looped_;
  bool timed_;
  TextBuffer text_;
};

// With no `variables`, the values are whole numbers.
void write_json_letters(std::ostream& out, TextBuffer& text, std::span<const Variable> variables,
                        const std::vector<Letter>& letters) {
  text << '[';
  for (const Letter& letter : letters) {
    text << (&letter == letters.data() ? "[" : ", [");
    for (std::size_t at = 0; at < letter.size(); ++at)
      put_number(text << (at == 0 ? "" : ", "), letter[at], at < variables.size() ? variables[at].places : 0);
    text << ']';
    if (!text.flush_if_large(out)) return;
  }
  text << ']';
}

void write_plan_keys(std::ostream& out, TextBuffer& text, std::span<const Variable> variables, const Trace& trace,
                     std::optional<std::uint64_t> goal_time) {
  text << "\"goal_time\": " << (goal_time ? std::to_string(*goal_time) : "null");
  write_json_letters(out, text << ", \"stem\": ", variables, trace.stem);
  write_json_letters(out, text << ", \"loop\": ", variables, trace.loop);
}

}  // namespace

std::string PlanCost::text() const {
  if (steps <= 1) return decimal_text(total, places);
  if (total % static_cast<Value>(steps) == 0) return decimal_text(total / static_cast<Value>(steps), places);
  std::array<char, 128> digits{};
  const double mean = static_cast<double>(total) / (static_cast<double>(steps) * std::pow(10.0, places));
  return {digits.data(),
          std::to_chars(digits.data(), digits.data() + digits.size(), mean, std::chars_format::fixed).ptr};
}

void write_trace(std::ostream& out, const std::vector<Variable>& variables, const Trace& trace) {
  TraceTable(variables, false, !trace.loop.empty()).write(out, {&trace, 1});
}

void write_traces(std::ostream& out, const std::vector<Variable>& variables, const std::vector<Trace>& traces) {
  const bool looped = std::ranges::any_of(traces, [](const Trace& trace) { return !trace.loop.empty(); });
  TraceTable(variables, true, looped).write(out, traces);
}

void write_plan_json(std::ostream& out, const Trace& trace, std::optional<std::uint64_t> goal_time) {
  TextBuffer text;
  write_plan_keys(out, text << '{', {}, trace, goal_time);
  (text << "}\n").flush(out);
}

void write_plan_json(std::ostream& out, const std::vector<Variable>& variables, const Witness& witness) {
  if (!witness.trace) throw InputError("there is no plan to write");
  TextBuffer text;
  write_plan_keys(out, text << '{', variables, *witness.trace, witness.goal_time);
  text << ", \"variables\": [";
  for (const Variable& variable : variables) {
    detail::put_json_string(text << (&variable == variables.data() ? "" : ", "), variable.name);
  }
  text << ']';
  if (witness.cost) text << ", \"cost\": " << witness.cost->text();
  if (!witness.optimal) {
    const std::optional<Value> bound = witness.statistics.bound;
    text << R"(, "optimal": false, ")" << (witness.maximized ? "upper" : "lower")
         << "_bound\": " << (bound ? decimal_text(*bound, witness.cost ? witness.cost->places : 0) : "null");
  }
  (text << "}\n").flush(out);
}

}  // namespace stcsp

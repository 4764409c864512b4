// What the C headers of all controllers share, whatever form their strategy has.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <ostream>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "automaton/names.hpp"
#include "io/text/text_buffer.hpp"
#include "questions/game/controller/c_fields.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// By the sizes that the C standard promises, so that the header also fits a small processor.
inline std::string_view c_type(Range range, bool for_table) {
  const auto within = [&](Value most) { return range.min >= -most && range.max <= most; };
  if (for_table && within(std::numeric_limits<std::int8_t>::max())) return "signed char";
  if (within(std::numeric_limits<std::int16_t>::max())) return for_table ? "short" : "int";
  return within(std::numeric_limits<std::int32_t>::max()) ? "long" : "long long";
}

// The least value has no literal in C.
inline std::string c_number(Value value) {
  return value == std::numeric_limits<Value>::min() ? "(-9223372036854775807 - 1)" : std::to_string(value);
}

class ControllerHeader {
 protected:
  ControllerHeader(std::ostream& out, std::span<const Variable> variables, Roles roles, const std::string& name,
                   Budget& budget)
      : out_(out),
        variables_(variables),
        roles_(std::move(roles)),
        name_(Identifiers::spell(name)),
        ticker_(budget),
        fields_(variables) {}

  // Up to the structs of the inputs and the outputs.
  void open(std::string_view summary) {
    text_ << "/* " << summary;
    put(R"(
 *
 *   @_state state = @_start();
 *   @_inputs in;
 *   @_outputs out;
 *   at each step: fill `in`, call @_step(&state, &in, &out), and act on `out`.
 */
#ifndef STCSP_CONTROLLER_@_H
#define STCSP_CONTROLLER_@_H

)");
    put_struct("@_inputs", roles_.inputs);
    put_struct("@_outputs", roles_.outputs);
  }

  void close() {
    put("\n#endif\n");
    text_.flush(out_);
  }

  // A shield has @_allows() and @_follow() before it. The second is like @_step(), with outputs that the first allows.
  void put_shield(bool simultaneous) {
    put(R"(
/* Takes one step with the move that `out` proposes, and returns 1. If that move is not allowed, replaces it by one that
   is, and returns 2. Returns 0, and changes nothing, for inputs that @_step() refuses. */
static inline int @_shield(@_state *state, const @_inputs *in, @_outputs *out) {
)");
    put(simultaneous ? "  if (@_allows(state, out))" : "  if (@_allows(state, in, out))");
    put(" return @_follow(state, in, out);\n  return @_step(state, in, out) ? 2 : 0;\n}\n");
  }

  void open_allows(bool simultaneous) {
    put("/* Whether the game is still won after the move `out`. It takes no step. */\n");
    put(simultaneous
            ? "static inline int @_allows(const @_state *state, const @_outputs *out) {\n"
            : "static inline int @_allows(const @_state *state, const @_inputs *in, const @_outputs *out) {\n");
  }

  // `@` stands for the controller's name.
  void put(std::string_view pattern) {
    for (const char character : pattern) character == '@' ? text_ << name_ : text_ << character;
  }

  [[nodiscard]] Range declared(std::size_t variable) const { return variables_[variable].range; }
  static std::string_view index_type(std::size_t most) { return c_type({0, static_cast<Value>(most)}, true); }

  void put_struct(std::string_view type, const std::vector<std::size_t>& variables) {
    text_ << "typedef struct {\n" << (variables.empty() ? "  char none; /* C has no empty struct */\n" : "");
    for (const std::size_t variable : variables) {
      const Range range = declared(variable);
      std::string comment = std::to_string(range.min) + ".." + std::to_string(range.max);
      if (const unsigned places = variables_[variable].places; places != 0) {
        comment += ", in units of " + decimal_text(1, places);
      }
      text_ << fields_.with_field(variable, [&](const std::string& field) {
        return std::string("  ").append(c_type(range, false)).append(" " + field).append("; /* " + comment) += " */\n";
      });
    }
    put("} " + std::string(type) + ";\n\n");
  }

  template <class Entry>
  void put_table(std::string_view type, std::string_view table, std::size_t count, std::size_t per_line, Entry entry) {
    text_ << "static const " << type << ' ' << name_ << table << '[' << count << "] = {";
    for (std::size_t at = 0; at < count && text_.flush_if_large(out_); ++at) {
      ticker_.tick();
      text_ << (at % per_line == 0 ? "\n  " : " ");
      entry(at);
      text_ << ',';
    }
    text_ << "\n};\n\n";
  }

  std::ostream& out_;
  std::span<const Variable> variables_;
  Roles roles_;
  std::string name_;
  Ticker ticker_;
  CFields fields_;
  TextBuffer text_;
};

}  // namespace stcsp::detail

#include <algorithm>
#include <ostream>

#include "formats/notation.hpp"
#include "formats/svg_writer.hpp"
#include "stcsp/formats.hpp"

namespace stcsp {
namespace detail {

void write_in_notation(std::ostream& out, const AutomatonData& automaton, const Notation& notation, Budget& budget) {
  const Outline outline{automaton.variables, automaton.state_count(), automaton.initial,
                        automaton.strategy ? &*automaton.strategy : nullptr};
  TextBuffer text;
  notation.header(text, outline);
  constexpr std::size_t kRunStates = 1024;
  for (std::size_t begin = 0; begin < automaton.state_count(); begin += kRunStates) {
    budget.poll();
    notation.states(text, {automaton, begin, std::min(begin + kRunStates, automaton.state_count()), begin}, budget);
    if (!text.flush(out)) return;
  }
  notation.footer(text, outline);
  text.flush(out);
}

}  // namespace detail

std::optional<Format> format_named(std::string_view name) {
  std::string lower(name);
  for (char& character : lower) {
    if (character >= 'A' && character <= 'Z') character += 'a' - 'A';
  }
  if (lower == "json") return Format::Json;
  if (lower == "dot" || lower == "gv") return Format::Dot;
  if (lower == "hoa") return Format::Hoa;
  if (lower == "svg") return Format::Svg;
  return std::nullopt;
}

void require_format(Format format) {
  if (format == Format::Svg) detail::find_graphviz();
}

void write_automaton(std::ostream& out, const Automaton& automaton, Format format, const Limits& limits) {
  detail::Budget budget(limits);
  budget.begin_phase("write");
  switch (format) {
    case Format::Json:
      return write_in_notation(out, automaton.data(), detail::json_notation(), budget);
    case Format::Dot:
      return write_in_notation(out, automaton.data(), detail::dot_notation(), budget);
    case Format::Hoa:
      return write_in_notation(out, automaton.data(), detail::hoa_notation(), budget);
    case Format::Svg:
      return write_svg(out, automaton.data(), budget);
  }
}

}  // namespace stcsp

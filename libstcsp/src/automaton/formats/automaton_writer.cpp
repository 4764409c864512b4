#include <algorithm>
#include <ostream>
#include <vector>

#include "automaton/formats/notation.hpp"
#include "automaton/formats/svg_writer.hpp"
#include "stcsp/formats.hpp"
#include "support/parallel.hpp"

namespace stcsp {
namespace detail {
namespace {

constexpr std::size_t kValuesPerRun = std::size_t{1} << 16;
constexpr std::size_t kRunsPerThread = 4;

StateRun run_from(const AutomatonData& automaton, std::size_t begin) {
  const std::size_t edges = kValuesPerRun / (automaton.variables.size() + 4) + 1;
  const std::uint64_t* starts = automaton.first_edge.data();
  const std::uint64_t* end = std::lower_bound(starts + begin, starts + automaton.state_count(), starts[begin] + edges);
  return {automaton, begin, static_cast<std::size_t>(end - starts), begin};
}

}  // namespace

// The threads spell a batch of runs, which then go out in order.
void write_in_notation(std::ostream& out, const AutomatonData& automaton, const Notation& notation, Budget& budget) {
  const Outline outline{automaton.variables, automaton.state_count(),
                        automaton.initial,   automaton.strategy ? &*automaton.strategy : nullptr,
                        automaton.recurring, automaton.assumptions};
  std::vector<TextBuffer> texts(kRunsPerThread * worker_count());
  notation.header(texts.front(), outline);
  for (std::size_t begin = 0; begin < automaton.state_count();) {
    std::vector<StateRun> runs;
    for (; runs.size() < texts.size() && begin < automaton.state_count(); begin = runs.back().end) {
      runs.push_back(run_from(automaton, begin));
    }
    parallel_for(runs.size(), 1, budget, [&](std::size_t run, std::size_t /*end*/) {
      // Neighbouring buffers share a cache line.
      TextBuffer text = std::move(texts[run]);
      notation.states(text, runs[run], budget);
      texts[run] = std::move(text);
    });
    for (std::size_t run = 0; run < runs.size(); ++run) {
      if (!texts[run].flush(out)) return;
    }
  }
  notation.footer(texts.front(), outline);
  texts.front().flush(out);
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

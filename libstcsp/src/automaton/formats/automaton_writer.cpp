#include <algorithm>
#include <atomic>
#include <ostream>
#include <utility>
#include <vector>

#include "automaton/formats/notation.hpp"
#include "automaton/formats/svg_writer.hpp"
#include "io/text/ascii.hpp"
#include "stcsp/formats.hpp"
#include "support/parallel.hpp"

namespace stcsp {
namespace detail {
namespace {

constexpr std::size_t kValuesPerTextRun = std::size_t{1} << 16;
// The more runs a batch has, the less of it the threads spend waiting for the last one.
constexpr std::size_t kTextRunsPerThread = 4;
constexpr std::size_t kCompressedRunsPerThread = 32;

bool flush_all(std::vector<TextBuffer>& texts, std::ostream& out) {
  return std::ranges::all_of(texts, [&](TextBuffer& each) { return each.size() == 0 || each.flush(out); });
}

}  // namespace

Outline outline_of(const AutomatonData& automaton) {
  return {automaton.variables, automaton.state_count(),
          automaton.initial,   automaton.strategy ? &*automaton.strategy : nullptr,
          automaton.recurring, automaton.assumptions};
}

std::optional<Notation> notation_of(Format format) {
  switch (format) {
    case Format::Json:
      return json_notation();
    case Format::Dot:
      return dot_notation();
    case Format::Hoa:
      return hoa_notation();
    case Format::Stcsp:
      return binary_notation();
    case Format::Svg:
      break;
  }
  return std::nullopt;
}

// The threads encode a batch of runs, while the caller first sends out the batch before.
void write_in_notation(std::ostream& out, const StateSource& source, const Notation& notation, Budget& budget) {
  const Outline outline = outline_of(source.frame);
  const std::vector<std::size_t> cuts =
      source.cut_into_runs(notation.compressed ? edges_per_cached_run(outline.variables)
                                               : kValuesPerTextRun / (outline.variables.size() + 4) + 1);
  const std::size_t batch = worker_count() * (notation.compressed ? kCompressedRunsPerThread : kTextRunsPerThread);
  std::vector<TextBuffer> encoded(std::min(batch, cuts.size()));
  std::vector<TextBuffer> ready(encoded.size());
  std::vector<StateRun> runs(worker_count());
  notation.header(ready.front(), outline);
  bool good = true;
  for (std::size_t first = 0; first + 1 < cuts.size() && good; first += batch) {
    const std::size_t count = std::min(batch, cuts.size() - 1 - first);
    std::atomic<std::size_t> next{0};
    TaskGroup group;
    const auto encode = [&] {
      StateRun& run = runs[worker_index()];
      for (std::size_t place = 0; !group.failed() && (place = next++) < count;) {
        budget.poll();
        source.load(cuts[first + place], cuts[first + place + 1], run, budget);
        notation.states(encoded[place], run, budget);
      }
    };
    group.run_and_wait([&] {
      for (std::size_t thread = 1; thread < std::min(count, runs.size()); ++thread) group.spawn(encode);
      good = flush_all(ready, out);
      encode();
    });
    std::swap(encoded, ready);
  }
  if (!good || !flush_all(ready, out)) return;
  notation.footer(ready.front(), outline);
  ready.front().flush(out);
}

}  // namespace detail

std::optional<Format> format_named(std::string_view name) {
  const std::string lower = detail::in_lower_case(name);
  if (lower == "json") return Format::Json;
  if (lower == "stcsp") return Format::Stcsp;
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
  if (const std::optional<detail::Notation> notation = detail::notation_of(format)) {
    return write_in_notation(out, source_of(automaton.data()), *notation, budget);
  }
  write_svg(out, automaton.data(), budget);
}

}  // namespace stcsp

#include <algorithm>
#include <numeric>
#include <vector>

#include "automaton/formats/notation.hpp"
#include "automaton/formats/state_picture.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kDotLineBytes = 60;
// Graphviz counts the lines of a label in 16 bits, so a longer label goes on on another arrow.
constexpr std::size_t kDotLabelBytes = 8000;

void put_dot_header(TextBuffer& text, const Outline& outline) {
  text << "digraph solutions {\n  rankdir=LR;\n  node [shape=circle, fontname=Helvetica];\n"
       << "  edge [fontname=Helvetica, fontsize=11];\n";
  if (outline.state_count == 0) {
    text << "  empty [shape=plaintext, label=\"no solution\"];\n";
  } else {
    text << "  start [shape=point];\n  start -> " << outline.initial << ";\n";
  }
}

// Like `x=1 y=0..3 light=RED`. A variable that may take any of its values is left out.
void put_dot_label(TextBuffer& text, const StateRun& run, std::span<const std::string> names, std::size_t edge) {
  const std::size_t start = text.size();
  std::size_t line_start = start;
  for (std::size_t variable = 0; variable < names.size(); ++variable) {
    const Range range = run.range(edge, variable);
    if (range == run.variables[variable].range) continue;
    if (text.size() - line_start > kDotLineBytes) {
      text << " ...\\n";
      line_start = text.size();
    } else if (text.size() != start) {
      text << ' ';
    }
    text << names[variable] << '=' << dot_text(value_text(run.variables[variable], range.min));
    if (range.max != range.min) text << ".." << dot_text(value_text(run.variables[variable], range.max));
  }
  if (text.size() == start) text << "any";
}

// The edges to one target share an arrow, with a line for each.
void put_dot_states(TextBuffer& text, const StateRun& run, Budget& budget) {
  std::vector<std::string> names(run.variables.size());
  std::ranges::transform(run.variables, names.begin(), dot_text, &Variable::name);
  Ticker ticker(budget);
  std::vector<std::size_t> edges;
  for (std::size_t state = 0; state < run.state_count(); ++state) {
    const std::uint64_t number = run.first_number + state;
    text << "  " << number << (run.accepting[state] != 0 ? " [shape=doublecircle];\n" : ";\n");
    edges.resize(run.first_edge[state + 1] - run.first_edge[state]);
    std::iota(edges.begin(), edges.end(), run.first_edge[state]);
    std::sort(edges.begin(), edges.end(), [&](std::size_t left, std::size_t right) {
      ticker.tick();
      return std::pair(run.targets[left], left) < std::pair(run.targets[right], right);
    });
    std::size_t arrow_start = 0;
    bool open = false;
    for (std::size_t at = 0; at < edges.size(); ++at) {
      ticker.tick();
      const std::uint64_t target = run.targets[edges[at]];
      if (!open) {
        text << "  " << number << " -> " << target << " [label=\"";
        arrow_start = text.size();
      }
      put_dot_label(text, run, names, edges[at]);
      open =
          at + 1 < edges.size() && run.targets[edges[at + 1]] == target && text.size() - arrow_start < kDotLabelBytes;
      text << (open ? "\\n" : "\"];\n");
    }
  }
}

void put_dot_footer(TextBuffer& text, const Outline& /*outline*/) { text << "}\n"; }

}  // namespace

Notation dot_notation() { return {put_dot_header, put_dot_states, put_dot_footer}; }

}  // namespace stcsp::detail

#include "automaton/formats/notation.hpp"
#include "io/text/json_string.hpp"

namespace stcsp::detail {
namespace {

void put_json_strategy(TextBuffer& text, const Game& game) {
  text << R"( "strategy": {"inputs": [)";
  for (const std::string& input : game.inputs) {
    if (&input != game.inputs.data()) text << ", ";
    put_json_string(text, input);
  }
  text << R"(], "simultaneous": )" << (game.simultaneous ? "true" : "false");
  text << (game.permissive ? R"(, "permissive": true)" : "");
  text << (game.for_inputs ? R"(, "for": "inputs")" : "") << "},\n";
}

void put_json_header(TextBuffer& text, const Outline& outline) {
  text << R"({"format": "stcsp-automaton", "version": )" << (outline.recurring ? '2' : '1') << ",\n \"variables\": [";
  for (const Variable& variable : outline.variables) {
    text << (&variable == outline.variables.data() ? "" : ", ") << "{\"name\": ";
    put_json_string(text, variable.name);
    text << ", \"min\": " << variable.range.min << ", \"max\": " << variable.range.max;
    if (variable.places != 0) text << ", \"places\": " << std::to_string(variable.places);
    for (const std::string& name : variable.names) {
      put_json_string(text << (&name == variable.names.data() ? ", \"names\": [" : ", "), name);
    }
    text << (variable.names.empty() ? "}" : "]}");
  }
  text << "],\n";
  if (outline.assumptions) text << " \"assumptions\": true,\n";
  if (outline.strategy != nullptr) put_json_strategy(text, *outline.strategy);
  if (outline.state_count == 0) {
    text << " \"initial\": null";
  } else {
    text << " \"initial\": " << outline.initial;
  }
  text << ",\n \"states\": [";
}

void put_json_edge(TextBuffer& text, const StateRun& run, std::size_t edge) {
  text << "{\"to\": " << run.targets[edge] << ", \"values\": [";
  for (std::size_t variable = 0; variable < run.variables.size(); ++variable) {
    if (variable != 0) text << ", ";
    const Range range = run.range(edge, variable);
    if (range.min == range.max) {
      text << range.min;
    } else {
      text << '[' << range.min << ", " << range.max << ']';
    }
  }
  text << "]}";
}

void put_json_states(TextBuffer& text, const StateRun& run, Budget& budget) {
  Ticker ticker(budget);
  for (std::size_t state = 0; state < run.state_count(); ++state) {
    if (run.first_number != 0 || state != 0) text << ',';
    text << "\n  {\"accepting\": " << (run.accepting[state] != 0 ? "true" : "false") << ", \"edges\": [";
    for (std::size_t edge = run.first_edge[state]; edge < run.first_edge[state + 1]; ++edge) {
      ticker.tick();
      if (edge != run.first_edge[state]) text << ", ";
      put_json_edge(text, run, edge);
    }
    text << "]}";
  }
}

void put_json_footer(TextBuffer& text, const Outline& /*outline*/) { text << "]}\n"; }

}  // namespace

Notation json_notation() { return {put_json_header, put_json_states, put_json_footer}; }

}  // namespace stcsp::detail

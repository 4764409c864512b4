// stcsp-query: questions about the solutions of a model or a saved automaton.
#include <string>
#include <utility>

#include "common/guard.hpp"
#include "query/subcommand.hpp"

namespace stcsp::tools {
namespace {

constexpr const char* kQueryNotes =
    R"(Each input is a model (.csp), a saved automaton (.json, .stcsp), or - for standard input.

Examples:
  stcsp-query count river.csp --length 20
  stcsp-query check river.json log.csv
  stcsp-query equal old.csp new.csp
  stcsp-query verify protocol.csp --choices rule,who
  stcsp-query control invaders.csp --inputs invader -o player.h

The exit code is 0 for yes or done, 1 for no, 2 for bad input and 3 at a limit.)";

class QueryCommands {
 public:
  explicit QueryCommands(Command& tool) : tool_(tool) {
    add("info", "Print the size, and the values that each variable takes in some solution", run_info);
    add_convert();
    add_count();
    add_sample();
    add_check(tool, request_);
    add_comparison(add("equal", "Tell whether A and B have the same solutions", run_equal));
    add_comparison(add("includes", "Tell whether every solution of B is one of A", run_includes));
    add_verify(tool, request_);
    add_control(tool, request_);
    for (Command& command : tool.subcommands) {
      request_.model.add_to(command);
      request_.search.add_to(command);
      request_.limits.add_to(command);
    }
  }

 private:
  Command& add(std::string name, std::string summary, QueryAnswer answer) {
    return add_subcommand(tool_, request_, std::move(name), std::move(summary), std::move(answer));
  }

  // Returns --length.
  Parameter& add_prefixes(Command& command) {
    Parameter& length = command.option(
        "--length", "N", [this](const std::string& text) { request_.length = parse_integer<std::uint64_t>(text); },
        "The number of time points in a prefix");
    command.flag("--goal-met", request_.goal_met, "Keep only the prefixes that end in an accepting state");
    return length;
  }

  void add_convert() {
    Command& command = add("convert", "Write the automaton as JSON, DOT, HOA, SVG, MiniZinc or C", run_convert);
    add_automaton_output(command, request_, "The file to write; - is standard output",
                         {"json", "stcsp", "dot", "hoa", "svg", "mzn", "h", "aig"});
    add_prefixes(command);
    command.notes =
        "The format mzn needs --length. The format h needs a strategy that 'control' saved. "
        "The format aig needs a model, and is its step as an AIGER circuit.";
  }

  void add_count() {
    Command& command =
        add("count", "Print the exact number of solution prefixes, or of combinations of values", run_count);
    add_prefixes(command);
    const auto add_values = [this](const std::string& text) {
      for (std::string& name : split_list(text)) request_.values.push_back(std::move(name));
    };
    command
        .option("--values", "NAMES", add_values,
                "Count the combinations that these variables or arrays take at any time")
        .repeated();
  }

  void add_sample() {
    Command& command = add("sample", "Print traces, drawn uniformly from the prefixes of a length", run_sample);
    add_prefixes(command).required();
    command.option("--count", "K", into(request_.sample_count, 1), "The number of traces; the default is 1");
    command.option("--seed", "S", into(request_.seed), "The same seed gives the same traces; the default is 0");
    command.option("-o,--output", "FILE", into(request_.output), "Write the traces to a file");
  }

  void add_comparison(Command& command) {
    command.argument("B", into(request_.second), "Another model or saved automaton");
    command.flag("--by-position", request_.by_position, "Pair the variables in their order, not by name");
    command.option("-o,--output", "FILE", into(request_.output), "Write the trace that tells them apart to a file");
  }

  Command& tool_;
  QueryRequest request_;
};

}  // namespace
}  // namespace stcsp::tools

int main(int argc, char** argv) {
  using namespace stcsp::tools;
  return guarded_main("stcsp-query", [&] {
    Command tool("stcsp-query", "Answer questions about the solutions of a stream model");
    tool.notes = kQueryNotes;
    QueryCommands commands(tool);
    return run(tool, argc, argv);
  });
}

// What the subcommands share. Each finds all that is wrong with its arguments and files before it solves a model.
#pragma once

#include <functional>
#include <ostream>
#include <string>
#include <vector>

#include "query/input.hpp"
#include "query/request.hpp"

namespace stcsp::tools {

// Returns the exit code.
using QueryAnswer = std::function<int(const QueryRequest&, const Options&)>;

Command& add_subcommand(Command& tool, QueryRequest& request, std::string name, std::string summary,
                        QueryAnswer answer);
// Returns --output.
Parameter& add_automaton_output(Command& command, QueryRequest& request, std::string help,
                                std::vector<std::string> formats);

// The subcommands that declare their own options.
void add_check(Command& tool, QueryRequest& request);
void add_verify(Command& tool, QueryRequest& request);
void add_control(Command& tool, QueryRequest& request);

void print_to(std::ostream& out, const std::string& text);
void print_warnings(const std::vector<std::string>& warnings);
// A verdict must not end up inside a file that goes to standard output.
std::ostream& verdict_stream(const std::string& output);
std::string or_standard_output(const std::string& path);
Prefixes prefixes_of(const QueryRequest& request);

// Also checks that the output can be written, and is none of the inputs.
std::vector<QueryInput> read_inputs(const QueryRequest& request, const Limits& limits, bool both);
QueryInput read_input(const QueryRequest& request, const Limits& limits);
// Has an input's variables and no solution, so a query on it only checks the names.
Automaton variables_alone(const QueryInput& input);

}  // namespace stcsp::tools

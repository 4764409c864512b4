// The files that a tool reads and writes. The path `-` means standard input or standard output.
#pragma once

#include <functional>
#include <iosfwd>
#include <string>
#include <vector>

#include "stcsp/limits.hpp"

namespace stcsp::tools {

// All of standard input. It heeds the deadline and Ctrl-C while it waits.
std::string read_standard_input(const Limits& limits);

// Whether writing to `path` would mix with what goes to standard output, under whatever name.
bool is_standard_output(const std::string& path);

// Throws InputError if an output is one of the inputs. Empty paths are skipped.
void protect_inputs(const std::vector<std::string>& outputs, const std::vector<std::string>& inputs);

// Call it before long work. Throws InputError if an output cannot be written, or is one of the inputs or another
// output. Empty paths are skipped.
void check_outputs(const std::vector<std::string>& outputs, const std::vector<std::string>& inputs = {});

// Writes through an OutputFile, so the file appears whole or not at all.
void write_output(const std::string& path, const std::function<void(std::ostream&)>& write, const Limits& limits = {});

}  // namespace stcsp::tools

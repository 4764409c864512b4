// The texts that describe a command line.
#pragma once

#include <string>

#include "common/command.hpp"

namespace stcsp::tools {

// `path` is what the user typed to reach the command, like `stcsp-query count`.
std::string help_text(const Command& command, const std::string& path);
std::string man_page(const Command& tool);
std::string bash_completion(const Command& tool);

// The words, with `separator` between them.
std::string join(const std::vector<std::string>& words, const std::string& separator);

}  // namespace stcsp::tools

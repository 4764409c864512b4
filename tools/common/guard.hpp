// The outermost layer of every tool: it turns exceptions and signals into messages and exit codes.
#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <string>

namespace stcsp::tools {

enum ExitCode : int { kYes = 0, kNo = 1, kBadInput = 2, kLimitReached = 3, kInterrupted = 130 };

// Runs `body` and returns the exit code for main(). Standard output is flushed, and a failed write is an error.
int guarded_main(const char* tool_name, const std::function<int()>& body);

// For Limits::cancel. Until the first call, SIGINT and SIGTERM end the process at once. After it they set this flag,
// and end the process only if they come again a second or more later.
const std::atomic<bool>& interrupt_flag();

struct Failure {
  int exit_code = kBadInput;
  std::string message;  // whole lines
};

// What guarded_main() prints and returns for an exception.
Failure describe_failure(const std::exception_ptr& error);

}  // namespace stcsp::tools

// Runs a program as a user would, under caps on memory and time.
#pragma once

#include <sys/types.h>

#include <chrono>
#include <cstdint>
#include <functional>
#include <iosfwd>
#include <string>
#include <vector>

#include "harness/temporary_folder.hpp"

namespace stcsp::testing {

// Sanitizers reserve terabytes of address space and slow a program down, so some checks cannot run under them.
inline constexpr bool kSanitized = STCSP_SANITIZED;

struct RunOptions {
  std::string input;                      // standard input
  std::string folder;                     // the working folder; empty for that of the test
  std::string output_path;                // where standard output goes, such as /dev/full; empty to capture it
  double seconds = 120;                   // then the program is killed
  std::uint64_t address_space_bytes = 0;  // as `ulimit -v`; 0 for no cap, and none under a sanitizer
  std::uint64_t file_bytes = 0;           // as `ulimit -f`, which acts like a full disk; 0 for no cap
};

struct Outcome {
  int exit_code = -1;  // -1 if a signal ended it
  int signal = 0;
  bool timed_out = false;
  std::string out;
  std::string err;
  std::uint64_t peak_bytes = 0;
};

// For `EXPECT_EQ(outcome.exit_code, 0) << outcome`.
std::ostream& operator<<(std::ostream& stream, const Outcome& outcome);

// A running program, in a process group of its own. The group is killed if the test ends first.
class Program {
 public:
  // `command[0]` is a path, or a name to find on PATH.
  explicit Program(const std::vector<std::string>& command, const RunOptions& options = {});
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program();

  [[nodiscard]] pid_t pid() const { return pid_; }
  void send(int signal) const;
  // Returns false if the program ends or its time runs out before `condition` holds.
  bool wait_until(const std::function<bool()>& condition);
  Outcome wait();

 private:
  [[nodiscard]] bool has_ended() const;

  TemporaryFolder streams_;
  std::chrono::duration<double> deadline_;
  pid_t pid_ = -1;
};

Outcome run_program(const std::vector<std::string>& command, const RunOptions& options = {});
// Runs a line of bash with `pipefail`, and with the built tools first on PATH.
Outcome run_shell(const std::string& script, const RunOptions& options = {});

// The path of a built tool, like `tool("stcsp-solve")`.
std::string tool(const std::string& name);
// The path of a file in the checkout, like `source_path("examples/river.csp")`.
std::string source_path(const std::string& relative);

}  // namespace stcsp::testing

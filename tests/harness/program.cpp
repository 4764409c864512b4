#include "harness/program.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <ostream>
#include <stdexcept>

namespace stcsp::testing {
namespace {

constexpr int kCannotStart = 127;

std::chrono::duration<double> clock_now() { return std::chrono::steady_clock::now().time_since_epoch(); }

void redirect(int descriptor, const std::string& path, int flags) {
  const int file = open(path.c_str(), flags | O_CLOEXEC, 0600);
  if (file < 0 || dup2(file, descriptor) < 0) _exit(kCannotStart);
}

void cap(decltype(RLIMIT_AS) resource, std::uint64_t bytes) {
  const rlimit limit{bytes, bytes};
  if (bytes != 0 && setrlimit(resource, &limit) != 0) _exit(kCannotStart);
}

}  // namespace

std::ostream& operator<<(std::ostream& stream, const Outcome& outcome) {
  constexpr std::size_t kShown = 4000;
  return stream << "exit code " << outcome.exit_code << ", signal " << outcome.signal
                << (outcome.timed_out ? ", out of time" : "") << "\nstdout: " << outcome.out.substr(0, kShown)
                << "\nstderr: " << outcome.err.substr(0, kShown);
}

Program::Program(const std::vector<std::string>& command, const RunOptions& options)
    : deadline_(clock_now() + std::chrono::duration<double>(options.seconds)) {
  // The test may have threads, so the child allocates nothing.
  const std::string in = streams_.write("in", options.input);
  const std::string out = streams_.write("out", "");
  const std::string err = streams_.write("err", "");
  std::vector<char*> words(command.size() + 1);
  for (std::size_t word = 0; word < command.size(); ++word) words[word] = const_cast<char*>(command[word].c_str());

  pid_ = fork();
  if (pid_ < 0) throw std::runtime_error("cannot start " + command.front());
  setpgid(pid_, pid_);  // on both sides, as either may run first
  if (pid_ != 0) return;
  redirect(STDIN_FILENO, in, O_RDONLY);
  redirect(STDOUT_FILENO, options.output_path.empty() ? out : options.output_path, O_WRONLY | O_CREAT | O_TRUNC);
  redirect(STDERR_FILENO, err, O_WRONLY);
  if (!kSanitized) cap(RLIMIT_AS, options.address_space_bytes);
  cap(RLIMIT_FSIZE, options.file_bytes);
  if (options.folder.empty() || chdir(options.folder.c_str()) == 0) execvp(words.front(), words.data());
  _exit(kCannotStart);
}

Program::~Program() {
  if (pid_ < 0) return;
  kill(-pid_, SIGKILL);
  waitpid(pid_, nullptr, 0);
}

void Program::send(int signal) const {
  if (pid_ > 0) kill(pid_, signal);
}

bool Program::has_ended() const {
  siginfo_t info{};
  return waitid(P_PID, static_cast<id_t>(pid_), &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
}

bool Program::wait_until(const std::function<bool()>& condition) {
  while (!condition()) {
    if (has_ended() || clock_now() > deadline_) return condition();
    usleep(1000);
  }
  return true;
}

Outcome Program::wait() {
  if (pid_ < 0) throw std::logic_error("the program was waited for already");
  Outcome outcome;
  outcome.timed_out = !wait_until([this] { return has_ended(); });
  kill(-pid_, SIGKILL);
  int status = 0;
  rusage usage{};
  wait4(pid_, &status, 0, &usage);
  pid_ = -1;
  if (WIFEXITED(status)) outcome.exit_code = WEXITSTATUS(status);
  if (WIFSIGNALED(status)) outcome.signal = WTERMSIG(status);
  outcome.out = streams_.read("out");
  outcome.err = streams_.read("err");
  outcome.peak_bytes = static_cast<std::uint64_t>(usage.ru_maxrss) * 1024;
  return outcome;
}

Outcome run_program(const std::vector<std::string>& command, const RunOptions& options) {
  return Program(command, options).wait();
}

Outcome run_shell(const std::string& script, const RunOptions& options) {
  return run_program({"bash", "-o", "pipefail", "-c", "PATH=$0:$PATH\n" + script, STCSP_BIN_DIR}, options);
}

std::string tool(const std::string& name) { return STCSP_BIN_DIR "/" + name; }

std::string source_path(const std::string& relative) { return STCSP_SOURCE_DIR "/" + relative; }

}  // namespace stcsp::testing

#include "profile/isolate.hpp"

#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstring>
#include <string>
#include <system_error>
#include <type_traits>

#include "common/guard.hpp"
#include "stcsp/error.hpp"

namespace stcsp::profile {
namespace {

static_assert(std::is_trivially_copyable_v<Sample> && sizeof(Sample) <= PIPE_BUF, "a sample must pass in one write");

Sample failed_sample(int exit_code, const std::string& cause) {
  Sample sample;
  sample.exit_code = exit_code;
  sample.failure.assign(cause);
  return sample;
}

Sample measure_or_fail(const std::function<Sample()>& measure) {
  try {
    return measure();
  } catch (...) {
    const tools::Failure failure = tools::describe_failure(std::current_exception());
    const std::size_t after_name = failure.message.find(": ") + 2;
    return failed_sample(failure.exit_code,
                         failure.message.substr(after_name, failure.message.find('\n') - after_name));
  }
}

[[noreturn]] void be_child(const std::function<Sample()>& measure, int pipe_end) noexcept {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  const Sample sample = measure_or_fail(measure);
  _exit(write(pipe_end, &sample, sizeof(sample)) == sizeof(sample) ? 0 : 1);
}

// Returns false if the child ended without a sample, or if we were interrupted.
bool receive_sample(int pipe_end, Sample& sample) {
  constexpr int kMilliseconds = 200;
  for (pollfd request{pipe_end, POLLIN, 0}; poll(&request, 1, kMilliseconds) <= 0;) {
    if (tools::interrupt_flag()) return false;
  }
  return read(pipe_end, &sample, sizeof(sample)) == sizeof(sample);
}

}  // namespace

Sample in_own_process(const std::function<Sample()>& measure) {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
  const pid_t child = fork();
  if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  if (child == 0) be_child(measure, ends[1]);
  close(ends[1]);
  Sample sample;
  const bool received = receive_sample(ends[0], sample);
  close(ends[0]);
  if (tools::interrupt_flag()) kill(child, SIGKILL);
  int status = 0;
  waitpid(child, &status, 0);
  if (tools::interrupt_flag()) throw Stopped(StopReason::Cancelled, "cancelled");
  if (received) return sample;
  if (WIFSIGNALED(status))
    return failed_sample(tools::kBadInput, std::string("crashed: ") + strsignal(WTERMSIG(status)));
  return failed_sample(tools::kBadInput, "exited with code " + std::to_string(WEXITSTATUS(status)));
}

}  // namespace stcsp::profile

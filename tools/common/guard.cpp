#include "common/guard.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <ctime>
#include <iostream>
#include <new>
#include <string_view>
#include <system_error>

#include "common/progress_line.hpp"
#include "common/statistics.hpp"
#include "stcsp/error.hpp"

namespace stcsp::tools {
namespace {

constexpr int kSignalExitBase = 128;
constexpr std::size_t kStackBytes = std::size_t{1} << 20;
constexpr const char* kNoMemory = ": stopped: out of memory\n";
constexpr const char* kNoThread = ": stopped: the system cannot start another thread; try a lower --threads\n";

const char* program_name = "stcsp";
std::atomic<bool> interrupted{false};
std::atomic<bool> interrupts_are_polled{false};
std::atomic<int> first_signal{SIGINT};
std::atomic<std::int64_t> first_signal_milliseconds{0};

// `timeout` and some shells deliver one request twice, so a quick repeat is not impatience.
void on_interrupt(int number) {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const std::int64_t milliseconds = now.tv_sec * 1000 + now.tv_nsec / 1'000'000;
  if (!interrupts_are_polled || (interrupted && milliseconds - first_signal_milliseconds >= 1000)) {
    _exit(kSignalExitBase + number);
  }
  if (interrupted) return;
  first_signal = number;
  first_signal_milliseconds = milliseconds;
  interrupted = true;
}

// The message for a lack of memory or threads, else null. It allocates nothing of its own.
const char* shortage(const std::exception_ptr& error) {
  try {
    std::rethrow_exception(error);
  } catch (const std::bad_alloc&) {
    return kNoMemory;
  } catch (const std::length_error&) {
    return kNoMemory;
  } catch (const Error&) {
    return nullptr;
  } catch (const std::system_error& fault) {
    return fault.code() == std::errc::resource_unavailable_try_again ? kNoThread : nullptr;
  } catch (const std::runtime_error& fault) {
    return std::strstr(fault.what(), "pthread_create") != nullptr ? kNoThread : nullptr;  // as oneTBB words it
  } catch (...) {
    return nullptr;
  }
}

int report_failure(const std::exception_ptr& error) noexcept {
  erase_progress_line();
  try {
    const Failure failure = describe_failure(error);
    std::fwrite(failure.message.data(), 1, failure.message.size(), stderr);
    return failure.exit_code;
  } catch (...) {
    std::fputs(program_name, stderr);
    std::fputs(kNoMemory, stderr);
    return kLimitReached;
  }
}

// oneTBB's workers start one another, and nothing catches the failure of such a start.
[[noreturn]] void on_terminate() {
  static std::atomic<bool> ending{false};
  while (ending.exchange(true)) pause();
  const std::exception_ptr error = std::current_exception();
  // With no exception in flight, the runtime had no memory for one.
  if (!error && errno != ENOMEM) std::abort();
  _exit(report_failure(error ? error : std::make_exception_ptr(std::bad_alloc())));
}

// Under `ulimit -v` a stack that cannot grow is a SIGSEGV, so it grows while there is still room.
[[gnu::noinline]] void grow_stack() {
  volatile char block[kStackBytes];
  block[0] = 0;
  block[kStackBytes - 1] = block[0];
}

bool has_room_for(std::size_t bytes) {
  void* const room = mmap(nullptr, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return room != MAP_FAILED && munmap(room, bytes) == 0;
}

void prepare_process() {
  struct sigaction action {};
  action.sa_handler = on_interrupt;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGINT, SIGTERM}) {
    // A shell ignores Ctrl-C for its background jobs, and they must keep that.
    struct sigaction inherited {};
    sigaction(number, nullptr, &inherited);
    if (inherited.sa_handler != SIG_IGN) sigaction(number, &action, nullptr);
  }
  std::signal(SIGPIPE, SIG_DFL);  // a reader that has seen enough ends us without a word
  std::signal(SIGXFSZ, SIG_IGN);  // `ulimit -f` is then an error like a full disk
  std::set_terminate(on_terminate);
  rlimit space{};
  rlimit stack{};
  getrlimit(RLIMIT_AS, &space);
  getrlimit(RLIMIT_STACK, &stack);
  if (space.rlim_cur == RLIM_INFINITY || stack.rlim_cur < 2 * kStackBytes) return;
  if (!has_room_for(2 * kStackBytes)) throw std::bad_alloc();
  grow_stack();
}

void finish_standard_output() {
  std::cout.flush();
  if (std::cout && std::fflush(stdout) == 0 && std::ferror(stdout) == 0) return;
  throw InputError(std::string("cannot write to standard output: ") + std::strerror(errno));
}

Failure describe_stop(const Stopped& stop) {
  const bool cancelled = stop.reason() == StopReason::Cancelled;
  Failure failure{cancelled ? kSignalExitBase + first_signal : kLimitReached, program_name};
  failure.message += cancelled ? ": interrupted\n" : std::string(": stopped: ") + stop.what() + "\n";
  if (!stop.statistics().phases.empty()) failure.message += "so far: " + statistics_line(stop.statistics()) + "\n";
  return failure;
}

}  // namespace

const std::atomic<bool>& interrupt_flag() {
  interrupts_are_polled = true;
  return interrupted;
}

Failure describe_failure(const std::exception_ptr& error) {
  const std::string name = program_name;
  if (const char* message = shortage(error)) return {kLimitReached, name + message};
  try {
    std::rethrow_exception(error);
  } catch (const Stopped& stop) {
    return describe_stop(stop);
  } catch (const std::exception& fault) {
    std::string message = fault.what();
    if (!message.ends_with('\n')) message += '\n';
    const bool names_its_place = message.find(": error: ") < message.find('\n');
    return {kBadInput, names_its_place ? message : name + ": error: " + message};
  } catch (...) {
    return {kBadInput, name + ": error: an exception of unknown type\n"};
  }
}

int guarded_main(const char* tool_name, const std::function<int()>& body) {
  program_name = tool_name;
  try {
    prepare_process();
    const int exit_code = body();
    erase_progress_line();
    finish_standard_output();
    return exit_code;
  } catch (...) {
    return report_failure(std::current_exception());
  }
}

}  // namespace stcsp::tools

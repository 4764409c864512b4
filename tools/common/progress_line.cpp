#include "common/progress_line.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>

#include "common/statistics.hpp"

namespace stcsp::tools {
namespace {

std::atomic<bool> line_is_shown{false};

std::size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 ? size.ws_col : 80;
}

class ProgressLine {
 public:
  void operator()(const Progress& progress) {
    const Clock::time_point now = Clock::now();
    if (now < next_) return;
    std::string line = std::string(progress.phase) + ": ";
    // A cause takes the place of the rate and the frontier, so that it fits.
    if (progress.nodes > nodes_ && progress.cause.empty()) {
      const double seconds = std::chrono::duration<double>(now - last_).count();
      const auto rate = static_cast<std::uint64_t>(static_cast<double>(progress.nodes - nodes_) / seconds);
      line +=
          grouped(progress.nodes) + " nodes, " + grouped(rate) + "/s, frontier " + grouped(progress.frontier) + ", ";
    } else if (progress.nodes != 0) {
      line += grouped(progress.nodes) + " nodes, ";
    }
    line += readable_bytes(progress.resident_bytes);
    if (!progress.cause.empty()) line.append("; ").append(progress.cause);
    // A line that wraps could not be overwritten.
    std::fprintf(stderr, "\r%s\033[K", line.substr(0, terminal_columns() - 1).c_str());
    line_is_shown = true;
    nodes_ = progress.nodes;
    last_ = now;
    next_ = now + std::chrono::milliseconds(250);
  }

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point last_ = Clock::now();
  Clock::time_point next_ = last_ + std::chrono::seconds(1);
  std::uint64_t nodes_ = 0;
};

}  // namespace

std::function<void(const Progress&)> progress_line() {
  const char* terminal = std::getenv("TERM");
  if (isatty(STDERR_FILENO) == 0 || (terminal != nullptr && std::string_view(terminal) == "dumb")) return {};
  return ProgressLine();
}

void erase_progress_line() noexcept {
  if (line_is_shown.exchange(false)) std::fputs("\r\033[K", stderr);
}

}  // namespace stcsp::tools

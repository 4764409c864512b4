#include "common/progress_line.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <memory>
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

// Like `12 s` or `1:02:03`.
std::string readable_time(double seconds) {
  const auto whole = static_cast<unsigned long long>(seconds);
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), "%llu:%02llu:%02llu", whole / 3600, whole / 60 % 60, whole % 60);
  return whole < 60 ? std::to_string(whole) + " s" : text.data();
}

std::string readable_cost(double cost) {
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), "%.12g", cost);
  return text.data();
}

class ProgressLine {
 public:
  using Clock = std::chrono::steady_clock;

  ProgressLine(Clock::time_point start, std::optional<double> interval, bool rewrites)
      : start_(start),
        interval_(interval.value_or(rewrites ? 0.25 : 60)),
        next_(rewrites && !interval ? 1 : interval_),
        rewrites_(rewrites) {}

  void operator()(const Progress& progress) {
    const double now = std::chrono::duration<double>(Clock::now() - start_).count();
    // A checkpoint is written with no report on the way, so a terminal must show that at once.
    if (now < next_ && !(line_is_shown && progress.phase != phase_)) return;
    if (rewrites_) {
      // A line that wraps could not be overwritten.
      std::fprintf(stderr, "\r%s\033[K", text_of(progress, now).substr(0, terminal_columns() - 1).c_str());
      line_is_shown = true;
    } else {
      std::fprintf(stderr, "%s\n", text_of(progress, now).c_str());
    }
    phase_ = progress.phase;
    nodes_ = progress.nodes;
    last_ = now;
    next_ = now + interval_;
  }

 private:
  [[nodiscard]] std::string text_of(const Progress& progress, double now) const {
    std::string line = std::string(progress.phase) + ": " + readable_time(now) + ", ";
    if (progress.fraction) line += std::to_string(static_cast<int>(100 * *progress.fraction)) + "% done, ";
    if (progress.best) line += "best " + readable_cost(*progress.best) + ", ";
    if (progress.bound) line += "bound " + readable_cost(*progress.bound) + ", ";
    if (progress.nodes != 0) line += grouped(progress.nodes) + " nodes, ";
    // On a terminal, a cause or a bound takes the place of the rate and the frontier, so that it fits.
    if (progress.nodes > nodes_ && now > last_ && (!rewrites_ || (progress.cause.empty() && !progress.bound))) {
      const auto rate = static_cast<std::uint64_t>(static_cast<double>(progress.nodes - nodes_) / (now - last_));
      line += grouped(rate) + "/s, frontier " + grouped(progress.frontier) + ", ";
    }
    line += readable_bytes(progress.resident_bytes);
    if (!progress.cause.empty()) line.append("; ").append(progress.cause);
    return line;
  }

  Clock::time_point start_;
  double interval_;
  double next_;  // in seconds since the start, as is `last_`
  double last_ = 0;
  bool rewrites_;
  std::string phase_;
  std::uint64_t nodes_ = 0;
};

}  // namespace

std::function<void(const Progress&)> progress_line(std::chrono::steady_clock::time_point start,
                                                   std::optional<double> interval) {
  const char* terminal = std::getenv("TERM");
  const bool rewrites = isatty(STDERR_FILENO) != 0 && (terminal == nullptr || std::string_view(terminal) != "dumb");
  // Each call of the library copies the function, and all copies must keep one pace.
  return [line = std::make_shared<ProgressLine>(start, interval, rewrites)](const Progress& now) { (*line)(now); };
}

void erase_progress_line() noexcept {
  if (line_is_shown.exchange(false)) std::fputs("\r\033[K", stderr);
}

}  // namespace stcsp::tools

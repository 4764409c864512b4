#include "common/files.hpp"

#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <iostream>
#include <optional>

#include "common/progress_line.hpp"
#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"

namespace stcsp::tools {
namespace {

constexpr std::size_t kBlockBytes = std::size_t{1} << 16;
constexpr std::size_t kMaxInputBytes = std::size_t{1} << 30;

std::optional<struct stat> status_of(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 ? std::optional(status) : std::nullopt;
}

// With its last slash.
std::string folder_of(const std::string& path) {
  const std::size_t slash = path.rfind('/');
  return slash == std::string::npos ? "./" : path.substr(0, slash + 1);
}

std::string name_of(const std::string& path) { return path.substr(path.rfind('/') + 1); }

bool same_inode(const std::optional<struct stat>& a, const std::optional<struct stat>& b) {
  return a && b && a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

std::optional<struct stat> status_of_stream(int descriptor) {
  struct stat status {};
  return fstat(descriptor, &status) == 0 ? std::optional(status) : std::nullopt;
}

bool overwrites(const std::string& output, const std::string& other) {
  if (const auto status = status_of(output)) {
    return S_ISREG(status->st_mode) &&
           same_inode(status, other == "-" ? status_of_stream(STDIN_FILENO) : status_of(other));
  }
  return name_of(output) == name_of(other) && same_inode(status_of(folder_of(output)), status_of(folder_of(other)));
}

void check_writable(const std::string& path) {
  const auto status = status_of(path);
  // Opening and closing a named pipe would send its reader away.
  if (status && S_ISFIFO(status->st_mode)) return;
  const OutputFile trial(path);
}

}  // namespace

std::string read_standard_input(const Limits& limits) {
  std::string text;
  std::vector<char> block(kBlockBytes);
  while (text.size() <= kMaxInputBytes) {
    if (limits.cancel != nullptr && *limits.cancel) throw Stopped(StopReason::Cancelled, "cancelled");
    if (limits.deadline && std::chrono::steady_clock::now() >= *limits.deadline) {
      throw Stopped(StopReason::TimeLimit, "the time limit was reached");
    }
    if (limits.memory_bytes != 0 && text.size() > limits.memory_bytes / 2) {
      throw Stopped(StopReason::MemoryLimit, "standard input does not fit in the memory limit");
    }
    pollfd readable{STDIN_FILENO, POLLIN, 0};
    if (poll(&readable, 1, 50) <= 0) continue;
    const ssize_t length = read(STDIN_FILENO, block.data(), block.size());
    if (length == 0) return text;
    if (length > 0) {
      text.append(block.data(), static_cast<std::size_t>(length));
    } else if (errno != EINTR && errno != EAGAIN) {
      throw InputError(std::string("cannot read standard input: ") + std::strerror(errno));
    }
  }
  throw InputError("standard input is longer than 1 GiB");
}

bool is_standard_output(const std::string& path) {
  if (path == "-") return true;
  const std::optional<struct stat> status = status_of(path);
  return same_inode(status, status_of_stream(STDOUT_FILENO)) && !same_inode(status, status_of("/dev/null"));
}

void protect_inputs(const std::vector<std::string>& outputs, const std::vector<std::string>& inputs) {
  for (const std::string& output : outputs) {
    if (output.empty() || output == "-") continue;
    for (const std::string& input : inputs) {
      if (!input.empty() && overwrites(output, input)) {
        throw InputError("'" + output + "' is an input, and writing there would destroy it");
      }
    }
  }
}

void check_outputs(const std::vector<std::string>& outputs, const std::vector<std::string>& inputs) {
  protect_inputs(outputs, inputs);
  for (auto output = outputs.begin(); output != outputs.end(); ++output) {
    if (output->empty() || *output == "-") continue;
    for (auto earlier = outputs.begin(); earlier != output; ++earlier) {
      if (!earlier->empty() && *earlier != "-" && overwrites(*output, *earlier)) {
        throw InputError("'" + *output + "' is named for two outputs");
      }
    }
    check_writable(*output);
  }
}

void write_output(const std::string& path, const std::function<void(std::ostream&)>& write, const Limits& limits) {
  erase_progress_line();
  std::cout.flush();
  OutputFile file(path, limits);
  write(file.stream());
  file.commit();
}

}  // namespace stcsp::tools

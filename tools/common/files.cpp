#include "common/files.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <climits>
#include <cstdio>
#include <cstring>
#include <iostream>
#include <optional>
#include <streambuf>
#include <utility>

#include "common/progress_line.hpp"
#include "stcsp/error.hpp"

namespace stcsp::tools {
namespace {

constexpr std::size_t kBlockBytes = std::size_t{1} << 16;
constexpr std::size_t kMaxInputBytes = std::size_t{1} << 30;

[[noreturn]] void fail_to_write(const std::string& path, int cause = errno) {
  throw InputError("cannot write " + (path == "-" ? "to standard output" : "'" + path + "'") + ": " +
                   std::strerror(cause));
}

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

// Follows links, also to a file that is not there yet, so that replacing a file keeps the links to it.
std::string link_target(const std::string& path) {
  std::string target = path;
  std::array<char, PATH_MAX> text{};
  for (int hops = 0; hops < 40; ++hops) {
    const ssize_t length = readlink(target.c_str(), text.data(), text.size());
    if (length <= 0) return target;
    target = (text[0] == '/' ? "" : folder_of(target)).append(text.data(), static_cast<std::size_t>(length));
  }
  fail_to_write(path, ELOOP);
}

bool same_inode(const std::optional<struct stat>& a, const std::optional<struct stat>& b) {
  return a && b && a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

std::optional<struct stat> status_of_stream(int descriptor) {
  struct stat status {};
  return fstat(descriptor, &status) == 0 ? std::optional(status) : std::nullopt;
}

// The standard stream that `path` names, like `/dev/stdout`, else -1. Replacing its file would lose what else we print.
int standard_stream(const std::string& path) {
  if (path == "-") return STDOUT_FILENO;
  for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO}) {
    if (same_inode(status_of(path), status_of_stream(descriptor))) return descriptor;
  }
  return -1;
}

bool overwrites(const std::string& output, const std::string& other) {
  if (const auto status = status_of(output)) {
    return S_ISREG(status->st_mode) &&
           same_inode(status, other == "-" ? status_of_stream(STDIN_FILENO) : status_of(other));
  }
  const std::string first = link_target(output);
  const std::string second = link_target(other);
  return name_of(first) == name_of(second) && same_inode(status_of(folder_of(first)), status_of(folder_of(second)));
}

class DescriptorBuffer final : public std::streambuf {
 public:
  DescriptorBuffer(int descriptor, std::string path) : descriptor_(descriptor), path_(std::move(path)) {
    setp(block_.data(), block_.data() + block_.size());
  }

 private:
  int sync() override {
    for (const char* next = pbase(); next != pptr();) {
      const ssize_t written = ::write(descriptor_, next, static_cast<std::size_t>(pptr() - next));
      if (written >= 0) {
        next += written;
      } else if (errno == EAGAIN) {
        pollfd writable{descriptor_, POLLOUT, 0};
        poll(&writable, 1, -1);
      } else if (errno != EINTR) {
        fail_to_write(path_);
      }
    }
    setp(pbase(), epptr());
    return 0;
  }

  int_type overflow(int_type letter) override {
    sync();
    return letter == traits_type::eof() ? 0 : sputc(traits_type::to_char_type(letter));
  }

  int descriptor_;
  std::string path_;
  std::vector<char> block_ = std::vector<char>(kBlockBytes);
};

void write_through(int descriptor, const std::string& path, const std::function<void(std::ostream&)>& write) {
  DescriptorBuffer buffer(descriptor, path);
  std::ostream stream(&buffer);
  stream.exceptions(std::ios::badbit);
  write(stream);
  buffer.pubsync();
}

// A file in the making. Where the file system allows, it has no name until it is whole, so not even SIGKILL leaves
// a part behind.
class PendingFile {
 public:
  explicit PendingFile(const std::string& path) : path_(path), old_(status_of(path)) {
    if (!old_ && errno != ENOENT) fail_to_write(path_);
    if (old_ && access(path.c_str(), W_OK) != 0) fail_to_write(path_);
    if (in_place()) {
      descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    } else {
      open_draft();
    }
    if (descriptor_ < 0) fail_to_write(path_);
  }
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile() {
    close(descriptor_);
    if (draft_has_name_) unlink(draft_.c_str());
  }

  [[nodiscard]] int descriptor() const { return descriptor_; }

  void commit() {
    if (in_place()) return;
    if (old_) fchmod(descriptor_, old_->st_mode & 0777);
    // Only an older file can be lost in a power cut. Closing a copy makes a network file system report late errors.
    if ((old_ && fdatasync(descriptor_) != 0 && errno != EINVAL) || close(dup(descriptor_)) != 0) fail_to_write(path_);
    if (!draft_has_name_) {
      const std::string self = "/proc/self/fd/" + std::to_string(descriptor_);
      if (linkat(AT_FDCWD, self.c_str(), AT_FDCWD, draft_.c_str(), AT_SYMLINK_FOLLOW) != 0) fail_to_write(path_);
      draft_has_name_ = true;
    }
    if (rename(draft_.c_str(), target_.c_str()) != 0) fail_to_write(path_);
    draft_has_name_ = false;
  }

 private:
  [[nodiscard]] bool in_place() const { return old_ && !S_ISREG(old_->st_mode); }

  void open_draft() {
    target_ = link_target(path_);
    const auto moment = std::chrono::system_clock::now().time_since_epoch().count();
    draft_ = folder_of(target_) + ".stcsp-" + std::to_string(getpid()) + "-" + std::to_string(moment);
    if (access("/proc/self/fd", X_OK) == 0) {
      descriptor_ = open(folder_of(target_).c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    }
    if (descriptor_ >= 0) return;
    descriptor_ = open(draft_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
    draft_has_name_ = descriptor_ >= 0;
  }

  std::string path_;
  std::optional<struct stat> old_;
  std::string target_;
  std::string draft_;
  int descriptor_ = -1;
  bool draft_has_name_ = false;
};

void check_writable(const std::string& path) {
  const auto status = status_of(path);
  // Opening a named pipe would wait for its reader, and closing it would send that reader away.
  if (status && S_ISFIFO(status->st_mode)) return;
  const PendingFile trial(path);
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

void check_outputs(const std::vector<std::string>& outputs, const std::vector<std::string>& inputs) {
  for (auto output = outputs.begin(); output != outputs.end(); ++output) {
    if (output->empty() || standard_stream(*output) >= 0) continue;
    for (const std::string& input : inputs) {
      if (!input.empty() && overwrites(*output, input)) {
        throw InputError("'" + *output + "' is an input, and writing there would destroy it");
      }
    }
    for (auto earlier = outputs.begin(); earlier != output; ++earlier) {
      if (!earlier->empty() && *earlier != "-" && overwrites(*output, *earlier)) {
        throw InputError("'" + *output + "' is named for two outputs");
      }
    }
    check_writable(*output);
  }
}

void write_output(const std::string& path, const std::function<void(std::ostream&)>& write) {
  if (const int descriptor = standard_stream(path); descriptor >= 0) {
    erase_progress_line();
    std::cout.flush();
    write_through(descriptor, path, write);
    return;
  }
  PendingFile file(path);
  write_through(file.descriptor(), path, write);
  file.commit();
}

}  // namespace stcsp::tools

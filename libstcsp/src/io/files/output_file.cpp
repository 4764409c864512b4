// A stream onto a regular file, which it replaces when whole, or onto a pipe or device, which it writes in place.
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <charconv>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <optional>
#include <ostream>
#include <streambuf>
#include <system_error>

#include "io/files/descriptor.hpp"
#include "io/files/replacement.hpp"
#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"
#include "support/budget.hpp"

namespace stcsp {
namespace {

using detail::Descriptor;
using detail::folder_of;
using detail::path_of;

constexpr int kMostLinks = 40;
constexpr int kPipeWaitMilliseconds = 20;

// N for a path like /dev/fd/N. Opening that anew would lose the position and append mode that the shell set.
std::optional<int> own_descriptor(const std::string& path) {
  std::array<char, PATH_MAX> folder{};
  std::array<char, PATH_MAX> own{};
  if (realpath(folder_of(path).c_str(), folder.data()) == nullptr) return std::nullopt;
  if (realpath("/proc/self/fd", own.data()) == nullptr) return std::nullopt;
  if (std::string_view(folder.data()) != own.data()) return std::nullopt;
  int number = 0;
  const char* end = path.data() + path.size();
  const auto parsed = std::from_chars(path.data() + (path.rfind('/') + 1), end, number);
  return parsed.ec == std::errc() && parsed.ptr == end ? std::optional(number) : std::nullopt;
}

// The last link may lead to a file that is not there yet.
std::string follow_links(std::string path) {
  for (int links = 0; links < kMostLinks && !own_descriptor(path); ++links) {
    std::array<char, PATH_MAX> target{};
    if (readlink(path.c_str(), target.data(), target.size() - 1) <= 0) break;
    path = (target[0] == '/' ? "" : folder_of(path)) + target.data();
  }
  return path;
}

}  // namespace

class OutputFile::Impl final : private std::streambuf {
 public:
  Impl(const std::string& path, const Limits& limits)
      : shown_(path == "-" ? "standard output" : "'" + path + "'"), budget_(waiting_limits(limits)) {
    if (path.empty()) throw InputError("the name of the output file is empty");
    target_ = path == "-" ? path : follow_links(path);
    if (const std::optional<int> number = path == "-" ? STDOUT_FILENO : own_descriptor(target_)) {
      share(*number);
    } else {
      open_target();
    }
    setp(buffer_.data(), buffer_.data() + buffer_.size());
    stream_.imbue(std::locale::classic());
    stream_.exceptions(std::ios::badbit);
  }

  std::ostream& stream() { return stream_; }

  void commit() {
    if (error_ != 0) fail(error_);
    if (stream_.bad()) throw InputError("cannot write " + shown_ + ": the writing was cut short");
    sync();
    if (!file_.close()) fail(errno);
    if (replacement_) reporting([&] { replacement_->commit(); });
  }

 private:
  static Limits waiting_limits(const Limits& limits) { return {.deadline = limits.deadline, .cancel = limits.cancel}; }

  [[noreturn]] void fail(int error) {
    error_ = error;
    std::string message = "cannot write " + shown_ + ": " + detail::system_message(error);
    if (replacement_ && !replacement_->rescued().empty())
      message += "; the result is in '" + replacement_->rescued() + "'";
    throw InputError(message);
  }

  void reporting(const std::function<void()>& work) {
    try {
      work();
    } catch (const std::system_error& fault) {
      fail(fault.code().value());
    }
  }

  void share(int number) {
    file_ = Descriptor(fcntl(number, F_DUPFD_CLOEXEC, 0));
    if (!file_) fail(errno);
    if ((fcntl(number, F_GETFL) & O_ACCMODE) == O_RDONLY) fail(EBADF);
    // A write that blocks would miss the limits. O_NONBLOCK on the shared pipe would reach other programs too.
    struct stat status {};
    if (fstat(number, &status) != 0 || !S_ISFIFO(status.st_mode)) return;
    if (Descriptor own(open(path_of(file_).c_str(), O_WRONLY | O_NONBLOCK | O_CLOEXEC)); own) file_ = std::move(own);
  }

  void open_target() {
    struct stat older {};
    if (stat(target_.c_str(), &older) != 0) {
      if (errno != ENOENT) fail(errno);
      open_replacement(nullptr);
    } else if (S_ISREG(older.st_mode)) {
      if (faccessat(AT_FDCWD, target_.c_str(), W_OK, AT_EACCESS) != 0) fail(errno);
      open_replacement(&older);
    } else {
      awaits_reader_ = S_ISFIFO(older.st_mode);
      open_in_place();
    }
  }

  // A named pipe may get its reader while the search runs.
  void open_in_place() {
    file_ = Descriptor(open(target_.c_str(), O_WRONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
    if (file_) {
      awaits_reader_ = false;
    } else if (!awaits_reader_ || errno != ENXIO) {
      fail(errno);
    }
  }

  void open_replacement(const struct stat* older) {
    reporting([&] { replacement_.emplace(target_, older); });
    if (replacement_) file_ = Descriptor(fcntl(replacement_->descriptor(), F_DUPFD_CLOEXEC, 0));
    if (!file_) fail(errno);
  }

  void wait_for_room() {
    budget_.poll();
    pollfd room{file_.get(), POLLOUT, 0};
    ::poll(&room, 1, kPipeWaitMilliseconds);
  }

  void send(std::string_view bytes) {
    while (awaits_reader_) {
      open_in_place();
      if (awaits_reader_) wait_for_room();
    }
    while (!bytes.empty() && !stream_.eof()) {
      const ssize_t written = detail::write_without_signal(file_.get(), bytes);
      if (written >= 0) {
        bytes.remove_prefix(static_cast<std::size_t>(written));
        if (!bytes.empty()) budget_.poll();
      } else if (errno == EPIPE) {
        stream_.setstate(std::ios::eofbit);
      } else if (errno == EAGAIN || errno == EINTR) {
        wait_for_room();
      } else {
        fail(errno);
      }
    }
  }

  int sync() override {
    send({pbase(), pptr()});
    setp(buffer_.data(), buffer_.data() + buffer_.size());
    return 0;
  }

  int_type overflow(int_type byte) override {
    sync();
    return byte == traits_type::eof() ? 0 : sputc(traits_type::to_char_type(byte));
  }

  std::streamsize xsputn(const char* bytes, std::streamsize count) override {
    if (count < static_cast<std::streamsize>(buffer_.size())) return std::streambuf::xsputn(bytes, count);
    sync();
    send({bytes, static_cast<std::size_t>(count)});
    return count;
  }

  std::string shown_;
  std::string target_;
  std::optional<detail::Replacement> replacement_;
  Descriptor file_;
  bool awaits_reader_ = false;
  int error_ = 0;
  detail::Budget budget_;
  std::array<char, std::size_t{1} << 16> buffer_;
  std::ostream stream_{this};
};

OutputFile::OutputFile(const std::string& path, const Limits& limits) : impl_(std::make_unique<Impl>(path, limits)) {}
OutputFile::OutputFile(OutputFile&& other) noexcept = default;
OutputFile& OutputFile::operator=(OutputFile&& other) noexcept = default;
OutputFile::~OutputFile() = default;

std::ostream& OutputFile::stream() { return impl_->stream(); }

void OutputFile::commit() { impl_->commit(); }

}  // namespace stcsp

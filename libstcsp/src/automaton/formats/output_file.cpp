// A regular file is written with no name (O_TMPFILE) and renamed into place, so even SIGKILL leaves nothing behind.
// Where the file system cannot do that, it is written under a hidden name beside its target.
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
#include <ostream>
#include <streambuf>

#include "automaton/formats/descriptor.hpp"
#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"
#include "support/budget.hpp"

namespace stcsp {
namespace {

using detail::Descriptor;

constexpr int kMostLinks = 40;
constexpr int kPipeWaitMilliseconds = 20;
constexpr mode_t kNewFileMode = 0666;

// With its last slash.
std::string folder_of(const std::string& path) {
  const std::size_t slash = path.rfind('/');
  return slash == std::string::npos ? "./" : path.substr(0, slash + 1);
}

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

std::string path_of(const Descriptor& file) { return "/proc/self/fd/" + std::to_string(file.get()); }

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
  Impl(const Impl&) = delete;
  Impl& operator=(const Impl&) = delete;
  ~Impl() override {
    if (!hidden_.empty()) unlink(hidden_.c_str());
  }

  std::ostream& stream() { return stream_; }

  void commit() {
    if (error_ != 0) fail(error_);
    if (stream_.bad()) throw InputError("cannot write " + shown_ + ": the writing was cut short");
    sync();
    if (replaces_) {
      if (fdatasync(file_.get()) != 0 && errno != EINVAL) fail(errno);
      if (hidden_.empty()) {
        claim_hidden_name([&](const char* name) {
          return linkat(AT_FDCWD, path_of(file_).c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
        });
      }
    }
    if (!file_.close()) fail(errno);
    if (replaces_ && rename(hidden_.c_str(), target_.c_str()) != 0) fail(errno);
    hidden_.clear();
  }

 private:
  static Limits waiting_limits(const Limits& limits) { return {.deadline = limits.deadline, .cancel = limits.cancel}; }

  [[noreturn]] void fail(int error) {
    error_ = error;
    throw InputError("cannot write " + shown_ + ": " + detail::system_message(error));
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
      open_replacement();
    } else if (S_ISREG(older.st_mode)) {
      if (faccessat(AT_FDCWD, target_.c_str(), W_OK, AT_EACCESS) != 0) fail(errno);
      open_replacement();
      // Neither is an error where the file system has no owners or modes.
      [[maybe_unused]] const int owned = fchown(file_.get(), older.st_uid, older.st_gid);
      fchmod(file_.get(), older.st_mode & ACCESSPERMS);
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

  void open_replacement() {
    replaces_ = true;
    file_ = Descriptor(open(folder_of(target_).c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, kNewFileMode));
    if (file_ && access(path_of(file_).c_str(), F_OK) == 0) return;
    file_.close();
    claim_hidden_name([&](const char* name) {
      file_ = Descriptor(open(name, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, kNewFileMode));
      return static_cast<bool>(file_);
    });
  }

  template <class Create>
  void claim_hidden_name(Create create) {
    const std::string stem = folder_of(target_) + ".stcsp-" + std::to_string(getpid()) + "-";
    for (unsigned attempt = 0; hidden_.empty(); ++attempt) {
      std::string name = stem + std::to_string(attempt);
      if (create(name.c_str())) {
        hidden_ = std::move(name);
      } else if (errno != EEXIST) {
        fail(errno);
      }
    }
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
  std::string hidden_;  // the name of the unfinished file, while it has one
  Descriptor file_;
  bool replaces_ = false;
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

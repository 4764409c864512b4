#include "support/text/read_file.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <vector>

#include "stcsp/error.hpp"
#include "support/text/grow.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kReadChunkBytes = std::size_t{1} << 16;
constexpr int kPipeWaitMilliseconds = 20;

class ReadOnlyFile {
 public:
  // Without O_NONBLOCK, a pipe that has no writer would hold the call past any limit.
  explicit ReadOnlyFile(const std::string& path)
      : path_(path), descriptor_(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
    if (descriptor_ < 0) fail();
  }
  ReadOnlyFile(const ReadOnlyFile&) = delete;
  ReadOnlyFile& operator=(const ReadOnlyFile&) = delete;
  ~ReadOnlyFile() { ::close(descriptor_); }

  [[nodiscard]] std::uint64_t known_size() const {
    struct stat status {};
    return ::fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : 0;
  }

  // Returns 0 at the end of the file.
  std::size_t read(std::vector<char>& chunk, Budget& budget) const {
    for (;;) {
      budget.poll();
      pollfd request{descriptor_, POLLIN, 0};
      const int ready = ::poll(&request, 1, kPipeWaitMilliseconds);
      if (ready == 0) continue;
      const ssize_t count = ready < 0 ? -1 : ::read(descriptor_, chunk.data(), chunk.size());
      if (count >= 0) return static_cast<std::size_t>(count);
      if (errno != EINTR && errno != EAGAIN) fail();
    }
  }

 private:
  [[noreturn]] void fail() const {
    const std::string cause = std::generic_category().message(errno);
    throw InputError(path_ + ": error: cannot read the file: " + cause);
  }

  std::string path_;
  int descriptor_;
};

}  // namespace

void check_file_size(const std::string& name, std::uint64_t bytes) {
  if (bytes <= kMaxFileBytes) return;
  throw InputError(name + ": error: the file is larger than the limit of " + std::to_string(kMaxFileBytes >> 30) +
                   " GiB");
}

std::string read_file(const std::string& path, Budget& budget) {
  const ReadOnlyFile file(path);
  const std::uint64_t expected = file.known_size();
  check_file_size(path, expected);
  std::string bytes;
  make_room(bytes, expected, &budget);
  std::vector<char> chunk(kReadChunkBytes);
  while (const std::size_t count = file.read(chunk, budget)) {
    check_file_size(path, bytes.size() + count);
    make_room(bytes, count, &budget);
    bytes.append(chunk.data(), count);
  }
  return bytes;
}

}  // namespace stcsp::detail

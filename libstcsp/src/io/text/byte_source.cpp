#include "io/text/byte_source.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

#include "io/files/descriptor.hpp"
#include "stcsp/error.hpp"

namespace stcsp::detail {
namespace {

class FileSource final : public ByteSource {
 public:
  FileSource(std::string name, int descriptor) : name_(std::move(name)), descriptor_(descriptor) {
    if (!descriptor_) fail();
  }

  std::optional<std::size_t> try_read(std::span<char> block, int milliseconds) override {
    pollfd request{descriptor_.get(), POLLIN, 0};
    const int ready = ::poll(&request, 1, milliseconds);
    if (ready == 0) return std::nullopt;
    const ssize_t count = ready < 0 ? -1 : ::read(descriptor_.get(), block.data(), block.size());
    if (count >= 0) return static_cast<std::size_t>(count);
    if (errno != EINTR && errno != EAGAIN) fail();
    return std::nullopt;
  }

 private:
  [[noreturn]] void fail() const {
    const std::string cause = system_message(errno);
    throw InputError(name_ + ": error: cannot read the file: " + cause);
  }

  std::string name_;
  Descriptor descriptor_;
};

class MemorySource final : public ByteSource {
 public:
  explicit MemorySource(std::string_view bytes) : rest_(bytes) {}

  std::optional<std::size_t> try_read(std::span<char> block, int) override {
    const std::size_t count = rest_.copy(block.data(), block.size());
    rest_.remove_prefix(count);
    return count;
  }

 private:
  std::string_view rest_;
};

}  // namespace

std::size_t ByteSource::read(std::span<char> block, Budget& budget) {
  constexpr int kWaitMilliseconds = 20;
  for (;;) {
    budget.poll();
    if (const std::optional<std::size_t> count = try_read(block, kWaitMilliseconds)) return *count;
  }
}

// Without O_NONBLOCK, a pipe that has no writer would hold the call past any limit.
std::unique_ptr<ByteSource> file_source(const std::string& path) {
  return std::make_unique<FileSource>(path, ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
}

std::unique_ptr<ByteSource> standard_input_source() {
  return std::make_unique<FileSource>("<stdin>", ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0));
}

std::unique_ptr<ByteSource> memory_source(std::string_view bytes) { return std::make_unique<MemorySource>(bytes); }

}  // namespace stcsp::detail

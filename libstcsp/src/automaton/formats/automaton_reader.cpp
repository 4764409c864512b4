// Reads a saved automaton from a stream or a file. Its first bytes tell the format, whatever its name is.
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <istream>
#include <memory>
#include <span>
#include <string>

#include "automaton/formats/binary/chunks.hpp"
#include "automaton/formats/readers.hpp"
#include "io/files/descriptor.hpp"
#include "io/text/byte_source.hpp"
#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"

namespace stcsp {
namespace detail {
namespace {

// The supply does its own waiting.
class SuppliedBytes final : public ByteSource {
 public:
  explicit SuppliedBytes(const ByteSupply& supply) : supply_(supply) {}

  std::optional<std::size_t> try_read(std::span<char> block, int) override {
    return supply_(block.data(), block.size());
  }

 private:
  const ByteSupply& supply_;
};

Automaton read_either_format(const ByteSupply& raw, const std::string& name, Budget& budget) {
  budget.begin_phase("read");
  const std::unique_ptr<ByteSource> bytes = decompressed(std::make_unique<SuppliedBytes>(raw), name, budget);
  const ByteSupply supply = [&](char* block, std::size_t size) { return bytes->read({block, size}, budget); };
  std::string start;
  bool ended = false;
  while (!ended && start.size() < kBinarySignature.size() && kBinarySignature.starts_with(start)) {
    char byte = 0;
    ended = supply(&byte, 1) == 0;
    if (!ended) start += byte;
  }
  if (start == kBinarySignature) return Automaton(std::make_shared<AutomatonData>(read_binary(supply, name, budget)));
  if (start.starts_with(kBinarySignature.substr(0, 2))) {
    throw InputError(name + ": error: the file is damaged: it is cut short, or was copied as text");
  }
  const auto from_the_start = [&](char* block, std::size_t size) -> std::size_t {
    if (start.empty()) return ended ? 0 : supply(block, size);
    const std::size_t count = start.copy(block, size);
    start.erase(0, count);
    return count;
  };
  return Automaton(std::make_shared<AutomatonData>(read_json(from_the_start, name, budget)));
}

[[noreturn]] void fail_to_read(const std::string& path, int error) {
  throw InputError("cannot read '" + path + "': " + system_message(error));
}

// A pipe may keep us waiting, and limits hold meanwhile.
std::size_t read_when_ready(const Descriptor& file, std::span<char> block, const std::string& path, Budget& budget) {
  constexpr int kWaitMilliseconds = 20;
  for (pollfd ready{file.get(), POLLIN, 0};; budget.poll()) {
    if (poll(&ready, 1, kWaitMilliseconds) <= 0) continue;
    const ssize_t count = read(file.get(), block.data(), block.size());
    if (count >= 0) return static_cast<std::size_t>(count);
    if (errno != EAGAIN && errno != EINTR) fail_to_read(path, errno);
  }
}

}  // namespace
}  // namespace detail

Automaton read_automaton(std::istream& in, const std::string& name, const Limits& limits) {
  detail::Budget budget(limits);
  const auto supply = [&](char* block, std::size_t size) {
    if (!in) detail::fail_to_read(name, EIO);
    return static_cast<std::size_t>(in.rdbuf()->sgetn(block, static_cast<std::streamsize>(size)));
  };
  return detail::read_either_format(supply, name, budget);
}

Automaton load_automaton(const std::string& path, const Limits& limits) {
  detail::Budget budget(limits);
  const detail::Descriptor file(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
  if (!file) detail::fail_to_read(path, errno);
  const auto supply = [&](char* block, std::size_t size) {
    return detail::read_when_ready(file, {block, size}, path, budget);
  };
  return detail::read_either_format(supply, path, budget);
}

}  // namespace stcsp

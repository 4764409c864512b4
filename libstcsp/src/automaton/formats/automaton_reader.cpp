// Reads a saved automaton from a stream or a file. Its first bytes tell the format, whatever its name is.
#include <istream>
#include <memory>
#include <span>
#include <string>
#include <utility>

#include "automaton/formats/binary/chunks.hpp"
#include "automaton/formats/readers.hpp"
#include "io/text/byte_source.hpp"
#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"

namespace stcsp {
namespace detail {
namespace {

// The stream does its own waiting.
class StreamSource final : public ByteSource {
 public:
  explicit StreamSource(std::istream& in) : in_(in) {}

  std::optional<std::size_t> try_read(std::span<char> block, int) override {
    return static_cast<std::size_t>(in_.rdbuf()->sgetn(block.data(), std::ssize(block)));
  }

 private:
  std::istream& in_;
};

Automaton read_either_format(std::unique_ptr<ByteSource> raw, const std::string& name, const Limits& limits) {
  Budget budget(limits);
  budget.begin_phase("read");
  const std::unique_ptr<ByteSource> bytes = decompressed(std::move(raw), name, budget);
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

}  // namespace
}  // namespace detail

Automaton read_automaton(std::istream& in, const std::string& name, const Limits& limits) {
  if (!in) throw InputError("cannot read '" + name + "': Input/output error");
  return detail::read_either_format(std::make_unique<detail::StreamSource>(in), name, limits);
}

Automaton load_automaton(const std::string& path, const Limits& limits) {
  return detail::read_either_format(detail::file_source(path), path, limits);
}

}  // namespace stcsp

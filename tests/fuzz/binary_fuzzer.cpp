// The reader of .stcsp files. Random changes would never get past a checksum or zstd, so an input that is not a whole
// file is taken for the inside of a block: a length, that many bytes of its head, and the bytes to compress.
#include <zstd.h>

#include <cstdint>
#include <cstdlib>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

#include "automaton/formats/binary/chunks.hpp"
#include "automaton/formats/notation.hpp"
#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"
#include "stcsp/queries.hpp"

namespace {

using namespace stcsp;

std::string file_around(std::string_view inside) {
  const std::vector<Variable> variables{{"a", {0, 2}}, {"k", {4, 4}}, {"b", {-3, 200}}};
  std::string block(inside.substr(1, static_cast<unsigned char>(inside[0])));
  const std::string_view raw = inside.substr(1 + block.size());
  const detail::Outline outline{variables, block.size() < 2 ? 0U : static_cast<unsigned char>(block[1])};
  std::string frame(ZSTD_compressBound(raw.size()), '\0');
  block.append(frame.data(), ZSTD_compress(frame.data(), frame.size(), raw.data(), raw.size(), 1));
  detail::TextBuffer file;
  detail::binary_notation().header(file, outline);
  detail::put_chunk(file, detail::kStatesChunk, block);
  detail::binary_notation().footer(file, outline);
  return std::string(file.view());
}

std::string saved(const Automaton& automaton, Format format) {
  std::ostringstream out;
  write_automaton(out, automaton, format);
  return out.str();
}

Automaton loaded(const std::string& bytes) {
  std::istringstream in(bytes);
  return read_automaton(in);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  const std::string input(bytes, bytes + size);
  Automaton automaton;
  try {
    automaton = loaded(input.empty() || input[0] == detail::kBinarySignature[0] ? input : file_around(input));
  } catch (const InputError&) {
    return 0;
  }
  // What this reader accepts, that of JSON must accept too.
  const Automaton through_json = loaded(saved(automaton, Format::Json));
  if (saved(through_json, Format::Stcsp) != saved(automaton, Format::Stcsp) ||
      saved(minimize(through_json), Format::Json) != saved(minimize(automaton), Format::Json)) {
    std::abort();
  }
  return 0;
}

// The head chunk is the automaton's JSON file without its states. So both formats say the same of the variables, the
// version and the strategy, one reader checks it, and a key that JSON gains needs no new version of this format.
#include <string>

#include "automaton/formats/binary/block.hpp"
#include "automaton/formats/notation.hpp"

namespace stcsp::detail {
namespace {

void put_binary_header(TextBuffer& out, const Outline& outline) {
  TextBuffer json;
  json_notation().header(json, outline);
  json_notation().footer(json, outline);
  put_signature(out);
  put_chunk(out, kHeadChunk, json.view());
}

void put_binary_footer(TextBuffer& out, const Outline& outline) {
  std::string content;
  append_varint(content, outline.state_count);
  put_chunk(out, kEndChunk, content);
}

}  // namespace

Notation binary_notation() { return {put_binary_header, put_block, put_binary_footer, true}; }

}  // namespace stcsp::detail

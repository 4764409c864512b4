// The readers of saved automata. Each checks the promises, and throws InputError with `name`.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "automaton/automaton_data.hpp"
#include "io/text/byte_stream.hpp"

namespace stcsp::detail {

AutomatonData read_json(ByteSupply supply, const std::string& name, Budget& budget);
// `supply` goes on after the signature.
AutomatonData read_binary(ByteSupply supply, const std::string& name, Budget& budget);

// What a JSON file with an empty list of states says of an automaton whose states are elsewhere.
struct JsonHead {
  AutomatonData automaton;  // with no state
  std::optional<Value> initial;
};

JsonHead read_json_head(std::string_view text, const std::string& name, Budget& budget);

}  // namespace stcsp::detail

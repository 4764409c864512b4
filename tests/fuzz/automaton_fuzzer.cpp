// Whatever the reader accepts must survive every query, and the queries must agree with each other.
#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <sstream>
#include <string>

#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"
#include "stcsp/queries.hpp"

namespace {

using namespace stcsp;

std::string saved(const Automaton& automaton, Format format = Format::Json) {
  std::ostringstream out;
  write_automaton(out, automaton, format);
  return out.str();
}

Automaton loaded(const std::string& text) {
  std::istringstream in(text);
  return read_automaton(in);
}

bool answers_agree(const Automaton& automaton, const Limits& limits) {
  const Automaton smallest = loaded(saved(minimize(automaton, limits)));
  bool agree = saved(loaded(saved(automaton))) == saved(automaton) &&
               saved(automaton, Format::Hoa).ends_with("--END--\n") && saved(automaton, Format::Dot).ends_with("}\n") &&
               !find_difference(automaton, smallest, Matching::ByName, limits) &&
               count(automaton, {3}) == count(smallest, {3}) && values_taken(automaton) == values_taken(smallest);
  for (const Trace& trace : sample(automaton, {3}, 1, 0)) agree = agree && check(smallest, trace).accepted();
  if (const std::optional<Trace> solution = find_missing(Automaton(automaton.variables()), automaton)) {
    agree = agree && check(smallest, *solution).verdict == Verdict::Solution;
  }
  const Game game = automaton.strategy().value_or(Game());
  const std::optional<Automaton> strategy = control(automaton, game, limits);
  if (strategy) {
    std::ostringstream header;
    write_controller(header, loaded(saved(*strategy)));
    agree = agree && !find_missing(automaton, *strategy);
  }
  return agree && strategy.has_value() == control(smallest, game, limits).has_value();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  Automaton automaton;
  try {
    automaton = loaded(std::string(bytes, bytes + size));
  } catch (const InputError&) {
    return 0;
  }
  try {
    if (!answers_agree(automaton, {.deadline = std::chrono::steady_clock::now() + std::chrono::seconds(2)}))
      std::abort();
  } catch (const Stopped&) {
    return 0;
  }
  return 0;
}

// Plays a strategy from the BDD engine.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "questions/game/controller/logic.hpp"
#include "stcsp/control.hpp"

namespace stcsp::testing {

// The opponent repeats its part of `rows` for ever, brought into range. None if the strategy refuses a step.
inline std::optional<Trace> play_logic(const LogicStrategy& logic, const std::vector<Letter>& rows) {
  const detail::CircuitStrategy& strategy = logic.data();
  std::vector<std::uint8_t> memory = strategy.start();
  std::map<std::vector<std::uint8_t>, std::ptrdiff_t> laps;
  std::vector<Letter> played;
  for (;;) {
    const auto state = std::span(memory).subspan(1, logic.state_bits());
    const auto [lap, added] = laps.try_emplace({state.begin(), state.end()}, std::ssize(played));
    if (!added)
      return Trace{{played.begin(), played.begin() + lap->second}, {played.begin() + lap->second, played.end()}};
    for (Letter row : rows) {
      Letter inputs;
      Letter outputs(strategy.roles.outputs.size());
      for (const std::size_t input : strategy.roles.inputs) {
        const Range range = strategy.variables[input].range;
        inputs.push_back(row[input] = std::clamp(row[input], range.min, range.max));
      }
      if (!strategy.step(memory, inputs, outputs)) return std::nullopt;
      for (std::size_t place = 0; place < outputs.size(); ++place) row[strategy.roles.outputs[place]] = outputs[place];
      played.push_back(std::move(row));
    }
  }
}

}  // namespace stcsp::testing

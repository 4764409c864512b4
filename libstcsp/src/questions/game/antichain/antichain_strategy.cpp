#include "questions/game/antichain/antichain_strategy.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "support/grow.hpp"

namespace stcsp::detail {
namespace {

// The bits of the controller's inputs that no equation defines.
std::vector<std::uint32_t> open_choices(const GameCircuit& played) {
  const Circuit& circuit = played.circuit;
  std::vector<bool> read(circuit.leaf_count);
  for (const StepLogic* step : {&circuit.first, &circuit.later}) {
    for (const std::uint32_t leaf : circuit.gates.leaves(step->roots())) read[leaf] = true;
  }
  std::vector<std::uint32_t> nodes;
  for (std::size_t input = 0; input < circuit.inputs.size(); ++input) {
    if (input < played.terms.opposed.size() && played.terms.opposed[input]) continue;
    for (const Wire bit : circuit.inputs[input].bits) {
      if (read[leaf_of(bit)]) nodes.push_back(node_for_leaf(leaf_of(bit), 1));
    }
  }
  return nodes;
}

}  // namespace

bool can_try_all_moves(const GameCircuit& played) {
  constexpr std::size_t kMostTriedBits = 12;
  constexpr std::size_t kMostBitsOfAColumn = 31;  // a `long` of C holds them
  const auto fits = [](const BitVector& word) { return word.bits.size() <= kMostBitsOfAColumn; };
  return open_choices(played).size() <= kMostTriedBits && std::ranges::all_of(played.circuit.registers, fits);
}

StrategyLogic antichain_strategy(const GameCircuit& played, const Step& step, std::span<const Better> directions,
                                 std::span<const std::uint64_t> keys, Budget& budget) {
  StrategyLogic logic = logic_of_step(played.circuit, 1, true, budget);
  Antichain& won = logic.antichain;
  won.tried = open_choices(played);
  std::vector<std::size_t> registers;
  for (const Better better : {Better::Equal, Better::More, Better::Less}) {
    for (std::size_t index = 0; index < directions.size(); ++index) {
      const Wires& bits = played.circuit.registers[index].bits;
      // The clock is always there, so that the table has a column.
      if (directions[index] != better || (bits.empty() && index != 0)) continue;
      const std::uint32_t first_bit = bits.empty() ? 0 : node_for_leaf(leaf_of(bits[0]), 1) - 1;
      won.columns.push_back({first_bit, static_cast<std::uint32_t>(bits.size()), better == Better::Less});
      registers.push_back(index);
    }
    if (better == Better::Equal) won.equal_columns = registers.size();
  }

  const std::size_t width = registers.size();
  std::vector<std::uint32_t> cells;
  std::vector<std::size_t> rows(keys.size() / step.key_words);
  make_room(cells, rows.size() * width, &budget);
  make_room(won.cells, rows.size() * width, &budget);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (std::size_t column = 0; column < width; ++column) {
      const BitField& field = step.field(registers[column]);
      const Value least = played.circuit.registers[registers[column]].range.min;
      const auto code = static_cast<std::uint32_t>(spread({least, field.read(&keys[row * step.key_words])}));
      cells.push_back(won.columns[column].inverted ? code ^ ((1U << won.columns[column].bits) - 1) : code);
    }
  }
  const auto row_at = [&](std::size_t row) { return std::span(cells).subspan(row * width, width); };
  std::iota(rows.begin(), rows.end(), 0);
  Ticker ticker(budget);
  std::ranges::sort(rows, [&](std::size_t one, std::size_t other) {
    ticker.tick();
    return std::ranges::lexicographical_compare(row_at(one), row_at(other));
  });
  for (const std::size_t row : rows) won.cells.insert(won.cells.end(), row_at(row).begin(), row_at(row).end());
  return logic;
}

}  // namespace stcsp::detail

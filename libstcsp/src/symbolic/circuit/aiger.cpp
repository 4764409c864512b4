// Only the first version of the format is used, which every tool reads. Its latches start at 0, so one of them says
// whether the first step is over, and another remembers a broken constraint.
#include "symbolic/circuit/aiger.hpp"

#include <algorithm>
#include <ostream>
#include <string>

namespace stcsp::detail {
namespace {

class AigerWriter {
 public:
  AigerWriter(const Circuit& circuit, Budget& budget)
      : circuit_(circuit), gates_(budget), inputs_(circuit.leaf_count - circuit.state_bits), ticker_(budget) {}

  void write(std::ostream& out, std::span<const Variable> variables) {
    add_logic();
    literals_.resize(gates_.size());
    last_variable_ = inputs_ + next_.size();
    Wires roots = next_;
    roots.push_back(output_);
    for (const std::uint32_t node : gates_.cone(roots)) {
      ticker_.tick();
      literals_[node] = gates_.is_gate(node) ? add_gate(gates_[node]) : 2 * std::size_t{node};
    }
    const std::size_t ands = last_variable_ - inputs_ - next_.size();
    std::string text = "aig";
    for (const std::size_t count : {last_variable_, inputs_, next_.size(), std::size_t{1}, ands}) {
      text.append(" ").append(std::to_string(count));
    }
    for (const Wire root : roots) text.append("\n").append(std::to_string(literal(root)));
    out << text << '\n' << ands_ << symbols(variables);
  }

 private:
  void add_logic() {
    GateCopy copy(circuit_.gates, gates_);
    for (std::size_t input = 0; input < inputs_; ++input) copy.set_leaf(circuit_.state_bits + input, gates_.add_leaf());
    for (std::size_t bit = 0; bit < circuit_.state_bits; ++bit) copy.set_leaf(bit, gates_.add_leaf());
    const Wire started = gates_.add_leaf();
    const Wire broken = gates_.add_leaf();
    copy.copy(circuit_.gates.cone(circuit_.first.roots()));
    copy.copy(circuit_.gates.cone(circuit_.later.roots()));
    const Wire at_first = gates_.all(copy(circuit_.first.conditions()));
    const Wire kept =
        gates_.both(~broken, gates_.choose(started, gates_.all(copy(circuit_.later.conditions())), at_first));
    for (std::size_t bit = 0; bit < circuit_.state_bits; ++bit) {
      next_.push_back(gates_.choose(started, copy(circuit_.later.next[bit]), copy(circuit_.first.next[bit])));
    }
    for (std::size_t bit = 0; bit < circuit_.state_bits; ++bit) copy.set_leaf(bit, next_[bit]);
    output_ = gates_.both(kept, copy.copied(circuit_.accepting));
    next_.insert(next_.end(), {Wire::True, ~kept});
  }

  [[nodiscard]] std::size_t literal(Wire wire) const { return literals_[node_of(wire)] ^ (is_negated(wire) ? 1U : 0U); }

  // The format stores two differences, in seven bits a byte.
  std::size_t add_and(std::size_t a, std::size_t b) {
    const std::size_t result = 2 * ++last_variable_;
    for (std::size_t difference : {result - std::max(a, b), std::max(a, b) - std::min(a, b)}) {
      for (; difference >= 0x80; difference >>= 7U) ands_ += static_cast<char>((difference & 0x7FU) | 0x80U);
      ands_ += static_cast<char>(difference);
    }
    return result;
  }

  std::size_t add_gate(const Gate& gate) {
    const std::size_t then = add_and(literal(gate.condition), literal(gate.then));
    if (gate.is_and()) return then;
    const std::size_t otherwise = add_and(literal(~gate.condition), literal(gate.otherwise));
    return add_and(then ^ 1U, otherwise ^ 1U) ^ 1U;
  }

  [[nodiscard]] std::string symbols(std::span<const Variable> variables) const {
    std::string text;
    const auto name_bits = [&](const char* kind, const BitVector& word, std::size_t first, const std::string& name) {
      for (std::size_t place = 0; place < word.bits.size(); ++place) {
        text.append(kind).append(std::to_string(leaf_of(word.bits[place]) - first)).append(" ").append(name);
        text.append(".").append(std::to_string(place)).append("\n");
      }
    };
    // Readers refuse a name that occurs twice, and a variable may be called `_register0`.
    const auto unused = [&](std::string stem) {
      const auto clashes = [&](const Variable& variable) { return variable.name.starts_with(stem); };
      while (std::ranges::any_of(variables, clashes)) stem.insert(0, "_");
      return stem;
    };
    const std::string input_stem = unused("_input");
    const std::string register_stem = unused("_register");
    for (std::size_t input = 0; input < circuit_.inputs.size(); ++input) {
      const std::string name = input < variables.size() ? variables[input].name : input_stem + std::to_string(input);
      name_bits("i", circuit_.inputs[input], circuit_.state_bits, name);
    }
    for (std::size_t held = 0; held < circuit_.registers.size(); ++held) {
      name_bits("l", circuit_.registers[held], 0, register_stem + std::to_string(held));
    }
    text.append("l").append(std::to_string(circuit_.state_bits)).append(" _started\n");
    text.append("l").append(std::to_string(circuit_.state_bits + 1)).append(" _broken\n");
    return text + "o0 _accepting\nc\nMade by stcsp. Input x.k is bit k of x less its least value.\n";
  }

  const Circuit& circuit_;
  Gates gates_;
  std::size_t inputs_;
  Ticker ticker_;
  Wires next_;
  Wire output_ = Wire::False;
  std::vector<std::size_t> literals_;
  std::size_t last_variable_ = 0;
  std::string ands_;
};

}  // namespace

void write_circuit_as_aiger(std::ostream& out, const Circuit& circuit, std::span<const Variable> variables,
                            Budget& budget) {
  AigerWriter(circuit, budget).write(out, variables);
}

}  // namespace stcsp::detail

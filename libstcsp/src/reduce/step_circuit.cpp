#include "reduce/step_circuit.hpp"

#include <algorithm>

namespace stcsp::detail {
namespace {

constexpr int kFirstConflicts = 100;
constexpr int kMostConflicts = 25'600;

std::vector<BitVector> leaf_words(std::span<const Range> ranges, Gates& gates) {
  std::vector<BitVector> words;
  words.reserve(ranges.size());
  for (const Range range : ranges) words.push_back(word_of_leaves(range, gates));
  return words;
}

std::vector<BitVector> register_words(const LaterStep& step, Gates& gates) {
  std::vector<Range> ranges;
  for (std::size_t index = 0; index < step.registers(); ++index) ranges.push_back(step.terms().range(step.leaf(index)));
  return leaf_words(ranges, gates);
}

std::vector<std::vector<BitVector>> input_words(const LaterStep& step, std::size_t copies, Gates& gates) {
  std::vector<std::vector<BitVector>> words(copies);
  for (std::vector<BitVector>& copy : words) copy = leaf_words(step.system->inputs, gates);
  return words;
}

}  // namespace

std::uint64_t StepCircuit::work_for(const LaterStep& step) {
  constexpr std::uint64_t kWorkPerSolver = 200'000;
  constexpr std::uint64_t kWorkPerOperand = 1500;
  const Terms& terms = step.terms();
  std::uint64_t operands = step.size;
  for (const Term term : step.used) {
    if (terms.kind(term) == Kind::Lookup) operands += terms.arrays[terms.index(term)].values.size();
    if (terms.kind(term) == Kind::Table) operands += terms.tables[terms.index(term)].cells.size();
  }
  return kWorkPerSolver + operands * kWorkPerOperand;
}

bool StepCircuit::can_encode(const LaterStep& step) {
  return std::ranges::none_of(step.used, [&](Term term) { return step.terms().kind(term) == Kind::Predicate; });
}

StepCircuit::StepCircuit(const LaterStep& step, std::size_t copies, Budget& budget)
    : gates(budget),
      registers(register_words(step, gates)),
      inputs(input_words(step, copies, gates)),
      encoder(step.terms(), gates, registers, inputs[0]),
      solver(gates, budget),
      budget_(budget) {
  WordLogic logic(gates);
  Wires known;
  for (const BitVector& word : registers) known.push_back(logic.well_formed(word));
  for (const std::vector<BitVector>& copy : inputs) {
    for (std::size_t input = 0; input < copy.size(); ++input) {
      if (step.is_open(step.terms(), input)) known.push_back(logic.well_formed(copy[input]));
    }
  }
  for (const Term constraint : step.constraints) known.push_back(encoder.truth(constraint));
  solver.require(known);
}

Job StepCircuit::solve(Wires assumptions, SatAnswer& answer) {
  constexpr std::uint64_t kWorkPerConflict = 10'000;
  for (int conflicts = kFirstConflicts; conflicts <= kMostConflicts; conflicts *= 2) {
    budget_.poll();
    answer = solver.solve(assumptions, conflicts);
    if (answer != SatAnswer::Unknown) break;
    co_yield 2 * kWorkPerConflict* static_cast<std::uint64_t>(conflicts);
  }
}

}  // namespace stcsp::detail

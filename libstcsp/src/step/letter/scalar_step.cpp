#include "step/letter/scalar_step.hpp"

#include <algorithm>
#include <numeric>

#include "normalise/terms/wrapping.hpp"
#include "support/assert.hpp"

namespace stcsp::detail {

ScalarStep::ScalarStep(const TransitionSystem& system, Budget& budget)
    : slots_(system.registers.size() + system.inputs.size()),
      arrays_(system.terms.arrays),
      trie_of_table_(system.terms.tables.size()),
      predicates_(system.terms.predicates) {
  const Terms& terms = system.terms;
  Ticker ticker(budget);
  std::vector<bool> used(terms.size());
  for (const Term constraint : system.constraints) used[number(constraint)] = true;
  for (const Register& held : system.registers) used[number(held.next)] = true;
  terms.mark_operands(used, ticker);
  std::vector<std::uint32_t> slot_of(terms.size());
  std::size_t most_operands = 0;
  for (std::size_t place = 0; place < used.size(); ++place, ticker.tick()) {
    if (!used[place]) continue;
    const auto term = static_cast<Term>(place);
    const Kind kind = terms.kind(term);
    if (kind == Kind::Register || kind == Kind::Input) {
      slot_of[place] =
          terms.index(term) + static_cast<std::uint32_t>(kind == Kind::Input ? system.registers.size() : 0);
      continue;
    }
    slot_of[place] = static_cast<std::uint32_t>(slots_.size());
    slots_.push_back(terms.value(term));
    if (kind == Kind::Constant) continue;
    const std::span<const Term> parts = terms.operands(term);
    code_.push_back({kind, slot_of[place],
                     kind == Kind::Table ? trie_for(terms, terms.index(term), budget) : terms.index(term),
                     static_cast<std::uint32_t>(operands_.size()), static_cast<std::uint32_t>(parts.size())});
    for (const Term part : parts) operands_.push_back(slot_of[number(part)]);
    most_operands = std::max(most_operands, parts.size());
  }
  for (const Term constraint : system.constraints) checks_.push_back(slot_of[number(constraint)]);
  for (const Register& held : system.registers) next_.push_back(slot_of[number(held.next)]);
  spare_ = slots_.size();
  slots_.resize(spare_ + most_operands);
}

std::uint32_t ScalarStep::trie_for(const Terms& terms, std::uint32_t table, Budget& budget) {
  if (trie_of_table_[table] == 0) {
    std::vector<std::size_t> columns(terms.tables[table].arity);
    std::iota(columns.begin(), columns.end(), 0);
    tries_.push_back(build_trie(terms.tables[table], columns, false, budget).value_or(Trie()));
    trie_of_table_[table] = static_cast<std::uint32_t>(tries_.size());
  }
  return trie_of_table_[table] - 1;
}

Value ScalarStep::evaluate_relation(const Instruction& instruction, Value* slots) const {
  const std::span<Value> values(slots + spare_, instruction.count);
  for (std::size_t place = 0; place < values.size(); ++place)
    values[place] = slots[operands_[instruction.first + place]];
  if (instruction.kind == Kind::Predicate) return predicates_[instruction.index](values);
  if (instruction.kind == Kind::AllDifferent) {
    std::ranges::sort(values);
    return std::ranges::adjacent_find(values) == values.end() ? 1 : 0;
  }
  STCSP_ASSERT(instruction.kind == Kind::Table);
  const Trie& trie = tries_[instruction.index];
  Trie::Node node = trie.root;
  for (const Value value : values) node = trie.descend(node, value);
  return node != Trie::kNoRow ? 1 : 0;
}

inline Value ScalarStep::evaluate(const Instruction& instruction, Value* slots) const {
  const std::uint32_t* const parts = operands_.data() + instruction.first;
  const auto operand = [&](std::size_t place) { return slots[parts[place]]; };
  const Value a = operand(0);
  const auto fold = [&](auto combine) {
    Value result = a;
    for (std::size_t place = 1; place < instruction.count; ++place) result = combine(result, operand(place));
    return result;
  };
  // clang-format off
  switch (instruction.kind) {
    case Kind::Add: return fold([](Value x, Value y) { return wrapping_add(x, y); });
    case Kind::Negate: return wrapping_subtract<Value>(0, a);
    case Kind::Multiply: return wrapping_multiply(a, operand(1));
    case Kind::Divide: return total_divide(a, operand(1));
    case Kind::Modulo: return total_modulo(a, operand(1));
    case Kind::Abs: return a < 0 ? wrapping_subtract<Value>(0, a) : a;
    case Kind::Min: return fold([](Value x, Value y) { return std::min(x, y); });
    case Kind::Max: return fold([](Value x, Value y) { return std::max(x, y); });
    case Kind::And:
    case Kind::BitAnd: return fold([](Value x, Value y) { return x & y; });
    case Kind::Or:
    case Kind::BitOr: return fold([](Value x, Value y) { return x | y; });
    case Kind::Eq: return a == operand(1) ? 1 : 0;
    case Kind::Ne: return a != operand(1) ? 1 : 0;
    case Kind::Le: return a <= operand(1) ? 1 : 0;
    case Kind::Lt: return a < operand(1) ? 1 : 0;
    case Kind::If: return operand(a != 0 ? 1 : 2);
    case Kind::Select: return operand(1 + nearest_place(a, instruction.count - 1));
    case Kind::Lookup: {
      const std::vector<Value>& values = arrays_[instruction.index].values;
      return values[nearest_place(a, values.size())];
    }
    default: return evaluate_relation(instruction, slots);
  }
  // clang-format on
}

bool ScalarStep::apply(std::span<const Value> node, std::span<const Value> inputs, Value* next, Value* slots) const {
  std::ranges::copy(inputs, std::ranges::copy(node, slots).out);
  for (const Instruction& instruction : code_) slots[instruction.out] = evaluate(instruction, slots);
  for (const std::uint32_t check : checks_) {
    if (slots[check] == 0) return false;
  }
  for (const std::uint32_t slot : next_) *next++ = slots[slot];
  return true;
}

}  // namespace stcsp::detail

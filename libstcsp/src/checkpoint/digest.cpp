#include "checkpoint/digest.hpp"

#include <xxhash.h>

#include <array>

#include "step/program.hpp"

namespace stcsp::detail {
namespace {

class Digest {
 public:
  template <class... Numbers>
  void add(Numbers... numbers) {
    const std::array words{static_cast<std::uint64_t>(numbers)...};
    value = XXH3_64bits_withSeed(words.data(), sizeof(words), value);
  }
  template <class List>
  void add_list(const List& list) {
    add(list.size());
    if (!list.empty()) value = XXH3_64bits_withSeed(list.data(), list.size() * sizeof(list[0]), value);
  }
  void add_field(const BitField& field) { add(field.base, field.mask, field.word, field.shift); }

  std::uint64_t value = 0;
};

}  // namespace

std::uint64_t model_digest(const ModelData& model) {
  Digest digest;
  for (const Variable& variable : model.variables) {
    digest.add_list(variable.name);
    digest.add(variable.range.min, variable.range.max);
  }
  for (const ExprNode& node : model.nodes) digest.add(node.op, node.value, node.first_operand, node.operand_count);
  digest.add_list(model.operand_pool);
  for (const std::vector<Value>& array : model.arrays) digest.add_list(array);
  for (const TableRows& table : model.tables) digest.add_list(table.cells);
  for (const Constraint& constraint : model.constraints) digest.add(constraint.kind, constraint.holds, constraint.goal);
  return digest.value;
}

std::uint64_t step_digest(const Step& step) {
  Digest digest;
  digest.add_list(step.initial_key);
  digest.add_list(step.until_mask);
  for (const BitField& field : step.program->fields) digest.add_field(field);
  for (const LabelLayout::Bounds& bounds : step.layout.variables) {
    digest.add_field(bounds.min);
    digest.add_field(bounds.max);
  }
  for (const PhaseCode& phase : step.program->phases) {
    digest.add_list(phase.constants);
    for (const Level& level : phase.levels) {
      for (const LaneInstruction& item : level.code)
        digest.add(item.code, item.out, item.a, item.b, item.c, item.number);
    }
  }
  return digest.value;
}

}  // namespace stcsp::detail

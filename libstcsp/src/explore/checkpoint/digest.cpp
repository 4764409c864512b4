#include "explore/checkpoint/digest.hpp"

#include <xxhash.h>

#include <algorithm>
#include <array>
#include <vector>

#include "step/program.hpp"
#include "support/bit_field.hpp"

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

// Asks about every argument if there are at most `most`, and otherwise about that many scattered ones.
void add_answers(Digest& digest, const ModelData& model, ExprId call, std::size_t most) {
  const HostFunction& host = model.predicates[static_cast<std::size_t>(model.node(call).value)];
  double points = 1;
  for (const ExprId operand : model.operands(call)) points *= static_cast<double>(spread(model.range(operand))) + 1;
  const bool scattered = points > static_cast<double>(most);
  std::vector<Value> arguments;
  for (std::uint64_t point = 0; point < (scattered ? most : static_cast<std::size_t>(points)); ++point) {
    arguments.clear();
    std::uint64_t digits = point;
    for (const ExprId operand : model.operands(call)) {
      if (scattered) digits = XXH3_64bits_withSeed(&point, sizeof(point), arguments.size());
      const Range range = model.range(operand);
      const std::uint64_t size = std::max(spread(range), spread(range) + 1);  // the widest range would wrap to 0
      arguments.push_back(static_cast<Value>(static_cast<std::uint64_t>(range.min) + digits % size));
      digits /= size;
    }
    digest.add(host.call(arguments));
  }
}

void add_predicates(Digest& digest, const ModelData& model) {
  constexpr std::size_t kQuestionsInAll = 65536;
  constexpr std::size_t kFewestQuestions = 16;
  if (model.predicates.empty()) return;
  const std::size_t most = std::max(kFewestQuestions, kQuestionsInAll / model.predicates.size());
  for (std::size_t id = 0; id < model.nodes.size(); ++id) {
    if (model.nodes[id].op == Op::Predicate) add_answers(digest, model, static_cast<ExprId>(id), most);
  }
}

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
  for (const TableRows& table : model.tables) {
    digest.add_list(table.cells);
    if (!table.upper.empty()) digest.add_list(table.upper);
  }
  for (const Constraint& constraint : model.constraints) digest.add(constraint.kind, constraint.holds, constraint.goal);
  // These add nothing for a model that an older release could read.
  for (const Variable& local : model.locals) digest.add(local.range.min, local.range.max);
  for (std::size_t index = 0; index < model.constraints.size(); ++index) {
    if (model.constraints[index].assumed) digest.add(index);
  }
  add_predicates(digest, model);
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

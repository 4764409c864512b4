#include "step/compile/emitter.hpp"

#include <algorithm>
#include <utility>

namespace stcsp::detail {

std::size_t Emitter::SignatureHash::operator()(const Signature& signature) const {
  std::uint64_t hash = 0;
  for (const std::uint32_t word : signature) hash = (hash ^ hash >> 31 ^ word) * 0x9E3779B97F4A7C15ULL;
  return hash;
}

Emitter::Emitter(std::size_t level_count, Budget& budget) : ticker_(budget), ancestors_(level_count) {
  constant(0);  // stands for every operand that an instruction does not have
  code.levels.resize(level_count);
  for (std::uint32_t level = 1; level < level_count; ++level) {
    Level& filled = code.levels[level];
    for (Column* column : {&filled.parent, &filled.low, &filled.high}) *column = add_result({level, false, true});
    ancestors_[level].push_back(filled.parent);
  }
}

Column Emitter::add_result(Result result) {
  ticker_.tick();
  results_.push_back(result);
  return static_cast<Column>(results_.size() - 1);
}

Column Emitter::constant(Value value) {
  const auto [entry, added] = constants_.try_emplace(value);
  if (added) entry->second = add_result({0, true, true});
  return entry->second;
}

Column Emitter::kept(Column result) {
  results_[result].kept = true;
  return result;
}

Column Emitter::append(LaneInstruction instruction, std::uint32_t level) {
  const Signature signature{std::uint32_t(instruction.code) | instruction.list << 8, instruction.a, instruction.b,
                            instruction.c, instruction.number};
  const auto [entry, added] = emitted_.try_emplace(signature);
  if (added) {
    entry->second = instruction.out = add_result({level});
    code.levels[level].code.push_back(instruction);
  }
  return entry->second;
}

Column Emitter::emit(Code operation, std::initializer_list<Column> operands, std::uint32_t number) {
  std::uint32_t level = 0;
  for (const Column operand : operands) level = std::max(level, level_of(operand));
  std::array<Column, 3> near{};
  std::ranges::transform(operands, near.begin(), [&](Column operand) { return at_level(operand, level); });
  return append({operation, 0, near[0], near[1], near[2], number}, level);
}

Column Emitter::emit_list(Code operation, std::vector<Column> operands, std::uint32_t number) {
  std::uint32_t level = 0;
  for (const Column operand : operands) level = std::max(level, level_of(operand));
  for (Column& operand : operands) operand = at_level(operand, level);
  code.lists.push_back(std::move(operands));
  return append({.code = operation, .number = number, .list = static_cast<std::uint32_t>(code.lists.size() - 1)},
                level);
}

Column Emitter::at_level(Column result, std::uint32_t level) {
  if (results_[result].constant || level_of(result) == level) return result;
  return append({Code::Gather, 0, kept(result), ancestor(level, level_of(result))}, level);
}

Column Emitter::ancestor(std::uint32_t level, std::uint32_t earlier) {
  if (earlier == 0) {
    // Nearly every level reads the first, so each builds on the one before.
    if (roots_.empty()) roots_.push_back(code.levels[1].parent);
    while (roots_.size() < level) {
      const auto deeper = static_cast<std::uint32_t>(roots_.size() + 1);
      roots_.push_back(append({Code::Gather, 0, kept(roots_.back()), code.levels[deeper].parent}, deeper));
    }
    return roots_[level - 1];
  }
  std::vector<Column>& chain = ancestors_[level];
  while (chain.size() < level - earlier) {
    chain.push_back(append({Code::Gather, 0, code.levels[level - chain.size()].parent, chain.back()}, level));
  }
  return chain[level - earlier - 1];
}

template <class Visit>
void Emitter::for_each_operand(LaneInstruction& instruction, const Visit& visit) {
  if (instruction.code >= Code::Select) {
    for (Column& operand : code.lists[instruction.list]) visit(operand);
  } else {
    for (Column* operand : {&instruction.a, &instruction.b, &instruction.c}) visit(*operand);
  }
}

// The results that die within their level share a few columns, which stay in the cache.
void Emitter::finish() {
  std::vector<Column> columns(results_.size());
  for (const auto& [value, result] : constants_) {
    columns[result] = static_cast<Column>(code.constants.size());
    code.constants.push_back(value);
  }
  auto count = static_cast<Column>(code.constants.size());
  for (std::size_t result = 0; result < results_.size(); ++result) {
    if (results_[result].kept && !results_[result].constant) columns[result] = count++;
  }
  std::vector<std::uint32_t> uses(results_.size());
  for (Level& level : code.levels) {
    for (LaneInstruction& instruction : level.code)
      for_each_operand(instruction, [&](Column operand) { ++uses[operand]; });
  }
  std::vector<Column> spare;
  const auto column_of = [&](Column result) { return columns[result]; };
  for (Level& level : code.levels) {
    for (LaneInstruction& instruction : level.code) {
      ticker_.tick();
      if (!results_[instruction.out].kept) {
        if (spare.empty()) spare.push_back(count++);
        columns[instruction.out] = spare.back();
        spare.pop_back();
      }
      instruction.out = columns[instruction.out];
      for_each_operand(instruction, [&](Column& operand) {
        if (--uses[operand] == 0 && !results_[operand].kept) spare.push_back(columns[operand]);
        operand = columns[operand];
      });
    }
    level.choice = converted<Column>(level.choice, column_of);
    for (Column* column : {&level.parent, &level.low, &level.high}) *column = columns[*column];
  }
  for (Column* column : {&code.alive, &code.root}) *column = columns[*column];
  for (auto* chunks : {&code.key, &code.label}) {
    for (Chunk& chunk : *chunks) chunk.column = columns[chunk.column];
  }
  if (code.moves) code.moves->for_each_column([&](Column& column) { column = columns[column]; });
  code.columns = count;
}

}  // namespace stcsp::detail

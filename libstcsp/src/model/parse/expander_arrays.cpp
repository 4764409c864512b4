// The part of Expander that indexes arrays, and passes them and their rows to functions.
#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "model/model_limits.hpp"
#include "model/parse/expander.hpp"
#include "support/grow.hpp"

namespace stcsp::detail {
namespace {

std::string outside(const NamedArray& array, Value index, Value size) {
  return "index " + std::to_string(index) + " is outside " + in_quotes(array.name) +
         (size == 0 ? ", which is empty" : ", whose indices are 0.." + std::to_string(size - 1));
}

}  // namespace

std::string describe_indices(std::string_view name, std::size_t count) {
  return in_quotes(name) + " is an array that takes " + std::to_string(count) +
         (count == 1 ? " index" : " indices, each in its own brackets");
}

Folded Expander::as_term(ArrayPart part) { return {Value{part.slot} << 8 | part.depth, kArray, part.offset}; }

Expander::ArrayPart Expander::pop_array(Place place) {
  const Folded term = pop();
  if (!is_array(term))
    throw BuildError(in_quotes(builder_->model().sources.at(place)) + " needs an array, and gets a single value");
  return {static_cast<std::uint32_t>(term.value >> 8), static_cast<std::uint32_t>(term.value & 0xFF), term.note};
}

void Expander::require_single_value(Place place) {
  if (!is_array(stack_.back())) return;
  const ArrayPart part = pop_array(place);
  throw BuildError(describe_indices(builder_->model().sources.at(place), arrays_[part.slot].sizes.size() - part.depth));
}

void Expander::push_length(Place place) {
  const ArrayPart part = pop_array(place);
  stack_.push_back({arrays_[part.slot].sizes[part.depth]});
}

void Expander::spread(Place place) {
  if (!is_array(stack_.back())) return;
  const ArrayPart part = pop_array(place);
  const NamedArray& array = arrays_[part.slot];
  std::size_t count = array.elements.size();
  for (const Value size : std::span(array.sizes).first(part.depth)) count /= static_cast<std::size_t>(size);
  spend(count);
  if (stack_.size() - marks_.back() + count > kMaxModelOperands) {
    throw BuildError("this has more than the limit of " + with_commas(kMaxModelOperands) + " operands");
  }
  make_room(stack_, count, budget_);
  const std::span<const Folded> elements = std::span(array.elements).subspan(part.offset * count, count);
  stack_.insert(stack_.end(), elements.begin(), elements.end());
}

// The array is on top of the indices, which may be too few for an element.
void Expander::index_part(const Instruction& instruction) {
  ArrayPart part = pop_array(instruction.place);
  const NamedArray& array = arrays_[part.slot];
  const std::size_t left = array.sizes.size() - part.depth;
  if (instruction.argument == left) return index(part, instruction);
  if (instruction.argument > left) {
    const std::string_view written = builder_->model().sources.at(instruction.place);
    throw BuildError(describe_indices(written.substr(0, written.find('[')), left));
  }
  for (const Folded& index : std::span(stack_).last(instruction.argument)) {
    if (!index.is_constant()) throw BuildError("a whole row of an array needs a constant index");
    const Value size = array.sizes[part.depth];
    if (index.value < 0 || index.value >= size) throw BuildError(outside(array, index.value, size));
    part = {part.slot, part.depth + 1, static_cast<std::uint32_t>(part.offset * size + index.value)};
  }
  stack_.resize(stack_.size() - instruction.argument);
  stack_.push_back(as_term(part));
}

void Expander::index(ArrayPart part, const Instruction& instruction) {
  const NamedArray& array = arrays_[part.slot];
  const std::span<const Folded> indices = std::span(stack_).last(instruction.argument);
  std::uint32_t note = 0;
  for (std::size_t i = 0; i < indices.size() && note == 0; ++i) {
    const Value size = array.sizes[part.depth + i];
    if (!indices[i].is_constant() || (indices[i].value >= 0 && indices[i].value < size)) continue;
    note = strays_.add(instruction.place, outside(array, indices[i].value, size) + indices_in_force(), !array.constant);
  }
  Folded result = note != 0 || array.elements.empty() ? builder_->undefined() : element(array, indices, part.offset);
  result.note = note != 0 ? note : StrayIndices::carried(Op::Element, indices);
  stack_.resize(stack_.size() - indices.size());
  stack_.push_back(result);
}

// `offset` numbers the part of the array that the earlier indices chose. It recurses once for each dimension.
Folded Expander::element(const NamedArray& array, std::span<const Folded> indices, std::size_t offset) {
  if (indices.empty()) return array.elements[offset];
  if (array.constant && indices.size() == 1) {
    return builder_->apply(Op::Element, indices, array.first_row + static_cast<Value>(offset));
  }
  const auto size = static_cast<std::size_t>(array.sizes[array.sizes.size() - indices.size()]);
  if (indices[0].is_constant()) return element(array, indices.subspan(1), offset * size + indices[0].value);
  spend(size);
  std::vector<Folded> choices{indices[0]};
  choices.reserve(size + 1);
  for (std::size_t i = 0; i < size; ++i) choices.push_back(element(array, indices.subspan(1), offset * size + i));
  return builder_->apply(Op::Select, choices);
}

}  // namespace stcsp::detail

// The part of Expander that indexes and compares arrays, and passes them and their rows to functions.
#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "model/model_limits.hpp"
#include "model/operators.hpp"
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

Folded Expander::as_term(ArrayPart part) {
  const Value length = std::min<Value>(part.text.length, 0xFFFF);
  return {.value = length << 40 | Value{part.slot} << 8 | part.depth,
          .id = kArray,
          .note = part.offset,
          .extra = part.text.offset};
}

Expander::ArrayPart Expander::as_part(const Folded& term) {
  return {static_cast<std::uint32_t>(term.value >> 8),
          static_cast<std::uint32_t>(term.value & 0xFF),
          term.note,
          {term.extra, static_cast<std::uint32_t>(term.value >> 40)}};
}

std::span<const Folded> Expander::elements_of(ArrayPart part) const {
  const NamedArray& array = array_of(part);
  std::size_t count = array.elements.size();
  for (const Value size : std::span(array.sizes).first(part.depth)) count /= static_cast<std::size_t>(size);
  return std::span(array.elements).subspan(part.offset * count, count);
}

Expander::ArrayPart Expander::pop_array(Place place) {
  const Folded term = pop();
  if (!is_array(term))
    throw BuildError(in_quotes(builder_->model().sources.at(place)) + " needs an array, and gets a single value");
  return as_part(term);
}

void Expander::require_single_value(const Folded& term) const {
  if (!is_array(term)) return;
  const ArrayPart part = as_part(term);
  const Sources& sources = builder_->model().sources;
  const std::string text(sources.at(part.text));
  const std::size_t indices = array_of(part).sizes.size() - part.depth;
  // Inside a function, it is the use that is at fault.
  if (!open_calls_.empty()) throw BuildError(describe_indices(text, indices));
  std::string indexed = text;
  for (std::size_t i = 0; i < indices; ++i) indexed += std::string("[") + static_cast<char>('i' + i) + ']';
  sources.fail(part.text, describe_indices(text, indices) + "; write " + in_quotes(indexed) + indices_in_force());
}

// An operator that picks or moves values gives an array. A comparison holds if it does for every element, and `ne` if
// it does for any.
void Expander::apply_to_arrays(Op op, std::size_t count, Value value) {
  const std::vector<Folded> operands(stack_.end() - static_cast<std::ptrdiff_t>(count), stack_.end());
  const bool compares = is_comparison(op);
  const bool moves = is_temporal(op) || op == Op::If;
  if (op == Op::If) require_single_value(operands[0]);
  const Folded& first_array = *std::ranges::find_if(operands, is_array);
  if (!compares && !moves) require_single_value(first_array);
  const ArrayPart lead = as_part(first_array);
  const auto shape = [&](ArrayPart part) { return std::span(array_of(part).sizes).subspan(part.depth); };
  for (const Folded& operand : operands) {
    if (!is_array(operand) || std::ranges::equal(shape(as_part(operand)), shape(lead))) continue;
    const auto described = [&](ArrayPart part) {
      std::string text = in_quotes(builder_->model().sources.at(part.text)) + " has the shape ";
      for (const Value size : shape(part)) text += '[' + std::to_string(size) + ']';
      return text;
    };
    throw BuildError("these arrays must have one shape, but " + described(lead) + ", and " +
                     described(as_part(operand)));
  }
  stack_.resize(stack_.size() - count);
  const std::size_t size = elements_of(lead).size();
  spend(size);
  make_room(stack_, size + count, budget_);
  for (std::size_t element = 0; element < size; ++element) {
    for (const Folded& operand : operands) {
      stack_.push_back(is_array(operand) ? elements_of(as_part(operand))[element] : operand);
    }
    apply(op, count, value);
  }
  if (compares && next_[-1].value == 0) return apply(op == Op::Ne ? Op::Or : Op::And, size);
  budget_->admit(size * sizeof(Folded));
  derived_.push_back({array_of(lead).name,
                      {shape(lead).begin(), shape(lead).end()},
                      {stack_.end() - static_cast<std::ptrdiff_t>(size), stack_.end()}});
  stack_.resize(stack_.size() - size);
  stack_.push_back(
      as_term({.slot = kFirstDerived + static_cast<std::uint32_t>(derived_.size() - 1), .text = lead.text}));
}

void Expander::push_length(Place place) {
  const ArrayPart part = pop_array(place);
  stack_.push_back({array_of(part).sizes[part.depth]});
}

void Expander::spread(Place place) {
  if (!is_array(stack_.back())) return;
  const std::span<const Folded> elements = elements_of(pop_array(place));
  const std::size_t count = elements.size();
  spend(count);
  if (stack_.size() - marks_.back() + count > kMaxModelOperands) {
    throw BuildError("this has more than the limit of " + with_commas(kMaxModelOperands) + " operands");
  }
  make_room(stack_, count, budget_);
  stack_.insert(stack_.end(), elements.begin(), elements.end());
}

// The array is on top of the indices, which may be too few for an element.
void Expander::index_part(const Instruction& instruction) {
  ArrayPart part = pop_array(instruction.place);
  const NamedArray& array = array_of(part);
  const std::size_t left = array.sizes.size() - part.depth;
  if (instruction.argument == left) return index(part, instruction);
  if (instruction.argument > left) {
    const std::string_view written = builder_->model().sources.at(instruction.place);
    throw BuildError(describe_indices(written.substr(0, written.find('[')), left));
  }
  for (const Folded& index : std::span(stack_).last(instruction.argument)) {
    require_single_value(index);
    Decimals::require_whole(index, "an index");
    if (!index.is_constant()) throw BuildError("a whole row of an array needs a constant index");
    const Value size = array.sizes[part.depth];
    if (index.value < 0 || index.value >= size) throw BuildError(outside(array, index.value, size));
    part = {part.slot, part.depth + 1, static_cast<std::uint32_t>(part.offset * size + index.value), instruction.place};
  }
  stack_.resize(stack_.size() - instruction.argument);
  stack_.push_back(as_term(part));
}

void Expander::index(ArrayPart part, const Instruction& instruction) {
  const NamedArray& array = array_of(part);
  const std::span<const Folded> indices = std::span(stack_).last(instruction.argument);
  for (const Folded& index : indices) {
    require_single_value(index);
    Decimals::require_whole(index, "an index");
  }
  std::uint32_t note = 0;
  for (std::size_t i = 0; i < indices.size() && note == 0; ++i) {
    const Value size = array.sizes[part.depth + i];
    if (!indices[i].is_constant() || (indices[i].value >= 0 && indices[i].value < size)) continue;
    note = strays_.add(instruction.place, outside(array, indices[i].value, size) + indices_in_force(), !array.constant);
  }
  Folded result = note != 0 || array.elements.empty() ? builder_->undefined() : element(array, indices, part.offset);
  if (!array.elements.empty()) {
    // All elements have the same places. Only a choice among variables is sure to be of their enum.
    result.places = array.elements[0].places;
    if (!array.constant) result.enumeration = array.elements[0].enumeration;
  }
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

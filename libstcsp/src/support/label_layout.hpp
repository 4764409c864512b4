// How an edge's label, a range for each variable, is packed into words.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "stcsp/values.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {

struct LabelLayout {
  // A variable that has one value on every edge uses the same field twice.
  struct Bounds {
    BitField min;
    BitField max;
  };

  std::vector<Bounds> variables;
  std::size_t words = 0;  // may be 0

  // Has room for any box within the declared ranges.
  static LabelLayout for_any_box(std::span<const Variable> declared) {
    LabelLayout layout;
    FieldPacker packer;
    for (const Variable& variable : declared) {
      layout.variables.push_back({packer.add(variable.range), packer.add(variable.range)});
    }
    layout.words = packer.words();
    return layout;
  }

  [[nodiscard]] Range read(const std::uint64_t* label, std::size_t variable) const {
    return {variables[variable].min.read(label), variables[variable].max.read(label)};
  }
  // `label` must be zero, and the layout must have room for `box`.
  void write(std::uint64_t* label, std::span<const Range> box) const {
    for (std::size_t variable = 0; variable < variables.size(); ++variable) {
      variables[variable].min.write(label, box[variable].min);
      variables[variable].max.write(label, box[variable].max);
    }
  }
};

}  // namespace stcsp::detail

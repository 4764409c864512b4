// How an edge's label, a range for each variable, is packed into words.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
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

    // Whether one of the variable's bits is set in `bits`, which has the words of a label.
    [[nodiscard]] bool touch(const std::uint64_t* bits) const {
      return min.read(bits) != min.base || max.read(bits) != max.base;
    }
  };

  std::vector<Bounds> variables;
  std::size_t words = 0;  // may be 0
  // The fields from this bit on are mostly the same on all edges of a state, and are stored once for them. It is only
  // a hint: any bit that lies inside no field is correct.
  std::size_t own_bits = std::numeric_limits<std::size_t>::max();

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

  // Where the last field ends.
  [[nodiscard]] std::size_t bits() const {
    std::size_t end = 0;
    for (const Bounds& bounds : variables) {
      for (const BitField& field : {bounds.min, bounds.max}) {
        if (field.mask != 0)
          end = std::max(end, std::size_t{field.word} * 64 + field.shift + std::popcount(field.mask));
      }
    }
    return end;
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

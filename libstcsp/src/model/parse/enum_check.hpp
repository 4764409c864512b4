// Warns where a variable of one enum is compared with a name of another.
//
// Folded::enumeration tags a term that is such a variable or name, or that only picks or moves them. It is twice the
// enum's number from 1, and odd for names. 0 stands for a plain number.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <unordered_set>
#include <vector>

#include "model/fold.hpp"

namespace stcsp::detail {

class EnumCheck {
 public:
  // Adds the enum that is declared with that name, and returns the tag of its names.
  std::uint16_t add(Place name);
  // The tag of a variable of the enum that was added as number `index`, from 0.
  static std::uint16_t of_variable(std::size_t index);
  // That number, for the tag of a variable or a name.
  static std::optional<std::size_t> index_of(std::uint16_t tag);

  // The tag of `op` over `operands`. If it compares them, it checks them.
  std::uint16_t apply(ModelData& model, Op op, std::span<const Folded> operands, Place place);
  void compare(ModelData& model, const Folded& a, const Folded& b, Place place);

 private:
  std::vector<Place> names_;
  std::unordered_set<std::uint32_t> warned_offsets_;
};

}  // namespace stcsp::detail

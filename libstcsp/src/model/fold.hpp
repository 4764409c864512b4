// Works out operators whose operands are constants.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "model/model_data.hpp"

namespace stcsp::detail {

// An expression on its way into a model. A constant has no node until a stream operator takes it as an operand, so
// the index arithmetic of loops leaves nothing behind.
struct Folded {
  static constexpr ExprId kConstant{~std::uint32_t{0}};

  Value value = 0;
  ExprId id = kConstant;
  std::uint32_t note = 0;  // the caller's own; it stays with a term that folding hands back
  // The rest is for the readers of text and of C++, and means nothing to a Builder. See decimals.hpp.
  std::uint8_t places = 0;  // by which the value is scaled
  std::uint8_t marks = 0;
  std::uint16_t enumeration = 0;  // see parse/enum_check.hpp
  std::uint32_t extra = 0;        // what one of the marks refers to

  [[nodiscard]] bool is_constant() const { return id == kConstant; }
};

// What `op` comes to, if its constant operands settle that. Nothing, too, where it is undefined or overflows.
std::optional<Folded> fold(Op op, std::span<const Folded> operands);

}  // namespace stcsp::detail

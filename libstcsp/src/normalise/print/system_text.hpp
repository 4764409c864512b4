// Terms and transition systems as text, in the model's own names and notation.
#pragma once

#include <cstddef>
#include <span>
#include <string>

#include "normalise/transition_system.hpp"

namespace stcsp::detail {

// Both arguments must outlive it. Terms share their parts, so the text of a large one is cut short with `...`.
class SystemNames {
 public:
  SystemNames(const TransitionSystem& system, std::span<const Variable> variables)
      : system_(system), variables_(variables) {}

  // A variable's name, or `_hidden0` and up for the inputs after the variables.
  [[nodiscard]] std::string input(std::size_t index) const;
  // `_clock`, or `_r1` and up.
  [[nodiscard]] static std::string register_name(std::size_t index);
  // Like `x + 1, 2 steps ago`.
  [[nodiscard]] std::string register_meaning(std::size_t index) const;
  [[nodiscard]] std::string term(Term term, std::size_t most_characters = 400) const;

 private:
  const TransitionSystem& system_;
  std::span<const Variable> variables_;
};

std::string range_text(Range range);

// The inputs, the registers with their bits and next values, and the constraints.
std::string system_text(const TransitionSystem& system, std::span<const Variable> variables, Budget& budget);

}  // namespace stcsp::detail

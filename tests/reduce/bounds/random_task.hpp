// Small random planning tasks, in the spellings that actions are split from.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace stcsp::testing {

struct RandomTask {
  // The model, with its goals and its cost.
  [[nodiscard]] std::string text() const;
  // The same with no cost, but with two last variables: the cost to minimise, and whether all goals have been met.
  [[nodiscard]] std::string observed_text() const;

  std::string rules;
  std::vector<std::string> goals;
  std::string cost;  // may be empty
  bool maximizes = false;
};

RandomTask random_task(std::uint64_t seed);

}  // namespace stcsp::testing

// The sizes and efforts at which the library changes its method. None of them changes an answer, and a test can lower
// each, so that small models reach the code behind it.
#pragma once

#include <string_view>

namespace stcsp::detail {

// Read it with Budget::threshold().
template <typename Number>
struct Threshold {
  std::string_view name;
  Number value;
  Number for_small_models;
};

// What a test puts in Limits::tuning.
class Tuning {
 public:
  virtual ~Tuning() = default;
  // Whether the threshold takes its value for small models. The answer must not change during a call.
  [[nodiscard]] virtual bool lowers(std::string_view name) const = 0;
};

}  // namespace stcsp::detail

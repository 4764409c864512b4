// Finds the name that a misspelt one was meant to be.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace stcsp::detail {

class NearestName {
 public:
  explicit NearestName(std::string_view written);

  // Of equally near candidates, the first wins.
  void consider(std::string_view candidate);
  // `; did you mean 'boat'?`, or nothing if no candidate came near.
  [[nodiscard]] std::string suggestion() const;

 private:
  std::string written_;
  std::string best_;
  std::size_t distance_to_beat_;
};

}  // namespace stcsp::detail

// Which of the optional passes run. They are listed in pass_list.hpp.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace stcsp::detail {

struct Pass {
  std::string_view name;
  std::string_view reason;
  bool optional = true;
  std::string_view former_name{};  // which `--disable` still takes

  [[nodiscard]] bool is_called(std::string_view word) const {
    return word == name || (word == former_name && !word.empty());
  }
};

struct PassSelection {
  std::vector<std::string> disabled;

  [[nodiscard]] bool enabled(const Pass& pass) const {
    return std::ranges::none_of(disabled, [&](const std::string& word) { return pass.is_called(word); });
  }
};

}  // namespace stcsp::detail

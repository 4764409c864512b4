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
};

struct PassSelection {
  std::vector<std::string> disabled;

  [[nodiscard]] bool enabled(const Pass& pass) const {
    return std::ranges::find(disabled, pass.name) == disabled.end();
  }
};

}  // namespace stcsp::detail

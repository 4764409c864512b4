#include "normalise/pass_list.hpp"

#include <algorithm>

#include "stcsp/error.hpp"

namespace stcsp::detail {

void check_pass_names(const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    if (std::ranges::any_of(kPasses, [&](const Pass& pass) { return pass.optional && pass.is_called(name); })) continue;
    std::string known;
    for (const Pass& pass : kPasses) {
      if (pass.optional) known.append(known.empty() ? "" : ", ").append(pass.name);
    }
    throw InputError(("there is no optional pass '" + name).append("'; the passes are ").append(known));
  }
}

}  // namespace stcsp::detail

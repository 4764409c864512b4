#pragma once

#include "model/times_read.hpp"

namespace stcsp::detail {

using LastRead = TimesRead;
inline std::vector<LastRead> find_last_reads(const ModelData& model, Budget& budget) {
  return find_times_read(model, budget);
}

}  // namespace stcsp::detail

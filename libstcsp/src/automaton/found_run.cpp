#include "automaton/found_run.hpp"

#include <algorithm>

namespace stcsp::detail {

void shorten_stem(Trace& trace, std::size_t earliest) {
  const std::size_t period = trace.loop.size();
  std::size_t moved = 0;
  for (; trace.stem.size() > earliest && trace.stem.back() == trace.loop[period - 1 - moved % period]; ++moved) {
    trace.stem.pop_back();
  }
  std::rotate(trace.loop.begin(), trace.loop.end() - static_cast<std::ptrdiff_t>(moved % period), trace.loop.end());
}

}  // namespace stcsp::detail

#include "engines/explicit/run_hooks.hpp"

#include "stcsp/error.hpp"

namespace stcsp::detail {

Value sum_of_costs(const Trace& trace, std::uint64_t begin, std::uint64_t end) {
  const std::size_t stem = trace.stem.size();
  Value sum = 0;
  for (std::uint64_t time = begin; time < end; ++time) {
    const Letter& letter = time < stem ? trace.stem[time] : trace.loop[(time - stem) % trace.loop.size()];
    if (__builtin_add_overflow(sum, letter.back(), &sum)) throw InputError(kCostOverflows);
  }
  return sum;
}

}  // namespace stcsp::detail

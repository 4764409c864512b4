#include "automaton/found_run.hpp"

#include <algorithm>
#include <vector>

namespace stcsp::detail {
namespace {

// The length of the shortest run of rows that gives the loop when it is repeated, by Knuth, Morris and Pratt's borders.
std::size_t shortest_period(const std::vector<Letter>& loop) {
  std::vector<std::size_t> borders(loop.size() + 1);
  for (std::size_t end = 1, border = 0; end < loop.size(); borders[++end] = border) {
    while (border > 0 && loop[end] != loop[border]) border = borders[border];
    if (loop[end] == loop[border]) ++border;
  }
  const std::size_t period = loop.size() - borders.back();
  return period != 0 && loop.size() % period == 0 ? period : loop.size();
}

}  // namespace

void shorten_stem(Trace& trace, std::size_t earliest) {
  // A search that counts recurring goals in turn may go round the same rows once for each.
  const std::size_t period = shortest_period(trace.loop);
  trace.loop.resize(period);
  std::size_t moved = 0;
  for (; trace.stem.size() > earliest && trace.stem.back() == trace.loop[period - 1 - moved % period]; ++moved) {
    trace.stem.pop_back();
  }
  std::rotate(trace.loop.begin(), trace.loop.end() - static_cast<std::ptrdiff_t>(moved % period), trace.loop.end());
}

}  // namespace stcsp::detail

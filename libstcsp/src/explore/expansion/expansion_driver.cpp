#include "explore/expansion/expansion_driver.hpp"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "explore/expansion/shared_expansion.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

// A few milliseconds, which is long beside the time that it takes to set helpers up.
constexpr std::uint64_t kWorkBeforeSharing = 1 << 17;
constexpr std::size_t kPiecesForEachCore = 16;

// The least depth with enough batches from `position` on. Every helper repeats the batches above it.
std::optional<std::size_t> find_split_depth(BatchWalk& walk, std::span<const std::uint64_t> keys,
                                            const BatchPath& position) {
  const std::size_t wanted = kPiecesForEachCore * core_count();
  for (std::size_t deepest = 0;; deepest += 1 + deepest / 8) {
    std::vector<std::size_t> batches(deepest + 1);
    const auto count = [&](std::size_t depth, std::uint64_t /*work*/) {
      if (++batches[depth] == wanted) return BatchWalk::Order::Stop;
      return depth == deepest ? BatchWalk::Order::Skip : BatchWalk::Order::Run;
    };
    const auto from = std::span(position).first(std::min(position.size(), deepest + 1));
    if (!walk.run(keys, from, count, [](const Children& /*children*/) {})) return walk.path().size() - 1;
    if (batches[deepest] == 0) return std::nullopt;
  }
}

}  // namespace

ExpansionDriver::ExpansionDriver(const Step& step, Budget& budget, std::function<bool()> threads_idle)
    : step_(step), budget_(budget), threads_idle_(std::move(threads_idle)), walk_(step, budget) {}

bool ExpansionDriver::expand(std::span<const std::uint64_t> keys, BatchPath& position, const WorkGate& go_on,
                             const ChildTaker& take) {
  bool may_share = static_cast<bool>(threads_idle_);
  std::uint64_t unshared = 0;
  bool paused = false;
  const auto visit = [&](std::size_t /*depth*/, std::uint64_t work) {
    if (may_share && unshared >= kWorkBeforeSharing) {
      unshared = 0;
      if (core_count() > 1 && threads_idle_()) return BatchWalk::Order::Stop;
    }
    unshared += work;
    paused = !go_on(work);
    return paused ? BatchWalk::Order::Stop : BatchWalk::Order::Run;
  };
  while (!walk_.run(keys, position, std::cref(visit), take)) {
    position = walk_.path();
    if (paused) return false;
    if (const std::optional<std::size_t> depth = find_split_depth(walk_, keys, position)) {
      return expand_together({step_, keys, *depth, go_on, take}, walk_, position, budget_);
    }
    may_share = false;
  }
  position.clear();
  return true;
}

void ExpansionDriver::expand(std::span<const std::uint64_t> keys, const ChildTaker& take) {
  BatchPath position;
  // Engines race on counted edges, which do not depend on how nodes are batched. But a step can also run very long
  // for few edges, and that must not keep the other engines waiting.
  constexpr std::uint64_t kUnreportedWork = 1 << 20;
  constexpr std::uint64_t kNanosecondsPerWork = 25;
  std::uint64_t total = 0;
  const auto report = [&](std::uint64_t work) {
    if ((total += work) > kUnreportedWork) budget_.spend(work * kNanosecondsPerWork);
    return true;
  };
  expand(keys, position, std::cref(report), take);
}

}  // namespace stcsp::detail

#include "explore/memory_plan.hpp"

#include <algorithm>

#include "explore/ordered/ordered_search.hpp"
#include "support/memory_room.hpp"

namespace stcsp::detail {
namespace {

// Tests lower it, so that small models begin in order.
constexpr Threshold<bool> kBeginsWithEdgesAtHand{"explore.edges-at-hand", true, false};
constexpr double kShareBeforeOrdering = 0.125;
constexpr double kGrowthUntilNextPause = 1.5;
// Less is spared the system calls that read the limit.
constexpr double kFewPlannedBytes = 1 << 20;

// For each node. The compact store takes about 7.
constexpr std::uint64_t kWastefulStoreBytes = 12;
// A wasteful store is left when it has this many times less than other stores may take.
constexpr std::size_t kSoonerIfWasteful = 16;

// What pruning and assembly hold for each node beside its edges.
constexpr double kBytesToPrune = 14;
constexpr double kBytesToAssemble = 39;

}  // namespace

PlannedSearch::PlannedSearch(const Step& step, const LaterStages& later, const Options& options, Budget& budget)
    : step_(step),
      later_(later),
      options_(options),
      budget_(budget),
      nodes_before_(budget.nodes()),
      expanded_before_(budget.expanded()) {}

void PlannedSearch::start() {
  if (!budget_.threshold(kBeginsWithEdgesAtHand)) return start_ordered(OrderedSearch::Setup().fast_store_share);
  fast_ = std::make_unique<Search>(step_, options_.store, budget_);
  fast_->start();
}

void PlannedSearch::start_ordered(std::size_t fast_store_share) {
  ordered_ = std::make_unique<OrderedSearch>(
      step_, OrderedSearch::Setup{later_.variables, options_.store, false, fast_store_share}, budget_);
  ordered_->start();
}

bool PlannedSearch::run(std::optional<Clock::time_point> pause) {
  if (ordered_) return ordered_->run(pause);
  bool finished = false;
  if (fits_in_memory([&] { finished = fast_->run(pause); }) && may_go_on(finished)) return finished;
  // If the store is known to grow large and wasteful, `auto` leaves it at once, while there is next to nothing to copy.
  const std::size_t share = OrderedSearch::Setup().fast_store_share;
  const std::uint64_t store = fast_->nodes().bytes();
  const bool wasteful =
      2 * share * store > memory_limit(budget_) && store > kWastefulStoreBytes * (budget_.nodes() - nodes_before_);
  fast_.reset();
  budget_.forget_nodes(budget_.nodes() - nodes_before_, budget_.expanded() - expanded_before_);
  if (options_.notice) options_.notice("memory may run short, so the search begins again and compresses its edges");
  start_ordered(wasteful ? kSoonerIfWasteful * share : share);
  return ordered_->run(pause);
}

bool PlannedSearch::may_go_on(bool finished) const {
  const auto nodes = static_cast<double>(budget_.nodes() - nodes_before_);
  const auto store = static_cast<double>(fast_->nodes().bytes());
  const auto edges = static_cast<double>(fast_->edge_bytes());
  const double arrays = nodes * (later_.variables.empty() ? kBytesToPrune : kBytesToAssemble);
  const double needed = std::max(store, arrays) + edges * (later_.hold_automaton ? 2 : 1);
  if (needed < kFewPlannedBytes) return true;
  const double room = static_cast<double>(memory_room(budget_)) + store + edges;
  if (finished) return needed <= room;
  return needed * kGrowthUntilNextPause <= room * kShareBeforeOrdering || needed / nodes * step_.key_count() <= room;
}

}  // namespace stcsp::detail

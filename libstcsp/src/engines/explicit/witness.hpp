// Single solutions, found without building the automaton.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "automaton/found_run.hpp"
#include "engines/explicit/best_first.hpp"
#include "engines/explicit/work_limit.hpp"
#include "explore/node_set.hpp"

namespace stcsp::detail {

// A search that can be run in rounds. It uses the threads of the arena that it is made and advanced in.
class WitnessSearch {
 public:
  virtual ~WitnessSearch() = default;

  // The answer, or none if that needs more than `work_limit`, counted from the start of the search. Then it can be
  // called again with a greater limit. Whether it answers depends on neither threads, the store nor earlier calls.
  virtual std::optional<FoundRun> advance(std::uint64_t work_limit) = 0;
  // Its search through the nodes that owe an `until`; null if the start owes none.
  virtual BestFirstSearch* best_first() { return nullptr; }
};

// Both count their work in `statistics`. `nodes` has worker_count() workers, and may be shared with other searches.

// A run from the node `start`. Which one may depend on the threads, unless that node owes no `until`.
std::unique_ptr<WitnessSearch> search_any_run(const Step& step, std::span<const std::uint64_t> start, NodeSet& nodes,
                                              Statistics& statistics, Budget& budget, const Guidance& guidance = {});
// A run from the initial node with the least cost and then the earliest goal time, and always the same. The step must
// have aligned untils.
std::unique_ptr<WitnessSearch> search_earliest_run(const Step& step, NodeSet& nodes, Statistics& statistics,
                                                   Budget& budget, const Guidance& guidance = {});

struct BeamResult {
  FoundRun run;
  std::uint64_t work = 0;
  bool ended = false;  // before its work ran out
};

// A good run, if a beam of this width finds one. The step must have a goal lag.
BeamResult search_by_beam(const Step& step, NodeSet& nodes, Statistics& statistics, Budget& budget,
                          const Guidance& guidance, SearchOrder order, std::uint64_t most_work);

// How much more work a search may do before it reports again, and what that is in nanoseconds.
std::uint64_t round_after(std::uint64_t work);
std::uint64_t nanoseconds_of(std::uint64_t round, std::uint64_t work);

}  // namespace stcsp::detail

// Runs the symbolic engines beside the explicit search, and shares the processor between them.
//
// The explicit search sets a clock. After a head start, each engine may use a share of that clock. An engine has a
// thread of its own, which blocks while it is over its share. That keeps its place without a resumable algorithm, and
// gives the BDD operations a deep stack. With one worker, the search and the engines take turns.
//
// A bare verdict is the same from every engine, so the first one ends the race. A trace or a strategy is not. There the
// engines are charged counted work instead of time, and the one that needs the earliest clock wins. So whoever finishes
// first waits until the others have passed its clock, and the same engine answers for every thread count.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "stcsp/solve.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

enum class RaceRule : std::uint8_t {
  LeastWork,  // the result shows which engine gave it
  FirstDone,  // it does, but it need only be the same in every run on one thread
  Elapsed,    // it is the same for every engine
};

struct EngineJob {
  Engine engine = Engine::Bdd;
  double share = 0;  // of the explicit search's work
  // Whether it is charged counted work, and may win by that. If not, it is charged its time.
  bool by_work = false;
  std::function<void(Budget&)> run;
};

struct Race {
  // Reports its work by Budget::spend(), and may be left by an exception from there.
  std::function<void()> search;
  std::vector<EngineJob> jobs;
  // Whether the result of an engine that has finished counts at once. It must be true if no job is charged by work.
  std::function<bool(Engine)> is_final;
  std::uint64_t first_work = 0;  // what the search does before it reports any
  std::uint64_t work_factor = 1;
  // Whether signs that the search will lose raise the shares. A search with bounds shows such signs and still wins.
  bool reads_signs = true;
  bool many_choices = false;  // one such sign: a node may have very many children
};

// Runs the engine that `options` name, or all of them, and returns the one that answered. If the search runs out of
// memory the others go on. Throws InputError if the chosen engine is not in the race.
Engine run_race(const Race& race, const Options& options, Budget& budget, Statistics& statistics);

std::string_view engine_name(Engine engine);

}  // namespace stcsp::detail

// Runs the symbolic engines beside the explicit search, so that the same one answers for every thread count.
//
// The counted work of the explicit search is the clock. After a head start each engine may spend a share of it, and
// whichever needs the earliest clock to finish wins. An engine has a thread of its own, which blocks while it is over
// its share. That keeps its place without a resumable algorithm, and gives the BDD operations a deep stack. With one
// worker, the search and the engines take turns.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "stcsp/solve.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

struct EngineJob {
  Engine engine = Engine::Bdd;
  double share = 0;  // of the explicit search's work
  std::function<void(Budget&)> run;
};

enum class RaceRule : std::uint8_t {
  LeastWork,  // the result shows which engine gave it
  FirstDone,  // it need not be the same on several threads, so nobody has to catch up
  Elapsed,    // it is the same for every engine, so the clock may be time
};

struct Race {
  // Reports its work by Budget::spend(), and may be left by an exception from there.
  std::function<void()> search;
  std::vector<EngineJob> entrants;
  RaceRule rule = RaceRule::LeastWork;
  std::uint64_t first_work = 0;  // what the search does before it reports any
  std::uint64_t work_factor = 1;
  // A search that has done this much will seldom end soon, so from then on the shares are larger.
  double long_work = 5e9;
};

// Runs the engine that `chosen` names, or all of them, and returns the one that answered. If the search runs out of
// memory the others go on. Throws InputError if the chosen engine is not in the race.
Engine run_race(const Race& race, Engine chosen, Budget& budget, Statistics& statistics);

std::string_view engine_name(Engine engine);

}  // namespace stcsp::detail

#include "common/solve_report.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iostream>
#include <new>

#include "common/files.hpp"
#include "common/progress_line.hpp"
#include "stcsp/error.hpp"
#include "stcsp/inspect.hpp"

namespace stcsp::tools {
namespace {

std::string counted(std::uint64_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

// getrusage() would count the memory of the process that started this one.
std::uint64_t own_peak_bytes() {
  std::ifstream status("/proc/self/status");
  std::uint64_t kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:" && status >> kibibytes) break;
  }
  return kibibytes << 10;
}

}  // namespace

void print_stores(const std::vector<StoreType>& stores) {
  std::size_t width = 0;
  for (const StoreType& store : stores) width = std::max(width, store.name.size());
  write_output("-", [&](std::ostream& out) {
    for (const StoreType& store : stores) {
      out << store.name << std::string(width + 2 - store.name.size(), ' ') << (store.lossy ? "lossy  " : "exact  ")
          << store.description << '\n';
    }
  });
}

void print_passes() {
  const std::vector<OptionalPass> passes = optional_passes();
  std::size_t width = 0;
  for (const OptionalPass& pass : passes) width = std::max(width, pass.name.size());
  for (const OptionalPass& pass : passes)
    std::cout << pass.name << std::string(width + 2 - pass.name.size(), ' ') << pass.reason << '\n';
}

std::string summary_line(bool satisfiable, const Statistics& statistics) {
  return (satisfiable ? "satisfiable: " : "unsatisfiable: ") + counted(statistics.states, "state") + ", " +
         counted(statistics.transitions, "edge") + "\n";
}

std::string advice_at_limit(const SolveRequest& request, const Stopped& stop) {
  const Statistics& done = stop.statistics();
  if (done.nodes == 0) return "";
  const bool ids_ran_out = stop.reason() == StopReason::NodeLimit && done.nodes <= request.limits.max_nodes - 1;
  if (ids_ran_out) return "\nnote: stcsp-solve-mpi can hold more nodes, as each of its ranks has ids of its own";
  std::string advice = request.checkpoint_path.empty()
                           ? "\nnote: --checkpoint FILE would save a search that stops, and --resume FILE go on with it"
                           : "\nnote: --resume " + request.checkpoint_path + " goes on from the last checkpoint";
  if (stop.reason() != StopReason::MemoryLimit) return advice;
  const auto began = [&](const char* phase) { return std::ranges::count(done.phases, phase, &PhaseTime::phase) != 0; };
  if (began("minimize")) return advice + "\nnote: without --minimize the automaton need not fit in memory";
  if (began("prune")) {
    // Pruning and numbering hold a few arrays over the nodes at once.
    constexpr std::uint64_t kBytesForEachNode = 12;
    advice +=
        "\nnote: all nodes were found; allow about " + readable_bytes(done.peak_bytes + done.nodes * kBytesForEachNode);
  } else {
    advice += "\nnote: more nodes are to come, and each million has taken about " +
              readable_bytes(done.peak_bytes * 1'000'000 / done.nodes) + "; allow more";
  }
  return advice + " with --memory-limit, or spread the search over several machines with stcsp-solve-mpi";
}

int SolveReport::record(const std::function<int()>& work) {
  int exit_code = 0;
  try {
    exit_code = work();
  } catch (const Stopped& stop) {
    if (!searched_) {
      Statistics search = stop.statistics();
      // The tool's own clock has those phases already.
      if (stopped_in_own_phase_) search.phases.clear();
      add_search(search);
    }
    statistics.peak_bytes = std::max(statistics.peak_bytes, own_peak_bytes());
    try {
      write_statistics();
    } catch (const Stopped& wait) {
      erase_progress_line();
      std::cerr << "warning: nobody read the statistics from '" << request_.statistics_path << "'\n";
      if (wait.reason() == StopReason::Cancelled) throw Stopped(wait.reason(), wait.what(), statistics);
    }
    throw Stopped(stop.reason(), stop.what(), statistics);
  } catch (const std::bad_alloc&) {
    write_statistics();
    throw;
  }
  write_statistics();
  return exit_code;
}

void SolveReport::time(const char* phase, const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  const auto stop_clock = [&] {
    auto entry = std::find_if(statistics.phases.begin(), statistics.phases.end(),
                              [&](const PhaseTime& known) { return known.phase == phase; });
    if (entry == statistics.phases.end()) entry = statistics.phases.insert(entry, {phase});
    entry->seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  };
  try {
    work();
  } catch (const Stopped&) {
    stopped_in_own_phase_ = true;
    stop_clock();
    throw;
  }
  stop_clock();
}

void SolveReport::add_search(const Statistics& search) {
  const std::vector<PhaseTime> earlier = std::move(statistics.phases);
  statistics = search;
  statistics.phases.insert(statistics.phases.begin(), earlier.begin(), earlier.end());
  searched_ = true;
  const auto warn = []() -> std::ostream& {
    erase_progress_line();
    return std::cerr << "warning: ";
  };
  if (std::isnan(search.collision_chance)) {
    warn() << "the store '" << search.store
           << "' is lossy, and does not say how likely it is to have merged two nodes\n";
  } else if (search.collision_chance != 0) {
    warn() << "the store '" << search.store << "' is lossy; the chance that it merged two nodes is "
           << search.collision_chance << '\n';
  }
  if (!search.unproved_dominance.empty()) {
    warn() << "the answer rests on the dominance plug-in '" << search.unproved_dominance
           << "', whose rule is not proved\n";
  }
}

void SolveReport::print(const std::string& lines) const {
  if (request_.file_on_standard_output()) {
    erase_progress_line();
    std::cerr << lines;
  } else {
    write_output("-", [&](std::ostream& out) { out << lines; });
  }
}

void SolveReport::write_statistics() {
  if (request_.statistics_path.empty()) return;
  statistics.peak_bytes = std::max(statistics.peak_bytes, own_peak_bytes());
  write_output(
      request_.statistics_path, [&](std::ostream& out) { out << statistics_json(statistics, rank_statistics) << '\n'; },
      request_.limits.limits());
}

}  // namespace stcsp::tools

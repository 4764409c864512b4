// What stcsp-solve and stcsp-solve-mpi tell the user.
#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <vector>

#include "common/solve_request.hpp"
#include "common/statistics.hpp"
#include "stcsp/error.hpp"
#include "stcsp/limits.hpp"
#include "stcsp/store.hpp"

namespace stcsp::tools {

void print_stores(const std::vector<StoreType>& stores);
void print_passes();

// Like `satisfiable: 12 states, 30 edges`, with its newline.
std::string summary_line(bool satisfiable, const Statistics& statistics);

// For a search for all solutions that met a limit: a note that names what would help, after a newline. It may be empty.
std::string advice_at_limit(const SolveRequest& request, const Stopped& stop);

// Gathers the statistics of one run, over the library's phases and the tool's own.
class SolveReport {
 public:
  explicit SolveReport(const SolveRequest& request) : request_(request) {}

  // Runs `work` and returns its exit code. It writes --stats, also when `work` meets a limit, and gives the
  // Stopped that it passes on the statistics of the whole run.
  int record(const std::function<int()>& work);

  // Runs `work` as a phase of the tool's own.
  void time(const char* phase, const std::function<void()>& work);
  // Takes the counts of a search, and warns if its store was lossy.
  void add_search(const Statistics& search);
  // To standard output, unless that carries a file.
  void print(const std::string& lines) const;

  Statistics statistics;
  std::vector<NamedCounts> rank_statistics;

 private:
  void write_statistics();

  const SolveRequest& request_;
  bool searched_ = false;
  bool stopped_in_own_phase_ = false;
};

}  // namespace stcsp::tools

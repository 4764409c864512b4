// The stores in order of their speed over several inputs.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "profile/report.hpp"

namespace stcsp::profile {

// One store at one thread count. A factor compares it with the best exact store at that thread count, input by input,
// and is 0 if no input allows that.
struct Standing {
  std::string store;
  bool lossy = false;
  unsigned threads = 1;
  std::size_t rank = 0;  // from 1, and shared with the best one whose runs overlap with its own; a lossy store has none
  double time = 0;       // the geometric mean of the factors, so that every input counts alike
  double least_time = 0;  // the same for its fastest runs
  double most_time = 0;   // and for its slowest
  double worst_time = 0;
  double memory = 0;
  std::size_t fastest = 0;   // on so many inputs
  std::size_t failures = 0;  // inputs on which a run failed, or gave another answer than most
};

// By thread count; then exact before lossy, by failures, and by time. All reports have the same rows.
std::vector<Standing> rank_stores(const std::vector<Report>& reports);
Table ranking_table(const std::vector<Report>& reports);
// One sentence on how to read that table.
std::string ranking_method(const std::vector<Report>& reports);

}  // namespace stcsp::profile

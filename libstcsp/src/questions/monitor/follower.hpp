// Follows one trace, row by row, and finds the first row from which no solution goes on.
//
// A row may keep every constraint and still rule out all futures, which only a search can tell. To search after each
// row would be slow. But once there is no way on, there never is one again. So the follower keeps the nodes since the
// last row that is known to have a way on, and bisects them if the run fails. Whenever they fill a window it tries a
// bounded search from the newest, and forgets the others if that succeeds. Memory grows only while those searches give
// up.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "questions/monitor/acceptor.hpp"

namespace stcsp::detail {

// Where a row stands in its log.
struct RowMark {
  std::uint64_t line = 0;
  std::string_view stamp;  // its `_time`, as written
};

// A report that has no message yet, and what else that needs.
struct Outcome {
  CheckReport report;
  std::uint64_t rows = 0;
  std::uint64_t row = 0;  // the one that is read at report.time
  std::string stamp;      // of that row
  bool in_later_lap = false;
  bool stops_recurring = false;                          // for Verdict::NeverMet: it is a recurring goal that fails
  bool unsatisfiable = false;                            // no solution begins with any row
  std::uint64_t refused_at = 0;                          // the time of the row that shows report.broken or `outside`
  std::optional<std::pair<std::size_t, Value>> outside;  // a stream and its value, which is out of range
  LogEnd end = LogEnd::Open;
  std::map<std::size_t, Value> owed_since;  // by the index of a response, the time of its open trigger
  // For Verdict::NeverMet: the loop, and two times between which the run has gone round a whole cycle.
  std::vector<Letter> loop;
  std::pair<std::uint64_t, std::uint64_t> cycle;
};

class Follower {
 public:
  // Both must outlive it.
  Follower(Acceptor& acceptor, Budget& budget);

  // Each returns false once the trace is known to be rejected; then call finish().
  bool feed(std::span<const Value> letter, bool in_loop, RowMark mark = {});
  bool feed(const Trace& trace);
  // Tries a bounded search for a way on from the last row.
  bool probe();
  [[nodiscard]] bool rejected() const { return rejected_; }
  // After the last row of a loop: whether the trace is a solution.
  bool closes_accepting_loop();

  // `on_long_search` hears of a trace that is rejected for certain, before a search for the first bad row that may be
  // long. `known` says what the last row breaks, if the caller knows. Throws Stopped if a limit comes before the
  // verdict.
  Outcome finish(const std::function<void(const Outcome&)>& on_long_search = nullptr, const Outcome* known = nullptr);

 private:
  // The nodes after a row that changed them. The first entry is for the last nodes known to have a way on, or the
  // initial ones.
  struct Entry {
    std::uint64_t time = 0;
    std::uint64_t line = 0;
    std::size_t values_end = 0;  // the nodes, and then the row's letter
    std::size_t stamp_end = 0;
  };
  struct LoopRow {
    Letter letter;
    std::uint64_t line = 0;
    std::string stamp;
  };

  bool advance(std::span<const Value> letter, RowMark mark);
  void remember(std::span<const Value> letter, RowMark mark);
  [[nodiscard]] std::span<const Value> nodes_of(std::size_t entry) const;
  [[nodiscard]] std::span<const Value> letter_of(std::size_t entry) const;
  bool has_accepting_run_on_loop();
  bool last_entry_can_go_on(Outcome& outcome);
  void find_first_dead_entry(Outcome& outcome, const std::function<void(const Outcome&)>& on_long_search);
  void place_violation(Outcome& outcome, std::size_t entry) const;
  void blame(Outcome& outcome, std::size_t entry, std::uint64_t time);

  Acceptor& acceptor_;
  Budget& budget_;
  Ticker ticker_;
  NodeList nodes_;
  NodeList next_;
  RecentRows recent_;
  std::uint64_t time_ = 0;
  std::uint64_t rows_ = 0;
  std::size_t letter_size_ = 0;
  bool rejected_ = false;
  bool branched_ = false;  // whether there ever were several nodes at once
  std::vector<LoopRow> loop_;
  std::vector<Entry> history_;
  std::vector<Value> values_;
  std::string stamps_;
  std::uint64_t cycle_start_ = 0;
  std::size_t window_;
  bool first_entry_can_go_on_ = false;
};

}  // namespace stcsp::detail

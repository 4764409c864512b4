// The rows of a trace that only a RowJudge has seen, and a cheap proof that a solution goes on from them.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "questions/monitor/follower.hpp"
#include "questions/monitor/row_judge.hpp"

namespace stcsp::detail {

class HeldRows {
 public:
  // A row takes a byte or two for each value, as only its change is kept, and the text of its `_time`.
  void add(std::span<const Value> letter, RowMark mark, Budget& budget);
  // Calls `visit` with the rows in order, until it returns false.
  void replay(const std::function<bool(std::span<const Value>, RowMark)>& visit) const;

  // Whether `judge`, which has seen the first of these rows and found nothing, can go on to a solution. It tries to
  // stay at one of the rows, and then to repeat the last window, which keeps a sum over it as it is. If neither works,
  // there may still be another way.
  [[nodiscard]] bool lead_to_a_loop(const RowJudge& judge) const;

 private:
  [[nodiscard]] bool can_repeat(std::span<const Letter> loop, bool gradually, RowJudge judge) const;

  std::string bytes_;
  std::uint64_t count_ = 0;
  std::uint64_t last_line_ = 0;
  Letter last_;
  Letter first_;
  // Entry k is the last row whose number is a multiple of 2 to the k and of no higher power, so they reach far back.
  std::vector<Letter> samples_;
  std::vector<std::uint64_t> largest_changes_;  // for each variable
};

}  // namespace stcsp::detail

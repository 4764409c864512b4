// Evaluates a model's constraints on the rows of one trace, and searches nothing.
//
// Each node of the RowProgram computes its values in order of time, each as soon as all that it reads is there, and
// keeps them in a ring while a reader needs them. So a constraint is judged at the last row that its text reads, and
// never where it reads past the end. A broken constraint stops nothing.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "questions/monitor/row_program.hpp"
#include "stcsp/check.hpp"

namespace stcsp::detail {

// What a row shows to be wrong.
struct Finding {
  std::uint32_t node = 0;  // a constraint, or a stream that is out of range
  Value time = 0;
  Value value = 0;  // of that stream
};

// A goal that the rows have not been seen to meet.
struct OpenGoal {
  std::size_t constraint = 0;
  Value since = 0;       // the first time at which it was asked for and not met
  bool judged = true;    // false if at that time the goal reads past the last row
  bool unknown = false;  // it read an unknown value at that time, and may have been met
};

// A copy goes on by itself.
class RowJudge {
 public:
  // Both must outlive it.
  RowJudge(const RowProgram& program, Budget& budget);

  // Takes the next row. The findings last until the next call: first the ranges, then the constraints in their order.
  std::span<const Finding> feed(std::span<const Value> letter);
  [[nodiscard]] Value rows() const { return rows_; }
  [[nodiscard]] const RowProgram& program() const { return program_; }
  [[nodiscard]] const Letter& last_row() const { return letter_; }
  // Whether the rows since an `earlier` copy can repeat for ever, with the same findings and with every goal met.
  [[nodiscard]] bool repeats(const RowJudge& earlier) const;

  // The goals that are open after the last row. An `always eventually` is open unless it is met at the last time.
  [[nodiscard]] std::vector<OpenGoal> open_goals() const;
  // The constraint of a recent finding with the values that it reads; of a window, only the last few.
  [[nodiscard]] BrokenConstraint describe(const Finding& finding) const;

 private:
  struct Goal {
    std::optional<Value> since;
    std::optional<Value> unknown_at;  // the last time at which it was owed or asked for, and unknown
    bool judged = true;
  };
  struct State {
    Value done = 0;       // the times before this have a value
    Value kept_from = 0;  // no reader needs an earlier one
    std::vector<Datum> ring;
    // Of the values in a window.
    std::uint64_t sum = 0;
    Value undefined = 0;
    Value unknown = 0;
  };

  [[nodiscard]] bool has(const Reference& reference, Value time) const;
  [[nodiscard]] Datum read(const Reference& reference, Value time) const;
  [[nodiscard]] bool is_ready(const RowNode& node, Value time) const;
  bool advance(std::uint32_t number);
  Datum compute(std::uint32_t number, Value time);
  Datum in_range(std::uint32_t stream, Value time, Datum datum);
  Datum slide(const RowNode& node, State& state, Value time) const;
  Datum judge(std::uint32_t number, Value time);
  void push(std::uint32_t number, Datum datum);
  [[nodiscard]] Value oldest_needed(std::uint32_t number) const;
  void make_room_in_ring(std::uint32_t number);
  [[nodiscard]] std::optional<Datum> remembered(std::uint32_t stream, Value time) const;

  const RowProgram& program_;
  Budget& budget_;
  Ticker ticker_;
  std::vector<State> states_;
  std::vector<Goal> goals_;  // for each constraint node
  std::vector<Datum> operands_;
  std::vector<Finding> findings_;
  std::vector<Datum> first_row_;
  Letter letter_;
  Value rows_ = 0;
};

}  // namespace stcsp::detail

// Checks one trace, as the options ask.
//
// A Follower runs the model's step, and knows whether a solution goes on. A RowJudge evaluates the model's text, and
// knows each broken constraint and each open goal. Which of them sees the rows depends on the question:
// - By default the Follower decides, and a judge of the goals alone tells which are open.
// - With LogEnd::Cut or Final, the judge decides.
// - With `all`, the judge lists what is broken. The Follower decides if that is nothing.
// - With a long window the step is slow, so the judge goes first and the rows are held. The Follower sees them only if
//   they do not show a way on themselves.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "questions/monitor/check_message.hpp"
#include "questions/monitor/held_rows.hpp"

namespace stcsp::detail {

using ReportSink = std::function<void(const CheckReport&)>;

// What the traces of one call share. All that it is given must outlive it.
class CheckSetup {
 public:
  // Throws InputError if the options do not fit the subject.
  CheckSetup(const CheckSubject& checked, const CheckOptions& chosen, const ReportSink& sink, Budget& call_budget,
             Statistics& statistics);

  // It is compiled when it is first needed.
  Acceptor& acceptor();

  const CheckSubject& subject;
  const CheckOptions& options;
  const ReportSink& visit;
  Budget& budget;
  std::optional<RowProgram> program;
  bool holds_rows = false;

 private:
  Statistics& statistics_;
  std::unique_ptr<Acceptor> acceptor_;
};

class TraceCheck {
 public:
  TraceCheck(CheckSetup& setup, std::optional<Value> sample);

  // Each returns false once later rows cannot matter; then call finish().
  bool feed(std::span<const Value> letter, bool in_loop, RowMark mark = {});
  // Tries a bounded search for a way on from the last row.
  bool probe();
  [[nodiscard]] bool rejected() const { return listed_ || broken_ || (follower_ && follower_->rejected()); }
  // Reports what is not yet reported, and returns whether the trace is accepted. Throws Stopped if a limit comes before
  // the verdict.
  bool finish();

 private:
  void start_following();
  void list(std::span<const Finding> findings, RowMark mark);
  [[nodiscard]] Outcome outcome_of(const RowJudge& judge, const Finding& finding, RowMark mark) const;
  Outcome judge_end(const RowJudge& judge);
  std::optional<Outcome> decide_without_step(const RowJudge& judge);
  Outcome follow_to_end();
  void name_goals(RowJudge& judge, Outcome& outcome);
  [[nodiscard]] std::string message_of(Outcome& outcome) const;
  bool report(Outcome outcome);

  CheckSetup& setup_;
  std::optional<Value> sample_;
  std::optional<RowJudge> judge_;
  std::optional<Follower> follower_;
  std::optional<HeldRows> held_;
  std::optional<Outcome> broken_;  // the judge's first finding
  bool listed_ = false;            // whether a finding was reported
  std::optional<bool> accepted_;   // set by finish()
};

}  // namespace stcsp::detail

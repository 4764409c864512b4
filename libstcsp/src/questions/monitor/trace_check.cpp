#include "questions/monitor/trace_check.hpp"

#include <algorithm>
#include <utility>

#include "model/as_written.hpp"
#include "questions/monitor/model_acceptor.hpp"
#include "stcsp/error.hpp"

namespace stcsp::detail {
namespace {

constexpr Threshold<Value> kLongLogWindow{"monitor.long_window", 64, 0};

bool judges_every_row(const CheckOptions& options) { return options.all || options.end != LogEnd::Open; }

// The parts of one written constraint count once.
void add_goal(std::vector<SourceConstraint>& goals, SourceConstraint goal) {
  const auto place = std::ranges::lower_bound(goals, goal.index, {}, &SourceConstraint::index);
  if (place == goals.end() || place->index != goal.index) goals.insert(place, std::move(goal));
}

}  // namespace

CheckSetup::CheckSetup(const CheckSubject& checked, const CheckOptions& chosen, const ReportSink& sink,
                       Budget& call_budget, Statistics& statistics)
    : subject(checked), options(chosen), visit(sink), budget(call_budget), statistics_(statistics) {
  budget.begin_phase("compile");
  if (const ModelData* const model = subject.model) {
    const Value long_window = budget.threshold(kLongLogWindow);
    const auto is_wide = [&](const ExprNode& node) { return Value{node.operand_count} >= long_window; };
    if (judges_every_row(options) || std::ranges::any_of(model->nodes, is_wide)) {
      const RowProgram& whole = program.emplace(*model, subject.unread, RowProgram::Scope::AllConstraints, budget);
      const std::optional<std::size_t> unobserved = whole.first_unobserved();
      if (unobserved && judges_every_row(options)) {
        throw InputError("--all and --end judge the values of the rows, so they cannot leave " +
                         in_quotes(model->stream(*unobserved).name) + " unobserved");
      }
      holds_rows = options.end == LogEnd::Open && !unobserved && whole.longest_window >= long_window;
    }
    if (!judges_every_row(options) && !holds_rows) {
      const auto is_goal = [](const Constraint& constraint) { return constraint.kind != Constraint::Kind::Always; };
      program.reset();
      if (std::ranges::any_of(model->constraints, is_goal))
        program.emplace(*model, subject.unread, RowProgram::Scope::Goals, budget);
    }
  }
  if (options.end == LogEnd::Open && !holds_rows) acceptor();
  budget.begin_phase("check");
}

Acceptor& CheckSetup::acceptor() {
  if (!acceptor_) {
    budget.begin_phase("compile");
    acceptor_ = subject.model == nullptr
                    ? make_acceptor(*subject.automaton, subject.unread, budget)
                    : make_acceptor(*subject.model, subject.unread, {options.search.disabled_passes},
                                    make_node_solver(*subject.model, options.search, statistics_), budget);
    budget.begin_phase("check");
  }
  return *acceptor_;
}

TraceCheck::TraceCheck(CheckSetup& setup, std::optional<Value> sample) : setup_(setup), sample_(sample) {
  if (setup.program) judge_.emplace(*setup.program, setup.budget);
  if (setup.holds_rows) {
    held_.emplace();
  } else if (setup.options.end == LogEnd::Open) {
    follower_.emplace(setup.acceptor(), setup.budget);
  }
}

void TraceCheck::start_following() {
  if (!held_) return;
  Follower follower(setup_.acceptor(), setup_.budget);
  held_->replay([&](std::span<const Value> letter, RowMark mark) { return follower.feed(letter, false, mark); });
  follower_.emplace(std::move(follower));
  held_.reset();
}

bool TraceCheck::feed(std::span<const Value> letter, bool in_loop, RowMark mark) {
  const bool all = setup_.options.all;
  if (accepted_ || (rejected() && !all)) return false;
  if (in_loop) start_following();
  if (held_) held_->add(letter, mark, setup_.budget);
  if (judge_) {
    const std::span<const Finding> findings = judge_->feed(letter);
    if (!findings.empty() && all) list(findings, mark);
    if (!findings.empty() && !all && !follower_) broken_ = outcome_of(*judge_, findings[0], mark);
  }
  if (follower_) follower_->feed(letter, in_loop, mark);
  return all || !rejected();
}

void TraceCheck::list(std::span<const Finding> findings, RowMark mark) {
  listed_ = true;
  follower_.reset();
  held_.reset();
  // The parts of one written constraint are next to each other.
  std::optional<std::pair<std::size_t, std::uint64_t>> last;
  for (const Finding& finding : findings) {
    // NOLINTNEXTLINE(bugprone-unchecked-optional-access): it made the findings
    Outcome outcome = outcome_of(*judge_, finding, mark);
    if (const std::optional<BrokenConstraint>& broken = outcome.report.broken) {
      const std::pair place{broken->constraint.index, broken->time};
      if (std::exchange(last, place) == place) continue;
    }
    report(std::move(outcome));
  }
}

bool TraceCheck::probe() {
  if (setup_.options.all) return true;
  if (held_ && judge_ && !broken_ && !held_->lead_to_a_loop(*judge_)) start_following();
  if (follower_) follower_->probe();
  return !rejected();
}

Outcome TraceCheck::outcome_of(const RowJudge& judge, const Finding& finding, RowMark mark) const {
  Outcome outcome;
  outcome.rows = static_cast<std::uint64_t>(judge.rows());
  outcome.report.time = outcome.row = outcome.refused_at = outcome.rows - 1;
  outcome.report.line = mark.line;
  outcome.stamp = mark.stamp;
  if (finding.node < setup_.subject.model->stream_count()) {
    outcome.outside = {finding.node, finding.value};
  } else {
    outcome.report.broken = judge.describe(finding);
  }
  return outcome;
}

// The outcome of rows that have been judged, and that need no way on.
Outcome TraceCheck::judge_end(const RowJudge& judge) {
  const ModelData& model = *setup_.subject.model;
  Outcome outcome;
  outcome.rows = static_cast<std::uint64_t>(judge.rows());
  outcome.end = setup_.options.end;
  CheckReport& report = outcome.report;
  for (const OpenGoal& goal : judge.open_goals()) {
    if (goal.unknown || model.constraints[goal.constraint].kind == Constraint::Kind::Recurring) continue;
    if (outcome.end == LogEnd::Final && !goal.judged) continue;
    SourceConstraint written = as_written(model, goal.constraint);
    if (model.constraints[goal.constraint].kind == Constraint::Kind::Response)
      outcome.owed_since.emplace(written.index, goal.since);
    add_goal(outcome.end == LogEnd::Final ? report.unmet : report.owed, std::move(written));
  }
  report.verdict = report.unmet.empty() ? Verdict::Prefix : Verdict::NeverMet;
  return outcome;
}

// If the rows before a finding have a way on, then its row is the first that has none.
std::optional<Outcome> TraceCheck::decide_without_step(const RowJudge& judge) {
  if (!held_ || !setup_.program) return std::nullopt;
  if (!broken_) return held_->lead_to_a_loop(judge) ? std::optional(judge_end(judge)) : std::nullopt;
  RowJudge before(*setup_.program, setup_.budget);
  held_->replay([&](std::span<const Value> letter, RowMark) {
    return before.rows() + 1 < judge.rows() && before.feed(letter).empty();
  });
  return held_->lead_to_a_loop(before) ? broken_ : std::nullopt;
}

Outcome TraceCheck::follow_to_end() {
  const auto as_far_as_judged = [&] {
    broken_->report.earliest = false;
    return *broken_;
  };
  try {
    if (std::optional<Outcome> outcome = judge_ ? decide_without_step(*judge_) : std::nullopt) return *outcome;
    start_following();
  } catch (const Stopped& stop) {
    if (broken_ && stop.reason() != StopReason::Cancelled) return as_far_as_judged();
    throw;
  } catch (const InputError& error) {
    // The step cannot hold a window of any length.
    if (broken_) return as_far_as_judged();
    throw InputError(std::string(error.what()) + "\nthe rows keep every constraint; '--end cut' judges them alone");
  }
  const auto announce = [&](Outcome outcome) {
    if (const auto& notice = setup_.options.search.notice)
      notice(message_of(outcome) + "looking for the first row from which no solution goes on");
  };
  // NOLINTNEXTLINE(bugprone-unchecked-optional-access): the rows are followed now
  Outcome outcome = follower_->finish(announce, broken_ ? &*broken_ : nullptr);
  if (judge_) name_goals(*judge_, outcome);
  return outcome;
}

// The Follower knows only the `until`s that it owes.
void TraceCheck::name_goals(RowJudge& judge, Outcome& outcome) {
  const ModelData& model = *setup_.subject.model;
  CheckReport& report = outcome.report;
  if (report.verdict == Verdict::Prefix) {
    Outcome judged = judge_end(judge);
    outcome.owed_since = std::move(judged.owed_since);
    for (const OpenGoal& goal : judge.open_goals()) {
      const SourceConstraint written = as_written(model, goal.constraint);
      const auto is_it = [&](const SourceConstraint& until) { return until.index == written.index; };
      if (goal.unknown && std::ranges::any_of(report.owed, is_it)) add_goal(judged.report.owed, written);
    }
    report.owed = std::move(judged.report.owed);
    return;
  }
  if (report.verdict == Verdict::Solution || report.broken || outcome.outside) return;
  // A goal that is open through one whole cycle of the run stays so.
  const bool in_cycle = report.verdict == Verdict::NeverMet;
  const auto last_start = static_cast<Value>(in_cycle ? outcome.cycle.first : report.time);
  const Value end = static_cast<Value>(outcome.cycle.second) + judge.program().lookahead;
  for (std::size_t row = 0; in_cycle && judge.rows() < end; ++row) judge.feed(outcome.loop[row % outcome.loop.size()]);
  std::vector<SourceConstraint> unknown;
  for (const OpenGoal& goal : judge.open_goals()) {
    if (model.constraints[goal.constraint].kind == Constraint::Kind::Until) continue;
    if (goal.unknown) add_goal(unknown, as_written(model, goal.constraint));
    if (!goal.unknown && goal.since <= last_start) add_goal(report.unmet, as_written(model, goal.constraint));
  }
  // No finite run meets an `always eventually`.
  for (std::size_t index = 0; index < model.constraints.size() && !in_cycle; ++index) {
    if (model.constraints[index].kind == Constraint::Kind::Recurring) add_goal(report.unmet, as_written(model, index));
  }
  if (report.unmet.empty()) report.unmet = std::move(unknown);
}

std::string TraceCheck::message_of(Outcome& outcome) const {
  outcome.report.sample = sample_;
  return check_message(outcome, setup_.subject);
}

bool TraceCheck::report(Outcome outcome) {
  outcome.report.message = message_of(outcome);
  if (setup_.visit) setup_.visit(outcome.report);
  return outcome.report.accepted();
}

bool TraceCheck::finish() {
  if (accepted_) return *accepted_;
  accepted_ = false;
  if (follower_ || held_) {
    accepted_ = report(follow_to_end());
  } else if (broken_) {
    report(*broken_);
  } else if (judge_) {
    Outcome outcome = judge_end(*judge_);
    if (!listed_ || !outcome.report.accepted()) accepted_ = report(std::move(outcome));
  }
  return *accepted_;
}

}  // namespace stcsp::detail

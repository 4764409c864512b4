#include "stcsp/check.hpp"

#include <deque>
#include <utility>

#include "automaton/names.hpp"
#include "engines/call.hpp"
#include "io/traces/trace_reader.hpp"
#include "model/definitions.hpp"
#include "questions/monitor/check_message.hpp"
#include "questions/monitor/model_acceptor.hpp"
#include "questions/monitor/node_solver.hpp"
#include "stcsp/error.hpp"

namespace stcsp {
namespace detail {
namespace {

using Visit = std::function<void(const CheckReport&)>;
using MakeAcceptor = std::function<std::unique_ptr<Acceptor>(const std::vector<bool>& unread, Budget&, Statistics&)>;

CheckReport conclude(Follower& follower, std::optional<Value> sample, const CheckSubject& subject,
                     const Options& options) {
  const auto message_of = [&](Outcome outcome) {
    outcome.report.sample = sample;
    return check_message(outcome, subject);
  };
  const auto announce = [&](const Outcome& outcome) {
    if (options.notice)
      options.notice(message_of(outcome) + "looking for the first row from which no solution goes on");
  };
  Outcome outcome = follower.finish(announce);
  outcome.report.message = message_of(outcome);
  outcome.report.sample = sample;
  return std::move(outcome.report);
}

// Follows the traces of one log side by side.
class LogCheck {
 public:
  LogCheck(const CheckSubject& subject, const Visit& visit, const Options& options, Budget& budget)
      : subject_(subject), visit_(visit), options_(options), budget_(budget) {}

  // `row` is the first, or null.
  bool run(const TraceRow* row, TraceReader& reader, RecordReader& records, Acceptor& acceptor) {
    records.on_silence = [this] { return probe(); };
    if (row == nullptr) traces_.push_back({{}, Follower(acceptor, budget_)});
    try {
      feed_rows(row, reader, acceptor);
    } catch (const Stopped& stop) {
      if (stop.reason() == StopReason::Cancelled) throw;
      for (OpenTrace& trace : traces_) {
        if (trace.follower.rejected()) report(trace);
      }
      if (!all_accepted_) return false;
      throw Stopped(stop.reason(),
                    std::string("the rows so far keep every constraint, and the rest is unknown: ") + stop.what());
    }
    for (OpenTrace& trace : traces_) report(trace);
    return all_accepted_;
  }

 private:
  struct OpenTrace {
    std::optional<Value> sample;
    Follower follower;
    bool has_news = false;
    bool reported = false;
  };

  void feed_rows(const TraceRow* row, TraceReader& reader, Acceptor& acceptor) {
    for (; row != nullptr; row = reader.next()) {
      if (row->trace == traces_.size()) traces_.push_back({row->sample, Follower(acceptor, budget_)});
      OpenTrace& trace = traces_[row->trace];
      if (!std::exchange(trace.has_news, true)) with_news_.push_back(row->trace);
      if (trace.follower.feed(row->letter, row->in_loop, {row->line, row->stamp}) || trace.sample) continue;
      reader.confirm_rows_so_far();
      break;
    }
  }

  // While the input is silent there is time to see whether the rows so far can go on. Returns whether to read on.
  bool probe() {
    for (const std::size_t place : std::exchange(with_news_, {})) {
      OpenTrace& trace = traces_[place];
      trace.has_news = false;
      if (trace.follower.probe()) continue;
      if (!trace.sample) return false;
      report(trace);
    }
    return true;
  }

  void report(OpenTrace& trace) {
    if (std::exchange(trace.reported, true)) return;
    const CheckReport found = conclude(trace.follower, trace.sample, subject_, options_);
    all_accepted_ = all_accepted_ && found.accepted();
    if (visit_) visit_(found);
  }

  const CheckSubject& subject_;
  const Visit& visit_;
  const Options& options_;
  Budget& budget_;
  std::deque<OpenTrace> traces_;
  std::vector<std::size_t> with_news_;
  bool all_accepted_ = true;
};

OptionalColumns optional_columns(const CheckSubject& subject, const CheckOptions& options, Budget& budget) {
  OptionalColumns columns{select_variables(subject.variables, options.unobserved, "the unobserved name"), nullptr};
  if (subject.model == nullptr) return columns;
  // What follows from an unobserved variable is unobserved too, and needs no column either.
  columns.derivable = [&model = *subject.model, unobserved = columns.unobserved, &budget](std::vector<bool> missing) {
    for (std::size_t variable = 0; variable < missing.size(); ++variable) {
      if (unobserved[variable]) missing[variable] = false;
    }
    const std::vector<std::optional<Definition>> definitions = find_definitions(model, missing, budget);
    for (std::size_t variable = 0; variable < missing.size(); ++variable)
      missing[variable] = definitions[variable].has_value();
    return missing;
  };
  return columns;
}

void note_computed_columns(const CheckSubject& subject, const std::vector<bool>& unobserved, const Options& options) {
  std::string names;
  for (std::size_t variable = 0; variable < unobserved.size(); ++variable) {
    if (subject.unread[variable] && !unobserved[variable])
      names.append(names.empty() ? "" : ", ").append(subject.variables[variable].name);
  }
  if (names.empty() || !options.notice) return;
  options.notice(subject.log_name + " has no column for " + excerpt(names, 200) + ", which the model defines");
}

bool follow_log(CheckSubject subject, const std::string& path, const MakeAcceptor& make, const Visit& visit,
                const CheckOptions& options) {
  subject.log_name = path == "-" ? "<stdin>" : path;
  bool accepted = false;
  run_call(options.search, [&](Budget& budget, Statistics& statistics) {
    const OptionalColumns columns = optional_columns(subject, options, budget);
    budget.begin_phase("read");
    RecordReader records(subject.log_name, path == "-" ? standard_input_source() : file_source(path), budget);
    TraceReader reader(records, subject.variables, columns);
    const TraceRow* const first = reader.next();
    subject.unread = reader.unread();
    note_computed_columns(subject, columns.unobserved, options.search);
    budget.begin_phase("compile");
    const std::unique_ptr<Acceptor> acceptor = make(subject.unread, budget, statistics);
    budget.begin_phase("check");
    accepted = LogCheck(subject, visit, options.search, budget).run(first, reader, records, *acceptor);
  });
  return accepted;
}

MakeAcceptor acceptor_of(const Model& model, const Options& options) {
  return [&](const std::vector<bool>& unread, Budget& budget, Statistics& statistics) {
    return make_acceptor(model.data(), unread, {options.disabled_passes},
                         make_node_solver(model.data(), options, statistics), budget);
  };
}

}  // namespace
}  // namespace detail

CheckReport check(const Model& model, const Trace& trace, const CheckOptions& options) {
  const std::vector<Variable>& variables = model.variables();
  for (const std::vector<Letter>* part : {&trace.stem, &trace.loop}) {
    for (const Letter& letter : *part) detail::require_whole_letter(letter, variables.size());
  }
  const detail::CheckSubject subject{variables, &model.data(),
                                     detail::select_variables(variables, options.unobserved, "the unobserved name")};
  CheckReport report;
  detail::run_call(options.search, [&](detail::Budget& budget, Statistics& statistics) {
    budget.begin_phase("compile");
    const auto acceptor = detail::acceptor_of(model, options.search)(subject.unread, budget, statistics);
    budget.begin_phase("check");
    detail::Follower follower(*acceptor, budget);
    follower.feed(trace);
    report = detail::conclude(follower, std::nullopt, subject, options.search);
  });
  return report;
}

bool check_log(const Model& model, const std::string& path, const detail::Visit& visit, const CheckOptions& options) {
  return detail::follow_log({model.variables(), &model.data()}, path, detail::acceptor_of(model, options.search), visit,
                            options);
}

bool check_log(const Automaton& automaton, const std::string& path, const detail::Visit& visit,
               const CheckOptions& options) {
  const auto make = [&](const std::vector<bool>& unread, detail::Budget& budget, Statistics&) {
    return detail::make_acceptor(automaton, unread, budget);
  };
  return detail::follow_log({automaton.variables()}, path, make, visit, options);
}

}  // namespace stcsp

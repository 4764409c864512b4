#include "stcsp/check.hpp"

#include <deque>
#include <utility>

#include "automaton/names.hpp"
#include "engines/call.hpp"
#include "io/traces/trace_reader.hpp"
#include "model/definitions.hpp"
#include "questions/monitor/model_acceptor.hpp"
#include "questions/monitor/trace_check.hpp"
#include "stcsp/error.hpp"

namespace stcsp {
namespace detail {
namespace {

// Follows the traces of one log side by side.
class LogCheck {
 public:
  explicit LogCheck(CheckSetup& setup) : setup_(setup) {}

  // `row` is the first, or null.
  bool run(const TraceRow* row, TraceReader& reader, RecordReader& records) {
    records.on_silence = [this] { return probe(); };
    if (row == nullptr) traces_.push_back({TraceCheck(setup_, std::nullopt)});
    try {
      feed_rows(row, reader);
    } catch (const Stopped& stop) {
      if (stop.reason() == StopReason::Cancelled) throw;
      bool rejected = false;
      for (OpenTrace& trace : traces_) {
        if (trace.check.rejected()) rejected = !trace.check.finish();
      }
      if (!rejected) {
        throw Stopped(stop.reason(),
                      std::string("the rows so far keep every constraint, and the rest is unknown: ") + stop.what());
      }
      const auto& notice = setup_.options.search.notice;
      if (notice) notice(std::string("the rest of the log was not checked: ") + stop.what());
      return false;
    }
    bool accepted = true;
    for (OpenTrace& trace : traces_) accepted = trace.check.finish() && accepted;
    return accepted;
  }

 private:
  struct OpenTrace {
    TraceCheck check;
    bool is_sample = false;
    bool has_news = false;
  };

  void feed_rows(const TraceRow* row, TraceReader& reader) {
    for (; row != nullptr; row = reader.next()) {
      if (row->trace == traces_.size()) traces_.push_back({TraceCheck(setup_, row->sample), row->sample.has_value()});
      OpenTrace& trace = traces_[row->trace];
      if (!std::exchange(trace.has_news, true)) with_news_.push_back(row->trace);
      if (trace.check.feed(row->letter, row->in_loop, {row->line, row->stamp}) || trace.is_sample) continue;
      reader.confirm_rows_so_far();
      break;
    }
  }

  // While the input is silent there is time to see whether the rows so far can go on. Returns whether to read on.
  bool probe() {
    for (const std::size_t place : std::exchange(with_news_, {})) {
      OpenTrace& trace = traces_[place];
      trace.has_news = false;
      if (trace.check.probe()) continue;
      if (!trace.is_sample) return false;
      trace.check.finish();
    }
    return true;
  }

  CheckSetup& setup_;
  std::deque<OpenTrace> traces_;
  std::vector<std::size_t> with_news_;
};

OptionalColumns optional_columns(const CheckSubject& subject, const CheckOptions& options, Budget& budget) {
  OptionalColumns columns{select_variables(subject.variables, options.unobserved, "the unobserved name"), nullptr};
  if (subject.model == nullptr) return columns;
  // What follows from an unobserved variable is unobserved too, and needs no column either.
  columns.derivable = [&model = *subject.model, unobserved = columns.unobserved, &budget](std::vector<bool> missing) {
    for (std::size_t variable = 0; variable < missing.size(); ++variable) {
      if (unobserved[variable]) missing[variable] = false;
    }
    return defined_variables(model, missing, budget);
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

void require_whole_letters(const Trace& trace, const std::vector<Variable>& variables) {
  for (const std::vector<Letter>* part : {&trace.stem, &trace.loop}) {
    for (const Letter& letter : *part) require_whole_letter(letter, variables.size());
  }
}

bool follow_log(CheckSubject subject, const std::string& path, const ReportSink& visit, const CheckOptions& options) {
  subject.log_name = path == "-" ? "<stdin>" : path;
  bool accepted = false;
  run_call(options.search, [&](Budget& budget, Statistics& statistics) {
    const OptionalColumns columns = optional_columns(subject, options, budget);
    budget.begin_phase("read");
    RecordReader records(subject.log_name, path == "-" ? standard_input_source() : file_source(path), budget);
    TraceReader reader(records, subject.variables, options.log, columns);
    const TraceRow* const first = reader.next();
    subject.unread = reader.unread();
    note_computed_columns(subject, columns.unobserved, options.search);
    CheckSetup setup(subject, options, visit, budget, statistics);
    accepted = LogCheck(setup).run(first, reader, records);
  });
  return accepted;
}

}  // namespace
}  // namespace detail

bool check(const Model& model, const Trace& trace, const detail::ReportSink& visit, const CheckOptions& options) {
  const std::vector<Variable>& variables = model.variables();
  detail::require_whole_letters(trace, variables);
  const detail::CheckSubject subject{variables, &model.data(),
                                     detail::select_variables(variables, options.unobserved, "the unobserved name")};
  bool accepted = false;
  detail::run_call(options.search, [&](detail::Budget& budget, Statistics& statistics) {
    detail::CheckSetup setup(subject, options, visit, budget, statistics);
    detail::TraceCheck one(setup, std::nullopt);
    for (const Letter& letter : trace.stem) one.feed(letter, false);
    for (const Letter& letter : trace.loop) one.feed(letter, true);
    accepted = one.finish();
  });
  return accepted;
}

CheckReport check(const Model& model, const Trace& trace, const CheckOptions& options) {
  std::optional<CheckReport> first;
  const auto keep = [&](const CheckReport& report) {
    if (first) {
      first->message += report.message;
    } else {
      first = report;
    }
  };
  check(model, trace, keep, options);
  return std::move(first).value_or(CheckReport());
}

Check check(const Automaton& automaton, const Trace& trace, const Limits& limits) {
  detail::require_whole_letters(trace, automaton.variables());
  detail::Budget budget(limits);
  budget.begin_phase("check");
  const std::unique_ptr<detail::Acceptor> acceptor = detail::make_acceptor(automaton, {}, budget);
  detail::Follower follower(*acceptor, budget);
  follower.feed(trace);
  const CheckReport report = follower.finish().report;
  return {report.verdict, report.time};
}

bool check_log(const Model& model, const std::string& path, const detail::ReportSink& visit,
               const CheckOptions& options) {
  return detail::follow_log({model.variables(), &model.data()}, path, visit, options);
}

bool check_log(const Automaton& automaton, const std::string& path, const detail::ReportSink& visit,
               const CheckOptions& options) {
  if (options.all || options.end != LogEnd::Open)
    throw InputError("--all and --end need a model, as a saved automaton has no constraints to judge");
  return detail::follow_log({.variables = automaton.variables(), .automaton = &automaton}, path, visit, options);
}

}  // namespace stcsp

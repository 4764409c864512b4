#include "questions/monitor/check_message.hpp"

#include <algorithm>
#include <optional>

#include "io/csv/cell_values.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kMostShownValues = 40;
constexpr std::size_t kMostShownGoals = 8;
constexpr std::size_t kLongestShownConstraint = 400;

// `rules.csp:6: `, or nothing for what was built in C++.
std::string place_prefix(const std::string& file, std::size_t line) {
  return line == 0 ? "" : file + ":" + std::to_string(line) + ": ";
}

std::string constraint_line(const SourceConstraint& constraint, const std::string& fact) {
  return place_prefix(constraint.file, constraint.line) + fact + ": " +
         excerpt(constraint.text, kLongestShownConstraint) + "\n";
}

std::string range_fault(const Variable& variable, Value value) {
  const auto text = [&](Value number) { return decimal_text(number, variable.places); };
  return variable.name + " = " + text(value) + " is outside " + text(variable.range.min) +
         (variable.range.min == variable.range.max ? "" : ".." + text(variable.range.max));
}

std::string value_text(const ModelData& model, const BrokenConstraint::Reading& reading) {
  for (std::size_t stream = 0; stream < model.stream_count(); ++stream) {
    const Variable& variable = model.stream(stream);
    const auto place = static_cast<std::size_t>(reading.value);
    if (place < variable.names.size() && variable.name == reading.variable) return variable.names[place];
  }
  return decimal_text(reading.value, reading.places);
}

// A line for each time.
std::string value_lines(const ModelData& model, const std::vector<BrokenConstraint::Reading>& values) {
  std::string text;
  for (std::size_t place = 0; place < std::min(values.size(), kMostShownValues); ++place) {
    const bool new_time = place == 0 || values[place].time != values[place - 1].time;
    if (new_time) text.append(place == 0 ? "" : "\n").append("  at time ").append(std::to_string(values[place].time));
    text.append(new_time ? ": " : ", ")
        .append(values[place].variable)
        .append(" = ")
        .append(value_text(model, values[place]));
  }
  if (values.size() > kMostShownValues) text += ", and " + std::to_string(values.size() - kMostShownValues) + " more";
  return text.empty() ? text : text + "\n";
}

std::string goal_lines(const Outcome& outcome, const std::vector<SourceConstraint>& goals, const std::string& fact) {
  std::string text;
  for (const SourceConstraint& goal : std::span(goals).first(std::min(goals.size(), kMostShownGoals))) {
    const auto since = outcome.owed_since.find(goal.index);
    text += constraint_line(
        goal, fact + (since == outcome.owed_since.end() ? "" : " since time " + std::to_string(since->second)));
  }
  return goals.size() > kMostShownGoals ? text + "and " + counted(goals.size() - kMostShownGoals, "more goal") + "\n"
                                        : text;
}

std::string when_it_goes_wrong(const Outcome& outcome, const CheckSubject& subject) {
  const CheckReport& report = outcome.report;
  if (outcome.unsatisfiable) return "at time 0, as there is no solution at all";
  std::string text = "at time " + std::to_string(report.time);
  if (outcome.in_later_lap) text += ", in a later lap of the loop";
  const std::optional<Value> count = read_value(outcome.stamp).value;
  const std::string stamp = outcome.stamp.empty() ? std::to_string(outcome.row)
                            : count               ? std::to_string(*count)
                                                  : excerpt(outcome.stamp);
  if (stamp != std::to_string(report.time)) text += " (the row of _time " + stamp + ")";
  if (!report.earliest) text += ", or before";
  if (!outcome.outside || outcome.refused_at != report.time) return text;
  const auto [stream, value] = *outcome.outside;
  return text + ": " +
         range_fault(subject.model != nullptr ? subject.model->stream(stream) : subject.variables[stream], value);
}

std::string cause_lines(const Outcome& outcome, const CheckSubject& subject, const ModelData& model) {
  const CheckReport& report = outcome.report;
  const bool named = (outcome.outside || report.broken) && outcome.refused_at == report.time;
  std::string text;
  if (report.line != 0) text = place_prefix(subject.log_name, report.line) + (named ? "this is the row\n" : "");
  if (!named) text += "no solution goes on from there\n";
  if (outcome.outside) {
    const std::size_t stream = outcome.outside->first;
    const Origin origin = model.origin(stream);
    text += place_prefix(origin.line == 0 ? "" : model.sources.name(origin.place), origin.line);
    return text + "broken at time " + std::to_string(outcome.refused_at) + ": the range of " +
           model.stream(stream).name + "\n";
  }
  if (!report.broken) {
    return text + goal_lines(outcome, report.unmet, "not met so far") +
           (subject.log_name.empty() ? "" : "if the run need not go on for ever, '--end cut' judges the rows alone\n");
  }
  return text + constraint_line(report.broken->constraint, "broken at time " + std::to_string(report.broken->time)) +
         value_lines(model, report.broken->values);
}

std::string why_accepted(const Outcome& outcome) {
  if (outcome.end == LogEnd::Cut) return " keeps every constraint as far as it goes\n";
  if (outcome.end == LogEnd::Final) return " keeps every constraint and owes no goal\n";
  return std::string(outcome.rows == 0 ? " is empty, and so" : " is") + " a prefix of a solution\n";
}

}  // namespace

std::string check_message(const Outcome& outcome, const CheckSubject& subject) {
  const CheckReport& report = outcome.report;
  const std::string trace = report.sample ? "sample " + std::to_string(*report.sample) : "the trace";
  if (report.verdict == Verdict::Solution) return "accepted: " + trace + " is a solution\n";
  if (report.verdict == Verdict::Prefix)
    return "accepted: " + trace + why_accepted(outcome) + goal_lines(outcome, report.owed, "still owed");
  if (outcome.end == LogEnd::Final)
    return "rejected: " + trace + " ends before it meets its goals\n" + goal_lines(outcome, report.unmet, "still owed");
  if (report.verdict == Verdict::NeverMet) {
    const char* const goal =
        outcome.stops_recurring ? " a recurring goal is not met again and again\n" : " an until is never met\n";
    return "rejected: in " + trace + goal + goal_lines(outcome, report.unmet, "not met");
  }
  return "rejected: " + trace + " goes wrong " + when_it_goes_wrong(outcome, subject) + "\n" +
         (subject.model != nullptr ? cause_lines(outcome, subject, *subject.model) : "");
}

}  // namespace stcsp::detail

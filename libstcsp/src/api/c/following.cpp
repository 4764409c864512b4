// Checking traces and logs, and monitors.
#include <functional>
#include <memory>
#include <span>
#include <sstream>

#include "api/c/handles.hpp"

namespace {

std::vector<std::string> names_in_c_list(const char* list) {
  std::vector<std::string> names;
  std::istringstream text(list != nullptr ? list : "");
  for (std::string name; std::getline(text >> std::ws, name, ',');) names.push_back(name);
  return names;
}

stcsp::CheckOptions check_options(const stcsp_context* context, const char* unobserved) {
  return {names_in_c_list(unobserved), context->options()};
}

stcsp::CheckOptions check_options(const stcsp_context* context, const stcsp_check_options* given) {
  const stcsp_check_options how = given != nullptr ? *given : stcsp_check_options{};
  static_assert(static_cast<int>(stcsp::LogEnd::Cut) == STCSP_END_CUT &&
                static_cast<int>(stcsp::LogEnd::Final) == STCSP_END_FINAL &&
                static_cast<int>(stcsp::Comments::Skip) == STCSP_COMMENTS_SKIP &&
                static_cast<int>(stcsp::Comments::Read) == STCSP_COMMENTS_READ);
  if (how.end > STCSP_END_FINAL || how.comments > STCSP_COMMENTS_READ)
    throw stcsp::InputError("'end' or 'comments' of the options is none of its enumerators");
  return {names_in_c_list(how.unobserved),
          context->options(),
          static_cast<stcsp::LogEnd>(how.end),
          how.all,
          {static_cast<stcsp::Comments>(how.comments), how.hold_missing ? stcsp::Missing::Hold : stcsp::Missing::Error,
           names_in_c_list(how.columns), names_in_c_list(how.hex), how.round}};
}

stcsp::Trace trace_of_values(const int64_t* values, std::size_t width, std::size_t stem, std::size_t loop) {
  if (width != 0 && (stem != 0 || loop != 0)) not_null(values, "values");
  stcsp::Trace trace{std::vector<stcsp::Letter>(stem), std::vector<stcsp::Letter>(loop)};
  for (std::vector<stcsp::Letter>* part : {&trace.stem, &trace.loop}) {
    for (stcsp::Letter& letter : *part) {
      letter.assign(values, values + width);
      values += width;
    }
  }
  return trace;
}

stcsp_check_result c_check_result(const stcsp::CheckReport& report, const std::string& message) {
  static_assert(static_cast<int>(stcsp::Verdict::Solution) == STCSP_SOLUTION &&
                static_cast<int>(stcsp::Verdict::Prefix) == STCSP_PREFIX &&
                static_cast<int>(stcsp::Verdict::Violation) == STCSP_VIOLATION &&
                static_cast<int>(stcsp::Verdict::NeverMet) == STCSP_NEVER_MET);
  const std::int64_t broken = report.broken ? static_cast<std::int64_t>(report.broken->constraint.index) : -1;
  return {static_cast<stcsp_verdict>(report.verdict), report.time, broken, message.c_str()};
}

std::function<void(const stcsp::CheckReport&)> c_report_sink(stcsp_report_callback visit, void* user) {
  not_null(visit, "visit");
  return [=](const stcsp::CheckReport& report) {
    const auto named = [](const stcsp::SourceConstraint& one) {
      return stcsp_named_constraint{one.index, one.text.c_str(), one.file.c_str(), one.line};
    };
    std::vector<stcsp_named_constraint> goals;
    for (const stcsp::SourceConstraint& goal : report.accepted() ? report.owed : report.unmet)
      goals.push_back(named(goal));
    const stcsp_named_constraint broken = report.broken ? named(report.broken->constraint) : stcsp_named_constraint{};
    const stcsp_check_report found{
        c_check_result(report, report.message),  report.line,  report.broken ? &broken : nullptr,
        report.broken ? report.broken->time : 0, goals.data(), goals.size()};
    visit(&found, user);
  };
}

template <class Subject>
void check_c_log(const stcsp_context* context, const Subject& subject, const char* path, const char* unobserved,
                 stcsp_check_callback visit, void* user) {
  not_null(visit, "visit");
  const auto pass_on = [&](const stcsp::CheckReport& report) {
    const stcsp_check_result result = c_check_result(report, report.message);
    visit(&result, user);
  };
  stcsp::check_log(subject, not_null(path, "path"), pass_on, check_options(context, unobserved));
}

}  // namespace

stcsp_status stcsp_check(stcsp_context* context, const stcsp_model* model, const int64_t* values, size_t stem_length,
                         size_t loop_length, const char* unobserved, stcsp_check_result* result) {
  return guarded(context, [&] {
    *not_null(result, "result") = {STCSP_VIOLATION, 0, -1, ""};
    const stcsp::Model& rules = not_null(model, "model")->model;
    const stcsp::Trace trace = trace_of_values(values, rules.variables().size(), stem_length, loop_length);
    const stcsp::CheckReport report = stcsp::check(rules, trace, check_options(context, unobserved));
    context->check_message = report.message;
    *result = c_check_result(report, context->check_message);
  });
}

stcsp_status stcsp_check_log(stcsp_context* context, const stcsp_model* model, const char* path, const char* unobserved,
                             stcsp_check_callback visit, void* user) {
  return guarded(context,
                 [&] { check_c_log(context, not_null(model, "model")->model, path, unobserved, visit, user); });
}

stcsp_status stcsp_automaton_check_log(stcsp_context* context, const stcsp_automaton* automaton, const char* path,
                                       const char* unobserved, stcsp_check_callback visit, void* user) {
  return guarded(context, [&] {
    check_c_log(context, not_null(automaton, "automaton")->automaton, path, unobserved, visit, user);
  });
}

stcsp_status stcsp_check_with(stcsp_context* context, const stcsp_model* model, const int64_t* values,
                              size_t stem_length, size_t loop_length, const stcsp_check_options* options,
                              stcsp_report_callback visit, void* user) {
  return guarded(context, [&] {
    const stcsp::Model& rules = not_null(model, "model")->model;
    stcsp::check(rules, trace_of_values(values, rules.variables().size(), stem_length, loop_length),
                 c_report_sink(visit, user), check_options(context, options));
  });
}

stcsp_status stcsp_check_log_with(stcsp_context* context, const stcsp_model* model, const char* path,
                                  const stcsp_check_options* options, stcsp_report_callback visit, void* user) {
  return guarded(context, [&] {
    stcsp::check_log(not_null(model, "model")->model, not_null(path, "path"), c_report_sink(visit, user),
                     check_options(context, options));
  });
}

stcsp_status stcsp_automaton_check_log_with(stcsp_context* context, const stcsp_automaton* automaton, const char* path,
                                            const stcsp_check_options* options, stcsp_report_callback visit,
                                            void* user) {
  return guarded(context, [&] {
    stcsp::check_log(not_null(automaton, "automaton")->automaton, not_null(path, "path"), c_report_sink(visit, user),
                     check_options(context, options));
  });
}

stcsp_status stcsp_monitor_new(stcsp_context* context, const stcsp_model* model, const char* unobserved,
                               stcsp_monitor** monitor) {
  return make_handle(context, monitor, [&] {
    return new stcsp_monitor{stcsp::Monitor(not_null(model, "model")->model, check_options(context, unobserved))};
  });
}

stcsp_status stcsp_monitor_copy(stcsp_context* context, const stcsp_monitor* monitor, stcsp_monitor** copy) {
  return make_handle(context, copy, [&] { return new stcsp_monitor(*not_null(monitor, "monitor")); });
}

void stcsp_monitor_free(stcsp_monitor* monitor) { delete monitor; }

stcsp_status stcsp_monitor_feed(stcsp_context* context, stcsp_monitor* monitor, const int64_t* values) {
  return guarded(context, [&] {
    stcsp::Monitor& own = not_null(monitor, "monitor")->monitor;
    own.feed(c_values_for(own.variables(), values, "values"), context->limits());
  });
}

bool stcsp_monitor_alive(const stcsp_monitor* monitor) { return monitor != nullptr && monitor->monitor.alive(); }

uint64_t stcsp_monitor_time(const stcsp_monitor* monitor) { return monitor != nullptr ? monitor->monitor.time() : 0; }

bool stcsp_monitor_goals_met(const stcsp_monitor* monitor) {
  return monitor != nullptr && monitor->monitor.goals_met();
}

stcsp_status stcsp_monitor_can_continue(stcsp_context* context, const stcsp_monitor* monitor, bool* answer) {
  return guarded(context, [&] {
    *not_null(answer, "answer") = false;
    *answer = not_null(monitor, "monitor")->monitor.can_continue(context->limits());
  });
}

stcsp_status stcsp_monitor_next_values(stcsp_context* context, const stcsp_monitor* monitor,
                                       stcsp_values_callback visit, void* user) {
  return guarded(context, [&] {
    not_null(visit, "visit");
    visit_values(not_null(monitor, "monitor")->monitor.next_values(context->limits()), visit, user);
  });
}

stcsp_status stcsp_node_after(stcsp_context* context, const stcsp_node* node, const int64_t* values,
                              stcsp_child_callback visit, void* user) {
  return guarded(context, [&] {
    not_null(visit, "visit");
    const stcsp::StateSpace& space = not_null(node, "node")->space;
    const std::span letter = c_values_for(space.variables(), values, "values");
    std::vector<stcsp_range> ranges;
    ranges.reserve(letter.size());
    for (const int64_t value : letter) ranges.push_back({value, value});
    for (const stcsp::Node& next : space.after(node->node, letter, context->limits())) {
      const stcsp_node child{space, next};
      if (!visit(&child, ranges.data(), user)) break;
    }
  });
}

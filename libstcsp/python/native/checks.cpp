// Checking rows and logs, and verifying a model.
#include "bridge.hpp"

namespace stcsp::python {
namespace {

template <class Choice>
Choice choice_of(nb::handle given, const char* option, std::initializer_list<std::pair<std::string, Choice>> choices) {
  std::string known;
  for (const auto& [name, choice] : choices) {
    if (nb::str(name.c_str()).equal(given)) return choice;
    known.append(known.empty() ? "'" : ", '").append(name).append("'");
  }
  throw InputError(std::string("'") + option + "' is one of " + known);
}

// From (unobserved, end, all).
CheckOptions check_options(nb::handle given) {
  return {.unobserved = nb::cast<std::vector<std::string>>(given[0]),
          .end = choice_of<LogEnd>(given[1], "end",
                                   {{"open", LogEnd::Open}, {"cut", LogEnd::Cut}, {"final", LogEnd::Final}}),
          .all = nb::cast<bool>(given[2])};
}

// From (missing, round, comments, columns, hex).
LogOptions log_options(nb::handle given) {
  return {.comments = choice_of<Comments>(
              given[2], "comments", {{"error", Comments::Error}, {"skip", Comments::Skip}, {"read", Comments::Read}}),
          .missing = choice_of<Missing>(given[0], "missing", {{"error", Missing::Error}, {"hold", Missing::Hold}}),
          .columns = nb::cast<std::vector<std::string>>(given[3]),
          .hex = nb::cast<std::vector<std::string>>(given[4]),
          .round = nb::cast<bool>(given[1])};
}

nb::list reports_to_python(const std::vector<CheckReport>& reports) {
  nb::list all;
  for (const CheckReport& report : reports) {
    nb::object broken = nb::none();
    nb::list readings;
    if (report.broken) {
      broken = to_python(report.broken->constraint);
      for (const BrokenConstraint::Reading& one : report.broken->values) {
        readings.append(nb::make_tuple(to_python(one.variable), one.time, one.value, one.places));
      }
    }
    all.append(nb::make_tuple(static_cast<int>(report.verdict), report.time, broken, readings, to_python(report.unmet),
                              to_python(report.owed), to_python(report.message), report.sample, report.line));
  }
  return all;
}

[[noreturn]] void fail_without_column(const Variable& variable, const char* cure) {
  throw InputError("there is no column for '" + variable.name + "'" + cure);
}

nb::list check_by_model(Model model, nb::handle rows, const std::vector<std::size_t>& absent, nb::handle how,
                        const nb::dict& settings) {
  const Trace trace = trace_from(rows, model.variables().size());
  CheckOptions checking = check_options(how);
  std::vector<CheckReport> reports;
  run(settings, [&](const Options& options) {
    if (const std::optional<std::size_t> lacking = first_undefined(model, absent, options.limits)) {
      fail_without_column(model.variables()[*lacking], ", and the model does not define it; name it in 'unobserved'");
    }
    for (const std::size_t variable : absent) checking.unobserved.push_back(model.variables()[variable].name);
    checking.search = options;
    check(
        model, trace, [&](const CheckReport& report) { reports.push_back(report); }, checking);
  });
  return reports_to_python(reports);
}

nb::list check_by_automaton(const Automaton& automaton, nb::handle rows, const std::vector<std::size_t>& absent,
                            nb::handle how, const nb::dict& settings) {
  const CheckOptions checking = check_options(how);
  if (!checking.unobserved.empty() || checking.end != LogEnd::Open || checking.all) {
    throw InputError("'unobserved', 'end' and 'all' need a model; stcsp.regular() puts an automaton into one");
  }
  if (!absent.empty()) fail_without_column(automaton.variables().at(absent.front()), "");
  const Trace trace = trace_from(rows, automaton.variables().size());
  CheckReport report;
  static_cast<Check&>(report) =
      run(settings, [&](const Options& options) { return check(automaton, trace, options.limits); });
  return reports_to_python({report});
}

template <class Subject>
nb::list check_file(Subject subject, const std::string& path, nb::handle reading, nb::handle how,
                    const nb::dict& settings) {
  CheckOptions checking = check_options(how);
  checking.log = log_options(reading);
  std::vector<CheckReport> reports;
  run(settings, [&](const Options& options) {
    checking.search = options;
    check_log(
        subject, path, [&](const CheckReport& report) { reports.push_back(report); }, checking);
  });
  return reports_to_python(reports);
}

nb::tuple verify_model(Model model, const std::vector<std::string>& choices, bool deadlock, const nb::dict& settings) {
  const Verification found = run(settings, [&](const Options& options) {
    return verify(model, {choices, deadlock}, options);
  });
  nb::list failures;
  for (const auto& [assertion, failure] : found.assertions) {
    if (failure)
      failures.append(nb::make_tuple(to_python(assertion), to_python(failure->trace), failure->time, nb::list()));
  }
  if (found.deadlock) {
    const auto& [stuck, constraints, ranges] = *found.deadlock;
    failures.append(
        nb::make_tuple(nb::none(), to_python(stuck.trace), stuck.time, to_python(constraints) + to_python(ranges)));
  }
  return nb::make_tuple(failures, found.open, to_python(found.warnings));
}

}  // namespace

void bind_checks(nb::module_& module) {
  module.def("check", check_by_model);
  module.def("check", check_by_automaton);
  module.def("check_log", check_file<Model>);
  module.def("check_log", check_file<Automaton>);
  module.def("verify", verify_model);
}

}  // namespace stcsp::python

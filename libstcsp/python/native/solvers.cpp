// Compiled models and monitors.
#include "bridge.hpp"

namespace stcsp::python {
namespace {

template <class Subject>
Solver compile_solver(Subject subject, std::uint64_t cache_bytes, const nb::dict& settings) {
  return run(settings, [&](const Options& options) { return Solver(subject, {options, cache_bytes}); });
}

// The query is (after, restrictions, prices, price places, below).
nb::list best_plans(const Solver& solver, std::size_t count, const std::optional<Monitor>& from, const nb::tuple& given,
                    const nb::dict& settings) {
  PlanQuery query{.from = from ? &*from : nullptr, .price_places = nb::cast<unsigned>(given[3])};
  if (!given[0].is_none()) query.after = trace_from(given[0], solver.variables().size()).stem;
  for (const nb::handle one : given[1]) {
    query.restrictions.push_back({nb::cast<std::uint64_t>(one[0]),
                                  nb::cast<std::size_t>(one[1]),
                                  {nb::cast<Value>(one[2]), nb::cast<Value>(one[3])},
                                  nb::cast<bool>(one[4])});
  }
  for (const nb::handle table : given[2])
    query.prices.push_back({nb::cast<std::size_t>(table[0]), values_from(table[1])});
  if (!given[4].is_none()) query.below = decimal_from(given[4]);
  return to_python(run(settings, [&](const Options& options) { return solver.plans(count, query, options.limits); }));
}

Monitor make_monitor(Model model, const std::vector<std::string>& unobserved, const nb::dict& settings) {
  return run(settings,
             [&](const Options& options) { return Monitor(model, {.unobserved = unobserved, .search = options}); });
}

// Stops at the first row that is refused.
bool feed_rows(Monitor& monitor, nb::handle rows) {
  const Trace trace = trace_from(rows, monitor.variables().size());
  Monitor fed = monitor;
  run(nb::dict(), [&](const Options& options) {
    for (const Letter& row : trace.stem) {
      if (options.limits.cancel != nullptr && *options.limits.cancel) throw Stopped(StopReason::Cancelled, "cancelled");
      if (!fed.feed(row, options.limits)) return;
    }
  });
  monitor = fed;
  return monitor.alive();
}

}  // namespace

void bind_solvers(nb::module_& module) {
  nb::class_<Monitor>(module, "Monitor")
      .def("copy", [](const Monitor& monitor) { return monitor; })
      .def("alive", &Monitor::alive)
      .def("time", &Monitor::time)
      .def("goals_met", &Monitor::goals_met)
      .def("feed", feed_rows)
      .def("can_continue",
           [](Monitor monitor, const nb::dict& settings) {
             return run(settings, [&](const Options& options) { return monitor.can_continue(options.limits); });
           })
      .def("next_values", [](Monitor monitor, const nb::dict& settings) {
        return to_python(run(settings, [&](const Options& options) { return monitor.next_values(options.limits); }));
      });
  nb::class_<Solver>(module, "Solver")
      .def("plans", best_plans, nb::arg(), nb::arg().none(), nb::arg(), nb::arg())
      .def("monitor", [](const Solver& solver) {
        return run(nb::dict(), [&](const Options& options) { return solver.monitor(options.limits); });
      });
  module.def("compile", compile_solver<Model>);
  module.def("compile", compile_solver<Automaton>);
  module.def("make_monitor", make_monitor);
}

}  // namespace stcsp::python

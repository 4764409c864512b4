// Pictures of automata and traces.
#include <sstream>

#include "bridge.hpp"

namespace stcsp::python {
namespace {

nb::str draw_automaton(const Automaton& automaton, const std::vector<std::string>& shown, const nb::dict& settings) {
  std::ostringstream out;
  run(settings, [&](const Options& options) { write_picture(out, automaton, shown, options.limits); });
  return to_python(out.view());
}

nb::str draw_trace(nb::handle variables, nb::handle rows, std::optional<std::uint64_t> goal_time,
                   std::optional<std::uint64_t> violation, const std::vector<std::size_t>& open) {
  std::vector<Variable> declared;
  for (const nb::handle variable : variables) declared.push_back(variable_from(variable));
  std::ostringstream out;
  write_picture(out, declared, trace_from(rows, declared.size()), {goal_time, violation, open});
  return to_python(out.view());
}

}  // namespace

void bind_pictures(nb::module_& module) {
  module.def("draw_automaton", draw_automaton);
  module.def("draw_trace", draw_trace, nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg());
}

}  // namespace stcsp::python

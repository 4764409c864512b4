// Plain values, to Python and back.
#include <cstring>

#include "bridge.hpp"

namespace stcsp::python {

nb::str to_python(std::string_view text) {
  PyObject* decoded = PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace");
  if (decoded == nullptr) throw nb::python_error();
  return nb::steal<nb::str>(decoded);
}

nb::tuple to_python(const Range& range) { return nb::make_tuple(range.min, range.max); }

nb::tuple to_python(const Variable& variable) {
  return nb::make_tuple(to_python(variable.name), variable.range.min, variable.range.max,
                        nb::tuple(to_python(variable.names)), variable.places);
}

nb::tuple to_python(const Trace& trace) {
  return nb::make_tuple(packed_rows({&trace, 1}), trace.stem.size(), trace.loop.size());
}

nb::tuple to_python(const SourceConstraint& constraint) {
  return nb::make_tuple(constraint.index, to_python(constraint.file), constraint.line, to_python(constraint.text));
}

nb::dict to_python(const Statistics& statistics) {
  nb::dict all;
  all["nodes"] = statistics.nodes;
  all["expanded"] = statistics.expanded;
  all["edges"] = statistics.edges;
  all["states"] = statistics.states;
  all["threads"] = statistics.threads;
  all["peak_bytes"] = statistics.peak_bytes;
  all["engine"] = statistics.engine;
  nb::dict seconds;
  for (const PhaseTime& time : statistics.phases) seconds[time.phase.c_str()] = time.seconds;
  all["seconds"] = seconds;
  return all;
}

nb::object to_python(const Witness& witness) {
  if (!witness.trace) return nb::none();
  const nb::object cost =
      witness.cost ? nb::make_tuple(witness.cost->total, witness.cost->steps, witness.cost->places) : nb::none();
  return nb::make_tuple(to_python(*witness.trace), witness.goal_time, cost, witness.optimal,
                        to_python(witness.statistics));
}

nb::bytearray packed_rows(std::span<const Trace> traces) {
  std::vector<Value> cells;
  for (const Trace& trace : traces) {
    for (const Letter& row : trace.stem) cells.insert(cells.end(), row.begin(), row.end());
    for (const Letter& row : trace.loop) cells.insert(cells.end(), row.begin(), row.end());
  }
  return nb::bytearray(cells.data(), cells.size() * sizeof(Value));
}

std::vector<Value> values_from(nb::handle bytes) {
  const auto given = nb::cast<nb::bytes>(bytes);
  std::vector<Value> values(given.size() / sizeof(Value));
  if (!values.empty()) std::memcpy(values.data(), given.data(), values.size() * sizeof(Value));
  return values;
}

Variable variable_from(nb::handle tuple) {
  return {nb::cast<std::string>(tuple[0]),
          {nb::cast<Value>(tuple[1]), nb::cast<Value>(tuple[2])},
          nb::cast<std::vector<std::string>>(tuple[3]),
          nb::cast<unsigned>(tuple[4])};
}

Trace trace_from(nb::handle tuple, std::size_t width) {
  const std::vector<Value> cells = values_from(tuple[0]);
  Trace trace{std::vector<Letter>(nb::cast<std::size_t>(tuple[1])),
              std::vector<Letter>(nb::cast<std::size_t>(tuple[2]))};
  if (cells.size() != (trace.stem.size() + trace.loop.size()) * width)
    throw InputError("the rows do not fit the variables");
  const Value* next = cells.data();
  for (std::vector<Letter>* part : {&trace.stem, &trace.loop}) {
    for (Letter& row : *part) {
      row.assign(next, next + width);
      next += width;
    }
  }
  return trace;
}

Decimal decimal_from(nb::handle pair) { return {nb::cast<Value>(pair[0]), nb::cast<unsigned>(pair[1])}; }

}  // namespace stcsp::python

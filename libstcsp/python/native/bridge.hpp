// What all parts of the native module share. It hands plain tuples, dicts and bytes to the package, which makes them
// into objects for people; stcsp/_native.pyi lists their shapes.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <csignal>
#include <span>
#include <stcsp/solver.hpp>
#include <stcsp/stcsp.hpp>
#include <stcsp/verify.hpp>
#include <string>
#include <vector>

namespace stcsp::python {

namespace nb = nanobind;

// One call into the library: its options, and its way to hear of Ctrl-C. It is made and ended with the GIL held.
class Call {
 public:
  // The dict has the keys of stcsp.Options, and must outlive the call.
  explicit Call(const nb::dict& settings);
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;
  ~Call();

  Options options;

 private:
  void set(std::string_view key, nb::handle value);

  nb::object bar_;
  bool hears_interrupt_ = false;
};

// Runs `work` without the GIL, since the library's threads may need it for a callback. Another Python thread may then
// change a model or a monitor, so `work` must use a copy.
template <class Work>
auto run(const nb::dict& settings, const Work& work) {
  Call call(settings);
  const nb::gil_scoped_release unlocked;
  return work(call.options);
}

nb::object package_function(const char* module, const char* name);
// The library passes on the bytes of files, which need not be UTF-8.
nb::str to_python(std::string_view text);
nb::tuple to_python(const Range& range);
nb::tuple to_python(const Variable& variable);
nb::tuple to_python(const Trace& trace);
nb::tuple to_python(const SourceConstraint& constraint);
nb::dict to_python(const Statistics& statistics);
nb::object to_python(const Witness& witness);

template <class Item>
nb::list to_python(const std::vector<Item>& items) {
  nb::list all;
  for (const Item& item : items) all.append(to_python(item));
  return all;
}

template <class Item>
nb::object to_python(const std::optional<Item>& item) {
  return item ? nb::object(to_python(*item)) : nb::none();
}

// The rows of the traces, one after another, as 64-bit numbers.
nb::bytearray packed_rows(std::span<const Trace> traces);
std::vector<Value> values_from(nb::handle bytes);
Variable variable_from(nb::handle tuple);
Trace trace_from(nb::handle tuple, std::size_t width);
Decimal decimal_from(nb::handle pair);
Expr stream_from(nb::handle operand);
std::vector<Expr> streams_from(nb::handle operands);
// A variable or local of the model, which also knows the names of its values.
Expr with_names(const Expr& stream, const Model& model);
// Of the variables that are absent, one that the model does not define from the others.
std::optional<std::size_t> first_undefined(const Model& model, const std::vector<std::size_t>& absent,
                                           const Limits& limits);

void bind_errors();
void bind_streams(nb::module_& module);
void bind_internals(nb::module_& module);
void bind_models(nb::module_& module);
void bind_automata(nb::module_& module);
void bind_checks(nb::module_& module);
void bind_games(nb::module_& module);
void bind_pictures(nb::module_& module);
void bind_solvers(nb::module_& module);

}  // namespace stcsp::python

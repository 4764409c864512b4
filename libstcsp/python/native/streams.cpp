// Expressions. Their operators are native, since a large model is mostly these.
#include <map>
#include <memory>

#include "bridge.hpp"

namespace stcsp::python {
namespace {

// None for an object that is no number. `beside` gives the names of an enum their meaning.
std::optional<Expr> try_stream(nb::handle operand, nb::handle beside) {
  if (nb::isinstance<Expr>(operand)) return *nb::inst_ptr<Expr>(operand);
  if (Value whole = 0; PyLong_CheckExact(operand.ptr()) && nb::try_cast(operand, whole)) return whole;
  static PyObject* const constant = package_function("stcsp.streams", "constant").release().ptr();
  const nb::object number = nb::handle(constant)(operand, beside);
  return number.is_none() ? std::nullopt : std::optional<Expr>(decimal_from(number));
}

using Binary = Expr (*)(Expr, Expr);

void bind_operator(nb::class_<Expr>& type, const char* name, const char* reflected, Binary apply) {
  for (const bool swapped : {false, true}) {
    if (swapped && reflected == nullptr) return;
    const auto call = [apply, swapped](nb::handle_t<Expr> self, nb::handle other) -> nb::object {
      const std::optional<Expr> operand = try_stream(other, self);
      if (!operand) return nb::not_implemented();
      const Expr& own = *nb::inst_ptr<Expr>(self);
      return nb::cast(swapped ? apply(*operand, own) : apply(own, *operand));
    };
    type.def(swapped ? reflected : name, call, nb::is_operator());
  }
}

Expr of_many(const std::string& name, nb::handle operands) {
  using Many = Expr (*)(std::vector<Expr>);
  static const std::map<std::string, Many> kFunctions{{"sum", sum}, {"all", all}, {"any", any},
                                                      {"min", min}, {"max", max}, {"alldifferent", alldifferent}};
  return kFunctions.at(name)(streams_from(operands));
}

Expr table_of(nb::handle columns, nb::handle cells, std::size_t count, unsigned places) {
  std::vector<Expr> streams = streams_from(columns);
  const Trace rows = trace_from(nb::make_tuple(cells, count, 0), streams.size());
  return table(std::move(streams), rows.stem, places);
}

// The library copies and drops a function on any thread, without the GIL.
Expr function_of(nb::handle operands, Value least, Value most, unsigned places, nb::handle callback) {
  const std::shared_ptr<PyObject> held(callback.inc_ref().ptr(), [](PyObject* object) {
    if (!nb::is_alive()) return;
    const nb::gil_scoped_acquire locked;
    Py_DECREF(object);
  });
  const auto call = [held](std::span<const Value> values) {
    const nb::gil_scoped_acquire locked;
    nb::list arguments;
    for (const Value value : values) arguments.append(value);
    return nb::cast<Value>(nb::handle(held.get())(arguments));
  };
  return function(streams_from(operands), {least, most}, call, places);
}

}  // namespace

Expr stream_from(nb::handle operand) {
  std::optional<Expr> stream = try_stream(operand, nb::none());
  if (!stream)
    throw nb::type_error((std::string("expected a stream or a number, not ") + nb::inst_name(operand).c_str()).c_str());
  return std::move(*stream);
}

std::vector<Expr> streams_from(nb::handle operands) {
  std::vector<Expr> streams;
  for (const nb::handle operand : operands) streams.push_back(stream_from(operand));
  return streams;
}

void bind_streams(nb::module_& module) {
  nb::class_<Expr> type(module, "Expr",
                        "A stream of exact numbers: a variable, or an expression of variables.\n\n"
                        "Comparisons give streams of 0 and 1, and `&`, `|`, `^` and `~` are and, or, xor and not.\n"
                        "On whole numbers `/` and `//` round toward zero, and `%` has the sign of its left side.");
  bind_operator(type, "__add__", "__radd__", operator+);
  bind_operator(type, "__sub__", "__rsub__", operator-);
  bind_operator(type, "__mul__", "__rmul__", operator*);
  bind_operator(type, "__truediv__", "__rtruediv__", operator/);
  bind_operator(type, "__floordiv__", "__rfloordiv__", operator/);
  bind_operator(type, "__mod__", "__rmod__", operator%);
  bind_operator(type, "__and__", "__rand__", operator&&);
  bind_operator(type, "__or__", "__ror__", operator||);
  bind_operator(type, "__xor__", "__rxor__", [](Expr a, Expr b) { return (!std::move(a)) != (!std::move(b)); });
  bind_operator(type, "__eq__", nullptr, operator==);
  bind_operator(type, "__ne__", nullptr, operator!=);
  bind_operator(type, "__lt__", nullptr, operator<);
  bind_operator(type, "__le__", nullptr, operator<=);
  bind_operator(type, "__gt__", nullptr, operator>);
  bind_operator(type, "__ge__", nullptr, operator>=);
  type.def("__neg__", [](const Expr& a) { return -a; });
  type.def("__pos__", [](const Expr& a) { return a; });
  type.def("__invert__", [](const Expr& a) { return !a; });
  type.def("__abs__", [](const Expr& a) { return abs(a); });
  type.def(
      "__pow__", [](const Expr& a, Value exponent) { return power(a, exponent); }, nb::is_operator());
  type.def(
      "__round__", [](const Expr& a, Value places) { return round(a, places); }, nb::arg("places") = 0);

  module.def("stream", stream_from, nb::arg().none());
  module.def("places_of", [](const Expr& a) { return places_of(a); });
  module.def("at", [](nb::handle a, Value time) { return at(stream_from(a), time); });
  module.def("first", [](nb::handle a) { return first(stream_from(a)); });
  module.def("next",
             [](nb::handle a, Value steps) { return steps == 1 ? next(stream_from(a)) : next(stream_from(a), steps); });
  module.def("prev", [](nb::handle a, Value steps, nb::handle start) {
    return prev(stream_from(a), steps, decimal_from(start));
  });
  module.def("fby", [](nb::handle a, nb::handle b) { return fby(stream_from(a), stream_from(b)); });
  module.def("implies", [](nb::handle a, nb::handle b) { return implies(stream_from(a), stream_from(b)); });
  module.def("if_then_else", [](nb::handle condition, nb::handle a, nb::handle b) {
    return if_then_else(stream_from(condition), stream_from(a), stream_from(b));
  });
  module.def("select",
             [](nb::handle array, nb::handle index) { return element(streams_from(array), stream_from(index)); });
  module.def("lookup", [](nb::handle cells, nb::handle index, unsigned places) {
    return element(values_from(cells), stream_from(index), places);
  });
  module.def("of_many", of_many);
  module.def("table", table_of);
  module.def("function", function_of);
}

}  // namespace stcsp::python

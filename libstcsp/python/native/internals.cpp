// The only part that sees past the public API: the inside of expressions, for pickling them and for the names of an
// enum, and which variables a model defines.
#include <unordered_map>

#include "bridge.hpp"
#include "model/build/expr_tree.hpp"
#include "model/definitions.hpp"

namespace stcsp::python {
namespace {

using detail::ExprTree;
using detail::Op;

std::uintptr_t identity_of(const Expr& stream) { return reinterpret_cast<std::uintptr_t>(ExprTree::of(stream).get()); }

// The variable whose values a stream has at other times or places, like `x` for `next(x)`.
nb::object source_of(const Expr& stream, bool look_inside) {
  for (const ExprTree* tree = ExprTree::of(stream).get(); tree != nullptr;) {
    if (const auto* variable = std::get_if<Variable>(&tree->payload)) return to_python(*variable);
    const bool keeps_values = tree->op == Op::First || tree->op == Op::Next || tree->op == Op::At ||
                              tree->op == Op::Fby || tree->op == Op::If || tree->op == Op::Select;
    if (!look_inside || !keeps_values) break;
    tree = ExprTree::of(tree->operands.back()).get();
  }
  return nb::none();
}

nb::bytes bytes_of(const std::vector<Value>& values) { return nb::bytes(values.data(), values.size() * sizeof(Value)); }

nb::object payload_of(const ExprTree& tree) {
  if (const auto* variable = std::get_if<Variable>(&tree.payload))
    return nb::make_tuple("variable", to_python(*variable));
  if (const auto* array = std::get_if<std::vector<Value>>(&tree.payload))
    return nb::make_tuple("array", bytes_of(*array));
  if (const auto* rows = std::get_if<detail::TableRows>(&tree.payload))
    return nb::make_tuple("table", bytes_of(rows->cells), rows->places);
  if (std::holds_alternative<ExprTree::Rounding>(tree.payload)) return nb::make_tuple("round");
  if (!std::holds_alternative<detail::HostFunction>(tree.payload)) return nb::none();
  return nb::make_tuple("function",
                        package_function("stcsp.callbacks", "callback_of")(reinterpret_cast<std::uintptr_t>(&tree)));
}

Expr rebuilt(nb::handle node, const std::vector<Expr>& earlier) {
  if (PyLong_Check(node.ptr())) return nb::cast<Value>(node);
  std::vector<Expr> operands;
  for (const nb::handle place : node[3]) operands.push_back(earlier.at(nb::cast<std::size_t>(place)));
  const nb::object given = node[4];
  const std::string kind = given.is_none() ? "" : nb::cast<std::string>(given[0]);
  if (kind == "function") return stream_from(given[1].attr("apply_to")(operands));
  ExprTree::Payload payload;
  if (kind == "variable") payload = variable_from(given[1]);
  if (kind == "array") payload = values_from(given[1]);
  if (kind == "table")
    payload = detail::TableRows{
        .arity = operands.size(), .cells = values_from(given[1]), .places = nb::cast<unsigned>(given[2])};
  if (kind == "round") payload = ExprTree::Rounding();
  return ExprTree::make(static_cast<Op>(nb::cast<int>(node[0])), std::move(operands), nb::cast<Value>(node[1]),
                        std::move(payload), nb::cast<unsigned>(node[2]));
}

// The nodes with operands first, and the place of each root. Shared nodes appear once, and nothing recurses.
nb::tuple flatten(const std::vector<Expr>& roots) {
  nb::list nodes;
  std::unordered_map<std::uintptr_t, std::size_t> places;
  const auto places_of_all = [&](const std::vector<Expr>& streams) {
    nb::list found;
    for (const Expr& stream : streams) {
      found.append(identity_of(stream) == 0 ? nodes.size() : places.at(identity_of(stream)));
      if (identity_of(stream) == 0) nodes.append(ExprTree::constant_of(stream));
    }
    return found;
  };
  const auto is_done = [&](const Expr& stream) {
    return identity_of(stream) == 0 || places.contains(identity_of(stream));
  };
  for (std::vector<Expr> stack = roots; !stack.empty();) {
    const Expr top = stack.back();
    if (is_done(top)) {
      stack.pop_back();
      continue;
    }
    const ExprTree& tree = *ExprTree::of(top);
    const std::size_t depth = stack.size();
    for (const Expr& operand : tree.operands) {
      if (!is_done(operand)) stack.push_back(operand);
    }
    if (stack.size() != depth) continue;
    const nb::list operands = places_of_all(tree.operands);
    places.emplace(identity_of(top), nodes.size());
    nodes.append(
        nb::make_tuple(static_cast<int>(tree.op), tree.value, unsigned{tree.places}, operands, payload_of(tree)));
  }
  return nb::make_tuple(nodes, places_of_all(roots));
}

std::vector<Expr> unflatten(nb::handle nodes, const std::vector<std::size_t>& roots) {
  std::vector<Expr> all;
  for (const nb::handle node : nodes) all.push_back(rebuilt(node, all));
  std::vector<Expr> streams;
  streams.reserve(roots.size());
  for (const std::size_t root : roots) streams.push_back(all.at(root));
  return streams;
}

}  // namespace

std::optional<std::size_t> first_undefined(const Model& model, const std::vector<std::size_t>& absent,
                                           const Limits& limits) {
  if (absent.empty()) return std::nullopt;
  std::vector<bool> missing(model.variables().size());
  for (const std::size_t variable : absent) missing.at(variable) = true;
  detail::Budget budget(limits);
  const auto definitions = detail::find_definitions(model.data(), missing, budget);
  const auto found = std::ranges::find_if(absent, [&](std::size_t variable) { return !definitions[variable]; });
  return found != absent.end() ? std::optional(*found) : std::nullopt;
}

Expr with_names(const Expr& stream, const Model& model) {
  const ExprTree& tree = *ExprTree::of(stream);
  if (tree.op != Op::Variable) return stream;
  return ExprTree::make(tree.op, {}, tree.value, model.variables().at(static_cast<std::size_t>(tree.value)));
}

void bind_internals(nb::module_& module) {
  module.def("identity_of", identity_of);
  module.def("source_of", source_of);
  module.def("flatten", flatten);
  module.def("unflatten", unflatten);
}

}  // namespace stcsp::python

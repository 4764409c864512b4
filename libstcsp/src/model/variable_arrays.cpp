#include "model/variable_arrays.hpp"

#include <cstdlib>
#include <string>

namespace stcsp::detail {

std::vector<Declaration> declarations_of(const ModelData& model) {
  std::vector<Declaration> declarations;
  for (std::size_t first = 0, end = 0; first < model.variables.size(); first = end) {
    const std::string_view name = declared_name(model.variables[first]);
    while (end < model.variables.size() && declared_name(model.variables[end]) == name) ++end;
    Declaration& declaration = declarations.emplace_back(Declaration{first, end - first, {}});
    const std::string& last = model.variables[end - 1].name;
    for (std::size_t at = last.find('['); at != std::string::npos; at = last.find('[', at + 1)) {
      declaration.sizes.push_back(std::strtoll(last.c_str() + at + 1, nullptr, 10) + 1);
    }
  }
  return declarations;
}

std::string_view selected_array(const ModelData& model, ExprId select) {
  const std::span<const ExprId> choices = model.operands(select).subspan(1);
  if (model.node(model.operands(select)[0]).op == Op::Constant) return {};
  const Value first = model.node(choices[0]).value;
  for (std::size_t i = 0; i < choices.size(); ++i) {
    const ExprNode& choice = model.node(choices[i]);
    if (choice.op != Op::Variable || choice.value != first + static_cast<Value>(i)) return {};
  }
  const std::size_t end = static_cast<std::size_t>(first) + choices.size();
  const std::string_view name = declared_name(model.variables[end - 1]);
  const bool whole =
      model.variables[end - 1].name.substr(name.size()) == '[' + std::to_string(choices.size() - 1) + ']' &&
      (end == model.variables.size() || declared_name(model.variables[end]) != name);
  return whole ? name : std::string_view();
}

}  // namespace stcsp::detail

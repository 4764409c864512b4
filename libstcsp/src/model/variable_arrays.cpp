#include "model/variable_arrays.hpp"

#include <cstdlib>
#include <string>

namespace stcsp::detail {

std::vector<Declaration> declarations_of(const ModelData& model) {
  std::vector<Declaration> declarations;
  for (std::size_t first = 0, end = 0; first < model.stream_count(); first = end) {
    const std::string_view name = declared_name(model.stream(first));
    while (end < model.stream_count() && declared_name(model.stream(end)) == name) ++end;
    Declaration& declaration = declarations.emplace_back(Declaration{first, {}});
    const std::string& last = model.stream(end - 1).name;
    for (std::size_t at = last.find('['); at != std::string::npos; at = last.find('[', at + 1)) {
      declaration.sizes.push_back(std::strtoll(last.c_str() + at + 1, nullptr, 10) + 1);
    }
  }
  return declarations;
}

std::string_view selected_array(const ModelData& model, ExprId select) {
  const std::span<const ExprId> choices = model.operands(select).subspan(1);
  if (model.node(model.operands(select)[0]).op == Op::Constant) return {};
  if (!model.is_stream(choices[0])) return {};
  const std::size_t first = model.stream_of(choices[0]);
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (!model.is_stream(choices[i]) || model.stream_of(choices[i]) != first + i) return {};
  }
  const std::size_t end = first + choices.size();
  const std::string_view name = declared_name(model.stream(end - 1));
  const bool whole = model.stream(end - 1).name.substr(name.size()) == '[' + std::to_string(choices.size() - 1) + ']' &&
                     (end == model.stream_count() || declared_name(model.stream(end)) != name);
  return whole ? name : std::string_view();
}

}  // namespace stcsp::detail

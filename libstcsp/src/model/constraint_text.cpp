#include <algorithm>
#include <string>
#include <string_view>

#include "model/model_data.hpp"

namespace stcsp::detail {
namespace {

// Drops comments, and turns each run of white space into one space.
std::string on_one_line(std::string_view text) {
  std::string line;
  while (!text.empty()) {
    std::size_t length = 1;
    bool blank = true;
    if (text.starts_with("//") || text[0] == '\'') {
      length = text.find('\n');
    } else if (text.starts_with("/*")) {
      length = text.find("*/", 2) + 2;
    } else if (static_cast<unsigned char>(text[0]) > ' ') {
      blank = false;
      if (text[0] == '"') length = text.find('"', 1) + 1;
    }
    length = std::clamp<std::size_t>(length, 1, text.size());
    if (!blank) line += text.substr(0, length);
    if (blank && !line.ends_with(' ')) line += ' ';
    text.remove_prefix(length);
  }
  return line;
}

std::string text_of(const ModelData& model, const Constraint& constraint, const char* noun) {
  if (constraint.label != 0 && !model.labels[constraint.label - 1].name.empty()) {
    return model.labels[constraint.label - 1].name;
  }
  if (constraint.line == 0) return noun + std::to_string(constraint.number + 1);
  std::string indices;
  for (std::uint32_t id = constraint.round; id != 0; id = model.rounds[id - 1].outer) {
    const LoopRound& round = model.rounds[id - 1];
    indices.insert(0, std::string(model.sources.at(round.index_name)) + " = " + std::to_string(round.index) +
                          (indices.empty() ? "" : ", "));
  }
  return on_one_line(model.sources.at(constraint.place)) + (indices.empty() ? "" : " (with " + indices + ')');
}

}  // namespace

std::string constraint_text(const ModelData& model, std::size_t index) {
  return text_of(model, model.constraints[index], "constraint ");
}

std::string assertion_text(const ModelData& model, std::size_t index) {
  return text_of(model, model.assertions[index].claim, "assertion ");
}

}  // namespace stcsp::detail

#include "reduce/findings_text.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "normalise/print/system_text.hpp"

namespace stcsp::detail {
namespace {

void add_once(std::vector<std::string>& list, const std::string& item) {
  if (std::ranges::count(list, item) == 0) list.push_back(item);
}

std::string joined_by_commas(std::span<const std::string> items) {
  std::string text;
  for (const std::string& item : items) text.append(text.empty() ? "" : ", ").append(item);
  return text;
}

std::string in_ticks(const std::string& name) { return "`" + name + "`"; }
std::string array_name(const std::string& name) {
  return name.starts_with("prev(") ? name : name.substr(0, name.find('['));
}

// Like `0..3, 7`.
std::string runs_text(const std::set<Value>& values) {
  std::vector<std::string> runs;
  for (auto first = values.begin(); first != values.end();) {
    auto last = first;
    while (std::next(last) != values.end() && *std::next(last) == *last + 1) ++last;
    runs.push_back(std::to_string(*first) + (last == first ? "" : ".." + std::to_string(*last)));
    first = std::next(last);
  }
  return joined_by_commas(runs);
}

struct Elements {
  std::string array;  // like `peg`, or `seat[2][*]`
  std::set<Value> indices;
};

// If the names differ in one index alone.
std::optional<Elements> elements_named(std::span<const std::string> names) {
  const auto differs = static_cast<std::size_t>(std::ranges::mismatch(names[0], names[1]).in1 - names[0].begin());
  const std::size_t open = names[0].rfind('[', differs);
  if (open == std::string::npos || names[0].find(']', open) < differs) return std::nullopt;
  const std::string before = names[0].substr(0, open + 1);
  const std::string after = names[0].substr(names[0].find(']', open));
  Elements found{array_name(names[0]), {}};
  for (const std::string& name : names) {
    if (!name.starts_with(before) || name.substr(name.find(']', open)) != after) return std::nullopt;
    found.indices.insert(std::stoll(name.substr(open + 1)));
  }
  if (found.array.size() != open || after != "]") found.array = before + "*" + after;
  return found;
}

}  // namespace

std::vector<std::string> describe_orders(const LaterStep& step, const Claims& claims,
                                         std::span<const Variable> streams) {
  const std::vector<std::string> names = register_names(step, streams);
  const SystemNames system_names(*step.system, streams);
  std::map<std::string, std::set<Better>> in_array;
  for (std::size_t index = 0; index < claims.size(); ++index) in_array[array_name(names[index])].insert(claims[index]);
  std::vector<std::string> lines;
  std::set<std::string> seen;
  for (std::size_t index = 0; index < claims.size(); ++index) {
    // That it is better to have met a goal goes without saying.
    if (claims[index] == Better::Equal || step.system->registers[index].owes_until) continue;
    const std::string array = array_name(names[index]);
    std::string line = names[index] == SystemNames::register_name(index)
                           ? system_names.register_meaning(index)
                           : in_ticks(in_array[array].size() == 1 ? array : names[index]);
    line += claims[index] == Better::Any    ? ": makes no difference"
            : claims[index] == Better::More ? ": more is better"
                                            : ": less is better";
    if (seen.insert(line).second) lines.push_back(line);
  }
  return lines;
}

std::string describe_parts(const LaterStep& step, const AlikeParts& parts, std::span<const Variable> streams) {
  const std::vector<std::string> names = register_names(step, streams);
  const SystemNames system_names(*step.system, streams);
  std::vector<std::vector<std::string>> families;
  for (const std::vector<std::size_t>& family : parts.registers) {
    if (names[family[0]] == SystemNames::register_name(family[0])) continue;
    families.emplace_back();
    for (const std::size_t index : family) families.back().push_back(names[index]);
  }
  for (const std::vector<std::size_t>& family : parts.inputs) {
    families.emplace_back();
    for (const std::size_t input : family) families.back().push_back(system_names.input(input));
  }
  std::vector<std::string> subjects;
  std::set<Value> indices;
  for (const std::vector<std::string>& family : families) {
    const std::optional<Elements> elements = elements_named(family);
    if (elements && (indices.empty() || indices == elements->indices)) {
      indices = elements->indices;
      add_once(subjects, in_ticks(elements->array));
      continue;
    }
    std::vector<std::string> members;
    members.reserve(family.size());
    for (const std::string& name : family) members.push_back(in_ticks(name));
    add_once(subjects, "(" + joined_by_commas(members) + ")");
  }
  std::string alike = indices.empty() ? "these" : "indices " + runs_text(indices);
  for (const AlikeParts::Naming& naming : parts.namings) {
    for (const std::size_t index : naming.registers) add_once(subjects, in_ticks(array_name(names[index])));
    for (const std::size_t input : naming.inputs) add_once(subjects, in_ticks(array_name(system_names.input(input))));
    if (indices.empty()) alike = "values " + runs_text({naming.families[0].begin(), naming.families[0].end()});
  }
  if (subjects.empty()) return std::to_string(parts.size) + " goals or constraints are alike";
  return joined_by_commas(subjects) + ": " + alike + " are alike";
}

}  // namespace stcsp::detail

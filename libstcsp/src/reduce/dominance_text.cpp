// `--print dominance`. To find what breaks a symmetry, it leaves out each statement in turn and looks again.
#include <algorithm>
#include <map>
#include <utility>

#include "normalise/pass_list.hpp"
#include "reduce/dominance.hpp"

namespace stcsp::detail {
namespace {

constexpr std::uint64_t kEffortForText = 3'000'000'000;
constexpr std::size_t kMostStatementsLeftOut = 256;

struct Findings {
  std::vector<std::string> orders;
  std::vector<std::string> symmetries;
  double symmetry_size = 0;
  bool complete = false;
};

Findings look_at(const ModelData& model, std::optional<std::vector<std::size_t>> constraints,
                 std::optional<std::size_t> cost_input, const Options& options, std::uint64_t effort, Budget& budget) {
  const std::vector<Variable> streams = model.streams();
  TransitionSystem system = normalise(
      model, {.constraints = std::move(constraints), .align_untils = true, .passes = {options.disabled_passes}},
      budget);
  const Step step = compile(system, {}, budget);
  DominanceFinder finder({system, step, cost_input, streams}, options);
  finder.advance(effort, budget);
  return {finder.order_lines(), finder.symmetry_lines(), finder.symmetry_size(), finder.exhausted()};
}

// The constraints of each statement: a `forall` gives many from one place.
std::vector<std::vector<std::size_t>> statements_of(const ModelData& model) {
  std::vector<std::vector<std::size_t>> statements;
  std::map<std::uint32_t, std::size_t> by_offset;
  for (std::size_t index = 0; index < model.constraints.size(); ++index) {
    const Constraint& constraint = model.constraints[index];
    const std::size_t at = constraint.line == 0
                               ? statements.size()
                               : by_offset.try_emplace(constraint.place.offset, statements.size()).first->second;
    if (at == statements.size()) statements.emplace_back();
    statements[at].push_back(index);
  }
  return statements;
}

std::string near_symmetries(const ModelData& model, std::optional<std::size_t> cost_input, Options options,
                            const Findings& whole, Budget& budget) {
  constexpr double kRounding = 0.1;
  const std::vector<std::vector<std::size_t>> statements = statements_of(model);
  if (statements.size() > kMostStatementsLeftOut) return {};
  options.disabled_passes.emplace_back(kSubsumptionPass.name);
  std::string text;
  for (const std::vector<std::size_t>& left_out : statements) {
    std::vector<std::size_t> kept;
    for (std::size_t index = 0; index < model.constraints.size(); ++index) {
      if (!std::ranges::binary_search(left_out, index)) kept.push_back(index);
    }
    const Findings rest =
        look_at(model, std::move(kept), cost_input, options, kEffortForText / statements.size(), budget);
    if (rest.symmetry_size < whole.symmetry_size + kRounding) continue;
    const Constraint& constraint = model.constraints[left_out[0]];
    // A cost stands in a constraint of its own, after the model's.
    const std::string cause =
        cost_input && constraint.line == 0 && left_out[0] + 1 == model.constraints.size() ? "the cost"
        : constraint.line == 0 ? constraint_text(model, left_out[0])
                               : "line " + std::to_string(constraint.line) + ": " + constraint_text(model, left_out[0]);
    for (const std::string& line : rest.symmetries) {
      if (std::ranges::count(whole.symmetries, line) == 0)
        text.append("  ").append(line).append(", but for ").append(cause) += '\n';
    }
  }
  return text;
}

std::string section(const std::string& title, const std::vector<std::string>& lines) {
  std::string text = title + (lines.empty() ? ": none\n" : "\n");
  for (const std::string& line : lines) text.append("  ").append(line) += '\n';
  return text;
}

}  // namespace

std::string dominance_text(const ModelData& model, std::optional<std::size_t> cost_input, const Options& options,
                           Budget& budget) {
  Options own = options;
  own.dominance = nullptr;
  const Findings found = look_at(model, std::nullopt, cost_input, own, kEffortForText, budget);
  std::string text = section("subsumption", found.orders) + section("symmetry", found.symmetries);
  if (PassSelection{options.disabled_passes}.enabled(kSymmetryPass)) {
    const std::string near = near_symmetries(model, cost_input, own, found, budget);
    if (!near.empty()) text += "near symmetry\n" + near;
  }
  return found.complete ? text : text + "there may be more, which would take longer to prove\n";
}

}  // namespace stcsp::detail

// The usual ways to write a planning task as constraints. The variable `op` selects an operator, from 1 on.
#include <algorithm>
#include <array>
#include <map>
#include <optional>

#include "task.hpp"

namespace stcsp::gen {
namespace {

std::optional<int> value_in(const std::vector<Task::Fact>& facts, int variable) {
  const auto found = std::ranges::find(facts, variable, &Task::Fact::variable);
  return found != facts.end() ? std::optional(found->value) : std::nullopt;
}

class TaskWriter {
 public:
  TaskWriter(std::ostream& out, const Task& task) : out_(out), task_(task), causes_(task.variables.size()) {
    for (int op = 1; op <= operators(); ++op) {
      for (const Task::Fact effect : at(op).effects) causes_[effect.variable][effect.value].push_back(op);
    }
  }

  void chain() { definitions(false); }
  void sets() { definitions(true); }

  void sums() {
    guards(false, false);
    for (int variable = 0; variable < variables(); ++variable) {
      out_ << "next " << name(variable) << " == " << name(variable);
      for (const auto& [value, ops] : causes_[variable]) {
        for (const int op : ops) {
          const std::optional<int> before = value_in(at(op).needs, variable);
          out_ << " + (" << value << " - " << (before ? std::to_string(*before) : name(variable)) << ") * ("
               << equals("op", op) << ")";
        }
      }
      out_ << ";\n";
    }
  }

  void frame() {
    guards(true, false);
    for (int variable = 0; variable < variables(); ++variable) {
      std::vector<int> all;
      for (const auto& [value, ops] : causes_[variable]) all.insert(all.end(), ops.begin(), ops.end());
      out_ << "next " << name(variable) << " ne " << name(variable) << " -> " << is_one_of(all, false) << ";\n";
    }
  }

  void complete() { guards(true, true); }

  void alternatives() {
    for (int op = 0; op <= operators(); ++op) {
      out_ << (op == 0 ? "" : " or\n") << equals("op", op) << " and " << conditions(op, true, true);
    }
    out_ << ";\n";
  }

  void arrays() {
    for (int variable = 0; variable < variables(); ++variable) {
      const std::string& held = name(variable);
      for (const auto& [prefix, facts] :
           {std::pair{"needs_", &Task::Operator::needs}, {"sets_", &Task::Operator::effects}}) {
        out_ << "arr " << prefix << held << " : {-1";
        for (const Task::Operator& item : task_.operators) out_ << ", " << value_in(item.*facts, variable).value_or(-1);
        out_ << "};\n";
      }
      out_ << "needs_" << held << "[op] ge 0 -> " << held << " eq needs_" << held << "[op];\n"
           << "next " << held << " == if sets_" << held << "[op] ge 0 then sets_" << held << "[op] else " << held
           << ";\n";
    }
  }

 private:
  [[nodiscard]] int operators() const { return static_cast<int>(task_.operators.size()); }
  [[nodiscard]] int variables() const { return static_cast<int>(task_.variables.size()); }
  [[nodiscard]] const std::string& name(int variable) const { return task_.variables[variable].name; }
  [[nodiscard]] const Task::Operator& at(int op) const { return op == 0 ? wait_ : task_.operators[op - 1]; }

  static std::string is_one_of(const std::vector<int>& ops, bool as_set) {
    const auto count = static_cast<int>(ops.size());
    if (count == 0) return "0";
    if (!as_set) return join(count, " or ", [&](int place) { return equals("op", ops[place]); });
    return "table (op) in {" + join(count, ", ", [&](int place) { return std::to_string(ops[place]); }) + "}";
  }

  [[nodiscard]] std::string conditions(int op, bool with_effects, bool with_unchanged) const {
    std::vector<std::string> parts;
    for (const Task::Fact need : at(op).needs) parts.push_back(equals(name(need.variable), need.value));
    for (int variable = 0; with_effects && variable < variables(); ++variable) {
      const std::optional<int> value = value_in(at(op).effects, variable);
      if (value || with_unchanged)
        parts.push_back(becomes(name(variable), value ? std::to_string(*value) : name(variable)));
    }
    return join(parts, " and ");
  }

  void guards(bool with_effects, bool with_unchanged) {
    for (int op = with_unchanged ? 0 : 1; op <= operators(); ++op) {
      out_ << equals("op", op) << " -> " << conditions(op, with_effects, with_unchanged) << ";  // " << at(op).name
           << "\n";
    }
  }

  void definitions(bool as_sets) {
    guards(false, false);
    for (int variable = 0; variable < variables(); ++variable) {
      out_ << "next " << name(variable) << " == ";
      for (const auto& [value, ops] : causes_[variable])
        out_ << "if " << is_one_of(ops, as_sets) << " then " << value << " else ";
      out_ << name(variable) << ";\n";
    }
  }

  std::ostream& out_;
  const Task& task_;
  Task::Operator wait_{"wait", {}, {}};
  std::vector<std::map<int, std::vector<int>>> causes_;  // for each variable and value, the operators that set it
};

constexpr std::array<std::pair<const char*, void (TaskWriter::*)()>, 7> kSpellings{
    {{"chain", &TaskWriter::chain},
     {"sets", &TaskWriter::sets},
     {"sums", &TaskWriter::sums},
     {"frame", &TaskWriter::frame},
     {"complete", &TaskWriter::complete},
     {"alternatives", &TaskWriter::alternatives},
     {"arrays", &TaskWriter::arrays}}};

}  // namespace

std::vector<std::string> task_spellings() {
  std::vector<std::string> names;
  names.reserve(kSpellings.size());
  for (const auto& [name, write] : kSpellings) names.emplace_back(name);
  return names;
}

void write_task(std::ostream& out, const Task& task, const std::string& spelling, const Goal& goal) {
  out << "// " << task.summary << "\n// `op` selects an operator, or with 0 waits at the goal.\n";
  declare(out, "op", 0, static_cast<int>(task.operators.size()));
  for (const Task::Variable& variable : task.variables)
    declare(out, variable.name, 0, variable.size - 1, variable.start);
  TaskWriter writer(out, task);
  for (const auto& [name, write] : kSpellings) {
    if (name == spelling) (writer.*write)();
  }
  std::vector<std::string> facts;
  facts.reserve(task.goal.size());
  for (const Task::Fact fact : task.goal) facts.push_back(equals(task.variables[fact.variable].name, fact.value));
  out << "let goal = " << join(facts, " and ") << ";\nop eq 0 -> goal;\n";
  write_goal(out, goal, "goal");
  if (std::ranges::all_of(task.operators, [](const Task::Operator& item) { return item.cost == 1; })) return;
  if (goal.kind != Goal::Kind::Until) return;
  out << "arr cost : {0";
  for (const Task::Operator& item : task.operators) out << ", " << item.cost;
  out << "};\nminimize cost[op];\n";
}

}  // namespace stcsp::gen

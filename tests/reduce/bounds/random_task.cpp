#include "random_task.hpp"

#include <initializer_list>
#include <random>
#include <string_view>

namespace stcsp::testing {
namespace {

std::string joined(std::initializer_list<std::string_view> parts) {
  std::string text;
  for (const std::string_view part : parts) text += part;
  return text;
}

class TaskWriter {
 public:
  explicit TaskWriter(std::uint64_t seed) : random_(seed) {}

  RandomTask run() {
    RandomTask task;
    moves_ = 3 + below(5);
    for (int count = 2 + below(2); count > 0; --count) tops_.push_back(one_in(5) ? 6 : 1 + below(3));
    for (int index = 0; index < size(); ++index) {
      text_ += "var " + name(index) + " : [0, " + number(tops_[index]) + "]; first " + name(index) +
               " == " + value(index) + ";\n";
    }
    const int spelling = below(5);
    selects_ = spelling < 2;
    selects_        ? write_selector(spelling == 1)
    : spelling == 2 ? write_one_at_a_time()
    : spelling == 3 ? write_alternatives()
                    : write_relations();
    if (one_in(3)) text_ += "not (" + test() + " and " + test() + ");\n";
    if (one_in(8)) text_ += "(" + test() + ") @ " + number(1 + below(4)) + ";\n";
    if (one_in(4)) write_bystander();
    for (int count = one_in(8) ? 0 : one_in(4) ? 2 : 1; count > 0; --count) {
      task.goals.push_back((one_in(8) ? "next (" : "(") + fact() + ")" + (one_in(3) ? "" : " and " + test()));
    }
    if (!task.goals.empty() && !one_in(4)) task.cost = cost();
    task.maximizes = !task.cost.empty() && one_in(8);
    if (task.maximizes) task.cost = "0 - (" + task.cost + ")";
    task.rules = text_;
    return task;
  }

 private:
  int below(int count) { return static_cast<int>(random_() % static_cast<unsigned>(count)); }
  bool one_in(int count) { return below(count) == 0; }
  [[nodiscard]] int size() const { return static_cast<int>(tops_.size()); }
  static std::string number(int value) { return std::to_string(value); }
  static std::string name(int index) { return "s" + number(index); }
  std::string value(int index) { return number(below(tops_[index] + 1)); }
  std::string any_name() { return name(below(size())); }

  std::string fact() {
    const int index = below(size());
    return name(index) + " eq " + value(index);
  }
  std::string test() {
    const int index = below(size());
    const int kind = below(6);
    if (kind == 0) return "(" + name(index) + " + " + any_name() + ") % 2 eq 0";
    return name(index) + (kind == 1 ? " le " : kind == 2 ? " ge " : kind == 3 ? " ne " : " eq ") + value(index);
  }
  std::string new_value(int index) {
    const std::string own = name(index);
    switch (below(7)) {
      case 0:
        return "(" + own + " + 1)";
      case 1:
        return "((" + own + " + 1) % " + number(tops_[index] + 1) + ")";
      case 2:
        return "max (" + own + " - 1, 0)";
      case 3:
        return "min (" + own + " + " + any_name() + ", " + number(tops_[index]) + ")";
      default:
        return value(index);
    }
  }

  void write_selector(bool guarded_equations) {
    text_ += "var op : [0, " + number(moves_) + "];\n";
    for (int move = 1; move <= moves_; ++move) {
      if (!one_in(3)) text_ += "op eq " + number(move) + " -> " + test() + ";\n";
    }
    for (int index = 0; index < size(); ++index) {
      std::string chain;
      std::string others = "1";
      for (int move = 1; move <= moves_; ++move) {
        if (!one_in(2)) continue;
        const std::string chosen = "op eq " + number(move);
        if (guarded_equations)
          text_ += chosen + " -> next " + name(index) + (one_in(6) ? " ge " : " eq ") + new_value(index) + ";\n";
        chain += "if " + chosen + " then " + new_value(index) + " else ";
        others += " and op ne " + number(move);
      }
      text_ += guarded_equations ? others + " -> next " + name(index) + " eq " + name(index) + ";\n"
                                 : "next " + name(index) + " == " + chain + name(index) + ";\n";
    }
  }

  void write_one_at_a_time() {
    std::string changes = "0";
    for (int index = 0; index < size(); ++index) {
      const std::string next = "next " + name(index);
      text_ += joined({next, " eq ", name(index), " or ", next, " eq ", new_value(index), " or (", test(), " and ",
                       next, " eq ", new_value(index), ");\n"});
      changes += " + (" + next + " ne " + name(index) + ")";
    }
    text_ += changes + " <= 1;\n";
  }

  void write_alternatives() {
    for (int move = 0; move <= moves_; ++move) {
      text_ += move == 0 ? "(1" : " or (" + test();
      for (int index = 0; index < size(); ++index) {
        text_ += " and next " + name(index) + " eq " + (move == 0 || one_in(2) ? name(index) : new_value(index));
      }
      text_ += ")";
    }
    text_ += ";\n";
  }

  void write_relations() {
    for (int index = 0; index < size(); ++index) {
      const std::string change = "next " + name(index) + " - " + name(index);
      text_ += one_in(3) ? joined({change, " ge 0 and ", change, " le 1;\n"}) : "abs (" + change + ") <= 1;\n";
      if (one_in(2)) text_ += test() + " -> " + change + " eq 0;\n";
    }
  }

  // No goal reads it, but it may still keep a run from going on.
  void write_bystander() {
    text_ += "var b : [0, 2]; first b == 0;\n";
    const int kind = below(3);
    text_ += kind == 0 ? "abs (next b - b) == 1;\n" : "next b == (b + (" + test() + (kind == 1 ? ")) % 3;\n" : "));\n");
  }

  std::string cost() {
    std::string sum = number(one_in(6) ? -1 : below(2));
    for (int count = 1 + below(2); count > 0; --count) {
      const std::string own = any_name();
      const int kind = below(8);
      if (selects_ && kind < 4) {
        sum += " + op * " + number(1 + below(4)) + " % 5";
      } else if (kind % 4 == 0) {
        sum += joined({" + abs (next ", own, " - ", own, ")"});
      } else if (kind == 5) {
        sum += " + next next " + own;
      } else {
        sum += kind == 6 ? " + " + own + " * next " + any_name() : " + 2 * (" + test() + ")";
      }
    }
    return sum;
  }

  std::mt19937_64 random_;
  std::vector<int> tops_;
  int moves_ = 0;
  bool selects_ = false;
  std::string text_;
};

}  // namespace

std::string RandomTask::text() const {
  std::string all = rules;
  for (const std::string& goal : goals) all += "eventually " + goal + ";\n";
  return cost.empty() ? all : all + (maximizes ? "maximize " : "minimize ") + cost + ";\n";
}

std::string RandomTask::observed_text() const {
  std::string all = RandomTask{rules, goals, "", false}.text();
  std::string met = "1";
  for (std::size_t index = 0; index < goals.size(); ++index) {
    const std::string own = "met" + std::to_string(index);
    all += joined({"var ", own, " : bool; ", own, " == (", goals[index], " or (0 fby ", own, "));\n"});
    met += " and " + own;
  }
  const std::string minimised = cost.empty() ? "0" : maximizes ? "0 - (" + cost + ")" : cost;
  return all + "var price : [-9, 99]; price == " + minimised + "; var met : bool; met == (" + met + ");\n";
}

RandomTask random_task(std::uint64_t seed) { return TaskWriter(seed).run(); }

}  // namespace stcsp::testing

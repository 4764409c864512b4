// A classical planning task: variables of finite domains, and operators that test and set some of them.
#pragma once

#include <cstdint>
#include <ostream>
#include <string>
#include <vector>

#include "text.hpp"

namespace stcsp::gen {

struct Task {
  struct Variable {
    std::string name;
    int size = 2;
    int start = 0;
  };
  struct Fact {
    int variable = 0;
    int value = 0;
  };
  struct Operator {
    std::string name;
    std::vector<Fact> needs;    // at most one for each variable
    std::vector<Fact> effects;  // likewise
    int cost = 1;
  };

  int add_variable(const std::string& name, int size, int start) {
    variables.push_back({name, size, start});
    return static_cast<int>(variables.size()) - 1;
  }

  std::string summary;
  std::vector<Variable> variables{};
  std::vector<Operator> operators{};
  std::vector<Fact> goal{};
};

// task_domains.cpp
Task blocks_task(int blocks);
Task logistics_task(int cities, int packages, std::uint64_t seed);
Task elevator_task(int floors, int passengers, std::uint64_t seed);

// task_spellings.cpp. All spellings have the same variables and the same solutions.
std::vector<std::string> task_spellings();
void write_task(std::ostream& out, const Task& task, const std::string& spelling, const Goal& goal);

}  // namespace stcsp::gen

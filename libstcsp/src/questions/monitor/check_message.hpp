// Puts the outcome of a check into words.
#pragma once

#include <string>
#include <vector>

#include "model/model_data.hpp"
#include "questions/monitor/follower.hpp"

namespace stcsp::detail {

// What a trace was checked against.
struct CheckSubject {
  const std::vector<Variable>& variables;
  const ModelData* model = nullptr;  // null for an automaton
  std::vector<bool> unread{};        // for each variable
  std::string log_name{};
  const Automaton* automaton = nullptr;  // null for a model
};

// A line with the verdict. For a model, the lines after it give the cause.
std::string check_message(const Outcome& outcome, const CheckSubject& subject);

}  // namespace stcsp::detail

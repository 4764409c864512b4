// What stands behind the C API's handles, and the wall that keeps exceptions from its callers.
#pragma once

#include <atomic>
#include <exception>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "stcsp/stcsp.h"
#include "stcsp/stcsp.hpp"

struct stcsp_context {
  // With a deadline that counts from now.
  [[nodiscard]] stcsp::Limits limits() const;
  [[nodiscard]] stcsp::Options options() const;
  stcsp_status fail(const std::exception_ptr& error) noexcept;

  stcsp::Options settings;
  double seconds = 0;
  std::atomic<bool> cancelled{false};
  std::map<std::string, stcsp::Value> defines;
  std::map<std::string, stcsp::Decimal> decimal_defines;
  std::vector<std::string> warnings;
  stcsp::Statistics statistics;
  std::string count;
  std::string check_message;
  std::exception_ptr last_error;  // owns `message`, so that recording a failure allocates nothing
  const char* message = "";
};

struct stcsp_model {
  stcsp::Model model;
  stcsp::SourceLabel label{};
};

struct stcsp_automaton {
  stcsp::Automaton automaton;
};

struct stcsp_trace {
  stcsp::Trace trace;
  std::int64_t goal_time = -1;
  std::optional<stcsp::PlanCost> cost{};
};

struct stcsp_node {
  stcsp::StateSpace space;
  stcsp::Node node;
};

struct stcsp_monitor {
  stcsp::Monitor monitor;
};

namespace stcsp::detail::c_api {

template <class Pointer>
Pointer not_null(Pointer pointer, const char* name) {
  if (pointer == nullptr) throw InputError(std::string("the argument '") + name + "' is NULL");
  return pointer;
}

// An array from the caller, which may be NULL if it is empty.
template <class Item>
std::span<const Item> c_array(const Item* items, std::size_t count, const char* name) {
  return {count == 0 ? items : not_null(items, name), count};
}

inline std::vector<std::string> c_names(const char* const* names, std::size_t count, const char* argument = "names") {
  std::vector<std::string> copies;
  for (const char* name : c_array(names, count, argument)) copies.emplace_back(not_null(name, argument));
  return copies;
}

inline const Automaton& automaton_of(const stcsp_automaton* handle) { return not_null(handle, "automaton")->automaton; }

template <class Work>
stcsp_status guarded(stcsp_context* context, const Work& work) noexcept {
  if (context == nullptr) return STCSP_BAD_INPUT;
  try {
    work();
  } catch (...) {
    return context->fail(std::current_exception());
  }
  context->message = "";
  return STCSP_OK;
}

// Stores the handle that `make` returns, or NULL if it throws.
template <class Handle, class Make>
stcsp_status make_handle(stcsp_context* context, Handle** result, const Make& make) noexcept {
  if (result != nullptr) *result = nullptr;
  return guarded(context, [&] {
    not_null(result, "result");
    *result = make();
  });
}

inline stcsp_variable c_variable(const std::vector<Variable>& variables, std::size_t index) {
  if (index >= variables.size()) return {};
  return {variables[index].name.c_str(), {variables[index].range.min, variables[index].range.max}};
}

inline std::vector<stcsp_range> c_ranges(const std::vector<Range>& ranges) {
  std::vector<stcsp_range> copies;
  copies.reserve(ranges.size());
  for (const Range& range : ranges) copies.push_back({range.min, range.max});
  return copies;
}

// One value for each variable.
template <class Item>
std::span<Item> c_values_for(const std::vector<Variable>& variables, Item* values, const char* name) {
  return {variables.empty() ? values : not_null(values, name), variables.size()};
}

inline void visit_values(const std::vector<std::vector<Range>>& values, stcsp_values_callback visit, void* user) {
  for (std::size_t variable = 0; variable < values.size(); ++variable) {
    visit(variable, c_ranges(values[variable]).data(), values[variable].size(), user);
  }
}

inline stcsp_constraint c_constraint(const SourceConstraint& constraint) {
  return {constraint.index, constraint.file.c_str(), constraint.line, constraint.text.c_str()};
}

inline stcsp_trace c_trace(Witness witness) {
  const std::int64_t goal_time = witness.goal_time ? static_cast<std::int64_t>(*witness.goal_time) : -1;
  return {std::move(witness.trace).value_or(Trace()), goal_time, witness.cost};
}

inline Matching matching_of(bool by_position) { return by_position ? Matching::ByPosition : Matching::ByName; }

}  // namespace stcsp::detail::c_api

// The C functions are global, and only their files include this header.
using namespace stcsp::detail::c_api;

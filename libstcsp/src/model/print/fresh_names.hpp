// Makes up names that a model does not have.
#pragma once

#include <cstddef>
#include <string>
#include <unordered_set>
#include <utility>

#include "model/variable_arrays.hpp"

namespace stcsp::detail {

class FreshNames {
 public:
  FreshNames(const ModelData& model, std::string prefix) : prefix_(std::move(prefix)) {
    for (std::size_t index = 0; index < model.stream_count(); ++index) {
      const Variable& variable = model.stream(index);
      if (variable.name.starts_with(prefix_)) taken_.emplace(declared_name(variable));
      for (const std::string& name : variable.names) {
        if (name.starts_with(prefix_)) taken_.insert(name);
      }
    }
  }

  // The prefix with the next number that is free.
  std::string take() {
    for (;;) {
      std::string name = prefix_ + std::to_string(++count_);
      if (!taken_.contains(name)) return name;
    }
  }

 private:
  std::string prefix_;
  std::unordered_set<std::string> taken_;
  std::size_t count_ = 0;
};

}  // namespace stcsp::detail

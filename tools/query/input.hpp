// Turns an argument into an automaton, whether it names a saved one or a model.
#pragma once

#include <string>

#include "common/flags.hpp"
#include "stcsp/automaton.hpp"
#include "stcsp/solve.hpp"

namespace stcsp::tools {

// In lower case and without its dot; empty if there is none.
std::string lower_extension(const std::string& path);

// How messages name an input.
std::string shown_name(const std::string& path);

// A saved automaton, or a model that is not solved yet. So every input can be read before the long work begins.
class QueryInput {
 public:
  // The extension says which it is. Without `.csp` or `.json`, as in a pipe, the first character does.
  QueryInput(const std::string& path, const ModelFlags& flags, const Limits& limits);

  [[nodiscard]] bool is_model() const { return model_.has_value(); }
  // Only if it is one.
  [[nodiscard]] const Model& model() const { return *model_; }  // NOLINT(bugprone-unchecked-optional-access)
  [[nodiscard]] const std::vector<Variable>& variables() const;
  [[nodiscard]] std::vector<std::string> table_files() const;
  [[nodiscard]] Automaton automaton(const Options& options) const;

 private:
  void read_unmarked(const std::string& path, const ModelFlags& flags, const Limits& limits);

  std::optional<Model> model_;
  Automaton saved_;
};

}  // namespace stcsp::tools

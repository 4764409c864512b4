/// @file
/// Stream models, read from text or built in C++.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "stcsp/export.h"
#include "stcsp/limits.hpp"
#include "stcsp/values.hpp"

namespace stcsp {

namespace detail {
struct ModelData;
}

/// Variables and the constraints on them.
class STCSP_API Model {
 public:
  /// A model with no variable and no constraint.
  Model();

  /// The declared variables, in order.
  [[nodiscard]] const std::vector<Variable>& variables() const;
  /// What the parser found easy to misread, each as a whole message.
  [[nodiscard]] const std::vector<std::string>& warnings() const;

  /// For the library's own use.
  explicit Model(std::shared_ptr<detail::ModelData> data);
  /// For the library's own use.
  [[nodiscard]] const detail::ModelData& data() const { return *data_; }

 private:
  std::shared_ptr<detail::ModelData> data_;
};

/// How to read a model.
struct ParseOptions {
  std::string file_name = "<text>";      ///< Names the text in messages; a table's path is relative to it.
  std::map<std::string, Value> defines;  ///< Values that override `const` declarations.
  Limits limits;                         ///< Bounds on the reading.
};

/// Reads a model from the bytes of a file. Throws InputError.
STCSP_API Model parse_model(std::string_view text, const ParseOptions& options = {});

/// Reads the model at `path`, which also names it in messages. Throws InputError.
STCSP_API Model load_model(const std::string& path, const ParseOptions& options = {});

/// The model in the four forms of Lee, Lee and Zhong (2018), as text that parse_model() reads.
/// The auxiliary variables come last; without them the solutions are those of `model`.
STCSP_API std::string normal_form(const Model& model, const Limits& limits = {});

}  // namespace stcsp

/// @file
/// Stream models, read from text or built in C++.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "stcsp/export.h"
#include "stcsp/expr.hpp"
#include "stcsp/limits.hpp"
#include "stcsp/values.hpp"

namespace stcsp {

class Automaton;

namespace detail {
struct ModelData;
class ModelEditor;
}  // namespace detail

/// What a host calls a constraint: a name, a source position, or both. A SourceConstraint gives it back.
struct SourceLabel {
  /// No label: the constraint is called by its number.
  SourceLabel() = default;
  /// A name alone.
  SourceLabel(const char* text) : name(text) {}
  /// A name, which may be empty, and a position.
  SourceLabel(std::string text, std::string file_name = {}, std::size_t line_number = 0)
      : name(std::move(text)), file(std::move(file_name)), line(line_number) {}
  /// The position of the call, as in `model.post(x < 3, SourceLabel::here())`.
  static SourceLabel here(std::string text = {}, const char* file_name = __builtin_FILE(),
                          std::size_t line_number = __builtin_LINE()) {
    return {std::move(text), file_name, line_number};
  }

  std::string name;      ///< Stands for the constraint's text.
  std::string file;      ///< The host's source file.
  std::size_t line = 0;  ///< The line in that file, from 1; 0 for none.
};

/// Variables and the constraints on them. Copies are cheap, and a change to one leaves the others as they were.
/// Threads may share a model that none of them changes. A call that throws changes no solution.
class STCSP_API Model {
 public:
  /// A model with no variable and no constraint.
  Model();
  /// A copy, in which the variables of `other` can be used.
  Model(const Model& other);
  /// Becomes a copy of `other`.
  Model& operator=(const Model& other);
  ~Model();

  /// Declares a variable with the values `min` to `max`. Its name must be a new one that the language allows.
  /// Throws InputError.
  Expr var(const std::string& name, Value min, Value max);
  /// Declares an array of variables, `name[0]` to `name[size - 1]`; element() indexes it by a stream.
  std::vector<Expr> vars(const std::string& name, Value size, Value min, Value max);
  /// Declares an array of several dimensions, and returns its elements with the last index running fastest.
  std::vector<Expr> vars(const std::string& name, const std::vector<Value>& sizes, Value min, Value max);
  /// Declares a variable whose range is an `enum`: its values count from 0, and traces and pictures show their `names`.
  /// Each must be a new name, unless another variable has the very same list.
  Expr var(const std::string& name, const std::vector<std::string>& names);
  /// Declares an array of such variables.
  std::vector<Expr> vars(const std::string& name, const std::vector<Value>& sizes,
                         const std::vector<std::string>& names);
  /// Declares a helper variable that is no part of a solution. Post its definition: `v == e`, or `first(v) == a` and
  /// `next(v) == b`. Solving throws InputError if that reads a later time, or `v` itself at the same time.
  Expr local(const std::string& name, Value min, Value max);
  /// Declares an array of locals.
  std::vector<Expr> locals(const std::string& name, const std::vector<Value>& sizes, Value min, Value max);
  /// Declares a variable that takes every value with as many places as the finer of its bounds has.
  Expr var(const std::string& name, Decimal min, Decimal max);
  /// Declares an array of such variables.
  std::vector<Expr> vars(const std::string& name, const std::vector<Value>& sizes, Decimal min, Decimal max);
  /// Declares such a local.
  Expr local(const std::string& name, Decimal min, Decimal max);
  /// Declares an array of such locals.
  std::vector<Expr> locals(const std::string& name, const std::vector<Value>& sizes, Decimal min, Decimal max);
  /// A variable or a local, such as `x` or `peg[0]`, also of a model that was read from text.
  /// Throws InputError if none. It searches all variables, so keep the result.
  [[nodiscard]] Expr variable(const std::string& name) const;

  /// Requires `constraint` to be true at every time.
  /// Throws InputError if it can overflow 64 bits, or has a variable that this model lacks.
  void post(const Expr& constraint, const SourceLabel& label = {});
  /// Requires an `until`. Throws as above.
  void post(const Until& constraint, const SourceLabel& label = {});
  /// Requires a recurring goal. Throws as above.
  void post(const RecurringGoal& constraint, const SourceLabel& label = {});
  /// Requires that the automaton accepts these streams, one for each of its variables. For a plan it counts as an
  /// `until` that is met on first reaching an accepting state. Throws as above, and if the numbers differ.
  void post(const Automaton& automaton, const std::vector<Expr>& variables, const SourceLabel& label = {});

  /// As post(), but in a game it is a promise of the inputs, and no duty of the controller.
  void assume(const Expr& constraint, const SourceLabel& label = {});
  /// Assumes an `until`.
  void assume(const Until& constraint, const SourceLabel& label = {});
  /// Assumes a recurring goal.
  void assume(const RecurringGoal& constraint, const SourceLabel& label = {});
  /// Assumes that an automaton accepts these streams.
  void assume(const Automaton& automaton, const std::vector<Expr>& variables, const SourceLabel& label = {});

  /// `assert claim;`: verify() checks that it is true at every time, and all else ignores it. Throws as post() does.
  void assert_that(const Expr& claim, const SourceLabel& label = {});
  /// Asserts an `until`.
  void assert_that(const Until& claim, const SourceLabel& label = {});
  /// Asserts a recurring goal.
  void assert_that(const RecurringGoal& claim, const SourceLabel& label = {});
  /// Asserts `eventually always p`.
  void assert_that(const LastingGoal& claim, const SourceLabel& label = {});

  /// Gives each time point a cost, which plan() keeps low. It changes no solution. Throws InputError if the model has a
  /// cost already, or unless the declared ranges show that this one is defined. It may be negative.
  void minimize(const Expr& cost);
  /// As minimize(), but plan() keeps it high. A plan's cost is then that of `gain`, not of its negation.
  void maximize(const Expr& gain);

  /// The declared variables, in order, without the locals.
  [[nodiscard]] const std::vector<Variable>& variables() const;
  /// What is legal and easy to misread, each as a whole message.
  [[nodiscard]] const std::vector<std::string>& warnings() const;
  /// The paths of the files that its tables, arrays and `include`s were read from.
  [[nodiscard]] const std::vector<std::string>& table_files() const;

  /// For the library's own use.
  explicit Model(std::shared_ptr<detail::ModelData> data);
  /// For the library's own use.
  [[nodiscard]] const detail::ModelData& data() const { return *data_; }

 private:
  detail::ModelEditor& editor();

  std::shared_ptr<detail::ModelData> data_;
  std::unique_ptr<detail::ModelEditor> editor_;
};

/// How to read a model.
struct ParseOptions {
  std::string file_name = "<text>";      ///< Names the text in messages; paths in the model are relative to it.
  std::map<std::string, Value> defines;  ///< Values that override `const` declarations.
  Limits limits;                         ///< Bounds on the reading.
  /// If set, it receives the names of the defines that match no `const`, which are otherwise an error.
  std::vector<std::string>* unused_defines = nullptr;
  std::map<std::string, Decimal> decimal_defines{};  ///< As `defines`, over which they win, with decimal places.
};

/// Reads a model from the bytes of a file. Throws InputError.
STCSP_API Model parse_model(std::string_view text, const ParseOptions& options = {});

/// Reads the model at `path`, which also names it in messages. Throws InputError.
STCSP_API Model load_model(const std::string& path, const ParseOptions& options = {});

/// The model in the four forms of Lee, Lee and Zhong (2018), as text that parse_model() reads.
/// The auxiliary variables come last; without them the solutions are those of `model`.
/// Throws InputError for a model with a predicate(), which has no text.
STCSP_API std::string normal_form(const Model& model, const Limits& limits = {});

}  // namespace stcsp

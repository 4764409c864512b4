// Adds to a ModelData and keeps its invariants, for the parser and for the C++ API.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "model/fold.hpp"
#include "model/model_data.hpp"
#include "model/times_read.hpp"
#include "stcsp/error.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// A refusal that has no place yet; the parser gives it one.
class BuildError : public InputError {
 public:
  using InputError::InputError;
};

// Throws BuildError unless `next` and `prev` can move that far, or unless `pow` takes that exponent.
void check_shift(Value steps);
void check_exponent(Value exponent);

// What a `var` or a `local` statement declares.
struct StreamDeclaration {
  Variable variable;
  std::vector<Value> sizes{};  // none for a plain variable
  bool local = false;
  Origin origin{};
};

// A call that throws leaves the model valid, with the same solutions.
class Builder {
 public:
  // Both must outlive the builder. With no budget, growth is not checked against a memory limit.
  explicit Builder(ModelData& model, Budget* budget = nullptr);

  Folded add_variable(Variable variable, Origin origin = {}) { return add_stream(std::move(variable), false, origin); }
  // A local whose new name starts with `prefix`. It needs a definition: define(), or equations as in definitions.hpp.
  Folded add_hidden_local(const std::string& prefix, Range range, Origin origin);
  // Posts `local == value`. The value may read the local at earlier times.
  void define(const Folded& local, const Folded& value, Origin origin = {});
  // Declares `name[0][0]` and so on, the last index running fastest. The terms have the variable's places.
  std::vector<Folded> declare(const StreamDeclaration& declaration);
  [[nodiscard]] Folded variable(std::size_t index) const { return {0, variable_nodes_[index]}; }
  [[nodiscard]] Folded local(std::size_t index) const { return {0, local_nodes_[index]}; }
  // These return the `value` of an Element or a Table.
  Value add_array(std::vector<Value> values);
  Value add_table(TableRows rows);

  // `op` over `operands`, folded where constants settle it.
  Folded apply(Op op, std::span<const Folded> operands, Value value = 0);
  Folded apply(Op op, std::initializer_list<Folded> operands, Value value = 0) {
    return apply(op, std::span(operands), value);
  }
  Folded undefined();
  [[nodiscard]] Range range(const Folded& term) const {
    return term.is_constant() ? Range{term.value, term.value} : model_->range(term.id);
  }
  // The node of a term, which a constant gets here.
  ExprId node_of(const Folded& term);
  // With `continues`, it is a further part of the constraint before it.
  void post(Constraint constraint, bool continues = false);
  void add_assertion(Assertion assertion);
  // With `maximized`, the cost becomes the negation of `written`.
  void set_cost(const Folded& written, Origin origin = {}, bool maximized = false);

  TimesRead times_read(ExprId id);
  [[nodiscard]] ModelData& model() const { return *model_; }

 private:
  struct Recent {
    std::uint64_t key = 0;
    std::uint32_t shape = ~std::uint32_t{0};  // the operator, and how the key was made
    ExprId id{};
  };

  Folded add_stream(Variable variable, bool is_local, Origin origin);
  ExprId share(Op op, std::span<const ExprId> operands, Value value);
  ExprId append(Op op, std::span<const ExprId> operands, Value value);
  Range range_of(Op op, std::span<const ExprId> operands, Value value);
  void check_room_for_variables(std::size_t count) const;
  void grow_by(std::size_t items);

  ModelData* model_;
  Budget* budget_;
  std::size_t size_;
  std::vector<ExprId> variable_nodes_;
  std::vector<ExprId> local_nodes_;
  std::vector<Range> array_ranges_;
  std::vector<TimesRead> times_read_;  // for the first nodes
  std::vector<Recent> recent_;
  std::vector<ExprId> operand_ids_;
  std::vector<Range> operand_ranges_;
};

}  // namespace stcsp::detail

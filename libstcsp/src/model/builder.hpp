// Adds to a ModelData and keeps its invariants, for the parser and for the C++ API.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "model/fold.hpp"
#include "model/model_data.hpp"
#include "stcsp/error.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// A refusal that has no place yet; the parser gives it one.
class BuildError : public InputError {
 public:
  using InputError::InputError;
};

// A call that throws leaves the model valid, with the same solutions.
class Builder {
 public:
  // Both must outlive the builder. With no budget, growth is not checked against a memory limit.
  explicit Builder(ModelData& model, Budget* budget = nullptr);

  Folded add_variable(std::string name, Range range);
  // Declares `name[0][0]` and so on, the last index running fastest.
  std::vector<Folded> add_variables(const std::string& name, std::span<const Value> sizes, Range range);
  [[nodiscard]] Folded variable(std::size_t index) const { return {0, variable_nodes_[index]}; }
  // These return the `value` of an Element or a Table.
  Value add_array(std::vector<Value> values);
  Value add_table(TableRows rows);

  // `op` over `operands`, folded where constants settle it.
  Folded apply(Op op, std::span<const Folded> operands, Value value = 0);
  Folded undefined();
  // The node of a term, which a constant gets here.
  ExprId node_of(const Folded& term);
  void post(const Constraint& constraint);

  [[nodiscard]] ModelData& model() const { return *model_; }

 private:
  struct Recent {
    std::uint64_t key = 0;
    std::uint32_t shape = ~std::uint32_t{0};  // the operator, and how the key was made
    ExprId id{};
  };

  ExprId share(Op op, std::span<const ExprId> operands, Value value);
  ExprId append(Op op, std::span<const ExprId> operands, Value value);
  Range range_of(Op op, std::span<const ExprId> operands, Value value);
  void check_room_for_variables(std::size_t count) const;
  void grow_by(std::size_t items);

  ModelData* model_;
  Budget* budget_;
  std::size_t size_;
  std::vector<ExprId> variable_nodes_;
  std::vector<Range> array_ranges_;
  std::vector<Recent> recent_;
  std::vector<ExprId> operand_ids_;
  std::vector<Range> operand_ranges_;
};

}  // namespace stcsp::detail

// What an Expr points to. It belongs to no model until it is posted.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <variant>
#include <vector>

#include "model/model_data.hpp"
#include "stcsp/expr.hpp"

namespace stcsp::detail {

struct ExprTree {
  struct Rounding {};  // with it, the tree is `round (operand, value)`, whatever its `op`
  using Payload = std::variant<std::monostate, Variable, std::vector<Value>, TableRows, HostFunction, Rounding>;

  ExprTree() = default;
  ExprTree(const ExprTree&) = delete;
  ExprTree& operator=(const ExprTree&) = delete;
  ~ExprTree();

  static Expr make(Op op, std::vector<Expr> operands, Value value = 0, Payload payload = {}, unsigned places = 0);
  // Null for a constant.
  static const std::shared_ptr<ExprTree>& of(const Expr& expr) { return expr.tree_; }
  static Value constant_of(const Expr& expr) { return expr.constant_; }

  Op op = Op::Constant;
  std::uint8_t places = 0;  // of its value; make() is told those of a Constant, an Element and a Predicate
  Value value = 0;          // a variable's place in its model, the time of an At, or a decimal Constant
  std::vector<Expr> operands;
  Payload payload;
  std::shared_ptr<ExprTree> next_to_free;
};

// Whether `pointer` is the only owner, and every former owner's use of the object has happened before.
template <typename T>
bool is_sole_owner(const std::shared_ptr<T>& pointer) {
  if (pointer.use_count() != 1) return false;
  // use_count() orders nothing, but dropping a copy acquires what the other owners released.
  std::shared_ptr<T>(pointer).reset();
  return true;
}

}  // namespace stcsp::detail

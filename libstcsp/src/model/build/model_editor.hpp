// Adds the declarations and expressions of the C++ API to a model.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "model/build/expr_tree.hpp"
#include "model/builder.hpp"

namespace stcsp::detail {

// It holds only what speeds up the next change, so a model may drop its editor at any time.
class ModelEditor {
 public:
  explicit ModelEditor(ModelData& model);

  // No sizes declare one plain variable.
  std::vector<Expr> declare(const std::string& name, std::span<const Value> sizes, Range range);
  void post(const Expr& holds);
  void post(const Until& constraint);

 private:
  void check_new_name(const std::string& name) const;
  Folded term_of(const Expr& root);
  Folded build(const ExprTree& tree, std::span<const Folded> operands);

  Builder builder_;
  std::unordered_set<std::string> names_;
  // The trees with several owners, which may be met again. Holding each keeps its address from being reused.
  std::unordered_map<std::shared_ptr<ExprTree>, Folded> built_;
};

Expr variable_expr(const ModelData& model, std::size_t index);

}  // namespace stcsp::detail

// Adds the declarations and expressions of the C++ API to a model.
#pragma once

#include <memory>
#include <set>
#include <span>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "model/build/expr_tree.hpp"
#include "model/builder.hpp"
#include "model/decimals.hpp"
#include "stcsp/automaton.hpp"
#include "stcsp/model.hpp"

namespace stcsp::detail {

// It holds only what speeds up the next change, so a model may drop its editor at any time.
class ModelEditor {
 public:
  explicit ModelEditor(ModelData& model);

  std::vector<Expr> declare(const StreamDeclaration& declaration);
  enum class Use : std::uint8_t { Required, Assumed, Asserted };
  void post(const Expr& holds, Use use, const SourceLabel& label);
  void post(const Until& until, Use use, const SourceLabel& label);
  void post(const RecurringGoal& goal, Use use, const SourceLabel& label);
  void post(const LastingGoal& goal, const SourceLabel& label);
  void post(const Automaton& automaton, const std::vector<Expr>& variables, Use use, const SourceLabel& label);
  void set_cost(const Expr& cost, bool maximized);

 private:
  Constraint pattern(Constraint::Kind kind, Use use, const SourceLabel& label);
  void add(const Assertion& statement, Use use);

  void check_new_name(const std::string& name) const;
  void check_value_names(const Variable& variable) const;
  void take_names(const Variable& variable);
  void take_names_of_locals(std::size_t first);
  ExprId node_of(const Expr& root) { return builder_.node_of(term_of(root)); }
  Folded term_of(const Expr& root);
  Folded build(const ExprTree& tree, std::span<const Folded> operands);

  Builder builder_;
  Decimals decimals_{builder_};
  std::unordered_set<std::string> names_;  // of streams and of enum values
  std::set<std::vector<std::string>> enums_;
  // The trees with several owners, which may be met again. Holding each keeps its address from being reused.
  std::unordered_map<std::shared_ptr<ExprTree>, Folded> built_;
};

Expr stream_expr(const ModelData& model, std::size_t index);

}  // namespace stcsp::detail

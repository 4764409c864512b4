#include "model/build/model_editor.hpp"

#include <algorithm>
#include <string_view>

#include "model/model_limits.hpp"
#include "model/regular.hpp"
#include "model/response_until.hpp"
#include "model/variable_arrays.hpp"
#include "model/warnings.hpp"
#include "model/words.hpp"

namespace stcsp::detail {
namespace {

// `a + b + c` becomes one operator with three operands, as it does in text. Pushes the operands last first.
template <typename Push>
std::size_t push_operands(const ExprTree& top, Push push) {
  const bool chains = top.op == Op::Add || top.op == Op::And || top.op == Op::Or;
  std::size_t count = 0;
  for (const ExprTree* tree = &top; !tree->operands.empty();) {
    for (std::size_t i = tree->operands.size(); i-- > 1;) push(tree->operands[i]);
    count += tree->operands.size() - 1;
    const std::shared_ptr<ExprTree>& left = ExprTree::of(tree->operands[0]);
    if (!chains || left.use_count() != 1 || left->op != top.op) {
      push(tree->operands[0]);
      return count + 1;
    }
    tree = left.get();
  }
  return count;
}

}  // namespace

Expr stream_expr(const ModelData& model, std::size_t index) {
  const bool local = index >= model.variables.size();
  return ExprTree::make(local ? Op::Local : Op::Variable, {},
                        static_cast<Value>(local ? index - model.variables.size() : index),
                        Variable{model.stream(index).name, model.stream(index).range, {}, model.stream(index).places});
}

ModelEditor::ModelEditor(ModelData& model) : builder_(model) {
  for (std::size_t index = 0; index < model.stream_count(); ++index) take_names(model.stream(index));
}

void ModelEditor::take_names(const Variable& variable) {
  names_.emplace(declared_name(variable));
  if (enums_.insert(variable.names).second) names_.insert(variable.names.begin(), variable.names.end());
}

void ModelEditor::take_names_of_locals(std::size_t first) {
  for (const Variable& local : std::span(builder_.model().locals).subspan(first)) take_names(local);
}

void ModelEditor::check_value_names(const Variable& variable) const {
  if (enums_.contains(variable.names)) return;
  std::unordered_set<std::string_view> seen{variable.name};
  for (const std::string& name : variable.names) {
    check_new_name(name);
    if (!seen.insert(name).second) throw InputError(in_quotes(name) + " is already declared");
  }
}

void ModelEditor::check_new_name(const std::string& name) const {
  if (!is_word(name)) {
    throw InputError(in_quotes(name) + " is not a name: write a letter or '_', then letters, digits and '_'");
  }
  if (name.size() > kMaxNameLength) {
    throw InputError("this name is longer than the limit of " + with_commas(kMaxNameLength) + " characters");
  }
  if (std::ranges::find(kReservedWords, name) != std::end(kReservedWords)) {
    throw InputError(in_quotes(name) + " is a reserved word; choose another name");
  }
  if (names_.contains(name)) throw InputError(in_quotes(name) + " is already declared");
}

std::vector<Expr> ModelEditor::declare(const StreamDeclaration& declaration) {
  check_new_name(declaration.variable.name);
  check_value_names(declaration.variable);
  std::vector<Expr> elements;
  for (const Folded& element : builder_.declare(declaration)) {
    elements.push_back(stream_expr(builder_.model(), builder_.model().stream_of(element.id)));
  }
  take_names(declaration.variable);
  return elements;
}

Constraint ModelEditor::pattern(Constraint::Kind kind, Use use, const SourceLabel& label) {
  Constraint constraint{.kind = kind, .assumed = use == Use::Assumed};
  if (label.name.empty() && label.file.empty() && label.line == 0) return constraint;
  std::vector<HostLabel>& labels = builder_.model().labels;
  labels.push_back({label.name, label.file, label.line});
  constraint.label = static_cast<std::uint32_t>(labels.size());
  return constraint;
}

void ModelEditor::add(const Assertion& statement, Use use) {
  if (use == Use::Asserted) return builder_.add_assertion(statement);
  if (!statement.meanwhile) return builder_.post(statement.claim);
  const std::size_t known = builder_.model().locals.size();
  post_response_until(builder_, statement.claim, *statement.meanwhile);
  take_names_of_locals(known);
}

void ModelEditor::post(const Expr& holds, Use use, const SourceLabel& label) {
  Constraint constraint = pattern(Constraint::Kind::Always, use, label);
  const Folded term = term_of(holds);
  constraint.holds = builder_.node_of(term);
  if (use == Use::Asserted) return builder_.add_assertion({constraint});
  decimals_.post(constraint, term);
  if (const Decimals::FinerEquation* equation = decimals_.finer_equation(term)) {
    ModelData& model = builder_.model();
    warn(model, constraint_text(model, model.constraints.size() - 1) + ": " + decimals_.warning(*equation, "..."));
  }
}

void ModelEditor::post(const Until& until, Use use, const SourceLabel& label) {
  Constraint constraint = pattern(Constraint::Kind::Until, use, label);
  constraint.holds = node_of(until.holds);
  constraint.goal = node_of(until.goal);
  add({constraint}, use);
}

void ModelEditor::post(const RecurringGoal& goal, Use use, const SourceLabel& label) {
  const bool responds = goal.trigger || goal.meanwhile;
  Assertion statement{pattern(responds ? Constraint::Kind::Response : Constraint::Kind::Recurring, use, label)};
  statement.claim.holds = node_of(goal.trigger.value_or(1));
  statement.claim.goal = node_of(goal.goal);
  if (goal.meanwhile) statement.meanwhile = node_of(*goal.meanwhile);
  add(statement, use);
}

void ModelEditor::post(const LastingGoal& goal, const SourceLabel& label) {
  Constraint claim = pattern(Constraint::Kind::Recurring, Use::Asserted, label);
  claim.holds = node_of(1);
  claim.goal = node_of(goal.goal);
  builder_.add_assertion({.claim = claim, .lasting = true});
}

void ModelEditor::post(const Automaton& automaton, const std::vector<Expr>& variables, Use use,
                       const SourceLabel& label) {
  std::vector<Folded> streams;
  streams.reserve(variables.size());
  for (const Expr& variable : variables) streams.push_back(term_of(variable));
  Budget budget;
  const std::size_t known = builder_.model().locals.size();
  post_regular(builder_, automaton, decimals_.fitted(streams, automaton.variables()),
               pattern(Constraint::Kind::Always, use, label), budget);
  take_names_of_locals(known);
}

void ModelEditor::set_cost(const Expr& cost, bool maximized) { builder_.set_cost(term_of(cost), {}, maximized); }

Folded ModelEditor::term_of(const Expr& root) {
  struct Visit {
    const Expr* expr = nullptr;
    bool opened = false;
    std::size_t operands = 0;
  };
  std::vector<Visit> visits{{&root}};
  std::vector<Folded> terms;
  while (!visits.empty()) {
    const Visit visit = visits.back();
    const std::shared_ptr<ExprTree>& tree = ExprTree::of(*visit.expr);
    if (visit.opened) {
      const Folded term = build(*tree, std::span(terms).last(visit.operands));
      if (tree.use_count() > 1) built_.emplace(tree, term);
      terms.resize(terms.size() - visit.operands);
      terms.push_back(term);
    } else if (!tree) {
      terms.push_back({ExprTree::constant_of(*visit.expr)});
    } else if (const auto known = built_.find(tree); known != built_.end()) {
      terms.push_back(known->second);
    } else {
      const std::size_t self = visits.size() - 1;
      const std::size_t count = push_operands(*tree, [&](const Expr& operand) { visits.push_back({&operand}); });
      visits[self] = {visit.expr, true, count};
      continue;
    }
    visits.pop_back();
  }
  Decimals::require_rounded(terms.back());
  return terms.back();
}

Folded ModelEditor::build(const ExprTree& tree, std::span<const Folded> operands) {
  ModelData& model = builder_.model();
  if (std::holds_alternative<ExprTree::Rounding>(tree.payload)) {
    if (Decimals::has_whole_division(operands[0])) warn(model, kWholeDivisionWarning);
    return decimals_.round(operands[0], tree.value);
  }
  const auto with_places = [](Folded term, unsigned places) {
    term.places = static_cast<std::uint8_t>(places);
    return term;
  };
  switch (tree.op) {
    case Op::Constant:
      return with_places({tree.value}, tree.places);
    case Op::Variable:
    case Op::Local: {
      const std::vector<Variable>& streams = tree.op == Op::Local ? model.locals : model.variables;
      const Variable& variable = std::get<Variable>(tree.payload);
      if (tree.value >= std::ssize(streams) || streams[tree.value] != variable) {
        throw InputError("the variable " + in_quotes(variable.name) + " belongs to another model");
      }
      const auto index = static_cast<std::size_t>(tree.value);
      return with_places(tree.op == Op::Local ? builder_.local(index) : builder_.variable(index), variable.places);
    }
    case Op::Element:
      return with_places(
          decimals_.apply(tree.op, operands, builder_.add_array(std::get<std::vector<Value>>(tree.payload))),
          tree.places);
    case Op::Table:
      return decimals_.apply(tree.op, operands, builder_.add_table(std::get<TableRows>(tree.payload)));
    case Op::Predicate:
      model.predicates.push_back(std::get<HostFunction>(tree.payload));
      return with_places(decimals_.apply(tree.op, operands, std::ssize(model.predicates) - 1), tree.places);
    default:
      return decimals_.apply(tree.op, operands, tree.value);
  }
}

}  // namespace stcsp::detail

#include "stcsp/model.hpp"

#include <utility>

#include "io/text/nearest_name.hpp"
#include "model/build/model_editor.hpp"

namespace stcsp {

using Use = detail::ModelEditor::Use;

Model::Model() : data_(std::make_shared<detail::ModelData>()) {}

Model::Model(std::shared_ptr<detail::ModelData> data) : data_(std::move(data)) {}

Model::Model(const Model& other) : data_(other.data_) {}

Model& Model::operator=(const Model& other) {
  if (this == &other) return *this;
  editor_.reset();
  data_ = other.data_;
  return *this;
}

Model::~Model() = default;

detail::ModelEditor& Model::editor() {
  if (!detail::is_sole_owner(data_)) {
    editor_.reset();
    data_ = std::make_shared<detail::ModelData>(*data_);
  }
  if (!editor_) editor_ = std::make_unique<detail::ModelEditor>(*data_);
  return *editor_;
}

Expr Model::var(const std::string& name, Value min, Value max) { return editor().declare({{name, {min, max}}})[0]; }

std::vector<Expr> Model::vars(const std::string& name, Value size, Value min, Value max) {
  return editor().declare({{name, {min, max}}, {size}});
}

std::vector<Expr> Model::vars(const std::string& name, const std::vector<Value>& sizes, Value min, Value max) {
  return editor().declare({{name, {min, max}}, sizes});
}

Expr Model::var(const std::string& name, const std::vector<std::string>& names) { return vars(name, {}, names)[0]; }

std::vector<Expr> Model::vars(const std::string& name, const std::vector<Value>& sizes,
                              const std::vector<std::string>& names) {
  if (names.empty()) throw InputError("the variable " + detail::in_quotes(name) + " needs at least one named value");
  return editor().declare({{name, {0, std::ssize(names) - 1}, names}, sizes});
}

Expr Model::local(const std::string& name, Value min, Value max) { return locals(name, {}, min, max)[0]; }

std::vector<Expr> Model::locals(const std::string& name, const std::vector<Value>& sizes, Value min, Value max) {
  return editor().declare({{name, {min, max}}, sizes, true});
}

Expr Model::var(const std::string& name, Decimal min, Decimal max) { return vars(name, {}, min, max)[0]; }

std::vector<Expr> Model::vars(const std::string& name, const std::vector<Value>& sizes, Decimal min, Decimal max) {
  return editor().declare({detail::decimal_variable(name, min, max), sizes});
}

Expr Model::local(const std::string& name, Decimal min, Decimal max) { return locals(name, {}, min, max)[0]; }

std::vector<Expr> Model::locals(const std::string& name, const std::vector<Value>& sizes, Decimal min, Decimal max) {
  return editor().declare({detail::decimal_variable(name, min, max), sizes, true});
}

Expr Model::variable(const std::string& name) const {
  for (std::size_t index = 0; index < data_->stream_count(); ++index) {
    if (data_->stream(index).name == name) return detail::stream_expr(*data_, index);
  }
  detail::NearestName nearest(name);
  for (std::size_t index = 0; index < data_->stream_count(); ++index) nearest.consider(data_->stream(index).name);
  throw InputError("unknown variable " + detail::in_quotes(name) + nearest.suggestion());
}

void Model::post(const Expr& constraint, const SourceLabel& label) { editor().post(constraint, Use::Required, label); }
void Model::post(const Until& constraint, const SourceLabel& label) { editor().post(constraint, Use::Required, label); }
void Model::post(const RecurringGoal& constraint, const SourceLabel& label) {
  editor().post(constraint, Use::Required, label);
}
void Model::post(const Automaton& automaton, const std::vector<Expr>& variables, const SourceLabel& label) {
  editor().post(automaton, variables, Use::Required, label);
}

void Model::assume(const Expr& constraint, const SourceLabel& label) { editor().post(constraint, Use::Assumed, label); }
void Model::assume(const Until& constraint, const SourceLabel& label) {
  editor().post(constraint, Use::Assumed, label);
}
void Model::assume(const RecurringGoal& constraint, const SourceLabel& label) {
  editor().post(constraint, Use::Assumed, label);
}
void Model::assume(const Automaton& automaton, const std::vector<Expr>& variables, const SourceLabel& label) {
  editor().post(automaton, variables, Use::Assumed, label);
}

void Model::assert_that(const Expr& claim, const SourceLabel& label) { editor().post(claim, Use::Asserted, label); }
void Model::assert_that(const Until& claim, const SourceLabel& label) { editor().post(claim, Use::Asserted, label); }
void Model::assert_that(const RecurringGoal& claim, const SourceLabel& label) {
  editor().post(claim, Use::Asserted, label);
}
void Model::assert_that(const LastingGoal& claim, const SourceLabel& label) { editor().post(claim, label); }

void Model::minimize(const Expr& cost) { editor().set_cost(cost, false); }
void Model::maximize(const Expr& gain) { editor().set_cost(gain, true); }

const std::vector<Variable>& Model::variables() const { return data_->variables; }

const std::vector<std::string>& Model::warnings() const { return data_->warnings; }

const std::vector<std::string>& Model::table_files() const { return data_->table_files; }

}  // namespace stcsp

#include "stcsp/model.hpp"

#include <utility>

#include "model/build/model_editor.hpp"
#include "support/text/nearest_name.hpp"

namespace stcsp {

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

Expr Model::var(const std::string& name, Value min, Value max) { return editor().declare(name, {}, {min, max})[0]; }

std::vector<Expr> Model::vars(const std::string& name, Value size, Value min, Value max) {
  return editor().declare(name, {&size, 1}, {min, max});
}

std::vector<Expr> Model::vars(const std::string& name, const std::vector<Value>& sizes, Value min, Value max) {
  return editor().declare(name, sizes, {min, max});
}

Expr Model::variable(const std::string& name) const {
  for (std::size_t index = 0; index < data_->variables.size(); ++index) {
    if (data_->variables[index].name == name) return detail::variable_expr(*data_, index);
  }
  detail::NearestName nearest(name);
  for (const Variable& known : data_->variables) nearest.consider(known.name);
  throw InputError("unknown variable " + detail::in_quotes(name) + nearest.suggestion());
}

void Model::post(const Expr& constraint) { editor().post(constraint); }

void Model::post(const Until& constraint) { editor().post(constraint); }

const std::vector<Variable>& Model::variables() const { return data_->variables; }

const std::vector<std::string>& Model::warnings() const { return data_->warnings; }

const std::vector<std::string>& Model::table_files() const { return data_->table_files; }

}  // namespace stcsp

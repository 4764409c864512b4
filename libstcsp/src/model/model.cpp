#include "stcsp/model.hpp"

#include <utility>

#include "model/model_data.hpp"

namespace stcsp {

Model::Model() : data_(std::make_shared<detail::ModelData>()) {}

Model::Model(std::shared_ptr<detail::ModelData> data) : data_(std::move(data)) {}

const std::vector<Variable>& Model::variables() const { return data_->variables; }

const std::vector<std::string>& Model::warnings() const { return data_->warnings; }

}  // namespace stcsp

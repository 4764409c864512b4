#include "model/print/four_forms.hpp"
#include "model/print/model_text.hpp"
#include "stcsp/model.hpp"

namespace stcsp {

std::string normal_form(const Model& model, const Limits& limits) {
  detail::Budget budget(limits);
  budget.begin_phase("normalise");
  return detail::model_text(detail::to_four_forms(model.data(), budget), budget);
}

}  // namespace stcsp

#include <memory>
#include <string>
#include <utility>

#include "io/text/decode.hpp"
#include "io/text/read_file.hpp"
#include "model/parse/statement_parser.hpp"
#include "stcsp/model.hpp"

namespace stcsp {
namespace {

Model parse_bytes(const std::string& name, std::string bytes, const ParseOptions& options, detail::Budget& budget) {
  auto model = std::make_shared<detail::ModelData>();
  model->sources.add(detail::decode_text(name, std::move(bytes), budget, detail::TextKind::Model));
  detail::StatementParser(*model, options, budget).parse();
  return Model(std::move(model));
}

}  // namespace

Model parse_model(std::string_view text, const ParseOptions& options) {
  detail::Budget budget(options.limits);
  budget.begin_phase("parse");
  detail::check_file_size(options.file_name, text.size());
  budget.admit(text.size());
  return parse_bytes(options.file_name, std::string(text), options, budget);
}

Model load_model(const std::string& path, const ParseOptions& options) {
  detail::Budget budget(options.limits);
  budget.begin_phase("parse");
  return parse_bytes(path, detail::read_file(path, budget), options, budget);
}

}  // namespace stcsp

// Reads the CSV file of a `table` or an array.
#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "io/text/source.hpp"
#include "model/builder.hpp"
#include "model/model_data.hpp"
#include "model/parse/table_layout.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// The rows below any titles and headers; with no `columns`, as wide as the file has them. Throws InputError.
// Their cells are scaled by the fewest places that hold them all. `model` gets a warning for a skipped line that may be
// a row. `file` comes from decode_table().
TableRows read_table(ModelData& model, const Source& file, std::span<const TableColumn> columns, Budget& budget);

// The same for an array, from the file that `model` names, in quotes, at `place`.
TableRows load_array(ModelData& model, Place place, Budget& budget);

// Reads each file once, however many tables name it.
class TableFiles {
 public:
  TableFiles(Builder& builder, Budget& budget) : builder_(&builder), budget_(&budget) {}

  // The place in ModelData::tables of the file named at `place`. With no `columns`, it has as many as the file.
  Value table(Place place, std::span<const TableColumn> columns);

 private:
  // A first line, the picked columns, and the names of each one's values.
  using Reading = std::tuple<std::uint64_t, std::vector<std::size_t>, std::vector<std::vector<std::string>>>;
  struct File {
    Source source;
    std::map<Reading, Value> tables;
  };

  Builder* builder_;
  Budget* budget_;
  std::map<std::pair<std::string, std::string_view>, File> files_;  // by the naming file and the name
};

}  // namespace stcsp::detail

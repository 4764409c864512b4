// Reads the CSV file of a `table`.
#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "model/builder.hpp"
#include "model/model_data.hpp"
#include "support/budget.hpp"
#include "support/text/source.hpp"

namespace stcsp::detail {

// The rows from the first one that is all numbers. Throws InputError unless each has `arity` whole numbers.
// An `arity` of 0 stands for the width of that row.
// `model` gets a warning if a row above them looks like data with a bad cell.
TableRows read_table(ModelData& model, const Source& file, std::size_t arity, Budget& budget);

// The same for the file that `model` names, in quotes, at `place`.
TableRows load_table(ModelData& model, Place place, std::size_t arity, Budget& budget);

// An operand of a `table`.
struct TableColumn {
  std::string name;  // as written, like `next x` or `peg[i]`; for a whole array, each element's
  const std::vector<std::string>* value_names = nullptr;  // its Variable::names, if it is a variable or `next` of one
};

// Reads each file once, however many tables name it.
class TableFiles {
 public:
  TableFiles(Builder& builder, Budget& budget) : builder_(&builder), budget_(&budget) {}

  // The place in ModelData::tables of the file named at `place`. With no `columns`, it has as many as the file.
  Value table(Place place, std::span<const TableColumn> columns);

 private:
  Builder* builder_;
  Budget* budget_;
  std::map<std::tuple<std::string, std::string_view, std::size_t>, Value> tables_;  // by naming file, name and arity
};

}  // namespace stcsp::detail

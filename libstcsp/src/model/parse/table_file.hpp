// Reads the CSV file of a `table`.
#pragma once

#include <cstddef>

#include "model/model_data.hpp"
#include "support/budget.hpp"
#include "support/text/source.hpp"

namespace stcsp::detail {

// The rows from the first one that is all numbers. Throws InputError unless each has `arity` whole numbers.
// `model` gets a warning if a row above them looks like data with a bad cell.
TableRows read_table(ModelData& model, const Source& file, std::size_t arity, Budget& budget);

// The same for the file that `model` names, in quotes, at `place`.
TableRows load_table(ModelData& model, Place place, std::size_t arity, Budget& budget);

}  // namespace stcsp::detail

#include "model/parse/table_file.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "model/parse/named_file.hpp"
#include "model/parse/warnings.hpp"
#include "support/text/csv.hpp"
#include "support/text/decode.hpp"
#include "support/text/grow.hpp"
#include "support/text/read_file.hpp"

namespace stcsp::detail {
namespace {

// A row with a gap still counts, so that it is refused and not taken for a header.
bool is_number_or_gap(const CsvCell& cell) { return cell.text.empty() || CsvReader::is_number(cell); }

bool starts_like_a_number(const CsvCell& cell) {
  const std::size_t start = cell.text.find_first_not_of("(+-");
  return start != std::string_view::npos && cell.text[start] >= '0' && cell.text[start] <= '9';
}

void warn_if_data_is_skipped(ModelData& model, const Source& file, const std::vector<CsvCell>& row) {
  if (std::none_of(row.begin(), row.end(), starts_like_a_number)) return;
  const CsvCell& bad = *std::find_if_not(row.begin(), row.end(), is_number_or_gap);
  warn(model, file, bad.place, "this row is skipped as a heading, because " + in_quotes(bad.text) + " is not a number");
}

}  // namespace

TableRows read_table(ModelData& model, const Source& file, std::size_t arity, Budget& budget) {
  TableRows rows{arity, {}};
  CsvReader reader(file, budget);
  for (std::vector<CsvCell> row; reader.next_row(row);) {
    if (rows.cells.empty() && !std::all_of(row.begin(), row.end(), is_number_or_gap)) {
      if (row.size() == arity || arity == 0) warn_if_data_is_skipped(model, file, row);
      continue;
    }
    if (arity == 0) arity = rows.arity = row.size();
    make_room(rows.cells, row.size(), &budget);
    for (const CsvCell& cell : row) rows.cells.push_back(reader.integer(cell));
    if (row.size() != arity) {
      file.fail(row.front().place.through(row.back().place),
                "this row has " + counted(row.size(), "cell") + ", but the table has " + counted(arity, "column"));
    }
  }
  if (rows.cells.empty()) file.fail({}, "the file has no row that is all numbers");
  return rows;
}

TableRows load_table(ModelData& model, Place place, std::size_t arity, Budget& budget) {
  const std::string path = find_named_file(model, place, "the table").path;
  return read_table(model, decode_text(path, read_file(path, budget), budget), arity, budget);
}

Value TableFiles::table(Place place, std::span<const TableColumn> columns) {
  ModelData& model = builder_->model();
  const auto [entry, is_new] =
      tables_.try_emplace({model.sources.name(place), model.sources.at(place), columns.size()});
  if (is_new) entry->second = builder_->add_table(load_table(model, place, columns.size(), *budget_));
  return entry->second;
}

}  // namespace stcsp::detail

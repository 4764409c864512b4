#include "parse/table_file.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <string>
#include <system_error>
#include <vector>

#include "text/csv.hpp"
#include "text/decode.hpp"
#include "text/grow.hpp"
#include "text/read_file.hpp"

namespace stcsp::detail {
namespace {

// A row with a gap still counts, so that it is refused and not taken for a header.
bool is_all_numbers(const std::vector<CsvCell>& row) {
  return std::all_of(row.begin(), row.end(),
                     [](const CsvCell& cell) { return cell.text.empty() || CsvReader::is_number(cell); });
}

}  // namespace

TableRows read_table(const Source& file, std::size_t arity, Budget& budget) {
  TableRows rows{arity, {}};
  CsvReader reader(file, budget);
  for (std::vector<CsvCell> row; reader.next_row(row);) {
    if (rows.cells.empty() && !is_all_numbers(row)) continue;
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

TableRows load_table(const Source& model, Place place, std::size_t arity, Budget& budget) {
  std::string path(model.at({place.offset + 1, place.length - 2}));
  if (!path.starts_with('/')) path.insert(0, model.name, 0, model.name.rfind('/') + 1);
  struct stat status {};
  // A device or a pipe might never end.
  const bool found = ::stat(path.c_str(), &status) == 0;
  if (!found || !S_ISREG(status.st_mode)) {
    const std::string cause = found ? "it is not a regular file" : std::generic_category().message(errno);
    model.fail(place, "cannot read the table '" + excerpt(path, 400) + "': " + cause);
  }
  return read_table(decode_text(path, read_file(path, budget), budget), arity, budget);
}

}  // namespace stcsp::detail

// Any bytes give whole rows or an InputError, and those rows read back from a clean file.
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <string>
#include <vector>

#include "io/csv/record_reader.hpp"
#include "model/parse/table_file.hpp"
#include "stcsp/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace stcsp::detail;
  Budget budget;
  ModelData model;
  const std::vector<std::string> shifts{"OFF", "DAY"};
  const std::vector<TableColumn> all{{"x"}, {"next x", &shifts}, {"peg[0]"}};
  for (std::size_t count = 0; count <= all.size(); ++count) {
    const std::span<const TableColumn> columns = std::span(all).first(count);
    TableRows rows;
    try {
      rows = read_table(model, decode_table("fuzz.csv", std::string(data, data + size), budget), columns, budget);
    } catch (const stcsp::InputError&) {
      continue;
    }
    std::string clean;
    for (std::size_t cell = 0; cell < rows.cells.size(); ++cell) {
      clean += std::to_string(rows.cells[cell]) + ((cell + 1) % rows.arity == 0 ? '\n' : ',');
    }
    if (!clean.ends_with('\n') || read_table(model, {"clean.csv", clean}, columns, budget).cells != rows.cells)
      std::abort();
  }
  return 0;
}

// Decides which lines of a log are its header, and which column holds each variable.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "io/csv/column_names.hpp"
#include "io/csv/row_shape.hpp"
#include "stcsp/values.hpp"

namespace stcsp::detail {

// Which variables may lack a column.
struct OptionalColumns {
  std::vector<bool> unobserved;  // these are never read; may be empty
  // Given all variables that are not read, which of them follow from the rest. May be unset.
  std::function<std::vector<bool>(const std::vector<bool>&)> derivable;
};

struct TraceHeader {
  using Column = std::optional<std::size_t>;

  std::vector<Column> variables;
  Column time;
  Column loop;
  Column sample;
  HeaderShape shape;
  std::vector<std::string> sorted_cells;
  std::uint64_t line = 0;
  bool commented = false;
  bool all_known = false;  // whether each cell names a variable or a column of ours
  bool annotated = false;
  bool given = false;  // by the caller, and not by the file

  // Words with spaces between them, of which some are no names, may be a title that mentions the variables.
  [[nodiscard]] bool may_be_prose() const { return shape.separator == ' ' && !all_known && !given; }
};

class HeaderFinder {
 public:
  // All must outlive it.
  HeaderFinder(const RecordReader& reader, const std::vector<Variable>& variables, const OptionalColumns& optional);

  // The line as a header, if it names the variables. After `earlier`, it must name the same ones.
  // Throws InputError for a header that cannot be meant as it is written.
  std::optional<TraceHeader> read(const Record& record, std::optional<char> separator, const TraceHeader* earlier);
  // The header that the caller gives. Throws InputError.
  TraceHeader from_names(const std::vector<std::string>& columns);
  // Says what is wrong with the line that came nearest to a header.
  [[noreturn]] void fail() const;

  // Of the lines that name the variables above a row, the one that is its header. The others are titles or comments.
  [[nodiscard]] std::size_t choose(const std::vector<TraceHeader>& headers, const Record& row) const;

 private:
  // Of a line that is no header.
  struct Fault {
    std::string text;
    std::uint64_t line = 0;
    std::size_t offset = 0;
    std::size_t length = 0;
    std::size_t named = 0;
    std::string cause;
  };

  [[nodiscard]] std::optional<std::size_t> first_lacking(const NamedColumns& found, const TraceHeader* earlier) const;
  [[nodiscard]] std::optional<std::string_view> misspelling_of(std::size_t variable, const NamedColumns& found) const;
  void note_fault(const Record& record, const NamedColumns& found, std::optional<std::size_t> lacking);
  void refuse_misspelt_columns(const Record& record, const NamedColumns& found) const;
  [[nodiscard]] bool is_unobserved(std::size_t variable) const;

  const RecordReader& reader_;
  const std::vector<Variable>& variables_;
  const OptionalColumns& optional_;
  ColumnNames names_;
  std::optional<Fault> nearest_;
};

}  // namespace stcsp::detail

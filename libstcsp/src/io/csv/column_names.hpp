// Finds the names that the cells of a header stand for.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "io/csv/cells.hpp"

namespace stcsp::detail {

// A header's cells, and which of them stands for each name.
struct NamedColumns {
  char separator = ',';
  Cells cells;  // without empty ones at the end
  std::vector<std::optional<std::size_t>> columns;
  std::vector<bool> known;  // for each cell, whether it stands for a name
  std::size_t named = 0;    // the names that have a column
  bool annotated = false;   // whether one of those cells has more than the name, like `x (mm)`
  // Why the cells cannot be matched for certain, and at which one. Empty if they can.
  std::string fault;
  std::string_view faulty_cell;
};

class ColumnNames {
 public:
  // Names are numbered as they are added. An empty one, or one that was added before, matches nothing.
  void add(std::string_view name);
  // Another spelling of the last name.
  void add_alias(std::string_view alias);

  // Reads a line as a header, with the separator that finds the most names if none is given.
  [[nodiscard]] NamedColumns match(std::string_view line, std::optional<char> separator) const;

 private:
  // How a cell spells a name, from the surest on. A surer cell wins over the others.
  enum class Likeness : std::uint8_t {
    Same,       // `Peg[0]`
    Respelled,  // `peg_0`, `Oil Temp`
    Annotated,  // `x (mm)`, `x:int`
    WithUnit,   // `x_mm`
    WithWord,   // `x_max`; no match, but it casts doubt on WithUnit
  };
  struct Match {
    std::size_t name = 0;
    Likeness likeness = Likeness::Same;
  };
  using Index = std::unordered_map<std::string, std::size_t>;

  [[nodiscard]] std::optional<Match> find(std::string_view cell) const;
  [[nodiscard]] std::optional<Match> find_bare(std::string_view cell) const;
  [[nodiscard]] Cells split(std::string_view line, char separator) const;
  [[nodiscard]] NamedColumns assign(std::string_view line, char separator) const;

  std::size_t count_ = 0;
  std::size_t longest_ = 0;
  Index exact_;
  Index by_letters_;
  Index by_key_;
};

}  // namespace stcsp::detail

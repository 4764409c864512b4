#include "io/csv/column_names.hpp"

#include <algorithm>
#include <utility>

#include "io/csv/cell_values.hpp"
#include "io/text/source.hpp"

namespace stcsp::detail {
namespace {

// Stands in an index for a spelling that several names share.
constexpr std::size_t kSeveralNames = ~std::size_t{0};
constexpr std::size_t kMostWordsInName = 6;
constexpr std::size_t kLongestAnnotation = 4096;

// Without letter case and spaces.
std::string letters_of(std::string_view name) {
  std::string letters;
  for (const char byte : name) {
    if (byte != ' ') letters += to_lower_case(byte);
  }
  return letters;
}

// Also without the marks that part words and indices, but for one between two numbers: `cell[1][12]` gives `cell1_12`.
std::string key_of(std::string_view name) {
  std::string key(name.starts_with('_') || name.starts_with('-') ? name.substr(0, 1) : "");
  bool parted = false;
  for (const char byte : name) {
    const bool parts_indices = byte == ',' && !key.empty() && is_digit(key.back()) && name.back() != ',';
    if (parts_indices || std::string_view(" \n_-./\\[]()").find(byte) != std::string_view::npos) {
      parted = true;
      continue;
    }
    if (std::exchange(parted, false) && is_digit(byte) && !key.empty() && is_digit(key.back())) key += '_';
    key += to_lower_case(byte);
  }
  return key;
}

// Drops one `(unit)`, `[unit]`, `:type` or `/ unit` from the end. An index is none.
std::optional<std::string_view> without_annotation(std::string_view cell) {
  const std::size_t kind = cell.empty() ? std::string_view::npos : std::string_view(")]}>").find(cell.back());
  if (kind != std::string_view::npos) {
    const std::size_t open = cell.rfind(std::string_view("([{<")[kind]);
    if (open != std::string_view::npos && !plain_integer(cell.substr(open + 1, cell.size() - open - 2))) {
      return without_blanks(cell.substr(0, open));
    }
  }
  if (const std::size_t colon = cell.rfind(':'); colon != std::string_view::npos) {
    const std::string_view type = without_blanks(cell.substr(colon + 1));
    if (!starts_like_a_number(type)) return without_blanks(cell.substr(0, colon));
  }
  const std::size_t mark = cell.find_first_of("/,");
  if (mark == std::string_view::npos || !is_unit(without_blanks(cell.substr(mark + 1)))) return std::nullopt;
  // `x/s` may be a rate, and `x,s` two columns.
  return cell.substr(mark + 1).starts_with(' ') && cell[mark] == '/'
             ? std::optional(without_blanks(cell.substr(0, mark)))
             : std::nullopt;
}

std::ptrdiff_t open_brackets(std::string_view text) {
  const auto count = [&](char byte) { return std::ranges::count(text, byte); };
  return count('(') + count('[') - count(')') - count(']');
}

// Whether a separator other than the space stands outside all quotes and brackets.
bool has_bare_separator(std::string_view line) {
  int depth = 0;
  for (const char byte : without_quoted_text(line)) {
    if (byte == '(' || byte == '[') ++depth;
    if (byte == ')' || byte == ']') --depth;
    if (depth <= 0 && (byte == ',' || byte == ';' || byte == '|')) return true;
  }
  return false;
}

}  // namespace

void ColumnNames::add(std::string_view name) {
  ++count_;
  if (!name.empty()) add_alias(name);
}

void ColumnNames::add_alias(std::string_view alias) {
  const std::size_t name = count_ - 1;
  longest_ = std::max(longest_, alias.size());
  if (!exact_.emplace(alias, name).second) return;
  for (const auto& [index, spelling] :
       {std::pair{&by_letters_, letters_of(alias)}, std::pair{&by_key_, key_of(alias)}}) {
    const auto [entry, added] = index->emplace(spelling, name);
    if (entry->second != name) entry->second = kSeveralNames;
  }
}

std::optional<ColumnNames::Match> ColumnNames::find_bare(std::string_view cell) const {
  if (const auto found = exact_.find(std::string(cell)); found != exact_.end()) return Match{found->second};
  if (const auto found = by_letters_.find(letters_of(cell)); found != by_letters_.end()) return Match{found->second};
  // R puts an `X` before a name that starts with an underscore.
  for (const std::string_view spelling : {cell, cell.starts_with("X_") ? cell.substr(1) : cell}) {
    const auto found = by_key_.find(key_of(spelling));
    if (found != by_key_.end()) return Match{found->second, Likeness::Respelled};
  }
  return std::nullopt;
}

std::optional<ColumnNames::Match> ColumnNames::find(std::string_view cell) const {
  if (cell.empty() || cell.size() > longest_ + kLongestAnnotation) return std::nullopt;
  if (const std::optional<Match> bare = find_bare(cell)) return bare;
  for (int round = 0; round < 2; ++round) {
    const std::optional<std::string_view> shorter = without_annotation(cell);
    if (!shorter || shorter->empty()) break;
    cell = *shorter;
    if (const std::optional<Match> bare = find_bare(cell)) return Match{bare->name, Likeness::Annotated};
  }
  // R turns `Temp (°C)` into `Temp...C.`.
  while (cell.ends_with('.')) cell.remove_suffix(1);
  const std::size_t gap = cell.find_last_of(" _.");
  if (gap == std::string_view::npos || gap == 0) return std::nullopt;
  const std::string_view stem = cell.substr(0, gap);
  const std::optional<Match> bare =
      find_bare(stem.ends_with(" in") || stem.ends_with(",") ? stem.substr(0, stem.find_last_of(" ,")) : stem);
  if (!bare) return std::nullopt;
  return Match{bare->name, is_unit_symbol(cell.substr(gap + 1)) ? Likeness::WithUnit : Likeness::WithWord};
}

// A separator may also stand inside a name: between brackets, or as the space in `Oil Temp (°C)`.
Cells ColumnNames::split(std::string_view line, char separator) const {
  Cells pieces;
  const std::size_t most = kMostCells + count_ * kMostWordsInName;
  split_cells(line, separator, pieces, most);
  if (pieces.size() == most) return {};
  pieces.resize(filled_count(pieces));
  const auto is_quoted = [&](std::string_view piece) { return piece.data() != line.data() && piece.data()[-1] == '"'; };
  const auto names_alone = [&](std::string_view piece) { return find_bare(piece).has_value(); };
  Cells cells;
  for (std::size_t first = 0; first < pieces.size();) {
    std::size_t last = first;
    bool open = open_brackets(pieces[first]) > 0;
    for (std::size_t end = first + 1; end < std::min(pieces.size(), first + kMostWordsInName); ++end) {
      if (is_quoted(pieces[first]) || is_quoted(pieces[end])) break;
      const std::string_view span = joined(pieces[first], pieces[end]);
      const bool closes = open && open_brackets(span) == 0;
      open = open && !closes;
      const bool spells_name =
          separator == ' ' && names_alone(span) && !(names_alone(pieces[first]) && names_alone(pieces[end]));
      if (closes || spells_name) last = end;
    }
    const std::string_view cell = joined(pieces[first], pieces[last]);
    const bool annotates = separator == ' ' && !cells.empty() && !is_quoted(cell) && !is_quoted(cells.back()) &&
                           (cell.starts_with('(') || cell.starts_with('[') || cell.starts_with("\u00B0") ||
                            (cells.back().ends_with(':') && is_unit(cell) && !names_alone(cell)));
    if (annotates) {
      cells.back() = joined(cells.back(), cell);
    } else {
      cells.push_back(cell);
    }
    first = last + 1;
  }
  return cells;
}

NamedColumns ColumnNames::assign(std::string_view line, char separator) const {
  NamedColumns header;
  header.separator = separator;
  header.cells = split(line, separator);
  header.columns.resize(count_);
  header.known.resize(header.cells.size());
  std::vector<std::pair<Match, std::size_t>> matches;
  for (std::size_t column = 0; column < header.cells.size(); ++column) {
    if (const std::optional<Match> match = find(header.cells[column])) matches.emplace_back(*match, column);
  }
  std::ranges::stable_sort(matches, {}, [](const auto& entry) { return entry.first.likeness; });
  std::vector<Likeness> best(count_);
  for (const auto& [match, column] : matches) {
    const std::string_view cell = header.cells[column];
    std::string fault;
    if (match.name == kSeveralNames) {
      if (match.likeness == Likeness::WithWord) continue;
      fault = in_quotes(cell) + " fits several variables that differ only in letter case or marks; spell it exactly";
    } else if (std::optional<std::size_t>& slot = header.columns[match.name]; slot) {
      if (best[match.name] != match.likeness && best[match.name] != Likeness::WithUnit) continue;
      fault = ("column " + std::to_string(*slot + 1)).append(" is already named like ").append(in_quotes(cell));
    } else if (match.likeness != Likeness::WithWord) {
      slot = column;
      best[match.name] = match.likeness;
      header.known[column] = true;
      ++header.named;
      header.annotated |= match.likeness > Likeness::Respelled;
    }
    if (fault.empty() || !header.fault.empty()) continue;
    header.fault = std::move(fault);
    header.faulty_cell = cell;
  }
  return header;
}

NamedColumns ColumnNames::match(std::string_view line, std::optional<char> separator) const {
  NamedColumns best = assign(line, separator.value_or(','));
  const auto rank = [](const NamedColumns& header) { return header.named + (header.fault.empty() ? 0 : 1); };
  for (const char other : separator ? std::string_view() : kSeparators) {
    if (other == ',' ||
        line.find_first_of(other == ' ' ? " \t" : std::string_view(&other, 1)) == std::string_view::npos)
      continue;
    // `id,Max temp` has no column `temp`.
    if (other == ' ' && has_bare_separator(line)) continue;
    NamedColumns header = assign(line, other);
    // `x:int;note` is one name with a type only if semicolons are overlooked.
    const bool finer = other != ' ' && rank(header) == rank(best) && best.cells.size() == 1 && header.cells.size() > 1;
    if (rank(header) > rank(best) || finer) best = std::move(header);
  }
  return best;
}

}  // namespace stcsp::detail

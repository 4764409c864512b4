#include "io/traces/trace_header.hpp"

#include <algorithm>

#include "io/csv/cell_values.hpp"
#include "io/text/nearest_name.hpp"
#include "stcsp/error.hpp"

namespace stcsp::detail {
namespace {

// Shorter names are all near one another.
constexpr std::size_t kShortestMisspeltName = 4;

// Drops the label of a comment like `#Fields: x y`.
std::string_view without_label(std::string_view comment) {
  const std::size_t colon = comment.find(':');
  if (colon == std::string_view::npos) return comment;
  const bool is_label = is_one_of(without_blanks(comment.substr(0, colon)), "fields columns cols header format");
  return is_label ? comment.substr(colon + 1) : comment;
}

enum class Preference { Held, Later, Unclear };

// Which of two lines is the header of the row.
Preference compare_headers(const TraceHeader& held, const TraceHeader& later, std::string_view row) {
  if (!later.commented) return Preference::Later;
  const RowShape::Fit held_fit = RowShape(held.shape, row).fit();
  const RowShape::Fit later_fit = RowShape(later.shape, row).fit();
  if (later_fit < held_fit) return Preference::Held;
  const bool repeats = later.sorted_cells == held.sorted_cells;
  const bool is_plainly_header = later.all_known || repeats;
  if (later_fit > held_fit) return is_plainly_header || held.commented ? Preference::Later : Preference::Held;

  const bool disagree = later.variables != held.variables;
  if (is_plainly_header) {
    // `# y: outlet, x: inlet` may just describe the columns.
    const bool may_describe = later.annotated && !repeats && !held.may_be_prose();
    return may_describe && disagree ? Preference::Unclear : Preference::Later;
  }
  if (!held.commented) return Preference::Held;
  if (later.shape.separator != held.shape.separator) return held.may_be_prose() ? Preference::Later : Preference::Held;
  return disagree && !held.all_known ? Preference::Unclear : Preference::Held;
}

}  // namespace

HeaderFinder::HeaderFinder(const RecordReader& reader, const std::vector<Variable>& variables,
                           const OptionalColumns& optional)
    : reader_(reader), variables_(variables), optional_(optional) {
  for (const Variable& variable : variables) names_.add(variable.name);
  for (const std::string_view name : {"_time", "_loop", "_sample"}) names_.add(name);
}

bool HeaderFinder::is_unobserved(std::size_t variable) const {
  return !optional_.unobserved.empty() && optional_.unobserved[variable];
}

std::optional<std::size_t> HeaderFinder::first_lacking(const NamedColumns& found, const TraceHeader* earlier) const {
  std::vector<bool> unread(variables_.size());
  for (std::size_t variable = 0; variable < unread.size(); ++variable) {
    unread[variable] = is_unobserved(variable) || !found.columns[variable];
  }
  std::optional<std::vector<bool>> derivable;
  for (std::size_t variable = 0; variable < unread.size(); ++variable) {
    if (earlier != nullptr && unread[variable] == earlier->variables[variable].has_value()) return variable;
    if (earlier != nullptr || !unread[variable] || is_unobserved(variable)) continue;
    if (!optional_.derivable) return variable;
    if (!derivable) derivable = optional_.derivable(unread);
    if (!(*derivable)[variable]) return variable;
  }
  return std::nullopt;
}

std::optional<std::string_view> HeaderFinder::misspelling_of(std::size_t variable, const NamedColumns& found) const {
  for (std::size_t column = 0; column < found.cells.size(); ++column) {
    if (found.known[column] || found.cells[column].empty()) continue;
    NearestName nearest(found.cells[column]);
    nearest.consider(variables_[variable].name);
    if (!nearest.suggestion().empty()) return found.cells[column];
  }
  return std::nullopt;
}

void HeaderFinder::note_fault(const Record& record, const NamedColumns& found, std::optional<std::size_t> lacking) {
  const std::size_t named = found.named + (found.fault.empty() ? 0 : 1);
  if (nearest_ && named <= nearest_->named && !(named == nearest_->named && comment_text(nearest_->text))) return;
  std::string_view part = without_blanks(record.text);
  std::string cause = "no row names the variables, as a header must, like " +
                      in_quotes(variables_.empty() ? "_time" : variables_.front().name) +
                      "; --columns names the columns of a log that has no header";
  if (!found.fault.empty()) {
    part = found.faulty_cell;
    cause = found.fault;
  } else if (lacking) {
    const std::string name = in_quotes(variables_[*lacking].name);
    const std::optional<std::string_view> misspelt = misspelling_of(*lacking, found);
    if (misspelt && !is_number(*misspelt)) {
      part = *misspelt;
      cause = "the column " + in_quotes(part) + " is no variable; did you mean " + name + "?";
    } else if (named != 0) {
      cause =
          "the header has no column for the variable " + name + "; if it was not recorded, name it with --unobserved";
    }
  }
  nearest_ = {std::string(record.text),
              record.line,
              static_cast<std::size_t>(part.data() - record.text.data()),
              part.size(),
              named,
              cause};
}

void HeaderFinder::fail() const {
  if (!nearest_) reader_.fail({"", 1}, "", "the file is empty; a trace begins with a row of variable names");
  const std::string_view text = nearest_->text;
  reader_.fail({text, nearest_->line}, text.substr(nearest_->offset, nearest_->length), nearest_->cause);
}

// To ignore such a column would check a mere prefix, or computed values, and might accept what is no solution.
void HeaderFinder::refuse_misspelt_columns(const Record& record, const NamedColumns& found) const {
  const auto refuse = [&](std::string_view cell, std::string_view name) {
    reader_.fail(record, cell,
                 "the column " + in_quotes(cell) + " is no variable; did you mean " + in_quotes(name) + "?");
  };
  for (std::size_t column = 0; column < found.cells.size() && !found.columns[variables_.size() + 1]; ++column) {
    const std::string name = in_lower_case(found.cells[column]);
    NearestName nearest(name);
    nearest.consider("_loop");
    const bool is_near = name == "loop" || (name.starts_with('_') && !nearest.suggestion().empty());
    if (is_near && !found.known[column]) refuse(found.cells[column], "_loop");
  }
  for (std::size_t variable = 0; variable < variables_.size(); ++variable) {
    const std::string& name = variables_[variable].name;
    if (found.columns[variable] || is_unobserved(variable) || name.size() < kShortestMisspeltName) continue;
    if (const std::optional<std::string_view> cell = misspelling_of(variable, found)) refuse(*cell, name);
  }
}

std::optional<TraceHeader> HeaderFinder::read(const Record& record, std::optional<char> separator,
                                              const TraceHeader* earlier) {
  const std::optional<std::string_view> comment = comment_text(record.text);
  const NamedColumns found = names_.match(comment ? without_label(*comment) : record.text, separator);
  const std::size_t count = variables_.size();
  // A line that names nothing lacks the first variable that is to be read.
  std::optional<std::size_t> lacking;
  for (std::size_t variable = count; found.named == 0 && variable-- > 0;) {
    if (!is_unobserved(variable)) lacking = variable;
  }
  if (found.named != 0) lacking = first_lacking(found, earlier);
  if (found.named == 0 || lacking || !found.fault.empty()) {
    if (earlier == nullptr) note_fault(record, found, lacking);
    return std::nullopt;
  }
  TraceHeader header{.variables = found.columns,
                     .time = found.columns[count],
                     .loop = found.columns[count + 1],
                     .sample = found.columns[count + 2],
                     .shape = shape_of(found, found.columns[count + 1], comment.has_value()),
                     .sorted_cells = {found.cells.begin(), found.cells.end()},
                     .line = record.line,
                     .commented = comment.has_value(),
                     .all_known = found.named == found.cells.size(),
                     .annotated = found.annotated};
  header.variables.resize(count);
  for (std::size_t variable = 0; variable < count; ++variable) {
    if (is_unobserved(variable)) header.variables[variable].reset();
  }
  std::ranges::sort(header.sorted_cells);
  // Prose may have any word in it, so there only a line with little else counts as misspelt.
  if (!header.may_be_prose() || found.cells.size() <= found.named + 2) refuse_misspelt_columns(record, found);
  return header;
}

TraceHeader HeaderFinder::from_names(const std::vector<std::string>& columns) {
  std::string line;
  for (const std::string& name : columns) line.append(line.empty() ? "" : "\t").append(name.empty() ? "-" : name);
  const NamedColumns found = names_.match(line, '\t');
  const std::string context = "--columns: ";
  if (!found.fault.empty()) throw InputError(context + found.fault);
  for (std::size_t column = 0; column < found.cells.size(); ++column) {
    if (!found.known[column] && found.cells[column] != "-")
      throw InputError(context + in_quotes(found.cells[column]) + " is no variable; '-' skips a column");
  }
  std::optional<TraceHeader> header = read({line, 0}, '\t', nullptr);
  if (!header) {
    const std::optional<std::size_t> lacking = first_lacking(found, nullptr);
    throw InputError(context + (lacking ? "the variable " + in_quotes(variables_[*lacking].name) + " has no column"
                                        : "no column is named"));
  }
  header->given = true;
  header->shape.may_have_index = false;
  return std::move(*header);
}

std::size_t HeaderFinder::choose(const std::vector<TraceHeader>& headers, const Record& row) const {
  std::size_t chosen = 0;
  for (std::size_t place = 1; place < headers.size(); ++place) {
    const TraceHeader& held = headers[chosen];
    const TraceHeader& later = headers[place];
    const Preference preference = compare_headers(held, later, row.text);
    if (preference == Preference::Unclear) {
      reader_.fail(row, row.text,
                   "lines " + std::to_string(held.line) + " and " + std::to_string(later.line) +
                       " could both be the header of this row, with the variables in different columns");
    }
    if (preference == Preference::Later) chosen = place;
  }
  return chosen;
}

}  // namespace stcsp::detail

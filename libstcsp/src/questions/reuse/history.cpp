// A log as the first rows of a plan.
#include "io/text/source.hpp"
#include "io/traces/trace_reader.hpp"
#include "model/definitions.hpp"
#include "stcsp/error.hpp"
#include "stcsp/solver.hpp"
#include "support/reserve_more.hpp"

namespace stcsp {

PlanQuery load_history(const std::string& path, const Model& model, const Limits& limits) {
  detail::Budget budget(limits);
  budget.begin_phase("read");
  const auto defined = [&](std::vector<bool> missing) {
    const std::vector<std::optional<detail::Definition>> found =
        detail::find_definitions(model.data(), missing, budget);
    for (std::size_t variable = 0; variable < missing.size(); ++variable)
      missing[variable] = found[variable].has_value();
    return missing;
  };
  detail::RecordReader records(path, path == "-" ? detail::standard_input_source() : detail::file_source(path), budget);
  const LogOptions as_written;
  detail::TraceReader reader(records, model.variables(), as_written, {.derivable = defined});
  PlanQuery query;
  std::vector<bool> unread;
  for (std::uint64_t time = 0; const detail::TraceRow* row = reader.next(); ++time) {
    if (row->trace != 0)
      throw InputError(detail::in_quotes(path) + " holds several traces, and a plan begins with one");
    if (time == 0) unread = reader.unread();
    if (std::ranges::find(unread, true) == unread.end()) {
      detail::reserve_more(query.after, 1, budget);
      query.after.push_back(row->letter);
      continue;
    }
    detail::reserve_more(query.restrictions, unread.size(), budget);
    for (std::size_t variable = 0; variable < unread.size(); ++variable) {
      if (!unread[variable])
        query.restrictions.push_back({time, variable, {row->letter[variable], row->letter[variable]}});
    }
  }
  return query;
}

}  // namespace stcsp

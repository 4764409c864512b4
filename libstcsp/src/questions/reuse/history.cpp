// A log as the first rows of a plan.
#include "io/text/source.hpp"
#include "io/traces/trace_reader.hpp"
#include "model/definitions.hpp"
#include "stcsp/error.hpp"
#include "stcsp/solver.hpp"
#include "support/grow.hpp"

namespace stcsp {

PlanQuery load_history(const std::string& path, const Model& model, const Limits& limits) {
  detail::Budget budget(limits);
  budget.begin_phase("read");
  const auto defined = [&](const std::vector<bool>& missing) {
    return detail::defined_variables(model.data(), missing, budget);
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
      detail::push_within(query.after, row->letter, budget);
      continue;
    }
    detail::make_room(query.restrictions, unread.size(), &budget);
    for (std::size_t variable = 0; variable < unread.size(); ++variable) {
      if (!unread[variable])
        query.restrictions.push_back({time, variable, {row->letter[variable], row->letter[variable]}});
    }
  }
  return query;
}

}  // namespace stcsp

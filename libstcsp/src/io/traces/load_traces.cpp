// Whole traces, for a caller that wants them in memory.
#include <utility>

#include "io/csv/cell_values.hpp"
#include "io/traces/trace_reader.hpp"
#include "stcsp/formats.hpp"

namespace stcsp {
namespace detail {
namespace {

std::vector<NumberedTrace> read_traces(std::unique_ptr<ByteSource> bytes, const std::vector<Variable>& variables,
                                       const std::string& name, const Limits& limits, const LogOptions& options) {
  Budget budget(limits);
  budget.begin_phase("read");
  RecordReader records(name, std::move(bytes), budget);
  TraceReader reader(records, variables, options);
  std::vector<NumberedTrace> traces;
  while (const TraceRow* row = reader.next()) {
    if (row->trace == traces.size()) traces.push_back({row->sample, {}, read_value(row->stamp).value.value_or(0)});
    Trace& trace = traces[row->trace].trace;
    (row->in_loop ? trace.loop : trace.stem).push_back(row->letter);
  }
  if (traces.empty()) traces.emplace_back();
  return traces;
}

}  // namespace
}  // namespace detail

std::vector<NumberedTrace> parse_traces(std::string_view text, const std::vector<Variable>& variables,
                                        const std::string& name, const Limits& limits, const LogOptions& options) {
  return detail::read_traces(detail::memory_source(text), variables, name, limits, options);
}

std::vector<NumberedTrace> load_traces(const std::string& path, const std::vector<Variable>& variables,
                                       const Limits& limits, const LogOptions& options) {
  return detail::read_traces(detail::file_source(path), variables, path, limits, options);
}

}  // namespace stcsp

#include "stcsp/columns.hpp"

#include <algorithm>

#include "model/times_read.hpp"
#include "model/trace_values.hpp"
#include "stcsp/error.hpp"
#include "stcsp/queries.hpp"

namespace stcsp {
namespace {

// The streams, and then the `let`s.
std::vector<detail::NamedExpr> all_columns(const detail::ModelData& model) {
  std::vector<detail::NamedExpr> all(model.stream_count());
  for (std::size_t index = 0; index < model.nodes.size(); ++index) {
    const auto id = static_cast<detail::ExprId>(index);
    if (model.is_stream(id)) all[model.stream_of(id)] = {model.stream(model.stream_of(id)), id};
  }
  all.insert(all.end(), model.lets.begin(), model.lets.end());
  return all;
}

void check_letters(const std::vector<Variable>& variables, const std::vector<Letter>& letters) {
  for (const Letter& letter : letters) {
    const auto fits = [](const Variable& variable, Value value) { return variable.range.contains(value); };
    if (std::ranges::equal(variables, letter, fits)) continue;
    throw InputError("each row of the trace must have a value in range for each variable of the model");
  }
}

}  // namespace

Columns select_columns(const Model& model, const Trace& solution, const std::vector<std::string>& names,
                       const Limits& limits) {
  const detail::ModelData& data = model.data();
  detail::Budget budget(limits);
  check_letters(data.variables, solution.stem);
  check_letters(data.variables, solution.loop);
  const std::vector<detail::NamedExpr> all = all_columns(data);
  std::vector<Variable> candidates(all.size());
  std::ranges::transform(all, candidates.begin(), &detail::NamedExpr::shown);
  const std::vector<std::size_t> picks = find_variables(candidates, names);

  Columns columns;
  std::vector<detail::ExprId> roots;
  const std::vector<detail::TimesRead> times = detail::find_times_read(data, budget);
  for (const std::size_t pick : picks) {
    columns.variables.push_back(candidates[pick]);
    const std::optional<detail::ExprId> id = all[pick].id;
    if (!id) continue;
    roots.push_back(*id);
    columns.reads_ahead |= times[static_cast<std::size_t>(*id)].lead() > 0;
  }

  detail::TraceValues values(data, solution, budget);
  const detail::TraceValues::Period period =
      solution.loop.empty() ? detail::TraceValues::Period{solution.stem.size(), 0} : values.find_period(roots);
  std::vector<Letter>& rows = columns.trace.stem;
  for (std::size_t time = 0; time < period.start + period.length; ++time) {
    Letter& row = rows.emplace_back();
    for (const std::size_t pick : picks) {
      const auto& [shown, id] = all[pick];
      const std::optional<Value> value = id ? values.at(*id, time) : shown.range.min;
      if (!value) {
        throw InputError("cannot show " + detail::in_quotes(shown.name) + ": it is undefined at time " +
                         std::to_string(time) + "; guard it with an 'if'");
      }
      row.push_back(*value);
    }
  }
  // The loop starts where the solution's does, or else as early as it can.
  while (rows.size() > solution.stem.size() + period.length && rows.back() == rows[rows.size() - 1 - period.length]) {
    rows.pop_back();
  }
  columns.trace.loop.assign(rows.end() - static_cast<std::ptrdiff_t>(period.length), rows.end());
  rows.resize(rows.size() - period.length);
  return columns;
}

}  // namespace stcsp

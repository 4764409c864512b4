#include "stcsp/c/solver.h"

#include "api/c/handles.hpp"

struct stcsp_solver {
  stcsp::Solver solver;
};

namespace {

stcsp::SolverOptions solver_options(const stcsp_context& context, uint64_t cache_bytes) {
  stcsp::SolverOptions options{.search = context.options()};
  if (cache_bytes != 0) options.cache_bytes = cache_bytes;
  return options;
}

stcsp::Prices prices_from_c(const stcsp_prices& table) {
  std::size_t cells = 0;
  if (table.values.min > table.values.max ||
      __builtin_mul_overflow(static_cast<__int128_t>(table.values.max) - table.values.min + 1, table.row_count,
                             &cells)) {
    throw stcsp::InputError("the range of a table of prices is empty or too wide");
  }
  const std::span<const int64_t> rows = c_array(table.rows, cells, "rows");
  return {table.variable, {rows.begin(), rows.end()}, stcsp::Range{table.values.min, table.values.max}};
}

stcsp::PlanQuery query_from_c(const stcsp_query* given, std::size_t width) {
  stcsp::PlanQuery query;
  if (given == nullptr) return query;
  if (given->from != nullptr) query.from = &given->from->monitor;
  const int64_t* row = c_array(given->after, given->after_length * width, "after").data();
  for (std::size_t time = 0; time < given->after_length; ++time, row += width)
    query.after.emplace_back(row, row + width);
  for (const stcsp_restriction& one : c_array(given->restrictions, given->restriction_count, "restrictions")) {
    query.restrictions.push_back({one.time, one.variable, {one.values.min, one.values.max}, one.excluded});
  }
  for (const stcsp_prices& table : c_array(given->prices, given->price_count, "prices")) {
    query.prices.push_back(prices_from_c(table));
  }
  query.price_places = given->price_places;
  if (given->below != nullptr) query.below = stcsp::Decimal{*given->below, given->below_places};
  return query;
}

std::vector<stcsp_trace> best_traces(stcsp_context& context, const stcsp_solver* handle, const stcsp_query* query,
                                     std::size_t count) {
  const stcsp::Solver& solver = not_null(handle, "solver")->solver;
  std::vector<stcsp_trace> traces;
  context.statistics = {};
  for (stcsp::Witness& plan : solver.plans(count, query_from_c(query, solver.variables().size()), context.limits())) {
    context.statistics = plan.statistics;
    traces.push_back(c_trace(std::move(plan)));
  }
  return traces;
}

}  // namespace

stcsp_status stcsp_solver_new(stcsp_context* context, const stcsp_model* model, uint64_t cache_bytes,
                              stcsp_solver** solver) {
  return make_handle(context, solver, [&] {
    return new stcsp_solver{stcsp::Solver(not_null(model, "model")->model, solver_options(*context, cache_bytes))};
  });
}

stcsp_status stcsp_automaton_solver(stcsp_context* context, const stcsp_automaton* automaton, uint64_t cache_bytes,
                                    stcsp_solver** solver) {
  return make_handle(context, solver, [&] {
    return new stcsp_solver{stcsp::Solver(automaton_of(automaton), solver_options(*context, cache_bytes))};
  });
}

void stcsp_solver_free(stcsp_solver* solver) { delete solver; }

stcsp_status stcsp_solver_monitor(stcsp_context* context, const stcsp_solver* solver, stcsp_monitor** monitor) {
  return make_handle(context, monitor,
                     [&] { return new stcsp_monitor{not_null(solver, "solver")->solver.monitor(context->limits())}; });
}

stcsp_status stcsp_solver_plan(stcsp_context* context, const stcsp_solver* solver, const stcsp_query* query,
                               stcsp_trace** trace) {
  return make_handle(context, trace, [&] {
    std::vector<stcsp_trace> best = best_traces(*context, solver, query, 1);
    return best.empty() ? nullptr : new stcsp_trace(std::move(best.front()));
  });
}

stcsp_status stcsp_solver_plans(stcsp_context* context, const stcsp_solver* solver, const stcsp_query* query,
                                size_t count, stcsp_trace_callback visit, void* user) {
  return guarded(context, [&] {
    not_null(visit, "visit");
    for (const stcsp_trace& trace : best_traces(*context, solver, query, count)) visit(&trace, user);
  });
}

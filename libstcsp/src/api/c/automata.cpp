#include "api/c/handles.hpp"

void stcsp_automaton_free(stcsp_automaton* automaton) { delete automaton; }

size_t stcsp_automaton_variable_count(const stcsp_automaton* automaton) {
  return automaton != nullptr ? automaton->automaton.variables().size() : 0;
}

stcsp_variable stcsp_automaton_variable(const stcsp_automaton* automaton, size_t index) {
  return automaton != nullptr ? c_variable(automaton->automaton.variables(), index) : stcsp_variable{};
}

size_t stcsp_automaton_state_count(const stcsp_automaton* automaton) {
  return automaton != nullptr ? automaton->automaton.state_count() : 0;
}

uint32_t stcsp_automaton_initial(const stcsp_automaton* automaton) {
  return automaton != nullptr ? automaton->automaton.initial().value_or(STCSP_NO_STATE) : STCSP_NO_STATE;
}

bool stcsp_automaton_accepting(const stcsp_automaton* automaton, uint32_t state) {
  return state < stcsp_automaton_state_count(automaton) && automaton->automaton.accepting(state);
}

stcsp_status stcsp_automaton_edges(stcsp_context* context, const stcsp_automaton* automaton, uint32_t state,
                                   stcsp_edge_callback visit, void* user) {
  return guarded(context, [&] {
    not_null(visit, "visit");
    for (const stcsp::Edge& edge : automaton_of(automaton).edges(state)) {
      if (!visit(edge.to, c_ranges(edge.values).data(), user)) break;
    }
  });
}

stcsp_status stcsp_automaton_after(stcsp_context* context, const stcsp_automaton* automaton, uint32_t state,
                                   const int64_t* values, uint32_t* after) {
  return guarded(context, [&] {
    *not_null(after, "after") = STCSP_NO_STATE;
    const std::size_t width = automaton_of(automaton).variables().size();
    if (width != 0) not_null(values, "values");
    *after = automaton->automaton.after(state, stcsp::Letter(values, values + width)).value_or(STCSP_NO_STATE);
  });
}

stcsp_status stcsp_automaton_minimize(stcsp_context* context, const stcsp_automaton* automaton,
                                      stcsp_automaton** smallest) {
  return make_handle(context, smallest,
                     [&] { return new stcsp_automaton{stcsp::minimize(automaton_of(automaton), context->limits())}; });
}

stcsp_status stcsp_automaton_count(stcsp_context* context, const stcsp_automaton* automaton, uint64_t length,
                                   const char** count) {
  return make_handle(context, count, [&] {
    context->count = stcsp::count(automaton_of(automaton), {.length = length}, context->limits());
    return context->count.c_str();
  });
}

stcsp_status stcsp_automaton_save(stcsp_context* context, const stcsp_automaton* automaton, const char* path,
                                  const char* format) {
  return guarded(context, [&] {
    const std::optional<stcsp::Format> known = stcsp::format_named(not_null(format, "format"));
    if (!known) throw stcsp::InputError(std::string("there is no format '") + format + "'");
    const stcsp::Limits limits = context->limits();
    stcsp::OutputFile file(not_null(path, "path"), limits);
    stcsp::write_automaton(file.stream(), automaton_of(automaton), *known, limits);
    file.commit();
  });
}

stcsp_status stcsp_automaton_load(stcsp_context* context, const char* path, stcsp_automaton** automaton) {
  return make_handle(context, automaton, [&] {
    return new stcsp_automaton{stcsp::load_automaton(not_null(path, "path"), context->limits())};
  });
}

namespace {

stcsp::AutomatonBuilder builder_from_c(std::span<const stcsp_variable> variables, std::span<const bool> accepting,
                                       std::span<const stcsp_edge> edges) {
  std::vector<stcsp::Variable> declared;
  for (const stcsp_variable& variable : variables) {
    declared.push_back({not_null(variable.name, "name"), {variable.range.min, variable.range.max}});
  }
  stcsp::AutomatonBuilder builder(declared);
  for (const bool accepts : accepting) builder.add_state(accepts);
  for (const stcsp_edge& edge : edges) {
    std::vector<stcsp::Range> box;
    for (const stcsp_range& range : c_array(edge.values, variables.size(), "values"))
      box.push_back({range.min, range.max});
    builder.add_edge(edge.from, {edge.to, box});
  }
  return builder;
}

}  // namespace

stcsp_status stcsp_automaton_build(stcsp_context* context, const stcsp_variable* variables, size_t variable_count,
                                   const bool* accepting, size_t state_count, const stcsp_edge* edges,
                                   size_t edge_count, stcsp_automaton** automaton) {
  return make_handle(context, automaton, [&] {
    const stcsp::AutomatonBuilder builder =
        builder_from_c(c_array(variables, variable_count, "variables"), c_array(accepting, state_count, "accepting"),
                       c_array(edges, edge_count, "edges"));
    return new stcsp_automaton{builder.build(context->limits())};
  });
}

stcsp_status stcsp_automaton_build_trimmed(stcsp_context* context, const stcsp_variable* variables,
                                           size_t variable_count, const bool* accepting, size_t state_count,
                                           const stcsp_edge* edges, size_t edge_count, stcsp_automaton** automaton) {
  return make_handle(context, automaton, [&] {
    stcsp::AutomatonBuilder builder =
        builder_from_c(c_array(variables, variable_count, "variables"), c_array(accepting, state_count, "accepting"),
                       c_array(edges, edge_count, "edges"));
    builder.trim(context->limits());
    return new stcsp_automaton{builder.build(context->limits())};
  });
}

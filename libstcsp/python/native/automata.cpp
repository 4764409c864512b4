// Automata: their parts, their files, and the questions about them.
#include <tbb/task_arena.h>

#include <sstream>

#include "bridge.hpp"

namespace stcsp::python {
namespace {

// These questions take their threads from the arena that they are called in.
template <class Work>
auto ask(const nb::dict& settings, const Work& work) {
  return run(settings, [&](const Options& options) {
    const auto with_limits = [&] { return work(options.limits); };
    if (options.threads == 0) return with_limits();
    const unsigned cores = static_cast<unsigned>(tbb::this_task_arena::max_concurrency());
    return tbb::task_arena(static_cast<int>(std::min(options.threads, cores))).execute(with_limits);
  });
}

Automaton build_automaton(nb::handle variables, const std::vector<bool>& accepting, nb::handle edges, bool trim) {
  std::vector<Variable> declared;
  for (const nb::handle variable : variables) declared.push_back(variable_from(variable));
  AutomatonBuilder builder(std::move(declared));
  for (const bool accepts : accepting) builder.add_state(accepts);
  for (const nb::handle edge : edges) {
    std::vector<Range> box;
    for (const nb::handle range : edge[2]) box.push_back({nb::cast<Value>(range[0]), nb::cast<Value>(range[1])});
    builder.add_edge(nb::cast<StateId>(edge[0]), {nb::cast<StateId>(edge[1]), std::move(box)});
  }
  return ask(nb::dict(), [&](const Limits& limits) {
    if (trim) builder.trim(limits);
    return builder.build(limits);
  });
}

// With an empty path it returns the bytes.
nb::bytes write_to(const Automaton& automaton, const std::string& path, const std::string& format, std::uint64_t length,
                   bool goal_met, const nb::dict& settings) {
  const std::optional<Format> known = format_named(format);
  if (!known && format != "mzn")
    throw InputError("there is no format '" + format + "'; use json, stcsp, dot, hoa, svg or mzn");
  const std::string bytes = ask(settings, [&](const Limits& limits) {
    std::optional<OutputFile> file;
    std::ostringstream memory;
    std::ostream& out = path.empty() ? memory : file.emplace(path, limits).stream();
    known ? write_automaton(out, automaton, *known, limits)
          : write_minizinc(out, automaton, {length, goal_met}, limits);
    if (file) file->commit();
    return std::move(memory).str();
  });
  return nb::bytes(bytes.data(), bytes.size());
}

Matching matching(bool by_position) { return by_position ? Matching::ByPosition : Matching::ByName; }

// Each is a model or an automaton, and if `larger` is a model, so is `smaller`.
nb::tuple find_missing_in(nb::handle larger, nb::handle smaller, bool by_position, const nb::dict& settings) {
  const auto within = [&](const auto& property) {
    const auto model = nb::cast<Model>(smaller);
    return run(settings,
               [&](const Options& options) { return includes(property, model, matching(by_position), options); });
  };
  Inclusion found;
  if (nb::isinstance<Model>(smaller)) {
    found = nb::isinstance<Model>(larger) ? within(nb::cast<Model>(larger)) : within(nb::cast<Automaton>(larger));
  } else {
    const auto first = nb::cast<Automaton>(larger);
    const auto second = nb::cast<Automaton>(smaller);
    found.missing =
        ask(settings, [&](const Limits& limits) { return find_missing(first, second, matching(by_position), limits); });
  }
  return nb::make_tuple(to_python(found.missing), to_python(found.warnings));
}

}  // namespace

void bind_automata(nb::module_& module) {
  nb::class_<Automaton>(module, "Automaton")
      .def("variables", [](const Automaton& automaton) { return to_python(automaton.variables()); })
      .def("initial", &Automaton::initial)
      .def("state_count", &Automaton::state_count)
      .def("edge_count", &Automaton::edge_count)
      .def("accepting", &Automaton::accepting)
      .def("after", &Automaton::after)
      .def("write", write_to)
      .def("edges",
           [](const Automaton& automaton, StateId state) {
             nb::list edges;
             for (const Edge& edge : automaton.edges(state))
               edges.append(nb::make_tuple(edge.to, to_python(edge.values)));
             return edges;
           })
      .def("minimize",
           [](const Automaton& automaton, const nb::dict& settings) {
             return ask(settings, [&](const Limits& limits) { return minimize(automaton, limits); });
           })
      .def("values_taken",
           [](const Automaton& automaton, const nb::dict& settings) {
             return to_python(ask(settings, [&](const Limits& limits) { return values_taken(automaton, limits); }));
           })
      .def("count",
           [](const Automaton& automaton, std::uint64_t length, bool goal_met, const nb::dict& settings) {
             return ask(settings, [&](const Limits& limits) { return count(automaton, {length, goal_met}, limits); });
           })
      .def("count_values",
           [](const Automaton& automaton, const std::vector<std::string>& names, const nb::dict& settings) {
             return ask(settings, [&](const Limits& limits) { return count_values(automaton, names, limits); });
           })
      .def("sample",
           [](const Automaton& automaton, std::uint64_t length, bool goal_met, std::uint64_t draws, std::uint64_t seed,
              const nb::dict& settings) {
             const std::vector<Trace> traces = ask(settings, [&](const Limits& limits) {
               return sample(automaton, {length, goal_met}, draws, seed, limits);
             });
             return nb::make_tuple(packed_rows(traces), traces.size());
           })
      .def("difference",
           [](const Automaton& first, const Automaton& second, bool by_position, const nb::dict& settings) {
             const std::optional<Difference> found = ask(settings, [&](const Limits& limits) {
               return find_difference(first, second, matching(by_position), limits);
             });
             return found ? nb::make_tuple(to_python(found->trace), found->in_first) : nb::none();
           });
  module.def("build_automaton", build_automaton);
  module.def("find_missing", find_missing_in);
  module.def("load_automaton", [](const std::string& path, const nb::dict& settings) {
    return ask(settings, [&](const Limits& limits) { return load_automaton(path, limits); });
  });
  module.def("read_automaton", [](const nb::bytes& bytes) {
    std::istringstream in(std::string(bytes.c_str(), bytes.size()));
    return ask(nb::dict(), [&](const Limits& limits) { return read_automaton(in, "<bytes>", limits); });
  });
}

}  // namespace stcsp::python

// Building and reading models, and the questions that search for solutions.
#include <sstream>

#include "bridge.hpp"

namespace stcsp::python {
namespace {

std::vector<Expr> declare(Model& model, const std::string& name, const std::vector<Value>& sizes, nb::handle least,
                          nb::handle most, const std::optional<std::vector<std::string>>& names, bool local) {
  if (names) {
    std::vector<Expr> streams = model.vars(name, sizes, *names);
    for (Expr& stream : streams) stream = with_names(stream, model);
    return streams;
  }
  return local ? model.locals(name, sizes, decimal_from(least), decimal_from(most))
               : model.vars(name, sizes, decimal_from(least), decimal_from(most));
}

// `use` is 0 to post, 1 to assume and 2 to assert.
template <class Constraint>
void post_as(Model& model, int use, const Constraint& constraint, const SourceLabel& label) {
  if (use == 0) return model.post(constraint, label);
  if (use == 1) return model.assume(constraint, label);
  model.assert_that(constraint, label);
}

void post_goal(Model& model, int use, const std::string& kind, const std::vector<Expr>& parts,
               const SourceLabel& label) {
  if (kind == "until") return post_as(model, use, until(parts.at(0), parts.at(1)), label);
  if (kind == "recurring") return post_as(model, use, always_eventually(parts.at(0)), label);
  if (kind == "response") return post_as(model, use, leads_to(parts.at(0), parts.at(1)), label);
  if (kind == "response until")
    return post_as(model, use, leads_to(parts.at(0), until(parts.at(1), parts.at(2))), label);
  if (use != 2) throw InputError("eventually_always() can only be asserted, since no deterministic automaton has it");
  model.assert_that(eventually_always(parts.at(0)), label);
}

void post_constraint(Model& model, int use, nb::handle constraint, const SourceLabel& label) {
  if (nb::isinstance<Expr>(constraint)) return post_as(model, use, *nb::inst_ptr<Expr>(constraint), label);
  const auto kind = nb::cast<std::string>(constraint.attr("kind"));
  const std::vector<Expr> parts = streams_from(constraint.attr("streams"));
  if (kind != "regular") return post_goal(model, use, kind, parts, label);
  const auto automaton = nb::cast<Automaton>(constraint.attr("automaton").attr("_native"));
  if (use == 2) throw InputError("an automaton cannot be asserted; ask whether it includes the model");
  use == 0 ? model.post(automaton, parts, label) : model.assume(automaton, parts, label);
}

// With no text, it reads the file.
Model read_model(const std::optional<nb::bytes>& text, const std::string& name, const nb::dict& constants) {
  ParseOptions parsing{.file_name = name};
  for (const auto [key, value] : constants) parsing.decimal_defines[nb::cast<std::string>(key)] = decimal_from(value);
  const std::string_view source = text ? std::string_view(text->c_str(), text->size()) : "";
  return run(nb::dict(), [&](const Options& options) {
    parsing.limits = options.limits;
    return text ? parse_model(source, parsing) : load_model(name, parsing);
  });
}

nb::object find_plan(Model model, nb::handle on_better, const nb::dict& settings) {
  return to_python(run(settings, [&](Options& options) {
    if (!on_better.is_none()) {
      options.better_plan = [on_better](const Witness& better) {
        const nb::gil_scoped_acquire locked;
        on_better(to_python(better));
      };
    }
    return plan(model, options);
  }));
}

nb::bytes describe(Model model, const std::string& what, const nb::dict& settings) {
  const std::string text = run(settings, [&](const Options& options) {
    if (what == "system") return describe_system(model, options);
    if (what == "step") return describe_step(model, options);
    if (what == "normal form") return normal_form(model, options.limits);
    std::ostringstream out;
    write_aiger(out, model, options);
    return std::move(out).str();
  });
  return nb::bytes(text.data(), text.size());
}

}  // namespace

void bind_models(nb::module_& module) {
  nb::class_<Model>(module, "Model")
      .def(nb::init<>())
      .def("copy", [](const Model& model) { return model; })
      .def("declare", declare, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg())
      .def("variable",
           [](const Model& model, const std::string& name) { return with_names(model.variable(name), model); })
      .def("post",
           [](Model& model, int use, nb::handle constraint, std::string name, std::string file, std::size_t line) {
             post_constraint(model, use, constraint, {std::move(name), std::move(file), line});
             return model.warnings().size();
           })
      .def("set_cost", [](Model& model, const Expr& cost,
                          bool maximized) { maximized ? model.maximize(cost) : model.minimize(cost); })
      .def("variables", [](const Model& model) { return to_python(model.variables()); })
      .def("warnings", [](const Model& model) { return to_python(model.warnings()); })
      .def("files", &Model::table_files)
      .def("plan", find_plan, nb::arg().none(), nb::arg())
      .def("describe", describe)
      .def("exists",
           [](Model model, const nb::dict& settings) {
             return to_python(run(settings, [&](const Options& options) { return exists(model, options); }));
           })
      .def("solve",
           [](Model model, const std::string& checkpoint, const std::string& resume, const nb::dict& settings) {
             const Result result = run(settings, [&](Options& options) {
               options.checkpoint_file = checkpoint;
               options.resume_file = resume;
               return solve(model, options);
             });
             return nb::make_tuple(result.automaton, to_python(result.statistics));
           })
      .def("explain",
           [](Model model, const nb::dict& settings) {
             return to_python(run(settings, [&](const Options& options) { return explain(model, options); }));
           })
      .def("count_values", [](Model model, const std::vector<std::string>& names, const nb::dict& settings) {
        return run(settings, [&](const Options& options) { return count_values(model, names, options).count; });
      });
  module.def("read_model", read_model, nb::arg().none(), nb::arg(), nb::arg());
}

}  // namespace stcsp::python

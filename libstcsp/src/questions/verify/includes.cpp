// Inclusion as verification: the constraints of the property become assertions of the model.
//
// The locals of the property become variables. Each gets a definition that always has a value in range, and agrees
// with its own wherever that has one. So they rule out no solution, and their own definitions are assertions too.
#include <algorithm>
#include <map>
#include <string>
#include <utility>

#include "model/as_written.hpp"
#include "model/definitions.hpp"
#include "model/regular.hpp"
#include "model/times_read.hpp"
#include "questions/verify/blame.hpp"
#include "questions/verify/model_writer.hpp"
#include "questions/verify/negation.hpp"
#include "stcsp/verify.hpp"

namespace stcsp {
namespace detail {
namespace {

// Where a model reads further in time, its automaton is often far smaller than the nodes of its finite runs.
constexpr Threshold<Value> kFarthestRead{"includes.reach", 4, 0};
// The verdict is known by then, so the search for a warning may give up.
constexpr std::uint64_t kEdgesForAWarning = 2'000'000;

bool reads_far(const ModelData& model, Budget& budget) {
  return std::ranges::any_of(find_times_read(model, budget), [&](const TimesRead& read) {
    return std::max(read.lead(), read.back) > budget.threshold(kFarthestRead);
  });
}

// For each variable of the property, its place in the model; and then the places of the others.
std::vector<std::size_t> columns_of(const std::vector<Variable>& property, const std::vector<Variable>& model,
                                    Matching matching) {
  find_missing(Automaton(property), Automaton(model), matching);  // refuses variables that do not match
  std::map<std::string, std::size_t> places;
  for (std::size_t place = 0; place < model.size(); ++place) places[model[place].name] = place;
  std::vector<std::size_t> columns;
  std::vector<bool> paired(model.size());
  for (const Variable& variable : property) {
    columns.push_back(matching == Matching::ByName ? places.at(variable.name) : columns.size());
    paired[columns.back()] = true;
  }
  for (std::size_t place = 0; place < model.size(); ++place) {
    if (!paired[place]) columns.push_back(place);
  }
  return columns;
}

class InclusionCheck {
 public:
  InclusionCheck(const ModelData& property, const Model& model, Matching matching, const Options& options)
      : property_(property),
        model_(model),
        columns_(columns_of(property.variables, model.variables(), matching)),
        searches_(options),
        budget_(searches_.budget) {}

  [[nodiscard]] bool suits_engines() { return !reads_far(property_, budget_) && !reads_far(model_.data(), budget_); }

  Inclusion by_engines() {
    join();
    const std::optional<std::string> finite_break = find_finite_break(UINT64_MAX);
    // If no finite run breaks a pointwise constraint, then no solution does.
    std::vector<Assertion> open;
    std::vector<Folded> pointwise;
    for (const Constraint& claim : claims_) {
      if (claim.kind != Constraint::Kind::Always) open.push_back({claim});
      if (claim.kind == Constraint::Kind::Always && finite_break) pointwise.push_back({0, claim.holds});
    }
    Builder builder(joint_, &budget_);
    if (finite_break) open.insert(open.begin(), {{.holds = builder.node_of(builder.apply(Op::And, pointwise))}});
    for (const Assertion& assertion : open) {
      const ModelData violated = with_violation(joint_, assertion, budget_);
      if (const auto trace = searches_.find_solution(violated, columns_.size())) return {in_property_order(*trace), {}};
    }
    return included(searches_.has_solution(constraints_alone(model_.data())), finite_break);
  }

  Inclusion by_automata(const Automaton& property, Matching matching) {
    Options building = searches_.options;
    building.build_automaton = true;
    const Result solved = solve(model_, building);
    if (auto missing = find_missing(property, solved.automaton, matching, building.limits)) return {missing, {}};
    try {
      join();
      return included(solved.satisfiable, find_finite_break(kEdgesForAWarning));
    } catch (const Stopped& stop) {
      if (stop.reason() == StopReason::Cancelled) throw;
      return included(solved.satisfiable, {});
    } catch (const InputError&) {
      return included(solved.satisfiable, {});  // the two together are past a limit on models
    }
  }

 private:
  // The first claims are the property's constraints, and the others the ranges of its variables.
  void join() {
    joint_ = constraints_alone(model_.data());
    ModelWriter writer(joint_, budget_);
    std::vector<Folded> streams;
    for (std::size_t stream = 0; stream < property_.stream_count(); ++stream) {
      streams.push_back(stream < property_.variables.size() ? writer.builder.variable(columns_[stream])
                                                            : writer.add_helper(property_.stream(stream).range));
    }
    claims_ = property_.constraints;
    std::vector<Definition> locals = definitions_of_locals(property_, budget_);
    std::vector<ExprId*> roots;
    add_root_places(claims_, roots);
    for (Definition& local : locals) roots.insert(roots.end(), {&local.start, &local.later});
    writer.copy(property_, streams, roots);

    const auto inside = [&](const Folded& value, Range range) {
      return writer.apply(Op::And,
                          {writer.apply(Op::Ge, {value, {range.min}}), writer.apply(Op::Le, {value, {range.max}})});
    };
    for (std::size_t index = 0; index < locals.size(); ++index) {
      const Definition& local = locals[index];
      const Range range = property_.locals[index].range;
      const auto total = [&](ExprId id) {
        return writer.apply(Op::If, {writer.fails(inside({0, id}, range)), {range.min}, {0, id}});
      };
      Folded value = total(local.later);
      if (local.start_constraint != local.later_constraint) {
        value = writer.apply(Op::Fby, {total(local.start), local.delayed ? value : writer.apply(Op::Next, {value})});
      }
      writer.builder.define(streams[property_.variables.size() + index], value);
    }
    for (std::size_t index = 0; index < property_.variables.size(); ++index) {
      const Range range = property_.variables[index].range;
      const Range given = model_.variables()[columns_[index]].range;
      const Folded fits = covers(range, given) ? Folded{1} : inside(streams[index], range);
      claims_.push_back({.holds = writer.builder.node_of(fits)});
    }
  }

  // A warning, if a finite run breaks the property.
  std::optional<std::string> find_finite_break(std::uint64_t most_edges) {
    std::vector<Rule> rules;
    for (std::size_t index = 0; index < claims_.size(); ++index) add_rules(joint_, claims_[index], index, rules);
    if (rules.empty()) return std::nullopt;
    const FiniteRuns runs(joint_, {}, budget_);
    const std::optional<Path> path =
        searches_.try_shortest_failure(runs.model_of(runs.rules, rules, budget_), most_edges).path;
    if (!path) return std::nullopt;
    const std::size_t index = broken_claims(runs, rules, *path, budget_).front();
    std::string broken = "the property";
    if (index >= property_.constraints.size()) {
      broken = "the range of '" + property_.variables[index - property_.constraints.size()].name + "'";
    } else if (const SourceConstraint written = as_written(property_, index); written.line != 0) {
      broken = written.file + ":" + std::to_string(written.line);
    }
    return "a run breaks " + broken + " at time " + std::to_string(path->size() - 1) +
           "; it does not count, as it gets stuck or misses a goal, but 'verify' would report it";
  }

  static Inclusion included(bool has_solution, const std::optional<std::string>& finite_break) {
    Inclusion inclusion;
    if (!has_solution) inclusion.warnings.emplace_back("the model has no solution, so any property includes it");
    if (finite_break) inclusion.warnings.push_back(*finite_break);
    return inclusion;
  }

  [[nodiscard]] Trace in_property_order(Trace trace) const {
    for (std::vector<Letter>* letters : {&trace.stem, &trace.loop}) {
      for (Letter& letter : *letters) {
        const Letter own = letter;
        for (std::size_t place = 0; place < own.size(); ++place) letter[place] = own[columns_[place]];
      }
    }
    return trace;
  }

  const ModelData& property_;
  const Model& model_;
  std::vector<std::size_t> columns_;
  Searches searches_;
  Budget& budget_;
  ModelData joint_;
  std::vector<Constraint> claims_;  // with their nodes in `joint_`
};

}  // namespace
}  // namespace detail

Inclusion includes(const Model& property, const Model& model, Matching matching, const Options& options) {
  detail::InclusionCheck check(property.data(), model, matching, options);
  const bool engine_is_forced = options.engine != Engine::Auto && options.engine != Engine::Explicit;
  if (engine_is_forced || check.suits_engines()) return check.by_engines();
  Options building = options;
  building.build_automaton = true;
  return check.by_automata(solve(property, building).automaton, matching);
}

Inclusion includes(const Automaton& property, const Model& model, Matching matching, const Options& options) {
  detail::Budget budget(options.limits);
  detail::ModelData posted;
  detail::Builder builder(posted, &budget);
  std::vector<detail::Folded> streams;
  for (const Variable& variable : property.variables()) streams.push_back(builder.add_variable(variable));
  // It serves only a warning, so a large automaton is left out.
  if (property.edge_count() * (streams.size() + 2) <= detail::kEdgesForAWarning) {
    detail::post_regular(builder, property, streams, {}, budget);
  }
  return detail::InclusionCheck(posted, model, matching, options).by_automata(property, matching);
}

}  // namespace stcsp

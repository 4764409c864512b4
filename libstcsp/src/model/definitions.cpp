// "Can be computed" is a set of Horn clauses: an expression at some moment can be once its operands can, and a stream
// can be once one of its equations can. Unit propagation solves them in linear time, and leaves out every cycle. It
// runs twice, for time 0 and for all later times, since an `fby` reads other operands at time 0.
#include "model/definitions.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <string>
#include <tuple>
#include <utility>

#include "model/times_read.hpp"
#include "stcsp/error.hpp"

namespace stcsp::detail {
namespace {

// A constraint of the shape `v == value`, `first v == value` or `next v == value`.
struct Equation {
  enum class Form : std::uint8_t { Plain, First, Next };
  std::size_t constraint = 0;
  std::size_t stream = 0;
  Form form = Form::Plain;
  ExprId value{};
  bool looks_ahead = false;
};

// Propagates over one of the two cases: the time being defined is 0, or it is any later one.
class HornSolver {
 public:
  // `lost` are the unknown streams whose earlier values cannot be read either.
  HornSolver(const ModelData& model, const std::vector<bool>& reads_unknown, const std::vector<bool>& lost,
             bool at_start, Budget& budget)
      : model_(model),
        reads_unknown_(reads_unknown),
        lost_(lost),
        at_start_(at_start),
        ticker_(budget),
        facts_(model.stream_count()) {
    for (Fact& stream : facts_) stream.waits_for = 1;
  }

  // For each stream, the equation that gives its value.
  std::vector<const Equation*> run(const std::vector<Equation>& equations) {
    std::vector<const Equation*> chosen(model_.stream_count());
    for (const Equation& equation : equations) {
      if (equation.looks_ahead || equation.form == (at_start_ ? Equation::Form::Next : Equation::Form::First)) continue;
      const std::size_t fact = facts_.size();
      facts_.push_back({.equation = &equation});
      require(fact, {equation.value, at_start_, equation.form == Equation::Form::Next ? -1 : 0});
      if (facts_[fact].waits_for == 0) ready_.push_back(fact);
    }
    while (!unopened_.empty()) open();
    for (std::size_t done = 0; done < ready_.size(); ++done) {
      ticker_.tick();
      const Fact& fact = facts_[ready_[done]];
      if (fact.equation != nullptr && chosen[fact.equation->stream] == nullptr) {
        chosen[fact.equation->stream] = fact.equation;
        ready_.push_back(fact.equation->stream);
      }
      for (const std::size_t user : fact.users) {
        if (--facts_[user].waits_for == 0) ready_.push_back(user);
      }
    }
    return chosen;
  }

 private:
  // An expression, whether the time is fixed, and that time or its offset from the time being defined.
  using Reading = std::tuple<ExprId, bool, Value>;

  // That a stream, a reading or an equation can be computed. The streams come first.
  struct Fact {
    std::size_t waits_for = 0;
    std::vector<std::size_t> users{};
    const Equation* equation = nullptr;
  };

  void require(std::size_t user, const Reading& reading) {
    const auto [id, fixed, time] = reading;
    if (!reads_unknown_[static_cast<std::size_t>(id)]) return;
    std::size_t needed = 0;
    if (model_.is_stream(id)) {
      needed = model_.stream_of(id);
      if (lost_[needed]) return void(++facts_[user].waits_for);
      if (fixed ? time == 0 && !at_start_ : time < 0) return;
    } else {
      const auto [entry, added] = readings_.try_emplace(reading, facts_.size());
      needed = entry->second;
      if (added) {
        facts_.emplace_back();
        unopened_.emplace_back(reading, needed);
      }
    }
    ++facts_[user].waits_for;
    facts_[needed].users.push_back(user);
  }

  void open() {
    ticker_.tick();
    const auto [reading, fact] = unopened_.back();
    unopened_.pop_back();
    const auto [id, fixed, time] = reading;
    const ExprNode& node = model_.node(id);
    const std::span<const ExprId> operands = model_.operands(id);
    if (node.op == Op::First || node.op == Op::At) {
      require(fact, {operands[0], true, node.value});
    } else if (node.op == Op::Fby) {
      if (fixed ? time == 0 : time < 0) require(fact, {operands[0], true, 0});
      if (!fixed || time > 0) require(fact, {operands[1], fixed, time - 1});
    } else {
      for (const ExprId operand : operands) require(fact, {operand, fixed, node.op == Op::Next ? time + 1 : time});
    }
    if (facts_[fact].waits_for == 0) ready_.push_back(fact);
  }

  const ModelData& model_;
  const std::vector<bool>& reads_unknown_;
  const std::vector<bool>& lost_;
  bool at_start_;
  Ticker ticker_;
  std::vector<Fact> facts_;
  std::map<Reading, std::size_t> readings_;
  std::vector<std::pair<Reading, std::size_t>> unopened_;
  std::vector<std::size_t> ready_;
};

class DefinitionFinder {
 public:
  DefinitionFinder(const ModelData& model, std::vector<bool> missing, Budget& budget)
      : model_(model), budget_(budget), unknown_(std::move(missing)), lost_(model.stream_count()) {
    unknown_.resize(model.variables.size());
    unknown_.resize(model.stream_count(), true);
    times_ = find_times_read(model, budget);
    find_readers_of_unknowns();
    for (std::size_t index = 0; index < model.constraints.size(); ++index) {
      const Constraint& constraint = model.constraints[index];
      if (constraint.kind != Constraint::Kind::Always || constraint.assumed) continue;
      if (model.node(constraint.holds).op != Op::Eq) continue;
      const std::span<const ExprId> sides = model.operands(constraint.holds);
      add_equation(index, sides[0], sides[1]);
      add_equation(index, sides[1], sides[0]);
    }
  }

  // Takes the earlier values of all streams that are not yet lost as known. Returns whether it lost any more.
  bool search() {
    start_ = HornSolver(model_, reads_unknown_, lost_, true, budget_).run(equations_);
    later_ = HornSolver(model_, reads_unknown_, lost_, false, budget_).run(equations_);
    bool lost_more = false;
    for (std::size_t stream = 0; stream < lost_.size(); ++stream) {
      if (!unknown_[stream] || lost_[stream] || definition(stream)) continue;
      lost_[stream] = lost_more = true;
    }
    return lost_more;
  }

  [[nodiscard]] std::optional<Definition> definition(std::size_t stream) const {
    const Equation* const start = start_[stream];
    const Equation* const later = later_[stream];
    if (start == nullptr || later == nullptr) return std::nullopt;
    return Definition{start->constraint, later->constraint, start->value, later->value,
                      later->form == Equation::Form::Next};
  }

  // Blames a local whose own equations are at fault before one that only reads such a local.
  [[noreturn]] void refuse_a_lost_local() const {
    struct Cases {
      bool start = false;
      bool later = false;
      const Equation* too_far = nullptr;
    };
    std::vector<Cases> found(lost_.size());
    for (const Equation& equation : equations_) {
      Cases& cases = found[equation.stream];
      if (equation.looks_ahead) cases.too_far = &equation;
      cases.start |= !equation.looks_ahead && equation.form != Equation::Form::Next;
      cases.later |= !equation.looks_ahead && equation.form != Equation::Form::First;
    }
    for (std::size_t stream = 0; stream < lost_.size(); ++stream) {
      const Cases& cases = found[stream];
      if (lost_[stream] && !(cases.start && cases.later)) refuse(stream, cases.too_far, cases.start, cases.later);
    }
    const auto stream = static_cast<std::size_t>(std::ranges::find(lost_, true) - lost_.begin());
    fail(model_.origin(stream), "the local " + in_quotes(model_.stream(stream).name) +
                                    " is not defined: its definition leads to a local that depends on itself at the "
                                    "same time; a local may read itself only at earlier times, as through 'prev'");
  }

 private:
  void find_readers_of_unknowns() {
    reads_unknown_.resize(model_.nodes.size());
    Ticker ticker(budget_);
    const auto reads_unknown = [&](ExprId id) -> bool { return reads_unknown_[static_cast<std::size_t>(id)]; };
    for (std::size_t index = 0; index < reads_unknown_.size(); ++index, ticker.tick()) {
      const auto id = static_cast<ExprId>(index);
      reads_unknown_[index] = model_.is_stream(id) ? unknown_[model_.stream_of(id)]
                                                   : std::ranges::any_of(model_.operands(id), reads_unknown);
    }
  }

  void add_equation(std::size_t constraint, ExprId target, ExprId value) {
    const Op op = model_.node(target).op;
    using enum Equation::Form;
    const Equation::Form form = op == Op::First ? First : op == Op::Next ? Next : Plain;
    if (form != Plain) target = model_.operands(target)[0];
    if (!model_.is_stream(target) || !unknown_[model_.stream_of(target)]) return;
    const bool looks_ahead = times_[static_cast<std::size_t>(value)].lead() > (form == Next ? 1 : 0);
    equations_.push_back({constraint, model_.stream_of(target), form, value, looks_ahead});
  }

  [[noreturn]] void refuse(std::size_t stream, const Equation* too_far, bool has_start, bool has_later) const {
    const std::string name = excerpt(model_.stream(stream).name);
    const std::string head = "the local '" + name + "' is not defined";
    if (too_far != nullptr) {
      const Constraint& constraint = model_.constraints[too_far->constraint];
      if (constraint.implied) {
        fail({constraint.line, constraint.place},
             "an automaton cannot read a later time; give that stream a 'var' of its own");
      }
      fail({constraint.line, constraint.place},
           head + ": its equation reads a later time; name the expression with 'let', or declare it with 'var'");
    }
    if (has_start) fail(model_.origin(stream), head + " after time 0; add 'next " + name + " == ...;'");
    if (has_later) fail(model_.origin(stream), head + " at time 0; add 'first " + name + " == ...;'");
    fail(model_.origin(stream), head + "; write '" + name + " == ...;', or both 'first " + name +
                                    " == ...;' and 'next " + name + " == ...;', or declare it with 'var'");
  }

  [[noreturn]] void fail(const Origin& origin, const std::string& cause) const {
    if (origin.line != 0) model_.sources.fail(origin.place, cause);
    throw InputError(cause);
  }

  const ModelData& model_;
  Budget& budget_;
  std::vector<bool> unknown_;
  std::vector<bool> lost_;
  std::vector<TimesRead> times_;
  std::vector<bool> reads_unknown_;
  std::vector<Equation> equations_;
  std::vector<const Equation*> start_;
  std::vector<const Equation*> later_;
};

}  // namespace

std::vector<std::optional<Definition>> find_definitions(const ModelData& model, const std::vector<bool>& missing,
                                                        Budget& budget) {
  std::vector<std::optional<Definition>> definitions(model.stream_count());
  if (model.locals.empty() && std::ranges::find(missing, true) == missing.end()) return definitions;
  DefinitionFinder finder(model, missing, budget);
  while (finder.search()) budget.poll();
  for (std::size_t stream = 0; stream < definitions.size(); ++stream) definitions[stream] = finder.definition(stream);
  return definitions;
}

std::vector<bool> defined_variables(const ModelData& model, const std::vector<bool>& missing, Budget& budget) {
  std::vector<bool> defined;
  for (const auto& definition : find_definitions(model, missing, budget)) defined.push_back(definition.has_value());
  defined.resize(model.variables.size());
  return defined;
}

std::vector<Definition> definitions_of_locals(const ModelData& model, Budget& budget) {
  std::vector<Definition> values;
  if (model.locals.empty()) return values;
  DefinitionFinder finder(model, {}, budget);
  if (finder.search()) finder.refuse_a_lost_local();
  for (std::size_t stream = model.variables.size(); stream < model.stream_count(); ++stream) {
    values.push_back(finder.definition(stream).value_or(Definition{}));
  }
  return values;
}

std::vector<bool> defining_constraints(const ModelData& model, std::span<const Definition> locals) {
  std::vector<bool> defines(model.constraints.size());
  for (const Definition& local : locals) defines[local.start_constraint] = defines[local.later_constraint] = true;
  return defines;
}

}  // namespace stcsp::detail

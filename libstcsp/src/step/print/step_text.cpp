#include "step/print/step_text.hpp"

#include <algorithm>
#include <vector>

#include "io/text/source.hpp"
#include "normalise/print/system_text.hpp"
#include "normalise/terms/walk.hpp"
#include "step/analyse/choices.hpp"
#include "step/thresholds.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

// Like ` (river.csp:3)`; empty for an input that no text declares.
std::string place_of(const ModelData& model, std::size_t input) {
  if (input >= model.stream_count() || model.origin(input).line == 0) return {};
  const Origin& origin = model.origin(input);
  return " (" + model.sources.name(origin.place) + ":" + std::to_string(origin.line) + ")";
}

class StepWriter {
 public:
  StepWriter(TransitionSystem& system, const ModelData& model, Budget& budget)
      : system_(system),
        terms_(system.terms),
        model_(model),
        streams_(model.streams()),
        names_(system, streams_),
        budget_(budget) {}

  std::string text() && {
    add_line(counted(system_.registers.size(), "register"));
    for (std::size_t index = 0; index < system_.registers.size(); ++index) {
      add_line("  ", SystemNames::register_name(index), ", ", counted(bits_for(system_.registers[index].range), "bit"),
               ": ", names_.register_meaning(index));
    }
    TrieCache tries;
    for (const PhaseChoices& analysis : analyse_phases(system_, tries, budget_)) add_phase(analysis);
    return std::move(text_);
  }

 private:
  static constexpr std::size_t kLongestTerm = 160;

  template <class... Parts>
  void add_line(const Parts&... parts) {
    budget_.poll();
    (text_.append(parts), ...);
    text_ += '\n';
  }

  void add_phase(const PhaseChoices& analysis) {
    const auto [first, last] = analysis.times;
    const bool steady = last == system_.registers[0].range.max;
    const std::string until = first == last ? "" : " to " + std::to_string(last);
    const std::string heading = (steady ? "from time " : "at time ") + std::to_string(first) + (steady ? " on" : until);
    if (std::ranges::find(analysis.phase.constraints, Term::False) != analysis.phase.constraints.end()) {
      add_line(heading, ": the constraints contradict each other");
      return;
    }
    add_line(heading, ": ", counted(analysis.order.size(), "choice"),
             analysis.network ? ", with propagation wherever most values give no child" : "");
    std::vector<bool> chosen(system_.inputs.size());
    for (std::size_t place = 0; place < analysis.order.size(); ++place) {
      chosen[terms_.index(analysis.order[place])] = true;
      add_choice(analysis, place);
    }
    for (std::size_t input = 0; input < chosen.size(); ++input) {
      const Term value = analysis.phase.inputs[input];
      if (!analysis.phase.is_open(terms_, input)) {
        add_line("  ", names_.input(input), " is defined as ", names_.term(value, kLongestTerm));
      } else if (!chosen[input]) {
        add_line("  ", names_.input(input), " is free in ", range_text(terms_.range(value)));
      }
    }
  }

  void add_choice(const PhaseChoices& analysis, std::size_t place) {
    const Choice<Term>& choice = analysis.choices[place];
    const ChoiceNotes& notes = analysis.notes[place];
    const std::size_t input = terms_.index(analysis.order[place]);
    const bool selects = analysis.moves && analysis.moves->place == place;
    std::string how = "takes every value";
    if (selects) {
      how = "selects among " + counted(analysis.moves->moves.size(), "move");
    } else if (notes.checked.count != 0) {
      how = notes.narrowing.count != 0 ? "is narrowed, then scanned" : "is scanned";
    } else if (notes.narrowing.count != 0) {
      how = "is narrowed";
    }
    const char* edges = choice.always_single ? "" : "; a range of values may share an edge";
    add_line("  ", std::to_string(place + 1), ". ", names_.input(input), place_of(model_, input), " in ",
             range_text(choice.domain), " ", how, edges);
    add_constraints("narrowed by ", notes.narrowing);
    add_constraints("checked against ", notes.checked);
  }

  void add_constraints(const char* verb, const ChoiceNotes::Constraints& constraints) {
    if (constraints.count == 0) return;
    const std::string others = constraints.count == 1 ? "" : ", and " + std::to_string(constraints.count - 1) + " more";
    add_line("       ", verb, names_.term(constraints.first, kLongestTerm), others);
  }

  TransitionSystem& system_;
  const Terms& terms_;
  const ModelData& model_;
  std::vector<Variable> streams_;
  SystemNames names_;
  Budget& budget_;
  std::string text_;
};

}  // namespace

std::string step_text(TransitionSystem system, const ModelData& model, Budget& budget) {
  return StepWriter(system, model, budget).text();
}

CauseTexts cause_texts(const TransitionSystem& system, const ModelData& model, Budget& budget) {
  const auto wide = [](Range range) { return spread(range) >= kNarrowestCause; };
  CauseTexts texts;
  if (std::ranges::none_of(system.inputs, wide) && std::ranges::none_of(system.registers, wide, &Register::range)) {
    return texts;
  }
  const std::vector<Variable> streams = model.streams();
  const SystemNames names(system, streams);
  const auto named = [&](std::size_t input) { return names.input(input) + place_of(model, input); };
  Ticker ticker(budget);
  for (std::size_t input = 0; input < system.inputs.size(); ++input) {
    ticker.tick();
    if (wide(system.inputs[input])) texts.inputs[input] = named(input) + " is scanned value by value";
  }
  LeafFinder leaves(system.terms, budget);
  for (std::size_t index = 0; index < system.registers.size() && texts.registers.size() < kMostWatchedRegisters;
       ++index) {
    if (!wide(system.registers[index].range)) continue;
    std::vector<Term> read = leaves(system.registers[index].meaning.formula, Kind::Stream);
    if (read.empty()) read = leaves(system.registers[index].meaning.formula, Kind::Anchor);
    const auto widest = std::ranges::max_element(read, {}, [&](Term leaf) { return spread(system.terms.range(leaf)); });
    std::string& text = texts.registers[index];
    if (widest != read.end()) text = named(system.terms.index(*widest)) + " makes the nodes many: ";
    text.append("they differ mainly in the register for ").append(names.register_meaning(index));
  }
  return texts;
}

}  // namespace stcsp::detail

// Whoever moves first picks values for its variables, but all that matters is which edges those values leave open.
// So the labels are cut along those variables, and each distinct set of open targets is one choice in the arena.
#include <algorithm>
#include <memory>
#include <utility>

#include "automaton/box_cutter.hpp"
#include "automaton/list_table.hpp"
#include "automaton/names.hpp"
#include "automaton/queries/arena.hpp"
#include "automaton/queries/natural.hpp"
#include "stcsp/queries.hpp"

namespace stcsp {
namespace detail {
namespace {

class ControlProblem {
 public:
  ControlProblem(const AutomatonData& automaton, Roles roles, bool simultaneous, Budget& budget)
      : automaton_(automaton),
        roles_(std::move(roles)),
        simultaneous_(simultaneous),
        budget_(budget),
        cutter_(budget),
        choices_(budget),
        builder_(automaton.variables, budget),
        label_(automaton.variables.size()) {
    for (const std::size_t input : roles_.inputs) all_inputs_.push_back(automaton.variables[input].range);
    input_count_ = volume(all_inputs_);
  }

  std::optional<AutomatonData> solve() {
    Arena arena(automaton_.state_count(), simultaneous_, budget_);
    for (StateId state = 0; state < automaton_.state_count(); ++state) add_choices(state, arena);
    distances_ = arena.solve(automaton_.accepting);
    if (distances_[automaton_.initial] == 0) return std::nullopt;

    numbers_ = {automaton_.state_count(), budget_};
    number(automaton_.initial);
    while (builder_.state_count() < reached_.size()) {
      const StateId state = reached_[builder_.state_count()];
      load(state);
      simultaneous_ ? commit_ahead() : answer_each_input();
      builder_.end_state(automaton_.accepting[state] != 0);
    }
    return std::move(builder_).finish(0);
  }

 private:
  void load(StateId state) {
    budget_.poll();
    first_edge_ = automaton_.first_edge[state];
    inputs_.reset(roles_.inputs.size());
    inputs_.add_labels_of(automaton_, state, roles_.inputs);
    if (!simultaneous_) return;
    outputs_.reset(roles_.outputs.size());
    outputs_.add_labels_of(automaton_, state, roles_.outputs);
  }

  [[nodiscard]] StateId target(BoxId edge) const { return automaton_.targets[first_edge_ + edge]; }

  // Edges that share an output are disjoint in their inputs, so their volumes add up.
  [[nodiscard]] bool read_every_input(std::span<const BoxId> edges) const {
    Natural letters = 0;
    for (const BoxId edge : edges) letters += volume(inputs_[edge]);
    return letters == input_count_;
  }

  void add_choices(StateId state, Arena& arena) {
    load(state);
    choices_.clear();
    // One more box holds every input, and is alone wherever an input has no answer.
    const auto every_input = static_cast<BoxId>(inputs_.size());
    if (!simultaneous_) std::ranges::copy(all_inputs_, inputs_.add().begin());
    bool unanswered = false;
    cutter_.cut(simultaneous_ ? outputs_ : inputs_, [&](std::span<const BoxId> edges) {
      if (simultaneous_ && !read_every_input(edges)) return kNoState;
      targets_.clear();
      for (const BoxId edge : edges) {
        if (edge != every_input) targets_.push_back(target(edge));
      }
      unanswered = unanswered || targets_.empty();
      std::sort(targets_.begin(), targets_.end());
      targets_.erase(std::unique(targets_.begin(), targets_.end()), targets_.end());
      choices_.number(targets_);
      return kNoState;
    });
    for (std::size_t choice = 0; !unanswered && choice < choices_.size(); ++choice) {
      arena.add_choice(state, choices_[choice]);
    }
  }

  // A lost target, whose distance is 0, wraps round to kNoState and so comes after every other.
  [[nodiscard]] StateId cost(BoxId edge) const { return distances_[target(edge)] - 1; }

  void answer_each_input() {
    cutter_.cut(inputs_, [&](std::span<const BoxId> edges) {
      return std::ranges::min(edges, {}, [&](BoxId edge) { return std::pair(cost(edge), edge); });
    });
    for (std::size_t piece = 0; piece < cutter_.tags().size(); ++piece) {
      const BoxId edge = cutter_.tags()[piece];
      for (const std::size_t output : roles_.outputs) {
        label_[output].min = label_[output].max = automaton_.range(first_edge_ + edge, output).min;
      }
      add_move(cutter_.pieces()[piece], edge);
    }
  }

  void commit_ahead() {
    cutter_.cut(outputs_, [&](std::span<const BoxId> edges) {
      if (!read_every_input(edges)) return kNoState;
      return cost(std::ranges::max(edges, {}, [&](BoxId edge) { return cost(edge); }));
    });
    const Box best = cutter_.pieces()[std::ranges::min_element(cutter_.tags()) - cutter_.tags().begin()];
    std::vector<Range> chosen;
    for (const std::size_t output : roles_.outputs) {
      const Value value = best[chosen.size()].min;
      label_[output] = chosen.emplace_back(Range{value, value});
    }
    for (BoxId edge = 0; edge < outputs_.size(); ++edge) {
      if (boxes_meet(outputs_[edge], chosen)) add_move(inputs_[edge], edge);
    }
  }

  // `label_` holds the outputs already.
  void add_move(Box inputs, BoxId edge) {
    for (std::size_t at = 0; at < inputs.size(); ++at) label_[roles_.inputs[at]] = inputs[at];
    builder_.add_edge(number(target(edge)), label_);
  }

  StateId number(StateId state) {
    if (numbers_[state] == 0) {
      reached_.push_back(state);
      numbers_[state] = static_cast<StateId>(reached_.size());
    }
    return numbers_[state] - 1;
  }

  const AutomatonData& automaton_;
  Roles roles_;
  bool simultaneous_;
  Budget& budget_;
  std::vector<Range> all_inputs_;
  Natural input_count_;

  // Of the state last loaded.
  std::size_t first_edge_ = 0;
  Boxes inputs_;
  Boxes outputs_;
  BoxCutter cutter_;
  ListTable<StateId> choices_;
  std::vector<StateId> targets_;

  // Of the strategy.
  Buffer<StateId> distances_;
  Buffer<StateId> numbers_;  // for each state, its number in the strategy plus 1
  std::vector<StateId> reached_;
  AutomatonBuilder builder_;
  std::vector<Range> label_;
};

}  // namespace
}  // namespace detail

std::optional<Automaton> control(const Automaton& automaton, const Game& game, const Limits& limits) {
  const detail::Roles roles = detail::assign_roles(automaton.variables(), game);
  if (automaton.state_count() == 0) return std::nullopt;
  detail::Budget budget(limits);
  budget.begin_phase("control");
  std::optional<detail::AutomatonData> strategy =
      detail::ControlProblem(automaton.data(), roles, game.simultaneous, budget).solve();
  if (!strategy) return std::nullopt;
  Game played{{}, game.simultaneous};
  for (const std::size_t input : roles.inputs) played.inputs.push_back(automaton.variables()[input].name);
  strategy->strategy = std::move(played);
  return Automaton(std::make_shared<const detail::AutomatonData>(std::move(*strategy)));
}

}  // namespace stcsp

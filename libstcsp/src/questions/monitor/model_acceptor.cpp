#include "questions/monitor/model_acceptor.hpp"

#include <algorithm>
#include <chrono>
#include <utility>

#include "model/as_written.hpp"
#include "normalise/pass_list.hpp"
#include "questions/monitor/blame.hpp"
#include "questions/monitor/follower.hpp"
#include "stcsp/error.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

// Each value of a guess is a node to carry along until its time comes.
constexpr Threshold<unsigned> kMostGuessedBits{"monitor.most_guessed_bits", 8, 0};

class ModelAcceptor final : public Acceptor {
 public:
  ModelAcceptor(const ModelData& model, const std::vector<bool>& unobserved, const PassSelection& passes,
                NodeSolver solver, Budget& budget)
      : Acceptor(model.variables, unobserved),
        model_(model),
        solver_(std::move(solver)),
        budget_(budget),
        step_(make_letter_step(model, unobserved, passes, budget)),
        stepper_(*step_),
        no_rows_(rows_for_blame(model, budget)) {}

  [[nodiscard]] std::size_t width() const override { return step_->width(); }
  [[nodiscard]] NodeList initial() const override { return step_->initial(); }
  [[nodiscard]] bool accepting(std::span<const Value> node) const override { return step_->accepting(node); }

  [[nodiscard]] bool has_recurring_goals() const override {
    return std::ranges::any_of(model_.constraints, [](const Constraint& constraint) {
      return constraint.kind == Constraint::Kind::Recurring || constraint.kind == Constraint::Kind::Response;
    });
  }

  void advance(std::span<const Value> nodes, std::span<const Value> letter, NodeList& next,
               std::span<Range> row) override {
    stepper_.advance(nodes, letter, next, &budget_, row);
    if (!next.empty()) return;
    for (std::size_t stream = 0; stream < row.size(); ++stream) {
      const bool observed = stream < letter.size() && !unobserved_[stream];
      row[stream] = observed ? Range{letter[stream], letter[stream]} : model_.stream(stream).range;
    }
  }

  std::optional<bool> can_go_on(std::span<const Value> nodes, std::span<const Value> letter, Effort effort) override {
    if (effort != Effort::Brief || budget_.limits().deadline)
      return detail::can_go_on(stepper_, nodes, letter, effort == Effort::Bounded ? NodeSolver() : solver_, budget_);
    Limits limits = budget_.limits();
    limits.deadline = std::chrono::steady_clock::now() + std::chrono::seconds(1);
    Budget brief(limits);
    return detail::can_go_on(stepper_, nodes, letter, solver_, brief);
  }

  [[nodiscard]] RecentRows make_rows() const override { return no_rows_; }

  std::optional<BrokenConstraint> blame(const RecentRows& rows, std::uint64_t time,
                                        std::span<const Value> before) override {
    return find_broken(model_, unobserved_, rows, time, owed_places(before), budget_);
  }

  [[nodiscard]] std::vector<SourceConstraint> owed(std::span<const Value> nodes) const override {
    const std::vector<std::size_t> places = owed_places(nodes);
    std::vector<SourceConstraint> untils;
    untils.reserve(places.size());
    for (const std::size_t place : places) untils.push_back(as_written(model_, place));
    return untils;
  }

 private:
  // Each `until` has a register, and they are in the same order.
  [[nodiscard]] std::vector<std::size_t> owed_places(std::span<const Value> nodes) const {
    std::vector<std::size_t> untils;
    for (std::size_t place = 0; place < model_.constraints.size(); ++place) {
      if (model_.constraints[place].kind == Constraint::Kind::Until) untils.push_back(place);
    }
    const std::vector<std::size_t>& registers = step_->until_registers();
    std::vector<std::size_t> places;
    for (std::size_t until = 0; until < untils.size() && untils.size() == registers.size(); ++until) {
      bool all_owe = true;
      for (std::size_t at = registers[until]; at < nodes.size(); at += width()) all_owe = all_owe && nodes[at] != 0;
      if (all_owe) places.push_back(untils[until]);
    }
    return places;
  }

  const ModelData& model_;
  NodeSolver solver_;
  Budget& budget_;
  std::unique_ptr<LetterStep> step_;
  LetterStepper stepper_;
  RecentRows no_rows_;
};

}  // namespace

std::unique_ptr<LetterStep> make_letter_step(const ModelData& model, const std::vector<bool>& unobserved,
                                             PassSelection passes, Budget& budget) {
  const auto factory_with = [&model](const PassSelection& chosen) -> SystemFactory {
    return [&model, chosen](Budget& call_budget) { return normalise(model, {.passes = chosen}, call_budget); };
  };
  // A broken constraint is shown with the values of its locals.
  passes.disabled.emplace_back(kLocalsPass.name);
  SystemFactory factory = factory_with(passes);
  TransitionSystem system = factory(budget);
  unsigned guessed_bits = 0;
  for (const Range range : std::span(system.inputs).subspan(model.stream_count())) guessed_bits += bits_for(range);
  if (guessed_bits > budget.threshold(kMostGuessedBits)) {
    passes.disabled.emplace_back(kGuessPass.name);
    try {
      return std::make_unique<LetterStep>(factory_with(passes)(budget), factory_with(passes), unobserved, budget);
    } catch (const InputError&) {
      // Waiting takes more bits than a node has, so the guesses stay.
    }
  }
  return std::make_unique<LetterStep>(std::move(system), std::move(factory), unobserved, budget);
}

std::unique_ptr<Acceptor> make_acceptor(const ModelData& model, const std::vector<bool>& unobserved,
                                        const PassSelection& passes, NodeSolver solver, Budget& budget) {
  return std::make_unique<ModelAcceptor>(model, unobserved, passes, std::move(solver), budget);
}

bool is_solution(const ModelData& model, const Trace& trace, Budget& budget) {
  ModelAcceptor acceptor(model, {}, {}, nullptr, budget);
  Follower follower(acceptor, budget);
  return follower.feed(trace) && (trace.loop.empty() || follower.closes_accepting_loop());
}

}  // namespace stcsp::detail
